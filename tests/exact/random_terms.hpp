#pragma once

#include <array>
#include <ostream>
#include <random>
#include <vector>

#include "runtime/exact/numbers.hpp"
#include "runtime/exact/term.hpp"

namespace plcmc::test {

/// A term, with the value that constant arithmetic gives it at each point of a small space.
struct Sample {
  Value term;
  Type type;
  std::vector<Value> values;
};

inline Value number(std::string_view text) { return Value::parse(text).value(); }

inline Value choice(std::uint32_t index, Type type, std::optional<Value> min = {},
                    std::optional<Value> max = {}) {
  return unknown({UnknownName::Family::Choice, index}, type, min, max);
}

/// Builds random well-typed terms over a few unknowns with few values each.
class RandomTerms {
 public:
  /// With `wholeRange` the points are only some of the values of the unknowns; else they are all of them.
  RandomTerms(unsigned seed, bool wholeRange) : random_(seed) {
    const std::array integers{Type::integer(8, true),   Type::integer(8, false), Type::integer(16, true),
                              Type::integer(32, false), Type::integer(64, true), Type::integer(64, false)};
    types_ = {Type::boolean(), Type::real(), integers[below(integers.size())],
              integers[below(integers.size())]};
    points_.resize(1);
    for (const Type type :
         {Type::boolean(), types_[2], types_[2], types_[3], wholeRange ? Type::real() : Type::boolean()}) {
      addUnknown(type, wholeRange);
    }
    for (const Value variable : unknowns_) {
      Sample sample{variable, termOf(variable).type, {}};
      for (const Assignment& point : points_) sample.values.push_back(point.evaluate(variable));
      pool_.push_back(std::move(sample));
    }
  }

  const std::vector<Assignment>& points() const { return points_; }
  std::size_t below(std::size_t limit) { return random_() % limit; }

  Sample next() { return next(types_[below(types_.size())]); }

  Sample next(Type type) {
    const Type other = types_[below(types_.size())];
    Sample made;
    if (const std::size_t kind = below(8); kind == 0) {
      made = combine(Op::Convert, type, {pick(other)});
    } else if (kind == 1) {
      made = combine(Op::Select, type, {pick(Type::boolean()), pick(type), pick(type)});
    } else if (type.isBool() && kind < 5) {
      made = combine(oneOf({Op::Eq, Op::Lt, Op::Le}), type, {pick(other), pick(other)});
    } else {
      const Op op = operationFor(type);
      made = combine(op, type, {pick(type), pick(op == Op::Shl || op == Op::Shr ? types_[3] : type)});
    }
    if (made.term.isTerm()) pool_.push_back(made);
    return made;
  }

 private:
  Op oneOf(std::initializer_list<Op> ops) { return *(ops.begin() + below(ops.size())); }

  Op operationFor(Type type) {
    if (type.isBool()) return oneOf({Op::And, Op::Or, Op::Xor, Op::Not, Op::And, Op::Or});
    if (type.isReal())
      return oneOf({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Neg, Op::Round, Op::Trunc, Op::Add});
    return oneOf({Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Neg, Op::Not, Op::And, Op::Or, Op::Xor,
                  Op::Shl, Op::Shr, Op::Add, Op::Add, Op::Sub});
  }

  Value constant(Type type) {
    const auto small = static_cast<std::int64_t>(below(13)) - 4;
    if (type.isReal()) return Value::fraction(small, static_cast<std::int64_t>(1 + below(4)));
    const std::array bases{Value(), Value(), Value(), greatestOf(type)};
    return wrapped(bases[below(bases.size())] + Value::integer(small), type);
  }

  void addUnknown(Type type, bool wholeRange) {
    std::vector<Value> values{constant(type), constant(type), constant(type)};
    if (type.isBool()) {
      values = {Value(), kUnity};
    } else if (!wholeRange) {
      const Value start = std::min(values[0], greatestOf(type) - Value::integer(2),
                                   [](Value a, Value b) { return compareNumbers(a, b) < 0; });
      values = {start, start + kUnity, start + Value::integer(2)};
    }
    const auto index = static_cast<std::uint32_t>(unknowns_.size());
    unknowns_.push_back(wholeRange ? choice(index, type)
                                   : choice(index, type, values.front(), values.back()));
    std::vector<Assignment> more;
    for (const Assignment& point : points_) {
      for (const Value value : values) {
        more.push_back(point);
        more.back().values[termOf(unknowns_.back()).name] = value;
      }
    }
    points_ = std::move(more);
  }

  Sample pick(Type type) {
    for (int tries = below(4) == 0 ? 0 : 12; tries > 0; --tries) {
      const Sample& sample = pool_[below(pool_.size())];
      if (sample.type == type) return sample;
    }
    const Value value = constant(type);
    return {value, type, std::vector(points_.size(), value)};
  }

  Sample combine(Op op, Type type, std::vector<Sample> in) const {
    in.resize(3, in.front());
    Sample result{apply(op, type, in[0].term, in[1].term, in[2].term), type, {}};
    for (std::size_t i = 0; i < points_.size(); ++i) {
      result.values.push_back(apply(op, type, in[0].values[i], in[1].values[i], in[2].values[i]));
    }
    return result;
  }

  std::mt19937 random_;
  std::vector<Type> types_;
  std::vector<Value> unknowns_;
  std::vector<Assignment> points_;
  std::vector<Sample> pool_;
};

}  // namespace plcmc::test

namespace plcmc {
/// For Catch's messages.
inline std::ostream& operator<<(std::ostream& out, Value value) { return out << toString(value); }
}  // namespace plcmc
