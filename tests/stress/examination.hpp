#pragma once

#include <map>
#include <stdexcept>
#include <string>

#include "generator.hpp"
#include "runtime/cluster/cluster.hpp"

namespace plcmc::stress {

struct ExaminationOptions {
  /// Besides the comparisons that every system gets: all, the one of this name, or if empty a sample.
  std::string comparisons;
  /// A search that takes longer is counted, and its open verdicts are left out of the comparison.
  double secondsPerSearch = 0;
  /// The ranks of mpirun, which all examine the same system. Then that is the only further comparison.
  Cluster* cluster = nullptr;
};
inline constexpr const char* kAllComparisons = "all";

/// How often each comparison was made, and the seconds that it took.
struct Effort {
  std::uint64_t count = 0;
  double seconds = 0;
};
using Tally = std::map<std::string, Effort>;

/// Two ways to the same answer differ. Shrinking keeps `comparison` the same.
struct Disagreement : std::runtime_error {
  Disagreement(std::string which, const std::string& detail)
      : std::runtime_error(detail), comparison(std::move(which)) {}
  std::string comparison;
};

/// Finds the system's verdicts in several ways. Throws Disagreement.
void examine(const System& system, const ExaminationOptions& options, Tally& tally);

}  // namespace plcmc::stress
