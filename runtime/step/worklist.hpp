#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "runtime/step/state.hpp"

namespace plcmc {

/// States that wait their turn, lowest level first and then in order of arrival. Of two that differ only
/// in timing, one that the other covers is dropped.
class Worklist {
 public:
  /// Without `simulation`, to cover is to include the other's zone.
  explicit Worklist(const Mailboxes* simulation = nullptr) : simulation_(simulation) {}

  void clear();

  /// Takes the contents of `state`, and leaves spare storage in it. Returns how many states were dropped.
  std::size_t push(State& state, std::uint64_t level);
  bool pop(State& state);

 private:
  struct Node {
    State state;
    std::uint64_t hash = 0;
    bool dropped = false;
  };
  struct Turn {
    std::uint64_t level;
    std::uint64_t arrival;
    std::size_t node;
    /// Reversed, for a heap with the first turn on top.
    bool operator<(const Turn& other) const {
      return level != other.level ? level > other.level : arrival > other.arrival;
    }
  };

  bool covers(const Network& wide, const Network& narrow) const;

  const Mailboxes* simulation_;
  std::deque<Node> nodes_;
  std::vector<std::size_t> vacant_;
  std::vector<Turn> turns_;
  std::unordered_multimap<std::uint64_t, std::size_t> byHash_;
  std::uint64_t arrivals_ = 0;
};

}  // namespace plcmc
