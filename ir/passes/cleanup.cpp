// Passes that change the form of the code and nothing that it computes.
#include <algorithm>
#include <unordered_map>

#include "ir/analysis/graph.hpp"
#include "ir/builder.hpp"
#include "ir/passes/editor.hpp"
#include "ir/passes/passes.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

constexpr std::uint32_t kLargestTree = 128;

class ExpressionSplitter {
 public:
  explicit ExpressionSplitter(Module& module) : module_(module), facts_(module.expressions.size()) {
    for (const ExprId id : module.expressions.ids()) {
      Facts& facts = facts_[id];
      for (const ExprId operand : module.expressions[id].operands) {
        if (!operand) continue;
        facts.size += isCut(operand) ? 1 : facts_[operand].size;
        facts.hasCut = facts.hasCut || facts_[operand].hasCut;
      }
      facts.hasCut = facts.hasCut || isCut(id);
      anyCut_ = anyCut_ || facts.hasCut;
    }
  }

  void run() {
    if (!anyCut_) return;
    for (const RoutineId routine : module_.routines.ids()) {
      Editor editor(module_, routine);
      for (const BlockId id : editor.oldBlocks().ids()) {
        editor.start(id);
        for (Statement statement : editor.oldBlocks()[id].statements) {
          statement.index = split(editor, statement.index, statement.location);
          statement.value = split(editor, statement.value, statement.location);
          editor.append(statement);
        }
        Terminator end = editor.oldBlocks()[id].end;
        end.condition = split(editor, end.condition, end.location);
        editor.end(end);
      }
      editor.finish();
    }
  }

 private:
  struct Facts {
    std::uint32_t size = 1;  ///< as a tree, with each cut below it as a leaf
    bool hasCut = false;
  };
  bool isCut(ExprId id) const { return facts_[id].size > kLargestTree; }

  /// Without recursion, since the expression may be very deep.
  ExprId split(Editor& editor, ExprId root, SourceLocation location) {
    if (!root || !facts_[root].hasCut) return root;
    std::unordered_map<std::uint32_t, ExprId> replacement{{root.index, root}};
    std::vector<ExprId> parts{root};
    for (std::size_t next = 0; next < parts.size(); ++next) {
      for (const ExprId operand : module_.expressions[parts[next]].operands) {
        if (operand && facts_[operand].hasCut && replacement.emplace(operand.index, operand).second) {
          parts.push_back(operand);
        }
      }
    }
    std::sort(parts.begin(), parts.end());
    for (const ExprId part : parts) {
      const ExprId rebuilt = withOperands(editor, part, [&](ExprId operand) {
        return facts_[operand].hasCut ? replacement[operand.index] : operand;
      });
      replacement[part.index] = isCut(part) && part != root ? editor.let(rebuilt, location) : rebuilt;
    }
    return replacement[root.index];
  }

  Module& module_;
  Table<ExprId, Facts> facts_;
  bool anyCut_ = false;
};

void skipEmptyBlocks(Routine& routine) {
  // A loop of empty blocks has no end, so only forward jumps are followed; backward ones take one hop.
  Table<BlockId, BlockId> destination(routine.blocks.size());
  for (std::size_t position = routine.blocks.size(); position-- > 0;) {
    const BlockId id(position);
    Terminator& end = routine.blocks[id].end;
    for (BlockId* target : {&end.next, &end.otherwise}) {
      if (*target && *target > id) *target = destination[*target];
    }
    if (end.condition && end.next == end.otherwise) end = {.next = end.next, .location = end.location};
    const bool empty = routine.blocks[id].statements.empty() && end.kind == Terminator::Kind::Jump;
    destination[id] = empty ? end.next : id;
  }
}

void tidyRoutine(Spec& spec, Routine& routine) {
  skipEmptyBlocks(routine);
  const Graph graph = flowGraph(routine);
  std::vector<bool> reached(graph.size());
  for (const BlockId id : routine.blocks.ids()) {
    const StopId stop = routine.blocks[id].end.stop;
    if (id == BlockId(0) || (stop && startsPhase(spec.stops[stop].kind))) graph.flood(id.index, reached);
  }
  Table<BlockId, std::uint32_t> entries(graph.size());
  for (const BlockId id : routine.blocks.ids()) {
    const Block& block = routine.blocks[id];
    if (reached[id.index]) forEachSuccessor(block, [&entries](BlockId next) { ++entries[next]; });
    if (!reached[id.index] && block.end.stop) spec.stops[block.end.stop].reachable = false;
  }

  std::vector<BlockId> kept{BlockId(0)};
  for (BlockId id(1); routine.blocks.contains(id); ++id.index) {
    if (!reached[id.index]) continue;
    Block& previous = routine.blocks[kept.back()];
    if (previous.end.kind != Terminator::Kind::Jump || previous.end.next != id || entries[id] != 1) {
      kept.push_back(id);
      continue;
    }
    const Block& block = routine.blocks[id];
    previous.statements.insert(previous.statements.end(), block.statements.begin(), block.statements.end());
    previous.end = block.end;
  }
  reorderBlocks(routine, kept);
}

template <class Visit>
void forEachRootExpression(Module& module, Visit&& visit) {
  for (Routine& routine : module.routines) {
    for (Block& block : routine.blocks) {
      for (Statement& statement : block.statements) {
        if (statement.index) visit(statement.index);
        if (statement.value) visit(statement.value);
      }
      if (block.end.condition) visit(block.end.condition);
    }
  }
}

}  // namespace

void splitLargeExpressions(Module& module) { ExpressionSplitter(module).run(); }

void expandMarks(Module& module, const PrepareOptions& options) {
  Spec& spec = module.spec;
  spec.reached = {};
  if (options.coverage) {
    const auto length = static_cast<std::uint32_t>(std::max<std::size_t>(spec.statements.size(), 1));
    spec.reached = spec.variables.add({.name = "reached", .role = Role::Exchange, .length = length});
  }
  for (const RoutineId routine : module.routines.ids()) {
    Editor editor(module, routine);
    const bool steps = options.stopAtEveryStatement && module.routines[routine].plc;
    for (const BlockId id : editor.oldBlocks().ids()) {
      editor.start(id);
      for (const Statement& statement : editor.oldBlocks()[id].statements) {
        if (statement.kind != Statement::Kind::Mark) {
          editor.append(statement);
          continue;
        }
        if (steps) editor.stop({.kind = StopKind::Step, .location = spec.statements[statement.mark]});
        if (!options.coverage) continue;
        const ExprId index = editor[editor.loadAt(spec.reached, statement.mark)].operands[0];
        editor.append({.target = spec.reached,
                       .index = index,
                       .value = editor.boolean(true),
                       .location = statement.location});
      }
      editor.end(editor.oldBlocks()[id].end);
    }
    editor.finish();
  }
}

void tidy(Module& module) {
  for (Routine& routine : module.routines) tidyRoutine(module.spec, routine);
}

void dropUnusedExpressions(Module& module) {
  Table<ExprId, bool> used(module.expressions.size());
  forEachRootExpression(module, [&used](ExprId id) { used[id] = true; });
  for (std::size_t position = used.size(); position-- > 0;) {
    if (!used[ExprId(position)]) continue;
    for (const ExprId operand : module.expressions[ExprId(position)].operands) {
      if (operand) used[operand] = true;
    }
  }
  Table<ExprId, ExprId> renamed(used.size());
  Table<ExprId, Expr> kept;
  for (const ExprId id : used.ids()) {
    if (!used[id]) continue;
    Expr expr = module.expressions[id];
    for (ExprId& operand : expr.operands) {
      if (operand) operand = renamed[operand];
    }
    renamed[id] = kept.add(expr);
  }
  module.expressions = std::move(kept);
  forEachRootExpression(module, [&renamed](ExprId& id) { id = renamed[id]; });
}

}  // namespace plcmc::ir
