#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime/model/machine.hpp"

namespace plcmc::stress {

/// The world just after a boundary that counts.
struct Observation {
  Duration time;
  std::string published;  ///< as an expression of the system file: "A.out = 2 AND A.flag = 0"
  std::string plant;      ///< likewise, with an AND before each part
  auto operator<=>(const Observation&) const = default;
};

struct NaiveAnswer {
  /// False if it only sampled some range. Then all that it shows is so, but more may be.
  bool exhaustive = true;
  std::vector<Table<PropertyId, bool>> shown;  ///< by bound: violated, or reached
  std::vector<bool> survives;                  ///< by bound: a run gets there without a fault
  std::vector<bool> survivesAndCounts;
  std::vector<Observation> observations;  ///< distinct, by time
};

/// Lists every run in steps of a millisecond, straight from the definition of what a model means: no zones,
/// no reductions, and nothing of runtime/search. All timing constraints are closed, so whole instants lose
/// no run. It answers for as many of the bounds as `mostStates` allow. Empty if that is none, or if the
/// plant needs an enclosure.
std::optional<NaiveAnswer> searchNaively(const Model& reference, const Settings& settings,
                                         const std::vector<Duration>& bounds, std::size_t mostStates);

}  // namespace plcmc::stress
