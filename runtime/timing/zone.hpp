#pragma once

#include <cstdint>
#include <vector>

#include "runtime/support/duration.hpp"
#include "runtime/support/id.hpp"

namespace plcmc {

/// An instant in a zone, such as when a message was sent.
using Stamp = Id<struct StampTag>;

/// A convex set of values for some instants, as a difference-bound matrix in canonical form.
/// Stamp 0 is the origin. Every bound is closed, as are all the bounds of a model.
class Zone {
 public:
  static constexpr Stamp kOrigin{0};
  static constexpr Duration kUnbounded{INT64_MAX / 2};

  Zone() { reset(1); }
  /// Makes it `stamps` instants, the origin included, of which nothing is known.
  void reset(std::size_t stamps);
  std::size_t size() const { return size_; }

  /// The least upper bound of `later - earlier`.
  Duration bound(Stamp later, Stamp earlier) const { return bounds_[later.index * size_ + earlier.index]; }
  /// For reading a stored zone: the caller keeps the form canonical.
  void setBound(Stamp later, Stamp earlier, Duration most) { at(later.index, earlier.index) = most; }

  /// Adds `later - earlier <= most`. Returns false, and changes nothing, if that would leave no values.
  [[nodiscard]] bool limit(Stamp later, Stamp earlier, Duration most);
  /// Adds `later >= earlier` for a `later` that has no upper bounds, which cannot fail.
  void order(Stamp earlier, Stamp later);

  void allowLater(Stamp stamp);
  void allowEarlier(Stamp stamp);

  /// Inserts a stamp at `position` that equals `original`, which lies before that position.
  void insertCopy(Stamp position, Stamp original);
  void erase(Stamp stamp);
  void swap(Stamp first, Stamp second);
  void moveOrigin(Duration forward);

  bool includes(const Zone& other) const;

 private:
  Duration& at(std::size_t later, std::size_t earlier) { return bounds_[later * size_ + earlier]; }

  std::size_t size_ = 0;
  std::vector<Duration> bounds_;
};

}  // namespace plcmc
