#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace plcmc {

/// Stored or received bytes are not what a writer of this format produces.
struct DamagedData : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Appends numbers as LEB128, so that the bytes do not depend on the machine.
class ByteWriter {
 public:
  void number(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<char>(value | 0x80));
    bytes_.push_back(static_cast<char>(value));
  }
  void signedNumber(std::int64_t value) {
    number((static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63));
  }
  void text(std::string_view value) {
    number(value.size());
    bytes_.append(value);
  }
  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

/// Reads what a ByteWriter wrote. Throws DamagedData rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
    throw DamagedData("a number is cut short");
  }
  std::int64_t signedNumber() {
    const std::uint64_t folded = number();
    return static_cast<std::int64_t>((folded >> 1) ^ (0 - (folded & 1)));
  }
  /// A number below `limit`: an index or an enumerator.
  std::uint64_t below(std::uint64_t limit) {
    const std::uint64_t value = number();
    if (value >= limit) throw DamagedData("a number is out of range");
    return value;
  }
  /// The length of a list whose items take a byte or more each; safe to allocate.
  std::size_t count() {
    const std::uint64_t value = number();
    if (value > rest_.size()) throw DamagedData("a list is cut short");
    return value;
  }
  std::string_view text() {
    const std::size_t size = count();
    const std::string_view value = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return value;
  }
  bool atEnd() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace plcmc
