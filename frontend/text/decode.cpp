#include "frontend/text/decode.hpp"

#include <algorithm>
#include <array>

namespace plcmc::frontend::text {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct WideEncoding {
  std::size_t unitBytes = 0;  ///< 0 if the text is not wide
  bool bigEndian = false;
};

bool isSurrogate(char32_t unit) { return unit >= 0xD800 && unit <= 0xDFFF; }

WideEncoding detectWideEncoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE")) return {2, false};
  if (bytes.starts_with("\xFE\xFF")) return {2, true};

  // Without a mark, ASCII in UTF-16 shows as zeros in every other byte.
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more * 8 <= sample.size() || fewer * 4 > more) return {};
  return {2, zeros[0] > zeros[1]};
}

std::string decodeWide(std::string_view bytes, WideEncoding encoding) {
  const std::size_t count = bytes.size() / encoding.unitBytes;
  const auto unit = [&](std::size_t index) {
    char32_t value = 0;
    for (std::size_t i = 0; i < encoding.unitBytes; ++i) {
      const std::size_t within = encoding.bigEndian ? i : encoding.unitBytes - 1 - i;
      value = value << 8 | static_cast<unsigned char>(bytes[index * encoding.unitBytes + within]);
    }
    return value;
  };
  std::string text;
  text.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    char32_t character = unit(i);
    if (character >> 10 == 0xD800 >> 10 && i + 1 < count && unit(i + 1) >> 10 == 0xDC00 >> 10) {
      character = 0x10000 + ((character & 0x3FF) << 10 | (unit(++i) & 0x3FF));
    }
    appendUtf8(text, character);
  }
  return text;
}

/// The length of the well-formed multi-byte character that `bytes` start with, or 0.
std::size_t utf8Length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (bytes.size() < length) return 0;
  char32_t character = lead & (0x7FU >> length);
  for (const char byte : bytes.substr(1, length - 1)) {
    if (startsCharacter(byte)) return 0;
    character = character << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  return character < kLeast[length] || character > 0x10FFFF || isSurrogate(character) ? 0 : length;
}

std::string decodeNarrow(std::string_view bytes) {
  while (bytes.starts_with(kUtf8Mark)) bytes.remove_prefix(kUtf8Mark.size());
  // Old editors end a file with Ctrl-Z or pad it with zeros.
  while (!bytes.empty() && (bytes.back() == '\x1A' || bytes.back() == '\0')) bytes.remove_suffix(1);

  std::string text;
  text.reserve(bytes.size());
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    if (byte == '\r') {
      if (i + 1 == bytes.size() || bytes[i + 1] != '\n') text.push_back('\n');
    } else if (byte == 0) {
      appendUtf8(text, kReplacementCharacter);
    } else if (byte < 0x80) {
      text.push_back(bytes[i]);
    } else if (const std::size_t length = utf8Length(bytes.substr(i))) {
      text.append(bytes.substr(i, length));
      i += length - 1;
    } else {
      appendUtf8(text, fromWindows1252(byte));
    }
  }
  return text;
}

char foldedByte(std::string_view name, std::size_t index) {
  const auto byte = static_cast<unsigned char>(name[index]);
  const bool latin1 = byte >= 0xA0 && byte <= 0xBE && byte != 0xB7 && index > 0 && name[index - 1] == '\xC3';
  return static_cast<char>((byte >= 'a' && byte <= 'z') || latin1 ? byte - 0x20 : byte);
}

}  // namespace

std::string decode(std::string_view bytes) {
  const WideEncoding encoding = detectWideEncoding(bytes);
  return encoding.unitBytes == 0 ? decodeNarrow(bytes) : decodeNarrow(decodeWide(bytes, encoding));
}

void appendUtf8(std::string& text, char32_t character) {
  if (character > 0x10FFFF || isSurrogate(character)) character = kReplacementCharacter;
  const unsigned following = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> kLead{0, 0xC0, 0xE0, 0xF0};
  text.push_back(static_cast<char>(kLead[following] | character >> (6 * following)));
  for (unsigned i = following; i-- > 0;) {
    text.push_back(static_cast<char>(0x80 | (character >> (6 * i) & 0x3F)));
  }
}

char32_t fromWindows1252(unsigned char byte) {
  constexpr std::array<char16_t, 32> kFrom0x80{
      0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
  return byte >= 0x80 && byte < 0xA0 ? char32_t{kFrom0x80[byte - 0x80]} : char32_t{byte};
}

std::string folded(std::string_view name) {
  std::string result(name);
  for (std::size_t i = 0; i < name.size(); ++i) result[i] = foldedByte(name, i);
  return result;
}

bool sameName(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (foldedByte(a, i) != foldedByte(b, i)) return false;
  }
  return true;
}

}  // namespace plcmc::frontend::text
