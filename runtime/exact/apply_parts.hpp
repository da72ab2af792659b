#pragma once

#include "runtime/exact/operations.hpp"

// The parts of `apply`.

namespace plcmc {

/// Pow to Atan2, on constants.
Value applyFunction(Op op, Value a, Value b);
/// Length to Character.
Value applyToText(Op op, Type result, Value a, Value b, Value c);
/// Some operand is a term.
Value applyToTerms(Op op, Type result, Value a, Value b, Value c);

/// A power is exact up to this exponent, if it is whole.
inline constexpr std::int64_t kMaxExactExponent = 1024;

std::string termToString(Value term);

}  // namespace plcmc
