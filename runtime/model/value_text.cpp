// Values as users read and write them; declared in names.hpp.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <ctime>

#include "runtime/exact/numbers.hpp"
#include "runtime/exact/operations.hpp"
#include "runtime/model/names.hpp"

namespace plcmc {
namespace {

constexpr std::int64_t kSecondNanoseconds = 1'000'000'000;
constexpr std::int64_t kDayNanoseconds = 86'400 * kSecondNanoseconds;

bool sameLetters(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

std::string withoutUnderscores(std::string_view text) {
  std::string plain(text);
  std::erase(plain, '_');
  return plain;
}

template <class Number>
std::optional<Number> parseDigits(std::string_view text, int base = 10) {
  Number number = 0;
  const char* end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, number, base);
  if (error != std::errc() || rest != end) return std::nullopt;
  return number;
}

struct TimeLiteralUnit {
  std::string_view name;
  std::uint64_t nanoseconds;
};
constexpr std::array<TimeLiteralUnit, 7> kTimeLiteralUnits{{{"d", kDayNanoseconds},
                                                            {"h", 3600 * kSecondNanoseconds},
                                                            {"m", 60 * kSecondNanoseconds},
                                                            {"s", kSecondNanoseconds},
                                                            {"ms", 1'000'000},
                                                            {"us", 1'000},
                                                            {"ns", 1}}};

std::string timeLiteral(std::int64_t nanoseconds) {
  if (nanoseconds == 0) return "T#0ms";
  const auto bits = static_cast<std::uint64_t>(nanoseconds);
  std::uint64_t rest = nanoseconds < 0 ? 0 - bits : bits;
  std::string text = nanoseconds < 0 ? "T#-" : "T#";
  for (const TimeLiteralUnit& unit : kTimeLiteralUnits) {
    if (rest >= unit.nanoseconds) text += fmt::format("{}{}", rest / unit.nanoseconds, unit.name);
    rest %= unit.nanoseconds;
  }
  return text;
}

/// "1m30s" or "1.5s", over the whole range of TIME, which is wider than that of Duration.
std::optional<Value> parseTimeLiteral(std::string_view text) {
  if (text.starts_with('-')) {
    const std::optional<Value> size =
        text.starts_with("--") ? std::nullopt : parseTimeLiteral(text.substr(1));
    return size ? std::optional(-*size) : std::nullopt;
  }
  Value total;
  do {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789. "), text.size());
    const std::size_t end = std::min(text.find_first_of("0123456789. ", digits), text.size());
    std::string amountText(text.substr(0, digits));
    while (amountText.ends_with(' ')) amountText.pop_back();
    const std::optional<Value> amount = Value::parse(amountText);
    const std::string_view name = text.substr(digits, end - digits);
    const auto* unit =
        std::find_if(kTimeLiteralUnits.begin(), kTimeLiteralUnits.end(),
                     [&](const TimeLiteralUnit& each) { return sameLetters(each.name, name); });
    if (!amount || unit == kTimeLiteralUnits.end()) return std::nullopt;
    total = total + *amount * Value::unsignedInteger(unit->nanoseconds);
    text.remove_prefix(std::min(text.find_first_not_of(' ', end), text.size()));
  } while (!text.empty());
  return total;
}

std::string clockText(std::int64_t nanoseconds) {
  const std::int64_t seconds = nanoseconds / kSecondNanoseconds;
  std::string text = fmt::format("{:02}:{:02}:{:02}.{:09}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                                 nanoseconds % kSecondNanoseconds);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

std::optional<Value> parseClock(std::string_view text) {
  const std::size_t first = text.find(':');
  if (first == std::string_view::npos) return std::nullopt;
  const std::size_t second = text.find(':', first + 1);
  const auto hours = parseDigits<std::uint32_t>(text.substr(0, first));
  const auto minutes = parseDigits<std::uint32_t>(text.substr(first + 1, second - first - 1));
  const auto seconds = Value::parse(second == std::string_view::npos ? "0" : text.substr(second + 1));
  if (!hours || !minutes || !seconds || *hours > 23 || *minutes > 59) return std::nullopt;
  if (sign(*seconds) < 0 || sign(*seconds - Value::integer(60)) >= 0) return std::nullopt;
  return (Value::integer(*hours * 3600 + *minutes * 60) + *seconds) * Value::integer(kSecondNanoseconds);
}

std::string dateText(std::int64_t days) {
  const std::time_t seconds = days * 86'400;
  std::tm date{};
  gmtime_r(&seconds, &date);
  return fmt::format("{:04}-{:02}-{:02}", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday);
}

std::optional<Value> parseDate(std::string_view text) {
  if (text.size() != 10) return std::nullopt;
  std::tm date{};
  date.tm_year = parseDigits<int>(text.substr(0, 4)).value_or(0) - 1900;
  date.tm_mon = parseDigits<int>(text.substr(5, 2)).value_or(0) - 1;
  date.tm_mday = parseDigits<int>(text.substr(8, 2)).value_or(0);
  const std::int64_t days = timegm(&date) / 86'400;
  if (dateText(days) != text) return std::nullopt;
  return Value::integer(days) * Value::integer(kDayNanoseconds);
}

std::optional<Value> parseDateAndTime(std::string_view text) {
  if (text.size() < 12) return parseDate(text);
  if (std::string_view("- T").find(text[10]) == std::string_view::npos) return std::nullopt;
  const std::optional<Value> date = parseDate(text.substr(0, 10));
  const std::optional<Value> clock = parseClock(text.substr(11));
  return date && clock ? std::optional(*date + *clock) : std::nullopt;
}

std::string calendarLiteral(Display::Kind kind, std::int64_t nanoseconds) {
  const std::int64_t clock = (nanoseconds % kDayNanoseconds + kDayNanoseconds) % kDayNanoseconds;
  const std::int64_t days = nanoseconds / kDayNanoseconds - (nanoseconds % kDayNanoseconds < 0 ? 1 : 0);
  if (kind == Display::Kind::TimeOfDay && days == 0) return "TOD#" + clockText(clock);
  if (kind == Display::Kind::Date && clock == 0) return "D#" + dateText(days);
  return fmt::format("DT#{}-{}", dateText(days), clockText(clock));
}

std::string stringLiteral(std::string_view text) {
  std::string literal = "'";
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < 0x20 || byte == 0x7f) {
      literal += fmt::format("${:02X}", byte);
      continue;
    }
    if (letter == '$' || letter == '\'') literal += '$';
    literal += letter;
  }
  return literal + "'";
}

std::optional<Value> parseStringLiteral(std::string_view text) {
  if (text.size() < 2 || text.front() != '\'' || text.back() != '\'') return Value::string(text);
  text = text.substr(1, text.size() - 2);
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '$') {
      plain += text[at];
      continue;
    }
    if (++at == text.size()) return std::nullopt;
    const auto code = parseDigits<std::uint8_t>(text.substr(at, 2), 16);
    const auto letter = static_cast<char>(std::toupper(static_cast<unsigned char>(text[at])));
    const std::size_t named = std::string_view("$'NLRTP").find(letter);
    if (code && at + 1 < text.size()) {
      plain += apply(Op::Character, Type::string(), Value::integer(*code)).text();
      ++at;
    } else if (named != std::string_view::npos) {
      plain += "$'\n\n\r\t\f"[named];
    } else {
      return std::nullopt;
    }
  }
  return Value::string(plain);
}

std::optional<Value> parsePlainNumber(std::string_view written) {
  const std::string text = withoutUnderscores(written.substr(written.starts_with('+') ? 1 : 0));
  for (const auto& [prefix, base] :
       {std::pair<std::string_view, int>{"16#", 16}, {"8#", 8}, {"2#", 2}, {"0x", 16}}) {
    if (!text.starts_with(prefix)) continue;
    const auto number = parseDigits<std::uint64_t>(std::string_view(text).substr(prefix.size()), base);
    return number ? std::optional(Value::unsignedInteger(*number)) : std::nullopt;
  }
  return Value::parse(text);
}

std::optional<Value> parseByDisplay(const Display& display, std::string_view text) {
  const std::string_view bare = text.substr(text.rfind('#') + 1);
  switch (display.kind) {
    case Display::Kind::Time:
      if (const auto milliseconds = Value::parse(text)) return *milliseconds * Value::integer(1'000'000);
      return parseTimeLiteral(withoutUnderscores(bare));
    case Display::Kind::TimeOfDay:
      if (const auto clock = parseClock(bare)) return clock;
      [[fallthrough]];
    case Display::Kind::Date:
    case Display::Kind::DateAndTime:
      return parseDateAndTime(bare);
    case Display::Kind::Enum:
      for (const Display::Enumerator& enumerator : display.enumerators) {
        if (sameLetters(enumerator.name, bare.substr(bare.rfind('.') + 1)))
          return Value::integer(enumerator.value);
      }
      [[fallthrough]];
    default:
      return parsePlainNumber(text);
  }
}

}  // namespace

std::string formatValue(const Variable& variable, Value value) {
  if (value.isTerm()) return toString(value);
  if (variable.type.isString()) return stringLiteral(value.text());
  if (variable.type.isBool()) return value.isFalse() ? "FALSE" : "TRUE";
  if (variable.type.isReal()) return toString(value);
  const auto number = static_cast<std::int64_t>(value.toNative());
  switch (variable.display.kind) {
    case Display::Kind::Plain:
      break;
    case Display::Kind::Bits:
      return fmt::format("16#{:02X}", value.toNative());
    case Display::Kind::Enum:
      for (const Display::Enumerator& enumerator : variable.display.enumerators) {
        if (enumerator.value == number) return enumerator.name;
      }
      break;
    case Display::Kind::Time:
      return timeLiteral(number);
    default:
      return calendarLiteral(variable.display.kind, number);
  }
  return toString(value);
}

std::string formatRounded(const Variable& variable, Value value, int digits) {
  std::string exact = formatValue(variable, value);
  if (!variable.type.isReal() || value.isTerm()) return exact;
  if (exact.find('/') == std::string::npos && std::ssize(exact) <= digits + 2) return exact;
  const double nearest = value.toDouble();
  return std::isfinite(nearest) ? fmt::format("{:.{}g}", nearest, digits) : exact;
}

std::optional<Value> parseValue(const Variable& variable, std::string_view text) {
  if (text.size() > (variable.type.isString() ? kMaxStringBytes : kMaxNumberBits)) return std::nullopt;
  if (variable.type.isString()) return parseStringLiteral(text);
  if (variable.type.isBool() && sameLetters(text, "TRUE")) return Value::boolean(true);
  if (variable.type.isBool() && sameLetters(text, "FALSE")) return Value::boolean(false);
  try {
    const std::optional<Value> value = parseByDisplay(variable.display, text);
    return value && canHold(variable, *value) ? value : std::nullopt;
  } catch (const NumberTooLarge&) {
    return std::nullopt;
  }
}

bool canHold(const Variable& variable, Value value) {
  const bool isText = (value.word() & Value::kTagMask) == Value::kStringTag;
  if (variable.type.isString()) return isText || value.isFalse();
  if (isText || value.isTerm()) return false;
  if (variable.type.isBool()) return value.isTrue() || value.isFalse();
  return variable.type.isReal() || apply(Op::Convert, variable.type, value) == value;
}

}  // namespace plcmc
