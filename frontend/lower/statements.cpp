#include <algorithm>

#include "frontend/lower/conversions.hpp"
#include "frontend/lower/operators.hpp"
#include "frontend/lower/translator.hpp"

namespace plcmc::frontend::lower {
namespace {

using StatementKind = syntax::Statement::Kind;

/// After a problem, some condition that may go either way.
ExprId truthOf(Emitter& emitter, const Typed& comparison) {
  return comparison.isUnknown() ? emitter.load(emitter.temporary(Type::boolean())) : comparison.value;
}

/// The start, limit or step of a FOR loop, which is read once.
Typed loopBound(Emitter& emitter, const Typed& operand) {
  if (operand.type->isNumber()) return {operand.type, emitter.let(operand.value), operand.location};
  if (!operand.isUnknown())
    emitter.error(operand.location, "a FOR loop needs a number, not " + operand.type->name);
  return {};
}

/// Whether a FOR loop's counter has not passed its limit.
ExprId isWithinLimit(Emitter& emitter, const Typed& counter, const Typed& limit, const Typed& step) {
  const auto compare = [&](syntax::Operator op, const Typed& a, const Typed& b) {
    return truthOf(emitter, applyBinary(emitter, {op, b.location}, a, b));
  };
  const Typed zero{&types::literalType(), emitter.zero(Type::real())};
  const ExprId goesDown = compare(syntax::Operator::Less, step, zero);
  const ExprId downwards = compare(syntax::Operator::GreaterOrEqual, counter, limit);
  return emitter.select(goesDown, downwards, compare(syntax::Operator::LessOrEqual, counter, limit));
}

}  // namespace

void Translator::lowerBlock(const syntax::Block& block) {
  const Scoped dead(emitter_.inDeadCode, emitter_.inDeadCode);
  std::optional<Window> window;
  SourceLocation windowLocation;
  for (const Statement& statement : block) {
    const types::Resolver::Descent descent(resolver(), statement.location);
    if (!emitter_.inLibrary) emitter_.location = statement.location;
    emitter_.spendWork(1);
    if (scan_ && !emitter_.isOpen()) emitter_.inDeadCode = true;
    if (statement.kind == StatementKind::Window) {
      const Window outer = window.value_or(window_);
      const Window own = evaluateWindow(statement).value_or(outer);
      window = {std::max(outer.earliest, own.earliest), std::min(outer.latest, own.latest)};
      windowLocation = statement.location;
    } else if (statement.kind == StatementKind::Delay) {
      lowerDelay(statement);
    } else if (statement.kind == StatementKind::Assert) {
      lowerAssertion(statement);
    } else {
      const Scoped inside(window_, window.value_or(window_));
      if (scan_ && !emitter_.inLibrary && statement.kind != StatementKind::Empty)
        scan_->markStatement(statement.location);
      if (scan_ && window) scan_->enterWindow(*window, windowLocation);
      window.reset();
      lowerStatement(statement);
    }
  }
}

void Translator::lowerStatement(const Statement& statement) {
  switch (statement.kind) {
    case StatementKind::Assign:
      evaluateAssignment(statement.expressions);
      return;
    case StatementKind::Set:
    case StatementKind::Reset:
      return lowerSetOrReset(statement);
    case StatementKind::AssignReference:
      return emitter_.refuse(statement.location, "an assignment of a reference");
    case StatementKind::Evaluate:
      return evaluateAlone(statement.expressions[0]);
    case StatementKind::If:
      return lowerBranches(statement,
                           [this](const syntax::Branch& branch) { return condition(branch.tests[0]); });
    case StatementKind::Case:
      return lowerCase(statement);
    case StatementKind::For:
      return lowerFor(statement);
    case StatementKind::While:
      return lowerWhile(statement);
    case StatementKind::Repeat:
      return lowerRepeat(statement);
    case StatementKind::Exit:
    case StatementKind::Continue:
    case StatementKind::Return:
      return lowerJump(statement);
    case StatementKind::Unsupported:
      return emitter_.refuse(statement.location, statement.text);
    case StatementKind::Empty:
    case StatementKind::Window:
    case StatementKind::Delay:
    case StatementKind::Assert:
      return;
  }
}

void Translator::lowerSetOrReset(const Statement& statement) {
  const Target target = evaluateTarget(statement.expressions[0]);
  const Typed value{&types::boolType(), emitter_.boolean(statement.kind == StatementKind::Set),
                    statement.location};
  emitter_.when(condition(statement.expressions[1]), [&] { assign(target, value); });
}

void Translator::lowerBranches(const Statement& statement,
                               const std::function<ExprId(const syntax::Branch&)>& test) {
  const Scoped restIsDead(emitter_.inDeadCode, emitter_.inDeadCode);
  const BlockId end = emitter_.newBlock();
  for (const syntax::Branch& branch : statement.branches) {
    if (!emitter_.inLibrary && branch.location.file) emitter_.location = branch.location;
    const ExprId isTaken = test(branch);
    std::optional<Value> known;
    if (scan_) known = emitter_.constantOf(isTaken);
    emitter_.when(isTaken, [&] {
      const Scoped dead(emitter_.inDeadCode, emitter_.inDeadCode || (known && known->isFalse()));
      lowerBlock(branch.body);
      emitter_.jump(end);
    });
    if (known == Value::boolean(true)) emitter_.inDeadCode = true;
  }
  lowerBlock(statement.otherwise);
  emitter_.start(end);
}

void Translator::lowerCase(const Statement& statement) {
  Typed selector = evaluate(statement.expressions[0]);
  if (selector.value) selector.value = emitter_.shared(selector.value);
  lowerBranches(statement, [&](const syntax::Branch& branch) {
    ExprId matches = emitter_.boolean(false);
    for (const Expression& label : branch.tests) {
      if ((&label - branch.tests.data()) % 32 == 31) matches = emitter_.shared(matches);
      matches = emitter_.either(matches, matchesLabel(selector, label));
    }
    return matches;
  });
}

ExprId Translator::matchesLabel(const Typed& selector, const Expression& label) {
  const auto compare = [&](syntax::Operator op, const Expression& bound) {
    const Typed value = evaluate(bound, selector.type);
    if (value.value && !emitter_.constantOf(value.value))
      emitter_.error(bound.location, "a CASE label must be constant");
    return truthOf(emitter_, applyBinary(emitter_, {op, bound.location}, selector, value));
  };
  if (label.kind != Expression::Kind::Range) return compare(syntax::Operator::Equal, label);
  const ExprId notBelow = compare(syntax::Operator::GreaterOrEqual, label.operands[0]);
  return emitter_.both(notBelow, compare(syntax::Operator::LessOrEqual, label.operands[1]));
}

void Translator::lowerFor(const Statement& statement) {
  const std::vector<Expression>& parts = statement.expressions;
  Target counter = evaluateTarget(parts[0]);
  if ((!counter.place.type->isInteger() && !counter.place.type->isUnknown()) || counter.setter.pou) {
    emitter_.error(parts[0].location, "the counter of a FOR loop must be an integer variable");
    counter = {};
  }
  const Typed first = loopBound(emitter_, evaluate(parts[1], counter.place.type));
  const Typed limit = loopBound(emitter_, evaluate(parts[2], counter.place.type));
  const Typed step =
      parts.size() > 3 ? loopBound(emitter_, evaluate(parts[3]))
                       : Typed{&types::literalType(), emitter_.integer(Type::real(), 1), statement.location};
  const auto current = [&] { return read(emitter_, counter.place, parts[0].location); };
  assign(counter, first);

  const BlockId head = emitter_.newBlock();
  const Loop loop{emitter_.newBlock(), emitter_.newBlock()};
  emitter_.start(head);
  emitter_.jumpIf(emitter_.negation(isWithinLimit(emitter_, current(), limit, step)), loop.exit);
  lowerLoopBody(statement, loop);
  const Typed next = applyBinary(emitter_, {syntax::Operator::Add, statement.location}, current(), step);
  // A counter may run to the end of its subrange, and then stays there.
  if (counter.place.type->subrange) {
    const ExprId isOver = emitter_.negation(isWithinLimit(emitter_, next, limit, step));
    const ExprId isOutside =
        next.value ? emitter_.outside(next.value, *counter.place.type->subrange) : isOver;
    emitter_.jumpIf(emitter_.both(isOver, isOutside), loop.exit);
  }
  assign(counter, next);
  emitter_.jump(head);
  emitter_.start(loop.exit);
}

void Translator::lowerWhile(const Statement& statement) {
  const BlockId head = emitter_.newBlock();
  const Loop loop{emitter_.newBlock(), emitter_.newBlock()};
  emitter_.start(head);
  emitter_.jumpIf(emitter_.negation(condition(statement.expressions[0])), loop.exit);
  lowerLoopBody(statement, loop);
  emitter_.jump(head);
  emitter_.start(loop.exit);
}

void Translator::lowerRepeat(const Statement& statement) {
  const BlockId head = emitter_.newBlock();
  const Loop loop{emitter_.newBlock(), emitter_.newBlock()};
  emitter_.start(head);
  lowerLoopBody(statement, loop);
  const ExprId isDone = condition(statement.expressions[0]);
  emitter_.branch(isDone, loop.exit, head);
  emitter_.start(loop.exit);
}

/// Ends at the start of `loop.next`.
void Translator::lowerLoopBody(const Statement& statement, Loop loop) {
  const Scoped at(emitter_.location, emitter_.location);
  if (scan_) scan_->countLoopRound(statement.location);
  frame_->loops.push_back(loop);
  lowerBlock(statement.body);
  frame_->loops.pop_back();
  emitter_.start(loop.next);
}

void Translator::lowerJump(const Statement& statement) {
  const bool exits = statement.kind == StatementKind::Exit;
  if (statement.kind == StatementKind::Return) {
    emitter_.jump(frame_->exit);
  } else if (frame_->loops.empty()) {
    emitter_.error(statement.location, std::string(exits ? "EXIT" : "CONTINUE") + " is not inside a loop");
  } else {
    emitter_.jump(exits ? frame_->loops.back().exit : frame_->loops.back().next);
  }
}

}  // namespace plcmc::frontend::lower
