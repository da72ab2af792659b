#include "codegen/lower/partition.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "ir/walk.hpp"

namespace plcmc::codegen {
namespace {

using ir::BlockId;
using ir::Statement;
using ir::Terminator;

// Weights count statements and the nodes of their expressions.
constexpr std::size_t kMaxBlockWeight = 200;
constexpr std::size_t kMaxPartWeight = 2000;

/// The blocks that can follow without a stop. Unused places are unset.
std::array<BlockId, 2> directSuccessors(const Terminator& end) {
  if (end.kind == Terminator::Kind::Stop) return {};
  return {end.next, end.otherwise};
}

/// Every block that can run after some stop, in reverse postorder, which keeps neighbours together.
std::vector<BlockId> runnableBlocks(const ir::Routine& routine) {
  std::vector<BlockId> order;
  Table<BlockId, bool> seen(routine.blocks.size());
  std::vector<std::pair<BlockId, bool>> pending;  // with whether its successors are done
  for (const ir::Block& block : routine.blocks) {
    if (block.end.kind == Terminator::Kind::Stop && block.end.next)
      pending.emplace_back(block.end.next, false);
  }
  std::reverse(pending.begin(), pending.end());
  while (!pending.empty()) {
    const auto [id, done] = pending.back();
    pending.pop_back();
    if (done) order.push_back(id);
    if (seen[id]) continue;
    seen[id] = true;
    pending.emplace_back(id, true);
    ir::forEachSuccessor(routine.blocks[id], [&](BlockId next) { pending.emplace_back(next, false); });
  }
  std::reverse(order.begin(), order.end());
  return order;
}

class Partitioner {
 public:
  explicit Partitioner(const ir::Module& module) : module_(module) {}

  Partition run() {
    result_.entryCount = static_cast<std::uint32_t>(module_.spec.stops.size());
    for (const Variable& variable : module_.spec.variables) {
      result_.inRegister.add(variable.storage.area == Storage::Area::Local && variable.length == 1);
    }
    keepIndexedInMemory();
    for (const ir::Routine& routine : module_.routines) {
      PartitionedRoutine& cut = result_.routines.emplace_back();
      cut.routine = routine;
      assignParts(cut, splitLongBlocks(cut.routine));
      addEntries(cut);
      for (const Part& part : cut.parts) keepLiveInputsInMemory(cut, part);
    }
    return std::move(result_);
  }

 private:
  /// What the blocks of one part do with one variable.
  struct Uses {
    std::vector<BlockId> readFirst;
    std::set<BlockId> written;
  };

  /// An array of one element may be given an index all the same.
  void keepIndexedInMemory() {
    for (const ir::Expr& expr : module_.expressions) {
      if (expr.kind == ir::Expr::Kind::Load && expr.operands[0]) result_.inRegister[expr.variable] = false;
    }
    for (const ir::Routine& routine : module_.routines) {
      for (const ir::Block& block : routine.blocks) {
        for (const Statement& statement : block.statements) {
          if (statement.index) result_.inRegister[statement.target] = false;
        }
      }
    }
  }

  std::size_t weight(ir::ExprId id) const {
    if (!id) return 0;
    const auto [a, b, c] = module_.expressions[id].operands;
    return 1 + weight(a) + weight(b) + weight(c);
  }

  std::size_t weight(const Statement& statement) const {
    return statement.kind == Statement::Kind::Mark ? 0
                                                   : 1 + weight(statement.index) + weight(statement.value);
  }

  /// Returns each block's weight.
  Table<BlockId, std::size_t> splitLongBlocks(ir::Routine& routine) {
    Table<BlockId, std::size_t> weights(routine.blocks.size());
    for (BlockId id : routine.blocks.ids()) {
      const ir::Block whole = std::exchange(routine.blocks[id], {});
      for (const Statement& statement : whole.statements) {
        if (weights[id] >= kMaxBlockWeight) {
          const BlockId rest = routine.blocks.add({});
          weights.add(0);
          routine.blocks[id].end.next = rest;
          id = rest;
        }
        routine.blocks[id].statements.push_back(statement);
        weights[id] += weight(statement);
      }
      routine.blocks[id].end = whole.end;
      weights[id] += 1 + weight(whole.end.condition);
    }
    return weights;
  }

  static void assignParts(PartitionedRoutine& cut, const Table<BlockId, std::size_t>& weights) {
    cut.partOf.items.resize(cut.routine.blocks.size());
    PartId part;
    std::size_t filled = kMaxPartWeight;
    for (const BlockId id : runnableBlocks(cut.routine)) {
      if (filled >= kMaxPartWeight) {
        part = cut.parts.add({});
        filled = 0;
      }
      cut.parts[part].blocks.push_back(id);
      cut.partOf[id] = part;
      filled += weights[id];
    }
  }

  void addEntries(PartitionedRoutine& cut) {
    cut.handOver.items.resize(cut.routine.blocks.size());
    const auto enter = [&](StopId from, BlockId block) {
      cut.parts[cut.partOf[block]].entries.push_back({from.index, block});
    };
    for (const BlockId id : cut.routine.blocks.ids()) {
      const Terminator& end = cut.routine.blocks[id].end;
      if (end.kind == Terminator::Kind::Stop && end.next) enter(end.stop, end.next);
      if (!cut.partOf[id]) continue;
      for (const BlockId next : directSuccessors(end)) {
        if (!next || cut.partOf[next] == cut.partOf[id] || cut.handOver[next]) continue;
        cut.handOver[next] = StopId(result_.entryCount++);
        enter(cut.handOver[next], next);
      }
    }
  }

  std::map<VarId, Uses> usesOfRegisters(const ir::Routine& routine, const Part& part) {
    std::map<VarId, Uses> uses;
    for (const BlockId id : part.blocks) {
      const auto read = [&](VarId variable) {
        if (result_.inRegister[variable] && !uses[variable].written.contains(id)) {
          uses[variable].readFirst.push_back(id);
        }
      };
      const ir::Block& block = routine.blocks[id];
      for (const Statement& statement : block.statements) {
        ir::forEachRead(module_, statement, read);
        if (ir::overwrites(module_.spec, statement) && result_.inRegister[statement.target]) {
          uses[statement.target].written.insert(id);
        }
      }
      ir::forEachLoad(module_, block.end.condition, read);
    }
    return uses;
  }

  /// A variable that is live at an entry of the part got its value in an earlier call.
  void keepLiveInputsInMemory(const PartitionedRoutine& cut, const Part& part) {
    std::set<BlockId> entries;
    for (const Part::Entry& entry : part.entries) entries.insert(entry.block);
    std::map<BlockId, std::vector<BlockId>> predecessors;
    for (const BlockId id : part.blocks) {
      for (const BlockId next : directSuccessors(cut.routine.blocks[id].end)) {
        if (next) predecessors[next].push_back(id);
      }
    }
    for (auto& [variable, uses] : usesOfRegisters(cut.routine, part)) {
      std::vector<BlockId>& live = uses.readFirst;
      std::set<BlockId>& closed = uses.written;
      while (!live.empty() && result_.inRegister[variable]) {
        const BlockId id = live.back();
        live.pop_back();
        if (entries.contains(id)) result_.inRegister[variable] = false;
        for (const BlockId before : predecessors[id]) {
          if (closed.insert(before).second) live.push_back(before);
        }
      }
    }
  }

  const ir::Module& module_;
  Partition result_;
};

}  // namespace

Partition partition(const ir::Module& prepared) { return Partitioner(prepared).run(); }

}  // namespace plcmc::codegen
