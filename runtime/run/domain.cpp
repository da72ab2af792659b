#include "runtime/run/domain.hpp"

#include "runtime/exact/operations.hpp"
#include "runtime/model/names.hpp"

namespace plcmc {
namespace {

std::pair<Value, Value> limitsOfInteger(Type type) {
  const Word allOnes = ~Word{0} >> (64 - type.bits);
  if (!type.isSigned) return {Value(), Value::unsignedInteger(allOnes)};
  const auto most = static_cast<std::int64_t>(allOnes >> 1);
  return {Value::integer(-most - 1), Value::integer(most)};
}

}  // namespace

Value floorOf(Value number) {
  const Value whole = apply(Op::Trunc, Type::real(), number);
  return less(number, whole).isTrue() ? whole - Value::integer(1) : whole;
}

Domain::Domain(const Machine& machine, const Word* state, const Choice& choice)
    : target(machine.spec().variables[choice.target]) {
  for (const Operand& option : choice.options) options.push_back(machine.read(state, option));
  if (!options.empty() || target.type.isString()) return;
  if (choice.min) min = machine.read(state, *choice.min);
  if (choice.max) max = machine.read(state, *choice.max);
  if (target.type.isReal()) return;
  const auto [least, most] = limitsOfInteger(target.type);
  min = !min || less(*min, least).isTrue() ? least : -floorOf(-*min);
  max = !max || less(most, *max).isTrue() ? most : floorOf(*max);
}

Value Domain::contains(Value value) const {
  if (!canHold(target, value)) return Value::boolean(false);
  Value inside = Value::boolean(options.empty());
  for (const Value option : options) inside = either(inside, equal(option, value));
  if (min) inside = both(inside, lessOrEqual(*min, value));
  if (max) inside = both(inside, lessOrEqual(value, *max));
  return inside;
}

Value Domain::plainest() const {
  if (!options.empty()) return options.front();
  if (min && less(Value(), *min).isTrue()) return *min;
  if (max && less(*max, Value()).isTrue()) return *max;
  return {};
}

std::string Domain::describe() const {
  std::string text;
  for (const Value option : options) text += (text.empty() ? "one of " : ", ") + formatValue(target, option);
  if (!options.empty()) return text;
  text = "a value of its type";
  if (min) text += " from " + formatValue(target, *min);
  if (max) text += " up to " + formatValue(target, *max);
  return text;
}

}  // namespace plcmc
