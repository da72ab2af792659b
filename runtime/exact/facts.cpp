#include "runtime/exact/facts.hpp"

#include "runtime/exact/numbers.hpp"
#include "runtime/exact/term_builder.hpp"

namespace plcmc {
namespace {

/// Whether `a` cuts off more than `b`. `inward` is 1 for low ends and -1 for high ones.
bool isTighter(const RangeEnd& a, const RangeEnd& b, int inward) {
  if (!a.value || !b.value) return a.value.has_value();
  const int order = compareNumbers(*a.value, *b.value) * inward;
  return order > 0 || (order == 0 && a.strict && !b.strict);
}

}  // namespace

bool NumberRange::isEmpty() const {
  if (!low.value || !high.value) return false;
  const int order = compareNumbers(*low.value, *high.value);
  return order > 0 || (order == 0 && (low.strict || high.strict));
}

bool NumberRange::contains(const NumberRange& other) const {
  return !isTighter(low, other.low, 1) && !isTighter(high, other.high, -1);
}

void NumberRange::narrow(const NumberRange& other) {
  if (isTighter(other.low, low, 1)) low = other.low;
  if (isTighter(other.high, high, -1)) high = other.high;
}

std::optional<RangeLiteral> asRangeLiteral(Value literal) {
  const bool negated = isA(literal, Term::Kind::Not);
  if (negated) literal = termOf(literal).arguments[0];
  if (literal.isConstant() || termOf(literal).kind < Term::Kind::AtMost) return {};
  const Term& term = termOf(literal);
  const Value subject = term.arguments[0];
  const Value limit = term.arguments[1];
  if (term.kind == Term::Kind::Equal) {
    return negated ? std::nullopt : std::optional(RangeLiteral{subject, {{limit}, {limit}}});
  }
  const bool strict = term.kind == Term::Kind::Below;
  if (!negated) return RangeLiteral{subject, {{}, {limit, strict}}};
  return RangeLiteral{subject,
                      {isIntegral(subject) ? RangeEnd{limit + kUnity} : RangeEnd{limit, !strict}, {}}};
}

void appendRangeLiterals(Value subject, const NumberRange& range, std::vector<Value>& out) {
  const auto kindOf = [](const RangeEnd& end) { return end.strict ? Term::Kind::Below : Term::Kind::AtMost; };
  if (range.isPoint()) {
    out.push_back(comparison(Term::Kind::Equal, subject, *range.low.value));
    return;
  }
  if (range.low.value) out.push_back(comparison(kindOf(range.low), *range.low.value, subject));
  if (range.high.value) out.push_back(comparison(kindOf(range.high), subject, *range.high.value));
}

Facts::Facts(std::span<const Value> conjuncts) {
  for (const Value conjunct : conjuncts) {
    if (const std::optional<RangeLiteral> literal = asRangeLiteral(conjunct)) {
      const Bounds& bounds = termOf(literal->subject).bounds;
      const NumberRange whole{{bounds.low}, {bounds.high}};
      ranges_.try_emplace(literal->subject.word(), whole).first->second.narrow(literal->range);
    } else if (isA(conjunct, Term::Kind::Not)) {
      false_.insert(termOf(conjunct).arguments[0].word());
    } else {
      true_.insert(conjunct.word());
    }
  }
  excludeEnds();
  for (const auto& [subject, range] : ranges_) contradictory_ = contradictory_ || range.isEmpty();
  for (const Word formula : true_) contradictory_ = contradictory_ || false_.contains(formula);
}

/// Drops each `subject <> point` that its range implies, or can be narrowed to imply.
void Facts::excludeEnds() {
  for (bool again = !ranges_.empty(); again;) {
    again = false;
    std::erase_if(false_, [&](Word word) {
      const Value formula = Value::fromWord(word);
      if (!isA(formula, Term::Kind::Equal)) return false;
      const RangeLiteral point = *asRangeLiteral(formula);
      const auto found = ranges_.find(point.subject.word());
      if (found == ranges_.end()) return false;
      NumberRange& range = found->second;
      if (!range.contains(point.range)) return true;
      const bool atLow = range.low == point.range.low;
      if (!atLow && range.high != point.range.high) return false;
      RangeEnd& end = atLow ? range.low : range.high;
      if (isIntegral(point.subject)) {
        end.value = *end.value + (atLow ? kUnity : -kUnity);
      } else {
        end.strict = true;
      }
      again = true;
      return true;
    });
  }
}

const NumberRange* Facts::rangeOf(Value subject) const {
  const auto found = ranges_.find(subject.word());
  return found == ranges_.end() ? nullptr : &found->second;
}

std::optional<bool> Facts::truthAt(Value formula, unsigned depth) const {
  if (formula.isConstant()) return formula.isTrue();
  const Term& term = termOf(formula);
  if (term.kind == Term::Kind::Not) {
    const std::optional<bool> inner = truthAt(term.arguments[0], depth);
    return inner ? std::optional(!*inner) : inner;
  }
  if (true_.contains(formula.word())) return true;
  if (false_.contains(formula.word())) return false;
  if (const std::optional<RangeLiteral> literal = asRangeLiteral(formula)) {
    const NumberRange* known = rangeOf(literal->subject);
    if (known == nullptr) return {};
    if (literal->range.contains(*known)) return true;
    NumberRange overlap = *known;
    overlap.narrow(literal->range);
    return overlap.isEmpty() ? std::optional(false) : std::nullopt;
  }
  if (term.kind != Term::Kind::And || depth == 0) return {};
  std::optional<bool> all = true;
  for (const Value part : term.arguments) {
    const std::optional<bool> truth = truthAt(part, depth - 1);
    if (truth == false) return false;
    if (!truth) all.reset();
  }
  return all;
}

std::vector<Value> Facts::conjuncts() const {
  std::vector<Value> result;
  for (const auto& [subject, range] : ranges_) appendRangeLiterals(Value::fromWord(subject), range, result);
  for (const Word formula : true_) result.push_back(Value::fromWord(formula));
  for (const Word formula : false_) result.push_back(notOf(Value::fromWord(formula)));
  return result;
}

}  // namespace plcmc
