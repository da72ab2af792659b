#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace plcmc::ir {

/// Up to these, running every path through a scan is cheaper than merging paths.
inline constexpr std::uint64_t kMostPathsInOnePlc = 16;
inline constexpr std::uint64_t kMostPathsTogether = 256;
/// Counts of paths saturate here.
inline constexpr std::uint64_t kCountless = std::uint64_t{1} << 24;

/// Given each PLC's number of paths, the positions of those whose paths have to merge.
inline std::vector<std::size_t> tooWideToEnumerate(const std::vector<std::uint64_t>& counts) {
  std::vector<std::size_t> positions(counts.size());
  std::iota(positions.begin(), positions.end(), 0);
  std::stable_sort(positions.begin(), positions.end(),
                   [&](std::size_t a, std::size_t b) { return counts[a] < counts[b]; });
  auto first = positions.begin();
  for (std::uint64_t product = 1; first != positions.end(); ++first) {
    product *= counts[*first];
    if (counts[*first] > kMostPathsInOnePlc || product > kMostPathsTogether) break;
  }
  return {first, positions.end()};
}

}  // namespace plcmc::ir
