// Decides what is in the state, and keeps dead values out of it, so that equal futures are equal words.
#include <algorithm>

#include "ir/analysis/graph.hpp"
#include "ir/analysis/liveness.hpp"
#include "ir/passes/passes.hpp"
#include "ir/stop_effects.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

struct Usage {
  bool inCode = false;
  bool written = false;
  bool liveAtStop = false;
};

Table<VarId, Usage> findUsage(const Module& module) {
  const Spec& spec = module.spec;
  Table<VarId, Usage> usage(spec.variables.size());
  const auto read = [&usage](VarId id) { usage[id].inCode = true; };
  Sets sets(usage.size());
  Set liveAtStops = Set::Empty;
  for (const Routine& routine : module.routines) {
    const Liveness liveness(module, routine, sets);
    for (const Block& block : routine.blocks) {
      for (const Statement& statement : block.statements) {
        forEachRead(module, statement, read);
        usage[statement.target].inCode = usage[statement.target].written = true;
      }
      forEachLoad(module, block.end.condition, read);
      if (!block.end.stop) continue;
      liveAtStops = sets.unite(liveAtStops, liveness.atEnd(block));
      if (block.end.next) liveAtStops = sets.unite(liveAtStops, liveness.atStart(block.end.next));
      const StopEffects effects = effectsOf(spec, spec.stops[block.end.stop]);
      for (const VarId id : effects.writes) usage[id].written = true;
      for (const VarId id : effects.mayWrite) usage[id].written = true;
    }
  }
  // The search takes a message from the state's words, even one that never changes.
  for (const Channel& channel : spec.channels) {
    for (const Channel::Field& field : channel.fields) usage[field.outbox].written = true;
  }
  for (const std::uint32_t index : sets.members(liveAtStops)) usage[VarId(index)].liveAtStop = true;
  return usage;
}

Storage::Area privateArea(const Variable& variable, Usage usage, bool keepAll) {
  using Area = Storage::Area;
  if (keepAll && variable.role == Role::Program) return Area::State;
  // What is never written, such as a table, is the same in every state.
  if (usage.liveAtStop) return usage.written ? Area::State : Area::Scratch;
  if (!usage.inCode) return Area::None;
  return variable.length == 1 ? Area::Local : Area::Scratch;
}

/// A variable of the state is dirty where it can be other than 0.
class DeadClearer {
 public:
  DeadClearer(Module& module, Routine& routine, Sets& sets)
      : spec_(module.spec),
        routine_(routine),
        sets_(sets),
        liveness_(module, routine, sets),
        dirty_(routine.blocks.size()) {}

  Set liveAtFirst() const { return liveness_.atStart(BlockId(0)); }

  /// Returns what is dirty between scans.
  Set run() {
    findDirty();
    Set betweenScans = Set::Empty;
    for (const BlockId id : dirty_.ids()) {
      Block& block = routine_.blocks[id];
      if (!block.end.stop) continue;
      const Set dirty = afterStatements(block, dirty_[id]);
      const Set live = liveness_.atEnd(block);
      if (id == BlockId(0)) {
        betweenScans = sets_.unite(betweenScans, live);
      } else if (endsIn(spec_, block, StopKind::Finished)) {
        betweenScans = sets_.unite(betweenScans, sets_.intersect(dirty, live));
      }
      for (const std::uint32_t dead : sets_.members(sets_.subtract(dirty, live))) {
        block.statements.push_back(
            {.kind = Statement::Kind::Clear, .target = VarId(dead), .location = block.end.location});
      }
    }
    moveClearsBeforeIdle();
    return betweenScans;
  }

 private:
  Set dirtied(Set dirty, VarId id) {
    const Variable& variable = spec_.variables[id];
    return isPrivate(variable) && variable.storage.area == Storage::Area::State ? sets_.with(dirty, id.index)
                                                                                : dirty;
  }

  Set afterStatements(const Block& block, Set dirty) {
    for (const Statement& statement : block.statements) dirty = dirtied(dirty, statement.target);
    return dirty;
  }

  Set afterStop(const Block& block, Set dirty) {
    dirty = sets_.intersect(dirty, liveness_.atEnd(block));
    const StopEffects effects = effectsOf(spec_, spec_.stops[block.end.stop]);
    for (const VarId id : effects.writes) dirty = dirtied(dirty, id);
    for (const VarId id : effects.mayWrite) dirty = dirtied(dirty, id);
    return dirty;
  }

  void findDirty() {
    for (const std::uint32_t live : sets_.members(liveAtFirst())) {
      dirty_[BlockId(0)] = dirtied(dirty_[BlockId(0)], VarId(live));
    }
    const std::vector<BlockId> order = reversePostOrder(routine_);
    for (bool changed = true; changed;) {
      changed = false;
      for (const BlockId id : order) {
        const Block& block = routine_.blocks[id];
        Set dirty = afterStatements(block, dirty_[id]);
        if (block.end.stop) dirty = afterStop(block, dirty);
        forEachSuccessor(block, [&](BlockId next) {
          const Set all = sets_.unite(dirty_[next], dirty);
          changed = std::exchange(dirty_[next], all) != all || changed;
        });
      }
    }
  }

  /// The first block may have no statements.
  void moveClearsBeforeIdle() {
    const BlockId first(0);
    if (routine_.blocks[first].statements.empty()) return;
    for (Block& block : routine_.blocks) {
      for (BlockId* target : {&block.end.next, &block.end.otherwise}) {
        if (*target == first) *target = BlockId(routine_.blocks.size());
      }
    }
    routine_.blocks.add({std::exchange(routine_.blocks[first].statements, {}), {.next = first}});
  }

  Spec& spec_;
  Routine& routine_;
  Sets& sets_;
  Liveness liveness_;
  Table<BlockId, Set> dirty_;  ///< at the start of each block
};

}  // namespace

void assignAreas(Module& module, const PrepareOptions& options, const Table<VarId, bool>& needed) {
  const Table<VarId, Usage> usage = findUsage(module);
  for (const VarId id : usage.ids()) {
    Variable& variable = module.spec.variables[id];
    if (isPrivate(variable)) {
      variable.storage.area = privateArea(variable, usage[id], !options.slice);
    } else if (needed[id]) {
      variable.storage.area =
          variable.role >= Role::Parameter ? Storage::Area::Scratch : Storage::Area::State;
    }
  }
}

Table<VarId, bool> clearDeadVariables(Module& module, bool clear) {
  Table<VarId, bool> kept(module.spec.variables.size(), !clear);
  if (!clear) return kept;
  Sets sets(kept.size());
  Set liveAtFirst = Set::Empty;
  for (Routine& routine : module.routines) {
    DeadClearer clearer(module, routine, sets);
    liveAtFirst = sets.unite(liveAtFirst, clearer.liveAtFirst());
    for (const std::uint32_t index : sets.members(clearer.run())) kept[VarId(index)] = true;
  }
  for (const VarId id : kept.ids()) {
    Variable& variable = module.spec.variables[id];
    const bool inState = isPrivate(variable) && variable.storage.area == Storage::Area::State;
    if (inState && !sets.contains(liveAtFirst, id.index)) variable.initial.clear();
  }
  return kept;
}

}  // namespace plcmc::ir
