#pragma once

#include <map>
#include <memory>

#include "runtime/plant/range.hpp"

namespace plcmc::plant {

/// Validated functions of the matrix A of an ODE x' = A x + f(t), by Arb. Remembers its latest results.
class Exponentials {
 public:
  using Matrices = std::shared_ptr<const std::vector<RangeMatrix>>;

  explicit Exponentials(unsigned precisionBits) : precisionBits_(precisionBits) {}
  unsigned precisionBits() const { return precisionBits_; }

  /// Matrix k, for k below `count`, takes a rate of u t^k to what it adds to x in `time`. The rate at the
  /// start, A x(0) + f(0), counts as that of k = 0, so a state at rest stays exactly at rest.
  /// Throws NumberTooLarge.
  Matrices responses(const RangeMatrix& a, std::size_t count, const mpq_class& time);

  /// One matrix whose upper ends bound the magnitudes in exp(A s) for s from 0 to `time`; none if those
  /// bounds are too large to be of use.
  Matrices growth(const RangeMatrix& a, const mpq_class& time);

 private:
  Matrices& remembered(const RangeMatrix& a, std::size_t count, const mpq_class& time);

  unsigned precisionBits_;
  std::map<std::vector<mpq_class>, Matrices> known_;
};

/// Encloses the inverse of a well-conditioned square matrix.
RangeMatrix inverseOf(const RangeMatrix& matrix, unsigned precisionBits);

}  // namespace plcmc::plant
