#pragma once

#include <optional>
#include <vector>

#include "frontend/lower/place.hpp"

namespace plcmc::frontend::lower {

inline constexpr std::int64_t kNanosecondsPerDay = 86'400'000'000'000;

/// The smallest integer type that has all values of both. Empty for ULINT with a signed type.
std::optional<Type> holdingBoth(Type a, Type b);

/// An integer's type without its subrange, enumerators or alias.
const DataType& plainType(const DataType& integer);

/// Gives a literal the type DINT, or a wider one if it needs that. Leaves anything else as it is.
Typed settled(Emitter& emitter, Typed operand);

/// Converts two scalars to one type of the IR, and gives the type of ST that they then have. Two literals
/// stay literals. If no integer type holds both, they become reals. Null if they do not go together.
const DataType* unify(Emitter& emitter, Typed& a, Typed& b);

/// The implicit conversion of an assignment, to a scalar type. Unset after a problem.
ExprId coerce(Emitter& emitter, const Typed& from, const DataType& to);

/// An assignment of any type.
void store(Emitter& emitter, const Place& to, const Typed& from);

enum class Rounding : std::uint8_t { Nearest, TowardZero };

/// X_TO_Y, between scalar types. Reports what has no such conversion.
Typed convertExplicitly(Emitter& emitter, const Typed& from, const DataType& to,
                        Rounding rounding = Rounding::Nearest);

/// Rounds a real to an integer of type `to`, and faults if that does not have it.
ExprId roundToInteger(Emitter& emitter, ExprId real, const DataType& to, SourceLocation location,
                      Rounding rounding = Rounding::Nearest);

/// Cuts a string that may be as long as `from` allows to the capacity of `to`.
ExprId cutToCapacity(Emitter& emitter, ExprId text, const DataType& from, const DataType& to);

/// Nanoseconds since the last midnight.
ExprId withinDay(Emitter& emitter, ExprId nanoseconds);

}  // namespace plcmc::frontend::lower
