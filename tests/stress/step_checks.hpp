#pragma once

#include <stdexcept>

#include "ir/module.hpp"
#include "runtime/model/machine.hpp"

namespace plcmc::stress {

struct StepMismatch : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Walks each PLC's routine in `model` with random answers at its stops. Throws StepMismatch if a step
/// writes outside its write set, depends on a variable outside its read set, does what the footprint of an
/// earlier stop rules out, or leaves a state that does not survive packing; or if `twin`, another engine
/// for the same module, ever differs by a word.
void checkSteps(const ir::Module& prepared, const Model& model, const Model& twin, const Settings& settings,
                std::uint64_t seed);

}  // namespace plcmc::stress
