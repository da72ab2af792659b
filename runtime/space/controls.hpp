#pragma once

#include <vector>

#include "runtime/space/registry.hpp"
#include "runtime/step/context.hpp"

namespace plcmc {

/// Numbers the control states of a search: all of a state but its world, at a place in the schedule.
/// Those that differ only in timing are a family, in which some simulate others. Thread-safe.
class Controls {
 public:
  using Number = std::uint32_t;

  explicit Controls(const Problem& problem) : problem_(problem) {}

  Number add(const State& state, Duration now);
  /// Throws DamagedData.
  Number add(std::string_view bytes);

  /// These three are the same in every process.
  std::string_view bytes(Number control) const { return controls_[control].bytes; }
  std::uint64_t hash(Number control) const { return controls_[control].hash; }
  std::uint64_t familyHash(Number control) const { return controls_[control].item.family->hash; }

  bool isOnTime(Number control) const { return controls_[control].item.onTime; }
  /// The world's words become 0.
  void read(Number control, State& state) const { read(bytes(control), state); }
  void readMemory(Number control, Word* memory) const;

  /// Lists the known controls that simulate this one. Of two that simulate each other, only one is above.
  void listAbove(Number control, std::vector<Number>& above);
  /// Has `listAbove` name this one first: it is likely to serve again.
  void prefer(Number control, Number above);

 private:
  struct Member {
    Number control = 0;
    std::unique_ptr<Network> timing;  // decoded once there is another to compare it with
    std::size_t compared = 0;         // with so many of the family
    std::vector<Number> above;
  };
  struct Family {
    std::mutex mutex;
    std::vector<Member> members;
  };
  struct Facts {
    Registry<Family>::Entry* family = nullptr;
    std::size_t place = 0;
    bool onTime = false;
  };

  /// Returns the rhythm of the schedule at which it stands.
  Duration read(std::string_view bytes, State& state) const;
  const Network& timingOf(Member& member) const;

  const Problem& problem_;
  Registry<Facts> controls_;
  Registry<Family> families_;
};

}  // namespace plcmc
