#pragma once

#include <stdexcept>
#include <string_view>

#include "runtime/model/machine.hpp"

namespace plcmc {

/// The setting names no parameter, or gives it a value that it cannot take.
struct ParameterError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The setting may be fine, but only a model that is compiled with it can honour it.
struct NeedsRecompiling : ParameterError {
  using ParameterError::ParameterError;
};

/// Applies "params.leak=0.2" to `settings`, for a model that is already compiled. The value is a number, a
/// fraction, `true` or `false`; for an uncertain parameter also `{ min = 1, max = 2 }` or `[1, 2]`.
/// Throws NeedsRecompiling, also for a key outside `params`, or ParameterError.
void setParameter(const Spec& spec, std::string_view assignment, Settings& settings);

void setLoopLimit(const Spec& spec, std::uint64_t rounds, Settings& settings);

}  // namespace plcmc
