#pragma once

#include <map>
#include <optional>
#include <vector>

#include "ir/module.hpp"

namespace plcmc::frontend::lower {

/// A few constants, or nothing if a value could be any.
using ValueSet = std::optional<std::vector<Value>>;

/// Finds which constants an expression of one routine can be, from all assignments to what it reads, in
/// whatever order they run. The set may be too large, but is never too small.
class PossibleValues {
 public:
  /// `fromOutside` has the variables that get values from anywhere but the routine's assignments.
  PossibleValues(const ir::Module& module, RoutineId routine, std::map<VarId, ValueSet> fromOutside);

  ValueSet of(ir::ExprId expression);
  ValueSet of(VarId variable);

 private:
  ValueSet combined(const ir::Expr& operation);
  ValueSet assignedTo(VarId variable);

  const ir::Module& module_;
  std::map<VarId, ValueSet> fromOutside_;
  std::multimap<VarId, const ir::Statement*> writes_;
  std::map<VarId, ValueSet> variables_;
  std::map<ir::ExprId, ValueSet> expressions_;
  unsigned depth_ = 0;
};

}  // namespace plcmc::frontend::lower
