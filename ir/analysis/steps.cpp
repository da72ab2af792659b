#include "ir/analysis/steps.hpp"

#include <algorithm>

#include "ir/stop_effects.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

void addStopAccess(const Spec& spec, StopId stop, StepAccess& step) {
  const StopEffects effects = effectsOf(spec, spec.stops[stop]);
  step.reads.insert(step.reads.end(), effects.reads.begin(), effects.reads.end());
  step.writes.insert(step.writes.end(), effects.writes.begin(), effects.writes.end());
  step.writes.insert(step.writes.end(), effects.mayWrite.begin(), effects.mayWrite.end());
}

void sortDistinct(std::vector<VarId>& ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
}

}  // namespace

std::vector<StepAccess> stepsOf(const Module& module, const Routine& routine) {
  const Spec& spec = module.spec;
  const auto pauses = [&spec](const Block& block) {
    return block.end.stop && startsStep(spec.stops[block.end.stop].kind);
  };
  std::vector<StepAccess> steps;
  Table<BlockId, StopId> lastSeenFrom(routine.blocks.size());
  for (const Block& first : routine.blocks) {
    if (!pauses(first)) continue;
    StepAccess& step = steps.emplace_back(StepAccess{.from = first.end.stop});
    const auto read = [&step](VarId id) { step.reads.push_back(id); };
    addStopAccess(spec, step.from, step);
    for (std::vector<BlockId> pending{first.end.next}; !pending.empty();) {
      const BlockId id = pending.back();
      pending.pop_back();
      if (std::exchange(lastSeenFrom[id], step.from) == step.from) continue;
      const Block& block = routine.blocks[id];
      for (const Statement& statement : block.statements) {
        forEachRead(module, statement, read);
        if (statement.target) step.writes.push_back(statement.target);
      }
      forEachLoad(module, block.end.condition, read);
      if (pauses(block)) continue;
      if (block.end.stop) addStopAccess(spec, block.end.stop, step);
      forEachSuccessor(block, [&pending](BlockId next) { pending.push_back(next); });
    }
    sortDistinct(step.reads);
    sortDistinct(step.writes);
  }
  return steps;
}

}  // namespace plcmc::ir
