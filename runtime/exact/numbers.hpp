#pragma once

#include <cstddef>
#include <stdexcept>

#include "runtime/exact/value.hpp"

// Arithmetic on constants that the operations of the IR do not offer.

namespace plcmc {

/// The most bits in a numerator and its denominator together.
inline constexpr std::size_t kMaxNumberBits = std::size_t{1} << 18;
inline constexpr std::size_t kMaxStringBytes = std::size_t{1} << 20;

/// Any operation throws this rather than make a number or a string past those limits.
struct NumberTooLarge : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline constexpr Value kUnity = Value::boolean(true);

/// -1, 0 or 1.
int compareNumbers(Value a, Value b);
bool isWhole(Value number);
Value roundedDown(Value number);
Value roundedUp(Value number);
Value magnitude(Value number);
Value powerOfTwo(unsigned exponent);
/// The bits of the numerator and the denominator together.
std::size_t bitSize(Value number);

/// The range of an integer type of 1 to 64 bits, or of Bool.
Value leastOf(Type type);
Value greatestOf(Type type);
/// The value of the integer type that equals the whole `number` modulo 2^bits.
Value wrapped(Value number, Type type);

}  // namespace plcmc
