#pragma once

// Character tests that do not depend on the locale.

#include <string_view>

namespace plcmc::frontend::syntax {

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isLetter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z'); }
constexpr bool isWordCharacter(char c) { return isLetter(c) || isDigit(c) || c == '_'; }
constexpr bool isBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr char upperCase(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }

/// The character at `index`, or zero past the end.
constexpr char peek(std::string_view text, std::size_t index) {
  return index < text.size() ? text[index] : '\0';
}

/// The first index from `from` on whose character fails `test`.
constexpr std::size_t skipWhile(std::string_view text, std::size_t from, bool (*test)(char)) {
  while (from < text.size() && test(text[from])) ++from;
  return from;
}

/// Whether `text` starts with `upper` in any letter case.
constexpr bool startsWithWord(std::string_view text, std::string_view upper) {
  if (text.size() < upper.size()) return false;
  for (std::size_t i = 0; i < upper.size(); ++i) {
    if (upperCase(text[i]) != upper[i]) return false;
  }
  return true;
}

constexpr bool containsWord(std::string_view text, std::string_view upper) {
  for (; text.size() >= upper.size(); text.remove_prefix(1)) {
    if (upperCase(text[0]) == upper[0] && startsWithWord(text, upper)) return true;
  }
  return false;
}

/// Whether `word`, in any letter case, is in `list`: upper-case words with a space between each two.
constexpr bool isListed(std::string_view word, std::string_view list) {
  for (std::size_t start = 0; start < list.size();) {
    const std::size_t space = list.find(' ', start);
    const std::size_t end = space == std::string_view::npos ? list.size() : space;
    if (end - start == word.size() && startsWithWord(word, list.substr(start, end - start))) return true;
    start = end + 1;
  }
  return false;
}

}  // namespace plcmc::frontend::syntax
