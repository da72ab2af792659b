#include "ir/stop_effects.hpp"

#include <algorithm>

namespace plcmc::ir {
namespace {

void addChoiceReads(const Choice& choice, StopEffects& effects) {
  const auto read = [&effects](const Operand& operand) {
    if (operand.variable) effects.reads.push_back(operand.variable);
  };
  for (const Operand& option : choice.options) read(option);
  if (choice.min) read(*choice.min);
  if (choice.max) read(*choice.max);
}

void addChoiceEffects(const Spec& spec, const Stop& stop, StopEffects& effects) {
  std::vector<std::pair<VarId, std::uint32_t>> targets;
  for (const ChoiceId id : stop.choices) {
    addChoiceReads(spec.choices[id], effects);
    targets.emplace_back(spec.choices[id].target, spec.choices[id].element);
  }
  std::sort(targets.begin(), targets.end());
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  for (auto first = targets.begin(); first != targets.end();) {
    const VarId target = first->first;
    const auto last =
        std::find_if(first, targets.end(), [target](auto other) { return other.first != target; });
    (last - first == spec.variables[target].length ? effects.writes : effects.mayWrite).push_back(target);
    first = last;
  }
}

}  // namespace

StopEffects effectsOf(const Spec& spec, const Stop& stop) {
  StopEffects effects;
  if (stop.operand) effects.reads.push_back(stop.operand);
  if (stop.result) effects.writes.push_back(stop.result);
  if (stop.kind == StopKind::Choose) addChoiceEffects(spec, stop, effects);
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
