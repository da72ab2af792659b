#include "frontend/lower/translator.hpp"

namespace plcmc::frontend::lower {

namespace {

/// A window that reaches past the scan has often been written for another time unit.
void warnOfOddWindow(Emitter& emitter, const syntax::Statement& annotation, Window window) {
  const Plc& plc = emitter.spec().plcs[emitter.plc];
  const Duration unit = emitter.spec().timeUnit;
  const bool opensLate = window.earliest > plc.wcet;
  const syntax::Expression& bound = annotation.expressions[opensLate ? 0 : 1];
  const Duration time = opensLate ? window.earliest : window.latest;
  std::string hint;
  if (bound.kind == syntax::Expression::Kind::Integer && unit != Duration::milliseconds(1)) {
    const std::string number = toString(bound);
    hint = "; " + number + " means " + toString(time) + " here, since time_unit is " + toString(unit) +
           "; write T#" + number + "ms for milliseconds";
  }
  if (opensLate) {
    emitter.warn(bound.location, "this window opens after the wcet of " + toString(plc.wcet) +
                                     ", so reaching it is a fault" + hint);
  } else if (time > plc.cycle && !hint.empty()) {
    emitter.warn(bound.location, "this window closes after the cycle of " + toString(plc.cycle) + hint);
  }
}

}  // namespace

std::optional<Duration> Translator::evaluateDuration(const Expression& expression) {
  const Typed time = evaluate(expression);
  if (time.isUnknown()) return std::nullopt;
  const bool isTime = time.type->is(TypeKind::Time);
  const std::optional<Value> number =
      isTime || time.type->isNumber() ? emitter_.constantOf(time.value) : std::nullopt;
  if (!number) {
    emitter_.error(expression.location, "expected a constant time, such as 5 or T#5ms");
    return std::nullopt;
  }
  const Value unit = Value::integer(isTime ? 1 : emitter_.spec().timeUnit.nanoseconds);
  const Duration duration{(*number * unit).toInteger().value_or(-1)};
  if (duration >= Duration() && duration < Duration::forever()) return duration;
  emitter_.error(expression.location, "this time is negative, too long, or finer than a nanosecond");
  return std::nullopt;
}

std::optional<Window> Translator::evaluateWindow(const Statement& annotation) {
  const std::optional<Duration> earliest = evaluateDuration(annotation.expressions[0]);
  const std::optional<Duration> latest = evaluateDuration(annotation.expressions[1]);
  if (!earliest || !latest) return std::nullopt;
  const Window window{*earliest, *latest};
  if (inlines()) warnOfOddWindow(emitter_, annotation, window);
  return window;
}

void Translator::lowerDelay(const Statement& annotation) {
  const std::vector<Expression>& parts = annotation.expressions;
  const std::optional<Duration> min = evaluateDuration(parts[2]);
  const std::optional<Duration> max = evaluateDuration(parts[3]);
  if (!min || !max) return;
  if (*max < *min) {
    emitter_.error(parts[2].location,
                   "the least delay, " + toString(*min) + ", is above the greatest, " + toString(*max));
  } else if (inlines()) {
    network_->setDelay(emitter_, parts[0].text, parts[1].text, {*min, *max});
  }
}

void Translator::lowerAssertion(const Statement& annotation) {
  const Scoped changesNothing(emitter_.inAssertion, scan_ != nullptr);
  const ExprId holds = condition(annotation.expressions[0]);
  if (scan_) scan_->assertThat(holds, annotation);
}

Typed Translator::callIntrinsic(const std::string& name, const Expression& call) {
  std::vector<Typed> arguments;
  for (const syntax::Argument& argument : call.arguments) arguments.push_back(evaluate(argument.value));
  const Typed& first = arguments[0];
  const bool transfers = name == "__SEND" || name == "__RECEIVE";
  if (emitter_.inDeadCode && transfers && network_ != nullptr && first.value && arguments[1].value) {
    network_->noteIdle(emitter_, {frame_->locals, first.value, arguments[1].value, window_});
  }
  if (emitter_.inDeadCode && name != "__LARGEST" && name != "__SMALLEST") return {};
  if (name == "__LARGEST" || name == "__SMALLEST") {
    const Range range = types::rangeOf(first.type->scalar);
    return {first.type, emitter_.constant(first.type->scalar, name == "__LARGEST" ? range.max : range.min)};
  }
  if (name == "__STOPWATCH") {
    // One that lasts for a single call sees no time pass.
    const VarId elapsed = arguments[1].place->first;
    if (emitter_.spec().variables[elapsed].role != Role::Temporary) {
      scan_->addStopwatch(first.place->first, elapsed, arguments[2].place->first);
    }
    return {};
  }
  if (transfers) {
    const ExprId outcome =
        network_->transfer(emitter_, {frame_->locals, first.value, arguments[1].value, window_});
    return {name == "__SEND" ? &types::boolType() : &types::integerType(emitter_.typeOf(outcome)), outcome};
  }
  const StopKind kind = name == "__CONNECT" ? StopKind::Connect
                        : name == "__PROBE" ? StopKind::Probe
                                            : StopKind::Disconnect;
  const ExprId isUp = network_->operate(emitter_, kind, first.value, window_);
  return isUp ? Typed{&types::boolType(), isUp} : Typed();
}

}  // namespace plcmc::frontend::lower
