#include "runtime/plant/symbolic_look.hpp"

#include "runtime/exact/numbers.hpp"

namespace plcmc::plant {
namespace {

/// The unknowns of a query, apart from those that `advance` leaves in the state.
constexpr UnknownName kFirstOfQuery{UnknownName::Family::Plant, 1U << 24};

Value pick(Value condition, Value a, Value b) { return apply(Op::Select, Type::real(), condition, a, b); }

Value isWithin(Value instant, Extent extent) {
  return extent.includesEnd ? lessOrEqual(instant, extent.length) : less(instant, extent.length);
}

/// That the aim is met at some point of the box that the lines cross, which ties its comparisons to one value
/// of each variable.
Value metInBox(const Question& question, Course lines, Aim aim, Value width, FreshUnknowns& fresh) {
  std::vector<Value> parts;
  for (Coefficients& line : lines.polynomials) {
    if (line.size() < 2) continue;
    const Value first = line[0];
    const Value last = valueOf(line, width);
    const Value between = fresh.real();
    parts.push_back(either(both(lessOrEqual(first, between), lessOrEqual(between, last)),
                           both(lessOrEqual(last, between), lessOrEqual(between, first))));
    line = {between};
  }
  parts.push_back(metAt(question, lines, aim, fresh.real(Value(), width)));
  return allOf(std::move(parts));
}

/// A response over an enclosed course, on a grid of instants: an obligation that may start in a cell counts
/// from the cell's start, and only an answer at a point of the grid counts. That errs towards violations.
class ResponseGrid {
 public:
  ResponseGrid(const Question& question, const CourseCase& one, Value constraint, Exponentials& exponentials,
               FreshUnknowns& fresh, Value length) {
    const Ranges ranges(both(constraint, one.guard));
    OdeEnclosure enclosure(one.course, ranges, exponentials, fresh);
    const int cells = length == Value() ? 0 : kCells;
    const Value width = length / Value::integer(kCells);
    for (int cell = 0; cell <= cells; ++cell) {
      const Value from = width * Value::integer(cell);
      const Course lines =
          enclosure.linesFrom(toRational(from), cell == cells ? mpq_class(0) : toRational(width));
      const auto inCell = [&](Aim aim) {
        return metSomewhere(question, lines, aim, {Value(), width}).formula;
      };
      const Value inside = cell == cells
                               ? Value()
                               : both(inCell({question.roots[0], true}), inCell({question.roots[1], false}));
      points_.push_back({from, metAt(question, lines, {question.roots[0], true}, Value()), inside,
                         metAt(question, lines, {question.roots[1], false}, Value())});
    }
  }

  /// That no point from `from` to `to`, both included, has an answer.
  Value unanswered(Value from, Value to, bool fromExcluded = false, bool toExcluded = false) const {
    std::vector<Value> parts;
    for (const GridPoint& point : points_) {
      parts.push_back(
          anyOf({fromExcluded ? lessOrEqual(point.instant, from) : less(point.instant, from),
                 toExcluded ? lessOrEqual(to, point.instant) : less(to, point.instant), point.unanswered}));
    }
    return allOf(std::move(parts));
  }

  struct GridPoint {
    Value instant;
    Value triggered;
    Value triggeredAfter;  ///< and not answered at once, somewhere before the next point
    Value unanswered;
  };
  const std::vector<GridPoint>& points() const { return points_; }

 private:
  static constexpr int kCells = 8;
  std::vector<GridPoint> points_;
};

/// That an obligation from before the segment is overdue at `instant`.
Value isOverdue(const Monitor& monitor, Value within, Value instant) {
  const Value age = monitor.age + instant;
  return both(less(Value(), monitor.age),
              either(less(within, age), both(equal(within, age), equal(monitor.startExcluded, Value()))));
}

Value missedOnPolynomials(const Question& question, const Course& course, Extent extent, Value within,
                          const Monitor& monitor, FreshUnknowns& fresh) {
  const Aim answer{question.roots[1], true};
  const Value end = fresh.real(Value(), extent.length);
  const Value start = end - within;
  const Value carried =
      both(isOverdue(monitor, within, end), metNowhere(question, course, answer, {Value(), end, true}));
  Value begunHere = lessOrEqual(Value(), start);
  if (!begunHere.isFalse()) {
    begunHere = allOf({begunHere, metAt(question, course, {question.roots[0], true}, start),
                       metNowhere(question, course, answer, {start, end, true})});
  }
  return both(isWithin(end, extent), either(carried, begunHere));
}

Value missedOnGrid(const ResponseGrid& grid, Extent extent, Value within, const Monitor& monitor,
                   FreshUnknowns& fresh) {
  const Value end = fresh.real(Value(), extent.length);
  std::vector<Value> ways{
      allOf({isWithin(end, extent), isOverdue(monitor, within, end), grid.unanswered(Value(), end)})};
  for (const ResponseGrid::GridPoint& point : grid.points()) {
    const Value deadline = point.instant + within;
    ways.push_back(
        allOf({isWithin(deadline, extent), point.triggered, grid.unanswered(point.instant, deadline)}));
    ways.push_back(allOf({less(deadline, extent.length), point.triggeredAfter,
                          grid.unanswered(point.instant, deadline, true)}));
  }
  return anyOf(std::move(ways));
}

Monitor pickMonitor(Value condition, const Monitor& a, const Monitor& b) {
  return {pick(condition, a.age, b.age), pick(condition, a.startExcluded, b.startExcluded), Value()};
}

Monitor advanceOnPolynomials(const Question& question, const Course& course, Value length,
                             const Monitor& monitor, FreshUnknowns& fresh) {
  const Aim answer{question.roots[1], true};
  const Value start = fresh.real(Value(), length);  // at the very end: no guess, and an age of 0
  const Value begins = both(metAt(question, course, {question.roots[0], true}, start),
                            metNowhere(question, course, answer, {start, length}));
  const Value lasts =
      both(less(Value(), monitor.age), metNowhere(question, course, answer, {Value(), length}));
  return pickMonitor(lasts, {monitor.age + length, monitor.startExcluded},
                     {pick(begins, length - start, Value())});
}

Monitor advanceOnGrid(const ResponseGrid& grid, Value length, const Monitor& monitor) {
  Monitor next;
  for (std::size_t cell = grid.points().size() - 1; cell-- > 0;) {
    const ResponseGrid::GridPoint& point = grid.points()[cell];
    const Value rest = grid.unanswered(point.instant, length, true, true);
    const Value excluded = pick(both(point.triggered, point.unanswered), Value(), kUnity);
    next = pickMonitor(both(point.triggeredAfter, rest), {length - point.instant, excluded}, next);
  }
  return pickMonitor(both(less(Value(), monitor.age), grid.unanswered(Value(), length, false, true)),
                     {monitor.age + length, monitor.startExcluded}, next);
}

/// A witness wins over doubt, and doubt over a proof.
bool combine(Possibility& sofar, Possibility next) {
  if (next.found != Satisfiable::No) sofar = std::move(next);
  return sofar.found == Satisfiable::Yes;
}

}  // namespace

Possibility SymbolicLook::ask(Value formula) const {
  const Satisfiable found = solver_.check(constraint_, formula);
  return {found, formula, found == Satisfiable::Unknown ? solver_.reason() : ""};
}

Possibility SymbolicLook::find(Extent extent, bool wanted) {
  const Aim aim{question_.roots[0], wanted};
  Possibility result;
  for (const CourseCase& one : casesOf(course_, constraint_, solver_)) {
    if (combine(result, one.course.ode.size() == 0 ? findOnPolynomials(one, extent, aim)
                                                   : findOnEnclosure(one, extent, aim)))
      break;
  }
  return result;
}

Possibility SymbolicLook::findOnPolynomials(const CourseCase& one, Extent extent, Aim aim) const {
  const Stretch stretch{Value(), extent.length, extent.includesEnd};
  const Necessary byEnds = metSomewhere(question_, one.course, aim, stretch);
  Possibility result = ask(both(one.guard, byEnds.formula));
  const auto formula = [&](Value margin) {
    if (byEnds.exact)
      return both(one.guard, metSomewhere(question_, one.course, aim, stretch, margin).formula);
    const Value instant = unknown(kFirstOfQuery, Type::real(), Value(), extent.length);
    return allOf({one.guard, isWithin(instant, extent), metAt(question_, one.course, aim, instant, margin)});
  };
  if (result.found != Satisfiable::No && !byEnds.exact) result = ask(formula(Value()));
  if (result.found == Satisfiable::Yes && margin_ != Value()) {
    if (Possibility clear = ask(formula(margin_)); clear.found == Satisfiable::Yes) return clear;
  }
  return result;
}

Possibility SymbolicLook::findOnEnclosure(const CourseCase& one, Extent extent, Aim aim) const {
  constexpr int kMostStretches = 400;
  const Ranges ranges(both(constraint_, one.guard));
  const mpq_class length = toRational(extent.length);
  const mpq_class finest = length >> (exponentials_.precisionBits() / 5);
  const auto askOver = [&](const mpq_class& from, const mpq_class& to, Value margin) {
    FreshUnknowns fresh(kFirstOfQuery);
    const Course lines = OdeEnclosure(one.course, ranges, exponentials_, fresh).linesFrom(from, to - from);
    const Value width = fromRational(to - from);
    const Necessary byEnds = metSomewhere(
        question_, lines, aim, {Value(), width, from == to || (to == length && extent.includesEnd)}, margin);
    const Value inBox = byEnds.exact ? Value::boolean(true) : metInBox(question_, lines, aim, width, fresh);
    return ask(allOf({one.guard, byEnds.formula, inBox, fresh.conditions()}));
  };
  // Halves each stretch that is not ruled out, from the left, until its middle shows a witness.
  int budget = kMostStretches;
  for (std::vector<std::pair<mpq_class, mpq_class>> open{{0, length}}; !open.empty() && budget > 0;
       --budget) {
    const auto [from, to] = open.back();
    open.pop_back();
    Possibility possible = askOver(from, to, Value());
    if (possible.found == Satisfiable::Unknown) return possible;
    if (possible.found == Satisfiable::No) continue;
    const mpq_class middle = (from + to) / 2;
    if (Possibility clear = askOver(middle, middle, margin_); clear.found == Satisfiable::Yes) return clear;
    if (to - from <= finest) {
      // This may be only the enclosure's width, so a clear witness at the end of the span is preferred.
      Possibility clear = askOver(length - finest, length - finest, margin_);
      return clear.found == Satisfiable::Yes ? clear : possible;
    }
    open.emplace_back(middle, to);
    open.emplace_back(from, middle);
  }
  if (budget == 0) return {Satisfiable::Unknown, Value(), "the enclosure of an ODE is too wide to tell"};
  return {};
}

Possibility SymbolicLook::findMissed(Extent extent, Value within, const Monitor& monitor) {
  Possibility result;
  for (const CourseCase& one : casesOf(course_, constraint_, solver_)) {
    FreshUnknowns fresh(kFirstOfQuery);
    const Value missed =
        one.course.ode.size() == 0
            ? missedOnPolynomials(question_, one.course, extent, within, monitor, fresh)
            : missedOnGrid(ResponseGrid(question_, one, constraint_, exponentials_, fresh, extent.length),
                           extent, within, monitor, fresh);
    if (combine(result, ask(allOf({one.guard, missed, fresh.conditions()})))) break;
  }
  return result;
}

Monitor SymbolicLook::advance(Value length, const Monitor& monitor, FreshUnknowns& fresh) {
  std::optional<Monitor> next;
  for (const CourseCase& one : casesOf(course_, constraint_, solver_)) {
    const Monitor here =
        one.course.ode.size() == 0
            ? advanceOnPolynomials(question_, one.course, length, monitor, fresh)
            : advanceOnGrid(ResponseGrid(question_, one, constraint_, exponentials_, fresh, length), length,
                            monitor);
    next = next ? pickMonitor(one.guard, here, *next) : here;
  }
  return next.value_or(Monitor());
}

}  // namespace plcmc::plant
