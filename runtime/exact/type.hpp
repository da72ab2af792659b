#pragma once

#include <cstdint>
#include <string>

namespace plcmc {

/// The type of one scalar. The front end maps enums, times, dates and bit strings to integers.
struct Type {
  enum class Kind : std::uint8_t { Bool, Int, Real, String };
  Kind kind = Kind::Bool;
  std::uint8_t bits = 1;  ///< 8, 16, 32 or 64 for an integer
  bool isSigned = false;

  static constexpr Type boolean() { return {}; }
  static constexpr Type integer(unsigned bits, bool isSigned) {
    return {Kind::Int, static_cast<std::uint8_t>(bits), isSigned};
  }
  static constexpr Type real() { return {Kind::Real, 64, true}; }
  static constexpr Type string() { return {Kind::String, 64, false}; }

  constexpr bool isBool() const { return kind == Kind::Bool; }
  constexpr bool isInt() const { return kind == Kind::Int; }
  constexpr bool isReal() const { return kind == Kind::Real; }
  constexpr bool isString() const { return kind == Kind::String; }
  friend constexpr bool operator==(Type, Type) = default;
};

/// "bool", "i16", "u32", "real", "string".
std::string toString(Type type);

}  // namespace plcmc
