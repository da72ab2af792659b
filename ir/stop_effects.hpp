#pragma once

#include <vector>

#include "runtime/model/spec.hpp"

namespace plcmc::ir {

/// The variables that the runtime touches to carry out a stop. Besides these, at any stop it may copy and
/// compare the state, and at boundaries it reads and zeroes Events and reads the world.
struct StopEffects {
  std::vector<VarId> reads;
  std::vector<VarId> writes;    ///< always, and every element
  std::vector<VarId> mayWrite;  ///< on some outcomes only, or some elements only
};

StopEffects effectsOf(const Spec& spec, const Stop& stop);

}  // namespace plcmc::ir
