#pragma once

#include <utility>

#include "ir/module.hpp"

namespace plcmc::ir {

/// Calls `visit(VarId)` for each load in an expression, which may be unset.
template <class Visit>
void forEachLoad(const Module& module, ExprId id, Visit&& visit) {
  if (!id) return;
  const Expr& expr = module.expressions[id];
  if (expr.kind == Expr::Kind::Load) visit(expr.variable);
  for (const ExprId operand : expr.operands) {
    if (operand) forEachLoad(module, operand, visit);
  }
}

template <class Visit>
void forEachRead(const Module& module, const Statement& statement, Visit&& visit) {
  forEachLoad(module, statement.index, visit);
  forEachLoad(module, statement.value, visit);
  if (statement.source) visit(statement.source);
}

template <class Visit>
void forEachSuccessor(const Block& block, Visit&& visit) {
  if (block.end.next) visit(block.end.next);
  if (block.end.otherwise) visit(block.end.otherwise);
}

/// Whether only one routine touches it, directly or through its stops.
inline bool isPrivate(const Variable& variable) { return variable.role <= Role::Hidden; }

/// Whether a stop of this kind starts a phase of the scan.
constexpr bool startsPhase(StopKind kind) { return kind >= StopKind::Idle && kind <= StopKind::Finished; }

inline Value initialValue(const Variable& variable, std::size_t element = 0) {
  return element < variable.initial.size() ? variable.initial[element] : Value();
}

/// Whether nothing is left of the target's old value.
inline bool overwrites(const Spec& spec, const Statement& statement) {
  if (statement.kind != Statement::Kind::Assign) return statement.kind != Statement::Kind::Mark;
  return !statement.index && spec.variables[statement.target].length == 1;
}

inline bool endsIn(const Spec& spec, const Block& block, StopKind kind) {
  return block.end.stop && spec.stops[block.end.stop].kind == kind;
}

/// By ExprId: whether the expression loads a symbolic variable, and so may be a term.
inline std::vector<bool> symbolicExpressions(const Module& module) {
  std::vector<bool> symbolic;
  symbolic.reserve(module.expressions.size());
  for (const Expr& expr : module.expressions) {
    bool is = expr.kind == Expr::Kind::Load && module.spec.variables[expr.variable].storage.symbolic;
    for (const ExprId operand : expr.operands) is = is || (operand && symbolic[operand.index]);
    symbolic.push_back(is);
  }
  return symbolic;
}

}  // namespace plcmc::ir
