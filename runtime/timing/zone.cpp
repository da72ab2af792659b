#include "runtime/timing/zone.hpp"

#include <algorithm>

namespace plcmc {

void Zone::reset(std::size_t stamps) {
  size_ = stamps;
  bounds_.assign(stamps * stamps, kUnbounded);
  for (std::size_t stamp = 0; stamp < stamps; ++stamp) at(stamp, stamp) = {};
}

bool Zone::limit(Stamp later, Stamp earlier, Duration most) {
  if (bound(later, earlier) <= most) return true;
  const Duration reverse = bound(earlier, later);
  if (reverse != kUnbounded && reverse + most < Duration{}) return false;
  // The matrix was canonical, so every new shortest path uses the new edge exactly once.
  for (std::size_t from = 0; from < size_; ++from) {
    if (at(from, later.index) == kUnbounded) continue;
    const Duration head = at(from, later.index) + most;
    if (head >= at(from, earlier.index)) continue;
    for (std::size_t to = 0; to < size_; ++to) {
      const Duration tail = at(earlier.index, to);
      if (tail != kUnbounded) at(from, to) = std::min(at(from, to), head + tail);
    }
  }
  return true;
}

void Zone::order(Stamp earlier, Stamp later) {
  for (std::size_t from = 0; from < size_; ++from) {
    at(from, later.index) = std::min(at(from, later.index), at(from, earlier.index));
  }
}

void Zone::allowLater(Stamp stamp) {
  std::fill_n(&at(stamp.index, 0), size_, kUnbounded);
  at(stamp.index, stamp.index) = {};
}

void Zone::allowEarlier(Stamp stamp) {
  for (std::size_t from = 0; from < size_; ++from) at(from, stamp.index) = kUnbounded;
  at(stamp.index, stamp.index) = {};
}

void Zone::insertCopy(Stamp position, Stamp original) {
  const std::size_t old = size_++;
  const std::size_t added = position.index;
  bounds_.resize(size_ * size_);
  // Backwards, since every entry moves to a higher address.
  for (std::size_t row = old; row-- > 0;) {
    for (std::size_t column = old; column-- > 0;) {
      at(row + (row >= added ? 1 : 0), column + (column >= added ? 1 : 0)) = bounds_[row * old + column];
    }
  }
  for (std::size_t other = 0; other < size_; ++other) {
    if (other == added) continue;
    at(added, other) = at(original.index, other);
    at(other, added) = at(other, original.index);
  }
  at(added, added) = {};
}

void Zone::erase(Stamp stamp) {
  std::size_t kept = 0;
  for (std::size_t row = 0; row < size_; ++row) {
    if (row == stamp.index) continue;
    for (std::size_t column = 0; column < size_; ++column) {
      if (column != stamp.index) bounds_[kept++] = at(row, column);
    }
  }
  --size_;
  bounds_.resize(kept);
}

void Zone::swap(Stamp first, Stamp second) {
  std::swap_ranges(&at(first.index, 0), &at(first.index, 0) + size_, &at(second.index, 0));
  for (std::size_t row = 0; row < size_; ++row) std::swap(at(row, first.index), at(row, second.index));
}

void Zone::moveOrigin(Duration forward) {
  for (std::size_t stamp = 1; stamp < size_; ++stamp) {
    if (at(stamp, 0) != kUnbounded) at(stamp, 0) = at(stamp, 0) - forward;
    if (at(0, stamp) != kUnbounded) at(0, stamp) = at(0, stamp) + forward;
  }
}

bool Zone::includes(const Zone& other) const {
  return std::equal(bounds_.begin(), bounds_.end(), other.bounds_.begin(), other.bounds_.end(),
                    [](Duration mine, Duration theirs) { return mine >= theirs; });
}

}  // namespace plcmc
