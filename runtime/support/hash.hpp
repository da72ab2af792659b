#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace plcmc {

/// Mixes one word into a running hash, by a folded 128-bit product. Inline, because the search hashes keys
/// of a word or two, where a library call costs more than the hashing.
inline std::uint64_t mixWord(std::uint64_t hash, std::uint64_t word) {
  const __uint128_t product =
      static_cast<__uint128_t>(hash ^ word ^ 0xA0761D6478BD642FULL) * 0x9E3779B97F4A7C15ULL;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

inline std::uint64_t hashWords(std::span<const std::uint64_t> words, std::uint64_t hash = 0) {
  for (const std::uint64_t word : words) hash = mixWord(hash, word);
  return mixWord(hash, 0);
}

/// XXH3: the same on every machine.
std::uint64_t hashBytes(std::string_view bytes, std::uint64_t seed = 0);

}  // namespace plcmc
