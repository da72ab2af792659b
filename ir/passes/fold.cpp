// Inlining leaves many tests of arguments that are constants. Folding them shows which link operations and
// faults can happen at all, and cuts dependences that slicing would have to follow.
#include <algorithm>

#include "ir/analysis/graph.hpp"
#include "ir/analysis/liveness.hpp"
#include "ir/passes/editor.hpp"
#include "ir/passes/passes.hpp"
#include "ir/stop_effects.hpp"
#include "ir/walk.hpp"
#include "runtime/exact/numbers.hpp"

namespace plcmc::ir {
namespace {

/// These two bound the work on each statement. Past them code is merely left as it is.
constexpr std::size_t kMostFacts = 64;
constexpr unsigned kMostFoldRounds = 6;

/// What a variable holds wherever it is read.
struct Holding {
  bool varies = false;
  bool known = true;      ///< where nothing reads the initial value, false until a write is seen
  bool initially = true;  ///< it is the initial value, so writes change nothing
  Value value;            ///< of a scalar
};

void noteWrite(const Module& module, const Statement& statement, Holding& holding) {
  const Expr* value = statement.value ? &module.expressions[statement.value] : nullptr;
  const bool constant = value != nullptr ? value->kind == Expr::Kind::Constant : !statement.source;
  const Value written = value != nullptr ? value->constant : Value();
  const bool scalar = module.spec.variables[statement.target].length == 1 && !statement.index;
  holding.varies = holding.varies || !constant || !scalar || (holding.known && holding.value != written);
  if (!holding.known) holding = {holding.varies, true, false, written};
}

Table<VarId, bool> findReadInitialValues(const Module& module) {
  Table<VarId, bool> read;
  for (const Variable& variable : module.spec.variables) read.add(!isPrivate(variable));
  Sets sets(read.size());
  for (const Routine& routine : module.routines) {
    const Set live = Liveness(module, routine, sets).atStart(BlockId(0));
    for (const std::uint32_t index : sets.members(live)) read[VarId(index)] = true;
  }
  return read;
}

Table<VarId, Holding> findHoldings(const Module& module, const Table<VarId, bool>& initialIsRead) {
  const Spec& spec = module.spec;
  Table<VarId, Holding> holdings;
  for (const VarId id : spec.variables.ids()) {
    const Variable& variable = spec.variables[id];
    holdings.add({.varies = variable.role >= Role::Plant,
                  .known = initialIsRead[id],
                  .value = initialValue(variable)});
  }
  for (const Routine& routine : module.routines) {
    for (const Block& block : routine.blocks) {
      for (const Statement& statement : block.statements)
        noteWrite(module, statement, holdings[statement.target]);
      if (!block.end.stop) continue;
      const StopEffects effects = effectsOf(spec, spec.stops[block.end.stop]);
      for (const VarId written : effects.writes) holdings[written].varies = true;
      for (const VarId written : effects.mayWrite) holdings[written].varies = true;
    }
  }
  return holdings;
}

/// A scalar equals a constant, or the scalar `source`.
struct Fact {
  VarId variable;
  VarId source;
  ExprId value;
  bool operator==(const Fact&) const = default;
};
using Facts = std::vector<Fact>;

class Folder {
 public:
  explicit Folder(Module& module)
      : module_(module),
        spec_(module.spec),
        expressions_(module),
        initialIsRead_(findReadInitialValues(module)) {}

  /// Returns whether anything changed.
  bool round() {
    changed_ = false;
    holdings_ = findHoldings(module_, initialIsRead_);
    for (Routine& routine : module_.routines) foldRoutine(routine);
    return changed_;
  }

 private:
  void foldRoutine(Routine& routine) {
    const std::vector<BlockId> order = reversePostOrder(routine);
    // Unset until an edge that can be taken arrives. Nothing is assumed at the head of a loop.
    Table<BlockId, std::optional<Facts>> arriving(order.size());
    Table<BlockId, bool> passed(order.size());
    arriving[BlockId(0)].emplace();
    for (const BlockId id : order) {
      passed[id] = true;
      forEachSuccessor(routine.blocks[id], [&](BlockId next) {
        if (passed[next]) arriving[next].emplace();
      });
    }
    for (const BlockId id : order) {
      if (!arriving[id]) continue;
      facts_ = std::exchange(*arriving[id], {});
      foldBlock(routine.blocks[id]);
      forEachSuccessor(routine.blocks[id], [&](BlockId next) { arrive(arriving[next]); });
    }
  }

  void arrive(std::optional<Facts>& there) const {
    if (!there) {
      there = facts_;
      return;
    }
    // Both lists are in the order of their assignments, so the search goes on from the last match.
    auto next = facts_.begin();
    std::erase_if(*there, [&](const Fact& fact) {
      const auto match = std::find(next, facts_.end(), fact);
      if (match == facts_.end()) return std::find(facts_.begin(), next, fact) == next;
      next = match + 1;
      return false;
    });
  }

  void foldBlock(Block& block) {
    std::size_t kept = 0;
    for (Statement& statement : block.statements) {
      if (foldStatement(statement)) block.statements[kept++] = statement;
    }
    changed_ = changed_ || kept != block.statements.size();
    block.statements.resize(kept);

    Terminator& end = block.end;
    if (end.stop) passStop(spec_.stops[end.stop]);
    if (!end.condition) return;
    fold(end.condition);
    if (const auto known = expressions_.constantOf(end.condition)) {
      end = {.next = known->isTrue() ? end.next : end.otherwise, .location = end.location};
      changed_ = true;
    }
  }

  /// Returns false if the statement does nothing.
  bool foldStatement(Statement& statement) {
    const VarId target = statement.target;
    if (!holdings_[target].varies && holdings_[target].initially) return false;
    if (statement.value) fold(statement.value);
    if (statement.index) {
      fold(statement.index);
      const Expr place = expressions_[expressions_.load(target, statement.index)];
      if (place.kind != Expr::Kind::Load) return false;
      statement.index = place.operands[0];
    }
    const bool scalar = spec_.variables[target].length == 1 && !statement.index;
    if (scalar && statement.kind == Statement::Kind::Clear) {
      statement.kind = Statement::Kind::Assign;
      statement.value = expressions_.zero(spec_.variables[target].type);
    }
    if (!scalar || !statement.value) {
      forget(target);
      return true;
    }
    const Expr value = expressions_[statement.value];
    const bool copies = value.kind == Expr::Kind::Load && !value.operands[0];
    if (copies && value.variable == target) return false;
    forget(target);
    if (copies || value.kind == Expr::Kind::Constant) {
      if (facts_.size() == kMostFacts) facts_.erase(facts_.begin());
      facts_.push_back({target, value.variable, statement.value});
    }
    return true;
  }

  void forget(VarId variable) {
    std::erase_if(facts_, [variable](const Fact& fact) {
      return fact.variable == variable || fact.source == variable;
    });
  }

  /// At any stop the world may move on and Events be zeroed. A copy that outlived the scan would keep its
  /// source in the boundary state.
  void passStop(const Stop& stop) {
    if (stop.kind == StopKind::Finished) return facts_.clear();
    std::erase_if(facts_, [this](const Fact& fact) {
      return !isPrivate(spec_.variables[fact.variable]) ||
             (fact.source && !isPrivate(spec_.variables[fact.source]));
    });
    const StopEffects effects = effectsOf(spec_, stop);
    for (const VarId written : effects.writes) forget(written);
    for (const VarId written : effects.mayWrite) forget(written);
  }

  void fold(ExprId& id) {
    try {
      const ExprId result = folded(id);
      changed_ = changed_ || result != id;
      id = result;
    } catch (const NumberTooLarge&) {
      // It may never run; if it does, the search reports it.
    }
  }

  ExprId folded(ExprId original) {
    const ExprId id =
        withOperands(expressions_, original, [this](ExprId operand) { return folded(operand); });
    const Expr expr = expressions_[id];
    if (expr.kind != Expr::Kind::Load) return id;
    const Holding& holding = holdings_[expr.variable];
    const bool fixed = !holding.varies && holding.known;
    if (expr.operands[0]) {
      const auto index =
          fixed && holding.initially ? expressions_.constantOf(expr.operands[0]) : std::nullopt;
      return index ? expressions_.constant(expr.type,
                                           initialValue(spec_.variables[expr.variable], index->toNative()))
                   : id;
    }
    if (fixed) return expressions_.constant(expr.type, holding.value);
    for (const Fact& fact : facts_) {
      if (fact.variable == expr.variable) return fact.value;
    }
    return id;
  }

  Module& module_;
  Spec& spec_;
  Expressions expressions_;
  Table<VarId, bool> initialIsRead_;
  Table<VarId, Holding> holdings_;
  Facts facts_;
  bool changed_ = false;
};

}  // namespace

void foldConstants(Module& module) {
  Folder folder(module);
  for (unsigned round = 0; round < kMostFoldRounds && folder.round(); ++round) tidy(module);
}

}  // namespace plcmc::ir
