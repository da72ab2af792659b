#include "runtime/plant/exponentials.hpp"

#include <arb_mat.h>

#include <cmath>

#include "runtime/exact/numbers.hpp"

namespace plcmc::plant {
namespace {

constexpr unsigned kGuardBits = 32;

mpq_class exactly(const arf_t number) {
  fmpq_t fraction;
  fmpq_init(fraction);
  arf_get_fmpq(fraction, number);
  mpq_class result;
  fmpq_get_mpq(result.get_mpq_t(), fraction);
  fmpq_clear(fraction);
  return result;
}

void setBall(arb_t ball, const mpq_class& number, slong bits) {
  fmpq_t fraction;
  fmpq_init(fraction);
  fmpq_set_mpq(fraction, number.get_mpq_t());
  arb_set_fmpq(ball, fraction, bits);
  fmpq_clear(fraction);
}

class BallMatrix {
 public:
  BallMatrix(std::size_t size, unsigned bits) : bits_(bits) {
    arb_mat_init(matrix_, static_cast<slong>(size), static_cast<slong>(size));
  }
  ~BallMatrix() { arb_mat_clear(matrix_); }
  BallMatrix(const BallMatrix&) = delete;
  BallMatrix& operator=(const BallMatrix&) = delete;

  void set(std::size_t row, std::size_t column, const Range& range) {
    arb_t radius;
    arb_init(radius);
    setBall(radius, range.radius(), bits_);
    setBall(entry(row, column), range.middle(), bits_);
    arb_add_error(entry(row, column), radius);
    arb_clear(radius);
  }

  void exponentiate() { arb_mat_exp(matrix_, matrix_, bits_); }
  bool invert() { return arb_mat_inv(matrix_, matrix_, bits_) != 0; }

  /// The square of `size` rows whose first column is `firstColumn`.
  RangeMatrix block(std::size_t size, std::size_t firstColumn) {
    RangeMatrix ranges;
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column < size; ++column)
        ranges.push_back(rangeOf(entry(row, firstColumn + column)));
    }
    return ranges;
  }

 private:
  arb_ptr entry(std::size_t row, std::size_t column) { return arb_mat_entry(matrix_, row, column); }

  static Range rangeOf(arb_t ball) {
    // Exponents are kept in bounds, since a rational takes as many bits as its exponent says.
    constexpr slong kLargestExponent = 1 << 14;
    if (arb_is_finite(ball) == 0 || arf_cmpabs_2exp_si(arb_midref(ball), kLargestExponent) > 0 ||
        mag_cmp_2exp_si(arb_radref(ball), kLargestExponent) > 0) {
      throw NumberTooLarge("the solution of an ODE grows too fast to enclose");
    }
    if (arf_cmpabs_2exp_si(arb_midref(ball), -kLargestExponent) < 0 && arb_is_zero(ball) == 0) {
      arf_zero(arb_midref(ball));
      arb_add_error_2exp_si(ball, -kLargestExponent);
    }
    arf_t radius;
    arf_init(radius);
    arf_set_mag(radius, arb_radref(ball));
    const mpq_class spread = exactly(radius);
    arf_clear(radius);
    const mpq_class middle = exactly(arb_midref(ball));
    return {middle - spread, middle + spread};
  }

  arb_mat_t matrix_;
  slong bits_;
};

std::size_t sideOf(const RangeMatrix& matrix) {
  return static_cast<std::size_t>(std::lround(std::sqrt(matrix.size())));
}

}  // namespace

Exponentials::Matrices& Exponentials::remembered(const RangeMatrix& a, std::size_t count,
                                                 const mpq_class& time) {
  constexpr std::size_t kMostEntries = 1 << 16;
  if (known_.size() * a.size() > kMostEntries) known_.clear();
  std::vector<mpq_class> key{time, mpq_class(count)};
  for (const Range& factor : a) key.insert(key.end(), {factor.low, factor.high});
  return known_[std::move(key)];
}

Exponentials::Matrices Exponentials::responses(const RangeMatrix& a, std::size_t count,
                                               const mpq_class& time) {
  Matrices& result = remembered(a, count, time);
  if (result) return result;
  // The powers of t are further states, in a chain of integrators that feeds x. In that larger system, with
  // `time` as the unit of time, the first rows of one exponential hold all the responses.
  const std::size_t size = sideOf(a);
  BallMatrix whole(size * (count + 1), precisionBits_ + kGuardBits);
  for (std::size_t place = 0; place < a.size(); ++place)
    whole.set(place / size, place % size, a[place] * Range(time));
  for (std::size_t row = 0; row < size * count; ++row)
    whole.set(row, row + size, Range(std::max<std::size_t>(row / size, 1)));
  whole.exponentiate();
  std::vector<RangeMatrix> matrices;
  mpq_class scale = 1;
  for (std::size_t power = 0; power < count; ++power) {
    scale *= time;
    for (Range& entry : matrices.emplace_back(whole.block(size, size * (power + 1))))
      entry = entry * Range(scale);
  }
  return result = std::make_shared<const std::vector<RangeMatrix>>(std::move(matrices));
}

Exponentials::Matrices Exponentials::growth(const RangeMatrix& a, const mpq_class& time) {
  constexpr int kLargestExponent = 64;
  Matrices& result = remembered(a, 0, time);
  if (result) return result;
  // Two bounds hold, and each entry takes the lesser. One is exp(M time), where M has A's magnitudes, less
  // any damping on the diagonal. The other is by the logarithmic norm, which sets damping against coupling.
  const std::size_t size = sideOf(a);
  BallMatrix majorant(size, 2 * kGuardBits);
  mpq_class logarithmicNorm = 0;
  for (std::size_t row = 0; row < size; ++row) {
    const mpq_class own = a[row * size + row].high * time;
    mpq_class coupling = 0;
    for (std::size_t column = 0; column < size; ++column) {
      const mpq_class entry =
          column == row ? std::max(own, mpq_class(0)) : a[row * size + column].magnitude() * time;
      majorant.set(row, column, Range(entry));
      if (column != row) coupling += entry;
    }
    logarithmicNorm = std::max<mpq_class>(logarithmicNorm, own + coupling);
  }
  std::vector<RangeMatrix> bounds;
  try {
    majorant.exponentiate();
    bounds.push_back(majorant.block(size, 0));
  } catch (const NumberTooLarge&) {
    // The other bound may still do.
  }
  if (logarithmicNorm < kLargestExponent) {
    BallMatrix scalar(1, 2 * kGuardBits);
    scalar.set(0, 0, Range(logarithmicNorm));
    scalar.exponentiate();
    const Range common = scalar.block(1, 0).front();
    if (bounds.empty()) bounds.emplace_back(a.size(), common);
    for (Range& entry : bounds.front()) entry = entry.high < common.high ? entry : common;
  }
  return result = std::make_shared<const std::vector<RangeMatrix>>(std::move(bounds));
}

RangeMatrix inverseOf(const RangeMatrix& matrix, unsigned precisionBits) {
  const std::size_t size = sideOf(matrix);
  BallMatrix balls(size, precisionBits);
  for (std::size_t place = 0; place < matrix.size(); ++place)
    balls.set(place / size, place % size, matrix[place]);
  if (!balls.invert()) throw NumberTooLarge("an enclosure has become too thin to invert");
  return balls.block(size, 0);
}

}  // namespace plcmc::plant
