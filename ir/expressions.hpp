#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ir/module.hpp"

namespace plcmc::ir {

/// Whether `op` takes operands of these types and can give `result`. Operands past its arity are ignored.
bool isWellTyped(Op op, Type result, const std::array<Type, 3>& operands);

/// Makes a module's expressions. Equal ones get one id, constants are folded, and operands of the wrong
/// type throw std::logic_error. Several of these may work on one module.
class Expressions {
 public:
  explicit Expressions(Module& module) : module_(module) {}

  Module& module() const { return module_; }
  Spec& spec() const { return module_.spec; }

  /// By value, since making an expression moves the others.
  Expr operator[](ExprId id) const { return module_.expressions[id]; }
  Type typeOf(ExprId id) const { return module_.expressions[id].type; }
  std::optional<Value> constantOf(ExprId id) const;

  ExprId constant(Type type, Value value);
  ExprId boolean(bool truth) { return constant(Type::boolean(), Value::boolean(truth)); }
  /// `type` is an integer type that holds the number, or Real.
  ExprId integer(Type type, std::int64_t number) { return constant(type, Value::integer(number)); }
  ExprId real(Value number) { return constant(Type::real(), number); }
  ExprId string(std::string_view text) { return constant(Type::string(), Value::string(text)); }
  ExprId zero(Type type) { return constant(type, Value()); }

  /// Without an index, element 0.
  ExprId load(VarId variable, ExprId index = {});
  ExprId loadAt(VarId variable, std::uint32_t element) { return load(variable, position(element)); }
  /// A constant index.
  ExprId position(std::uint32_t element) { return integer(Type::integer(64, true), element); }

  /// Arithmetic and logic need operands of the result's own type: `convert` them first.
  ExprId apply(Op op, Type result, ExprId a, ExprId b = {}, ExprId c = {});
  ExprId unary(Op op, ExprId a) { return apply(op, typeOf(a), a); }
  ExprId binary(Op op, ExprId a, ExprId b) { return apply(op, typeOf(a), a, b); }
  ExprId convert(Type to, ExprId a) { return apply(Op::Convert, to, a); }
  ExprId select(ExprId condition, ExprId a, ExprId b) {
    return apply(Op::Select, typeOf(a), condition, a, b);
  }

  ExprId add(ExprId a, ExprId b) { return binary(Op::Add, a, b); }
  ExprId subtract(ExprId a, ExprId b) { return binary(Op::Sub, a, b); }
  ExprId multiply(ExprId a, ExprId b) { return binary(Op::Mul, a, b); }
  ExprId divide(ExprId a, ExprId b) { return binary(Op::Div, a, b); }
  ExprId negation(ExprId a) { return unary(Op::Not, a); }
  ExprId both(ExprId a, ExprId b) { return binary(Op::And, a, b); }
  ExprId either(ExprId a, ExprId b) { return binary(Op::Or, a, b); }
  ExprId equal(ExprId a, ExprId b) { return apply(Op::Eq, Type::boolean(), a, b); }
  ExprId notEqual(ExprId a, ExprId b) { return negation(equal(a, b)); }
  ExprId less(ExprId a, ExprId b) { return apply(Op::Lt, Type::boolean(), a, b); }
  ExprId lessOrEqual(ExprId a, ExprId b) { return apply(Op::Le, Type::boolean(), a, b); }

 private:
  ExprId simplify(Op op, Type result, ExprId a, ExprId b, ExprId c);
  ExprId simplifyWithConstant(Op op, ExprId other, ExprId fixed, bool fixedIsRight);
  ExprId intern(const Expr& expr);
  ExprId& slotFor(const Expr& expr);

  Module& module_;
  std::vector<ExprId> slots_;  ///< an open-addressed set of the first `indexed_` expressions
  std::size_t indexed_ = 0;
};

}  // namespace plcmc::ir
