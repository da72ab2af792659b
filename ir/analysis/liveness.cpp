#include "ir/analysis/liveness.hpp"

#include "ir/analysis/graph.hpp"
#include "ir/stop_effects.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

/// Strong liveness gains one step of a shift register in each sweep. After this many it settles for plain
/// liveness, which is a superset and needs only a few more.
constexpr unsigned kMostStrongSweeps = 6;

}  // namespace

Liveness::Liveness(const Module& module, const Routine& routine, Sets& sets, Kind kind)
    : module_(module), sets_(sets), kind_(kind), atStart_(routine.blocks.size()) {
  const std::vector<BlockId> order = reversePostOrder(routine);
  Table<BlockId, std::optional<Set>> lastAtEnd(routine.blocks.size());
  bool changed = true;
  for (unsigned sweep = 0; changed; ++sweep) {
    if (sweep == kMostStrongSweeps && kind_ == Kind::Strong) {
      kind_ = Kind::Plain;
      lastAtEnd.items.assign(routine.blocks.size(), std::nullopt);
    }
    changed = false;
    for (auto id = order.rbegin(); id != order.rend(); ++id) {
      const Block& block = routine.blocks[*id];
      Set live = atEnd(block);
      if (lastAtEnd[*id] == live) continue;
      lastAtEnd[*id] = live;
      for (auto statement = block.statements.rbegin(); statement != block.statements.rend(); ++statement) {
        live = before(*statement, live);
      }
      changed = changed || atStart_[*id] != live;
      atStart_[*id] = live;
    }
  }
}

void Liveness::add(Set& live, VarId variable) const {
  if (isPrivate(module_.spec.variables[variable])) live = sets_.with(live, variable.index);
}

bool Liveness::isLive(Set live, VarId variable) const {
  return !isPrivate(module_.spec.variables[variable]) || sets_.contains(live, variable.index);
}

Set Liveness::atEnd(const Block& block) const {
  Set live = Set::Empty;
  forEachSuccessor(block, [&](BlockId next) { live = sets_.unite(live, atStart_[next]); });
  forEachLoad(module_, block.end.condition, [&](VarId read) { add(live, read); });
  if (!block.end.stop) return live;
  const StopEffects effects = effectsOf(module_.spec, module_.spec.stops[block.end.stop]);
  for (const VarId written : effects.writes) live = sets_.without(live, written.index);
  for (const VarId read : effects.reads) add(live, read);
  return live;
}

Set Liveness::before(const Statement& statement, Set after) const {
  if (!statement.target || (kind_ == Kind::Strong && !isLive(after, statement.target))) return after;
  Set live = overwrites(module_.spec, statement) ? sets_.without(after, statement.target.index) : after;
  forEachRead(module_, statement, [&](VarId read) { add(live, read); });
  return live;
}

}  // namespace plcmc::ir
