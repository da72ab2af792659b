#pragma once

#include <stdexcept>
#include <string_view>

#include "frontend/syntax/tree.hpp"

namespace plcmc::frontend::syntax {

/// The largest power of ten in a real literal; exact numbers grow with it.
inline constexpr unsigned kMaxDecimalExponent = 400;
/// The most digits in a real literal.
inline constexpr std::size_t kMaxRealDigits = 400;

/// The length of the number that `text` starts with, with any letters that cling to it.
std::size_t numberLength(std::string_view text);

/// The length of the number, time or date that `text` starts with, when it comes after `prefix` and '#'.
std::size_t typedValueLength(std::string_view prefix, std::string_view text);

struct BadLiteral : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The value of a Literal or Quoted token, without its location. Throws BadLiteral.
Expression readLiteral(std::string_view text);

}  // namespace plcmc::frontend::syntax
