#pragma once

#include <vector>

#include "ir/module.hpp"

namespace plcmc::ir {

/// What a PLC does without a pause: it passes one stop, and runs until time may pass again or the scan
/// changes phase. The sets are sorted, and include what the runtime touches at the stops on the way.
struct StepAccess {
  StopId from;
  std::vector<VarId> reads;
  std::vector<VarId> writes;
};

/// Whether a step starts at a stop of this kind.
constexpr bool startsStep(StopKind kind) { return kind >= StopKind::Idle && kind <= StopKind::Step; }

/// The steps of a PLC's routine, in the order of its code.
std::vector<StepAccess> stepsOf(const Module& module, const Routine& routine);

}  // namespace plcmc::ir
