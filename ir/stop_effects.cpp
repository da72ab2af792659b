#include "ir/stop_effects.hpp"

namespace plcmc::ir {
namespace {

void addChoiceEffects(const Spec& spec, const Choice& choice, StopEffects& effects) {
  const auto read = [&effects](const Operand& operand) {
    if (operand.variable) effects.reads.push_back(operand.variable);
  };
  for (const Operand& option : choice.options) read(option);
  if (choice.min) read(*choice.min);
  if (choice.max) read(*choice.max);
  (spec.variables[choice.target].length == 1 ? effects.writes : effects.mayWrite).push_back(choice.target);
}

}  // namespace

StopEffects effectsOf(const Spec& spec, const Stop& stop) {
  StopEffects effects;
  if (stop.operand) effects.reads.push_back(stop.operand);
  if (stop.result) effects.writes.push_back(stop.result);
  for (const ChoiceId choice : stop.choices) addChoiceEffects(spec, spec.choices[choice], effects);
  if (stop.kind == StopKind::Send) {
    const Channel& channel = spec.channels[stop.channel];
    for (const Channel::Field& field : channel.fields) effects.reads.push_back(field.outbox);
    if (spec.links[channel.link].order != Order::Latest) {
      effects.mayWrite.push_back(spec.plcs[channel.sender].fault);
    }
  } else if (stop.kind == StopKind::Receive) {
    for (const Channel::Field& field : spec.channels[stop.channel].fields) {
      effects.mayWrite.push_back(field.inbox);
    }
  }
  return effects;
}

}  // namespace plcmc::ir
