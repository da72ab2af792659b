// The other passes see an array as one variable: one live element keeps all, and no write kills it.
#include "ir/passes/editor.hpp"
#include "ir/passes/passes.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

constexpr std::uint32_t kLongestScalarizedArray = 128;

class Scalarizer {
 public:
  explicit Scalarizer(Module& module)
      : module_(module), spec_(module.spec), expressions_(module), firstElement_(spec_.variables.size()) {}

  bool run() {
    const Table<VarId, bool> eligible = findEligible();
    for (const VarId id : eligible.ids()) {
      if (eligible[id]) addElements(id);
    }
    if (spec_.variables.size() == eligible.size()) return false;
    for (Choice& choice : spec_.choices) {
      if (firstElement_[choice.target])
        choice.target = element(choice.target, std::exchange(choice.element, 0));
    }
    for (Routine& routine : module_.routines) {
      for (Block& block : routine.blocks) {
        for (const Statement& statement : std::exchange(block.statements, {}))
          rewrite(statement, block.statements);
        if (block.end.condition) block.end.condition = rewritten(block.end.condition);
      }
    }
    return true;
  }

 private:
  Table<VarId, bool> findEligible() {
    Table<VarId, bool> eligible;
    for (const Variable& variable : spec_.variables) {
      const bool small = variable.length > 1 && variable.length <= kLongestScalarizedArray;
      eligible.add(small && (isPrivate(variable) || variable.role == Role::Published));
    }
    const auto needsConstant = [&](VarId array, ExprId index) {
      const std::optional<Value> fixed = index ? expressions_.constantOf(index) : std::nullopt;
      if (!fixed || fixed->toNative() >= spec_.variables[array].length) eligible[array] = false;
    };
    for (const Expr& expr : module_.expressions) {
      if (expr.kind == Expr::Kind::Load) needsConstant(expr.variable, expr.operands[0]);
    }
    for (const Routine& routine : module_.routines) {
      for (const Block& block : routine.blocks) {
        for (const Statement& statement : block.statements) {
          if (statement.value) needsConstant(statement.target, statement.index);
        }
      }
    }
    for (const Channel& channel : spec_.channels) {
      for (const Channel::Field& field : channel.fields)
        eligible[field.outbox] = eligible[field.inbox] = false;
    }
    return eligible;
  }

  void addElements(VarId id) {
    const Variable array = spec_.variables[id];
    firstElement_[id] = VarId(spec_.variables.size());
    for (std::uint32_t position = 0; position < array.length; ++position) {
      spec_.variables.add({.name = array.name + "#" + std::to_string(position),
                           .type = array.type,
                           .role = array.role == Role::Program ? Role::Hidden : array.role,
                           .owner = array.owner,
                           .initial = {initialValue(array, position)},
                           .location = array.location});
    }
  }

  VarId element(VarId array, std::size_t position) const {
    return VarId(firstElement_[array].index + position);
  }
  std::size_t positionOf(ExprId index) const { return expressions_.constantOf(index)->toNative(); }

  ExprId rewritten(ExprId id) {
    const Expr expr = expressions_[id];
    if (expr.kind == Expr::Kind::Load && firstElement_[expr.variable]) {
      return expressions_.load(element(expr.variable, positionOf(expr.operands[0])));
    }
    return withOperands(expressions_, id, [this](ExprId operand) { return rewritten(operand); });
  }

  void rewrite(Statement statement, std::vector<Statement>& out) {
    const VarId target = statement.target;
    if (statement.value) {
      statement.value = rewritten(statement.value);
      if (firstElement_[target])
        statement.target = element(target, positionOf(std::exchange(statement.index, {})));
      if (statement.index) statement.index = rewritten(statement.index);
    }
    if (statement.value ||
        !(firstElement_[target] || (statement.source && firstElement_[statement.source]))) {
      return out.push_back(statement);
    }
    for (std::uint32_t position = 0; position < spec_.variables[target].length; ++position) {
      const ExprId value = statement.source ? expressions_.loadAt(statement.source, position)
                                            : expressions_.zero(spec_.variables[target].type);
      rewrite({.target = target,
               .index = expressions_.position(position),
               .value = value,
               .location = statement.location},
              out);
    }
  }

  Module& module_;
  Spec& spec_;
  Expressions expressions_;
  Table<VarId, VarId> firstElement_;
};

}  // namespace

bool scalarizeArrays(Module& module) {
  dropUnusedExpressions(module);
  return Scalarizer(module).run();
}

}  // namespace plcmc::ir
