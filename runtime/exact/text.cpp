// The operations on strings, which hold UTF-8.

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <string>

#include "runtime/exact/apply_parts.hpp"
#include "runtime/exact/numbers.hpp"

namespace plcmc {
namespace {

constexpr std::int64_t kLastCodePoint = 0x10FFFF;

bool continuesCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

std::int64_t characterCount(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return !continuesCharacter(byte); });
}

/// Where the character at `position` starts, or the end of the text.
std::size_t byteOffset(std::string_view text, std::int64_t position) {
  std::size_t at = 0;
  for (; position > 0 && at < text.size(); --position) {
    ++at;
    while (at < text.size() && continuesCharacter(text[at])) ++at;
  }
  return at;
}

std::int64_t saturatedInteger(Value number) {
  using Limits = std::numeric_limits<std::int64_t>;
  return number.toInteger().value_or(sign(number) < 0 ? Limits::min() : Limits::max());
}

std::string_view substringOf(std::string_view text, std::int64_t start, std::int64_t count) {
  if (count <= 0) return {};
  if (start < 0) count += start;
  text.remove_prefix(byteOffset(text, start));
  return text.substr(0, byteOffset(text, count));
}

std::int64_t decodeCharacter(std::string_view bytes) {
  if (bytes.empty()) return 0;
  std::int64_t code = static_cast<unsigned char>(bytes[0]);
  if (bytes.size() == 1 || bytes.size() > 4) return code;
  code &= 0x7F >> bytes.size();
  for (const char byte : bytes.substr(1)) code = code << 6 | (byte & 0x3F);
  return code;
}

std::string encodeCharacter(std::int64_t code) {
  if (code <= 0 || code > kLastCodePoint) return {};
  if (code < 0x80) return {static_cast<char>(code)};
  const int following = 1 + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  std::string bytes(1, static_cast<char>(0xFF80 >> following | code >> (6 * following)));
  for (int i = following - 1; i >= 0; --i) bytes += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
  return bytes;
}

std::string upperCased(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return result;
}

/// Exact where that is short, else the shortest digits that give the nearest double.
std::string realDigits(Value number) {
  constexpr std::size_t kLongestExact = 24;
  std::string digits = toString(number);
  if (!isWhole(number) && (digits.size() > kLongestExact || digits.find('/') != std::string::npos)) {
    std::array<char, 512> buffer{};
    const auto end = std::to_chars(buffer.begin(), buffer.end(), number.toDouble(), std::chars_format::fixed);
    digits.assign(buffer.begin(), end.ptr);
  }
  return digits.find('.') == std::string::npos ? digits + ".0" : digits;
}

Value leadingNumber(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  std::size_t end = 0;
  const auto skipOne = [&](std::string_view characters) {
    const bool found = end < text.size() && characters.find(text[end]) != std::string_view::npos;
    if (found) ++end;
    return found;
  };
  const auto skipDigits = [&] { end = std::min(text.find_first_not_of("0123456789", end), text.size()); };
  skipOne("+-");
  skipDigits();
  if (skipOne(".")) skipDigits();
  const std::string_view mantissa = text.substr(0, end);
  if (skipOne("eE")) {
    skipOne("+-");
    skipDigits();
    if (const auto number = Value::parse(text.substr(0, end))) return *number;
  }
  return Value::parse(mantissa).value_or(Value());
}

}  // namespace

Value applyToText(Op op, Type result, Value a, Value b, Value c) {
  const std::string_view text = a.text();
  const auto counted = [&](std::int64_t number) {
    return result.isInt() ? Value::fromNative(static_cast<Word>(number), result) : Value::integer(number);
  };
  switch (op) {
    case Op::Length:
      return counted(characterCount(text));
    case Op::Concat:
      return Value::string(std::string(text).append(b.text()));
    case Op::Substring:
      return Value::string(substringOf(text, saturatedInteger(b), saturatedInteger(c)));
    case Op::Find: {
      const std::size_t at = b.isFalse() ? std::string_view::npos : text.find(b.text());
      return counted(at == std::string_view::npos ? 0 : characterCount(text.substr(0, at)) + 1);
    }
    case Op::Upper:
      return Value::string(upperCased(text));
    case Op::IntegerText:
      return Value::string(toString(a));
    case Op::RealText:
      return Value::string(realDigits(a));
    case Op::TextToNumber:
      return leadingNumber(text);
    case Op::CharacterAt:
      return counted(decodeCharacter(substringOf(text, saturatedInteger(b), 1)));
    default:
      return Value::string(encodeCharacter(saturatedInteger(a)));
  }
}

}  // namespace plcmc
