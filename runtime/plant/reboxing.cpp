// Each segment adds an error to each variable. Kept apart, the errors would pile up; wrapped in an upright
// box, they would grow with every turn of an oscillator. So they are wrapped in a skew box whose edges are
// the longest errors themselves, which moves with the solution and loses nothing. Where those edges come to
// lie almost flat, it is squared up again, as in Lohner's QR method.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/exact/numbers.hpp"
#include "runtime/plant/enclosure.hpp"

namespace plcmc::plant {
namespace {

constexpr unsigned kEdgeBits = 30;

/// What one unknown from -1 to 1 adds to each variable.
using Generator = std::vector<mpq_class>;
using Direction = std::vector<double>;

mpq_class lengthOf(const Generator& generator) {
  mpq_class longest = 0;
  for (const mpq_class& part : generator) longest = std::max<mpq_class>(longest, abs(part));
  return longest;
}

double normalise(Direction& direction) {
  const double length =
      std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0));
  for (double& part : direction) part = length == 0 ? 0 : part / length;
  return length;
}

/// Picks independent directions, in the order in which they are offered.
struct Edges {
  std::vector<Direction> chosen;
  std::vector<Direction> square;  ///< an orthonormal basis of the same space
  bool isFlat = false;

  void offer(Direction direction) {
    constexpr double kLeastAngle = 1e-3;
    normalise(direction);
    Direction rest = direction;
    for (const Direction& axis : square) {
      const double along = std::inner_product(axis.begin(), axis.end(), rest.begin(), 0.0);
      for (std::size_t row = 0; row < axis.size(); ++row) rest[row] -= along * axis[row];
    }
    if (normalise(rest) < kLeastAngle) {
      isFlat = true;
      return;
    }
    chosen.push_back(isFlat ? rest : direction);
    square.push_back(std::move(rest));
  }
};

/// One in each column. Doubles only pick them; that the box holds the errors is computed exactly.
RangeMatrix edgesAlong(std::vector<Generator> generators, std::size_t size) {
  std::stable_sort(generators.begin(), generators.end(),
                   [](const Generator& a, const Generator& b) { return lengthOf(a) > lengthOf(b); });
  for (std::size_t axis = 0; axis < size; ++axis) generators.emplace_back(size)[axis] = 1;
  Edges edges;
  for (const Generator& generator : generators) {
    const mpq_class length = lengthOf(generator);
    if (edges.chosen.size() == size || length == 0) continue;
    Direction direction;
    for (const mpq_class& part : generator) direction.push_back(mpq_class(part / length).get_d());
    edges.offer(std::move(direction));
  }
  RangeMatrix matrix(size * size);
  for (std::size_t place = 0; place < matrix.size(); ++place) {
    matrix[place] = Range(
        mpq_class(std::round(std::ldexp(edges.chosen[place % size][place / size], kEdgeBits))) >> kEdgeBits);
  }
  return matrix;
}

/// Divides each variable by about the size of its errors, which it gives, so that angles do not depend on
/// units.
std::vector<mpq_class> balance(std::vector<Generator>& generators, std::size_t size) {
  std::vector<mpq_class> units(size);
  for (std::size_t row = 0; row < size; ++row) {
    for (const Generator& generator : generators) units[row] += abs(generator[row]);
    units[row] = roundedToBits(units[row], 1);
    if (units[row] == 0) continue;
    for (Generator& generator : generators) generator[row] /= units[row];
  }
  return units;
}

class Reboxing {
 public:
  Reboxing(std::size_t size, const Ranges& ranges, unsigned precisionBits)
      : ranges_(ranges), precisionBits_(precisionBits), rows_(size) {}

  std::vector<Value> run(const std::vector<Estimate>& estimates, FreshUnknowns& fresh) {
    for (std::size_t row = 0; row < rows_.size(); ++row) read(row, estimates[row], fresh);
    for (Column& column : columns_) {
      if (isError(column)) {
        absorb(column);
      } else {
        keep(column);
      }
    }
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      rows_[row].sum.constant = rounded(rows_[row].constant, 1, rows_[row].error);
      errors_.emplace_back(rows_.size())[row] = rows_[row].error;
    }
    addBox(fresh);
    std::vector<Value> values;
    for (Row& row : rows_) values.push_back(sumOf(std::move(row.sum)));
    return values;
  }

 private:
  struct Row {
    mpq_class constant;
    mpq_class error;
    Affine sum;
  };
  struct Column {
    Value atom;
    std::optional<Range> range;
    Generator coefficients;
  };

  void read(std::size_t row, const Estimate& estimate, FreshUnknowns& fresh) {
    const std::optional<mpq_class> error = estimate.greatestError(ranges_);
    const Affine affine = affineOf(error ? estimate.centre : estimate.asTerm(fresh));
    rows_[row].constant = toRational(affine.constant);
    rows_[row].error = error.value_or(0);
    scale_ = std::max<mpq_class>(scale_, abs(rows_[row].constant));
    for (const auto& [coefficient, atom] : affine.parts) {
      auto column = std::find_if(columns_.begin(), columns_.end(),
                                 [atom = atom](const Column& one) { return one.atom == atom; });
      if (column == columns_.end())
        column = columns_.insert(column, {atom, ranges_.of(atom), Generator(rows_.size())});
      column->coefficients[row] = toRational(coefficient);
      if (column->range)
        scale_ = std::max<mpq_class>(scale_, abs(column->coefficients[row]) * column->range->magnitude());
    }
  }

  /// Forgetting how an unknown relates to the rest of the state is safe, and loses little if it is this
  /// small.
  bool isError(const Column& column) const {
    if (!column.range) return false;
    if (isUnknown(column.atom) && termOf(column.atom).name.family == UnknownName::Family::Error) return true;
    return lengthOf(column.coefficients) * column.range->radius() <= scale_ >> (precisionBits_ / 2);
  }

  void absorb(const Column& column) {
    Generator& generator = errors_.emplace_back();
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      rows_[row].constant += column.coefficients[row] * column.range->middle();
      generator.push_back(column.coefficients[row] * column.range->radius());
    }
  }

  void keep(const Column& column) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const mpq_class& exact = column.coefficients[row];
      const Value coefficient =
          column.range ? rounded(exact, column.range->magnitude(), rows_[row].error) : fromRational(exact);
      rows_[row].sum.parts.push_back({coefficient, column.atom});
    }
  }

  /// Short numbers stay exact. `reach` bounds what this one is multiplied by.
  Value rounded(const mpq_class& exact, const mpq_class& reach, mpq_class& error) const {
    if (mpz_sizeinbase(exact.get_num_mpz_t(), 2) <= precisionBits_) return fromRational(exact);
    const mpq_class near = roundedToBits(exact, precisionBits_);
    error += (exact - near) * reach;
    return fromRational(near);
  }

  void addBox(FreshUnknowns& fresh) {
    const std::size_t size = rows_.size();
    const std::vector<mpq_class> units = balance(errors_, size);
    const RangeMatrix edges = edgesAlong(errors_, size);
    const RangeMatrix inverse = inverseOf(edges, 2 * precisionBits_);
    std::vector<mpq_class> lengths(size);
    for (const Generator& error : errors_) {
      const std::vector<Range> along = times(inverse, std::vector<Range>(error.begin(), error.end()));
      for (std::size_t edge = 0; edge < size; ++edge) lengths[edge] += along[edge].magnitude();
    }
    for (std::size_t edge = 0; edge < size; ++edge) {
      if (lengths[edge] == 0) continue;
      const mpq_class length = -roundedToBits(-lengths[edge], kEdgeBits);
      const Value position = fresh.real(-kUnity, kUnity);
      for (std::size_t row = 0; row < size; ++row)
        rows_[row].sum.parts.push_back(
            {fromRational(edges[row * size + edge].low * length * units[row]), position});
    }
  }

  const Ranges& ranges_;
  unsigned precisionBits_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::vector<Generator> errors_;
  mpq_class scale_;
};

}  // namespace

std::vector<Value> shortened(const std::vector<Estimate>& estimates, const Ranges& ranges,
                             unsigned precisionBits, FreshUnknowns& fresh) {
  if (estimates.empty()) return {};
  return Reboxing(estimates.size(), ranges, precisionBits).run(estimates, fresh);
}

}  // namespace plcmc::plant
