#pragma once

#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

#include "runtime/support/hash.hpp"

namespace plcmc::stress {

using Draws = std::vector<std::uint32_t>;

/// Seeded choices that can be replayed and edited. Generators arrange that a draw of 0 is the simplest
/// choice, so shrinking a system is shortening and lowering its draws, and the result is always well formed.
class Dice {
 public:
  /// The draws from `first` up to `last` made one part of the system.
  struct Part {
    std::size_t first = 0;
    std::size_t last = 0;
  };

  explicit Dice(std::uint64_t seed) : seed_(mixWord(seed, 1)) {}
  /// Past the end of `script` every draw is 0.
  explicit Dice(Draws script) : script_(std::move(script)), scripted_(true) {}

  std::uint32_t below(std::size_t limit) {
    const std::size_t position = draws_.size();
    const std::uint64_t scripted = position < script_.size() ? script_[position] : 0;
    const std::uint64_t raw = scripted_ ? scripted : mixWord(mixWord(seed_, position), seed_);
    return draws_.emplace_back(static_cast<std::uint32_t>(raw % limit));
  }
  int between(int least, int most) {
    return least + static_cast<int>(below(static_cast<std::size_t>(most - least) + 1));
  }
  bool chance(unsigned percent) { return below(100) + percent >= 100; }
  template <class T>
  T pick(std::initializer_list<T> options) {
    return options.begin()[below(options.size())];
  }

  std::size_t position() const { return draws_.size(); }
  void endPart(std::size_t first) { parts_.push_back({first, position()}); }

  const Draws& draws() const { return draws_; }
  const std::vector<Part>& parts() const { return parts_; }

 private:
  std::uint64_t seed_ = 0;
  Draws script_;
  bool scripted_ = false;
  Draws draws_;
  std::vector<Part> parts_;
};

}  // namespace plcmc::stress
