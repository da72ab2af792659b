// Intervals, one for each variable over the whole run, so that a step number or an enum packs into few bits.
#include "ir/analysis/ranges.hpp"

#include <algorithm>

namespace plcmc::ir {
namespace {

__extension__ using Wide = __int128;

/// An interval that still grows after this many sweeps gets its whole type.
constexpr unsigned kSweepsBeforeWidening = 4;
/// And if that does not settle them, all do.
constexpr unsigned kMostRangeSweeps = 16;

struct Range {
  Wide low = 0;
  Wide high = 0;
  bool contains(Range other) const { return low <= other.low && other.high <= high; }
};

Range hull(Range a, Range b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
bool isWholeNumber(Type type) { return type.isInt() || type.isBool(); }

Range wholeType(Type type) {
  const Wide count = Wide{1} << type.bits;
  return type.isSigned ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
}

Range pointRange(Type type, Value value) {
  if (!isWholeNumber(type)) return wholeType(type);
  const Wide number =
      type.isSigned ? Wide{static_cast<std::int64_t>(value.toNative())} : Wide{value.toNative()};
  return {number, number};
}

/// Before wrapping. Empty where nothing is known.
std::optional<Range> resultRange(Op op, Range a, Range b, Range c) {
  constexpr Range kSafeFactors{INT32_MIN, UINT32_MAX};
  switch (op) {
    case Op::Convert:
      return a;
    case Op::Select:
      return hull(b, c);
    case Op::Neg:
      return Range{-a.high, -a.low};
    case Op::Add:
      return Range{a.low + b.low, a.high + b.high};
    case Op::Sub:
      return Range{a.low - b.high, a.high - b.low};
    case Op::Mul: {
      if (!kSafeFactors.contains(hull(a, b))) return std::nullopt;
      const auto [low, high] = std::minmax({a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high});
      return Range{low, high};
    }
    case Op::Mod: {
      const Wide largest = std::max({-b.low, b.high, Wide{1}}) - 1;
      return Range{a.low < 0 ? -largest : 0, largest};
    }
    case Op::And:
      if (b.low >= 0) return Range{0, b.high};
      return a.low >= 0 ? std::optional(Range{0, a.high}) : std::nullopt;
    default:
      return std::nullopt;
  }
}

class RangeAnalysis {
 public:
  explicit RangeAnalysis(const Module& module)
      : module_(module),
        spec_(module.spec),
        variables_(spec_.variables.size()),
        expressions_(module.expressions.size()) {}

  Table<VarId, Range> run() {
    for (const VarId id : spec_.variables.ids()) {
      const Variable& variable = spec_.variables[id];
      if (variable.role >= Role::Plant || !isWholeNumber(variable.type)) grow(id, wholeType(variable.type));
      for (const Value value : variable.initial) grow(id, pointRange(variable.type, value));
    }
    for (const Stop& stop : spec_.stops) {
      if (stop.result) grow(stop.result, wholeType(spec_.variables[stop.result].type));
    }
    for (const Plc& plc : spec_.plcs) grow(plc.fault, wholeType(spec_.variables[plc.fault].type));
    for (const Choice& choice : spec_.choices) growByChoice(choice);
    for (unsigned sweeps = 0; sweeps < kMostRangeSweeps; ++sweeps) {
      widening_ = sweeps >= kSweepsBeforeWidening;
      changed_ = false;
      sweep();
      if (!changed_) return variables_;
    }
    for (const VarId id : spec_.variables.ids()) variables_[id] = wholeType(spec_.variables[id].type);
    return variables_;
  }

 private:
  void grow(VarId id, Range range) {
    if (variables_[id].contains(range)) return;
    variables_[id] = widening_ ? wholeType(spec_.variables[id].type) : hull(variables_[id], range);
    changed_ = true;
  }

  void growByChoice(const Choice& choice) {
    const Type type = spec_.variables[choice.target].type;
    if (choice.options.empty()) grow(choice.target, wholeType(type));
    for (const Operand& option : choice.options) {
      grow(choice.target, option.variable ? wholeType(type) : pointRange(type, option.constant));
    }
  }

  Range rangeOf(const Expr& expr) const {
    if (expr.kind == Expr::Kind::Constant) return pointRange(expr.type, expr.constant);
    if (expr.kind == Expr::Kind::Load) return variables_[expr.variable];
    const Range whole = wholeType(expr.type);
    if (!expr.type.isInt() || !isWholeNumber(module_.expressions[expr.operands[0]].type)) return whole;
    const auto operand = [&](std::size_t position) {
      return expr.operands[position] ? expressions_[expr.operands[position]] : Range();
    };
    const std::optional<Range> range = resultRange(expr.op, operand(0), operand(1), operand(2));
    return range && whole.contains(*range) ? *range : whole;
  }

  void sweep() {
    for (const ExprId id : module_.expressions.ids()) expressions_[id] = rangeOf(module_.expressions[id]);
    for (const Routine& routine : module_.routines) {
      for (const Block& block : routine.blocks) {
        for (const Statement& statement : block.statements) {
          if (statement.value) grow(statement.target, rangeOf(module_.expressions[statement.value]));
          if (statement.source) grow(statement.target, variables_[statement.source]);
        }
      }
    }
    for (const Channel& channel : spec_.channels) {
      for (const Channel::Field& field : channel.fields) grow(field.inbox, variables_[field.outbox]);
    }
  }

  const Module& module_;
  const Spec& spec_;
  Table<VarId, Range> variables_;
  Table<ExprId, Range> expressions_;
  bool widening_ = false;
  bool changed_ = false;
};

}  // namespace

Table<VarId, FieldWidth> fieldWidths(const Module& module) {
  const Table<VarId, Range> ranges = RangeAnalysis(module).run();
  Table<VarId, FieldWidth> widths(ranges.size());
  for (const VarId id : ranges.ids()) {
    if (module.spec.variables[id].boxed()) continue;
    Type field = Type::integer(1, ranges[id].low < 0);
    while (!wholeType(field).contains(ranges[id])) ++field.bits;
    widths[id] = {field.bits, field.isSigned};
  }
  return widths;
}

}  // namespace plcmc::ir
