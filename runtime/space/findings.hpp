#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "runtime/search/state_store.hpp"
#include "runtime/space/layer_plan.hpp"

namespace plcmc {

/// A stored state from which a property fails, or is reached. Replay has the last word.
struct Suspect {
  enum class Source : std::uint8_t { Instant, Scan, Flow };

  BoundId bound;
  double onset = 0;
  Source source = Source::Instant;
  std::uint64_t fingerprint = 0;
  Duration until;  ///< as in Trace
  bool includesEnd = true;

  Duration now;
  Origin origin;
  std::string state;  ///< in StateFormat

  /// The least is shown.
  auto rank() const { return std::tuple(bound, now, onset, source, fingerprint, until); }
};

/// A question about a property that could not be answered.
struct Doubt {
  BoundId bound;
  Duration now;
  std::string reason;

  auto rank() const { return std::tie(bound, now, reason); }
};

struct Findings {
  explicit Findings(std::size_t properties) : suspects(properties), doubts(properties) {}

  /// The order of merging does not matter.
  void merge(const Findings& other);
  void write(ByteWriter& out) const;
  void read(ByteReader& in);

  Table<PropertyId, std::optional<Suspect>> suspects;
  Table<PropertyId, std::optional<Doubt>> doubts;
  std::vector<Interval> ranges;  ///< in a survey, of the plant variables
};

/// Keeps the one of lower rank.
template <class Finding>
void keepLeast(std::optional<Finding>& kept, const Finding& found) {
  if (!kept || found.rank() < kept->rank()) kept = found;
}

void widenRange(std::vector<Interval>& ranges, std::size_t variable, Interval range);

}  // namespace plcmc
