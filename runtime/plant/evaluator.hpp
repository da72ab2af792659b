#pragma once

#include <algorithm>

#include "runtime/plant/timeline.hpp"

namespace plcmc::plant {

/// The signs that a number may have somewhere in a stretch of time.
struct Signs {
  static constexpr std::uint8_t kNegative = 1;
  static constexpr std::uint8_t kZero = 2;
  static constexpr std::uint8_t kPositive = 4;
  std::uint8_t bits = kNegative | kZero | kPositive;

  /// From -1, 0 or 1.
  static constexpr Signs only(int sign) { return {static_cast<std::uint8_t>(1 << (sign + 1))}; }

  /// Of `left op right`, where these are the signs of `left - right`.
  constexpr Truth compare(Op op) const {
    const int accepted = op == Op::Eq ? kZero : op == Op::Lt ? kNegative : kNegative | kZero;
    return (bits & accepted) == 0 ? Truth::No : (bits & ~accepted) == 0 ? Truth::Yes : Truth::Maybe;
  }
};

/// Evaluates a question over a stretch of time, in three-valued logic. The domain says what a number is:
///
///     Number constant(Value), moving(variable), time()
///     Number arithmetic(Op, Number, Number)   Add, Sub, Mul or Div
///     Number either(Number, Number)           one or the other, at each instant
///     Signs  signs(node, Number, Number)      of the difference, for this comparison
template <class Domain>
class Evaluator {
 public:
  Truths run(const Question& question, Domain& domain) {
    const std::size_t count = question.nodes.size();
    if (numbers_.size() < count) {
      numbers_.resize(count);
      truths_.resize(count);
    }
    for (std::size_t index = 0; index < count; ++index) {
      const FormulaNode& node = question.nodes[index];
      if (node.isBool) {
        truths_[index] = truthOf(node, domain);
      } else {
        numbers_[index] = numberOf(node, domain);
      }
    }
    return {truths_[question.roots[0]], truths_[question.roots[1]]};
  }

  /// In the last run.
  const typename Domain::Number& number(std::uint32_t node) const { return numbers_[node]; }

 private:
  Truth truthOf(const FormulaNode& node, Domain& domain) const {
    if (node.kind != FormulaNode::Kind::Apply)
      return node.constant.isTerm() ? Truth::Maybe : toTruth(node.constant.isTrue());
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::Not:
        return opposite(truths_[a]);
      case Op::And:
        return std::min(truths_[a], truths_[b]);
      case Op::Or:
        return std::max(truths_[a], truths_[b]);
      case Op::Select:
        if (truths_[a] != Truth::Maybe) return truths_[truths_[a] == Truth::Yes ? b : c];
        return truths_[b] == truths_[c] ? truths_[b] : Truth::Maybe;
      default:
        return domain.signs(node, numbers_[a], numbers_[b]).compare(node.op);
    }
  }

  typename Domain::Number numberOf(const FormulaNode& node, Domain& domain) const {
    const auto [a, b, c] = node.operands;
    if (node.kind <= FormulaNode::Kind::Steady) return domain.constant(node.constant);
    if (node.kind == FormulaNode::Kind::Moving) return domain.moving(a);
    if (node.kind == FormulaNode::Kind::Time) return domain.time();
    if (node.op != Op::Select) return domain.arithmetic(node.op, numbers_[a], numbers_[b]);
    if (truths_[a] == Truth::Maybe) return domain.either(numbers_[b], numbers_[c]);
    return numbers_[truths_[a] == Truth::Yes ? b : c];
  }

  std::vector<typename Domain::Number> numbers_;
  std::vector<Truth> truths_;
};

inline bool isDecided(Truths truths) { return truths[0] != Truth::Maybe && truths[1] != Truth::Maybe; }

}  // namespace plcmc::plant
