#pragma once

#include "ir/expressions.hpp"

namespace plcmc::ir {

/// Rewrites a routine block by block, for passes that put stops and statements between others.
/// The old blocks keep their ids until `finish`, and all keep their order.
class Editor : public Expressions {
 public:
  Editor(Module& module, RoutineId routine);

  const Table<BlockId, Block>& oldBlocks() const { return old_; }

  /// Starts the new text of an old block, or of one from `newBlock`.
  void start(BlockId block);
  BlockId newBlock() { return routine().blocks.add({}); }
  void append(const Statement& statement) { routine().blocks[current_].statements.push_back(statement); }
  /// Ends the block in a new stop, and goes on in a new block.
  void stop(Stop stop);
  void end(const Terminator& terminator) { routine().blocks[current_].end = terminator; }
  void finish();

  VarId temporary(Type type, bool symbolic = false);
  /// Computes `value` into a new temporary, and gives its load.
  ExprId let(ExprId value, SourceLocation location);

 private:
  Routine& routine() { return module().routines[routine_]; }

  RoutineId routine_;
  Table<BlockId, Block> old_;
  BlockId current_;
  std::vector<BlockId> order_;
};

/// The expression `id`, with `change(operand)` in place of each operand.
template <class Change>
ExprId withOperands(Expressions& expressions, ExprId id, Change&& change) {
  const Expr expr = expressions[id];
  std::array<ExprId, 3> operands = expr.operands;
  for (ExprId& operand : operands) {
    if (operand) operand = change(operand);
  }
  if (operands == expr.operands) return id;
  if (expr.kind == Expr::Kind::Load) return expressions.load(expr.variable, operands[0]);
  return expressions.apply(expr.op, expr.type, operands[0], operands[1], operands[2]);
}

/// Turns the stop that ends a block into a jump.
void removeStop(Spec& spec, Terminator& end);

}  // namespace plcmc::ir
