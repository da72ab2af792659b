#pragma once

#include <unordered_map>

#include "runtime/exact/facts.hpp"

// What can be told of a formula without a solver.

namespace plcmc {

/// Values by term. Unlike an Assignment it tells apart unknowns that share a name.
using Point = std::unordered_map<Word, Value>;

/// Replaces the unknowns that `point` has.
Value valueAt(Value term, const Point& point);
Value replaced(Value term, Value old, Value fresh);

/// What its bounds and `facts` say of an unknown or a compared term.
NumberRange rangeUnder(const Facts& facts, Value subject);

/// The number with the fewest decimals in a range that is not empty; of those, the nearest to 0.
Value plainNumberIn(const NumberRange& range);

/// Whether it only bounds single unknowns. Such a formula is satisfiable, or it would have folded.
bool isBox(Value formula);

/// Whether interval arithmetic, starting from what the conjuncts say, shows it to be false.
bool intervalsRefute(Value formula);

/// Tries a few plain points. The result depends on the formula alone.
std::optional<Point> guessPoint(Value formula);

/// What a conjunct says that an unknown equals, if it can be solved for it. For an integer unknown the
/// result is integral. It may lie outside the unknown's range.
std::optional<Value> solvedFor(Value conjunct, Value variable);

/// `formula` with `definition` for `variable`, and with the condition that it is in the variable's range.
Value withDefinition(Value formula, Value variable, Value definition);

/// The formula that `term` is within `bounds`.
Value isInBounds(Value term, const Bounds& bounds);

}  // namespace plcmc
