#pragma once

#include "runtime/exact/term.hpp"

namespace plcmc {

using BoundsOfArgument = std::function<Bounds(Value)>;

/// Bounds on a term that is a number, from bounds on its arguments.
Bounds boundsFrom(const Term& term, const BoundsOfArgument& argument);

Bounds intersection(const Bounds& a, const Bounds& b);
Bounds hull(const Bounds& a, const Bounds& b);
Bounds boundsOfType(Type type);
bool isWithin(const Bounds& inner, const Bounds& outer);
bool isNonNegative(const Bounds& bounds);

/// What an AtMost, Below or Equal term is, if `left` bounds its first argument and that settles it.
std::optional<bool> decideComparison(Term::Kind kind, const Bounds& left, Value right);

}  // namespace plcmc
