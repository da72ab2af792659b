#include "frontend/lower/standard_functions.hpp"

#include <algorithm>

#include "frontend/lower/conversions.hpp"
#include "frontend/lower/function_tables.hpp"
#include "frontend/lower/operators.hpp"

namespace plcmc::frontend::lower {
namespace {

using syntax::Operator;

/// EXP of more than this is not a finite double.
constexpr const char* kLargestExponent = "709.78";

Typed sharedOperand(Emitter& emitter, Typed operand) {
  if (operand.value) operand.value = emitter.shared(operand.value);
  return operand;
}

Typed literalOf(Emitter& emitter, std::int64_t number) {
  return {&types::literalType(), emitter.integer(Type::real(), number)};
}

// Operators as functions

StandardFunction folding(Operator op, bool extensible) {
  const auto lower = [op](StandardCall& call) {
    Typed result = call.arguments[0];
    for (std::size_t next = 1; next < call.arguments.size(); ++next) {
      if (next > 1) result = sharedOperand(call.emitter, result);
      result = applyBinary(call.emitter, {op, call.location}, result, call.arguments[next]);
    }
    return result;
  };
  return {{"IN1", "IN2"}, lower, extensible};
}

/// GT(a, b, c) is a > b AND b > c.
StandardFunction comparing(Operator op) {
  const auto lower = [op](StandardCall& call) {
    Typed all{&types::boolType(), call.emitter.boolean(true)};
    for (std::size_t next = 1; next < call.arguments.size(); ++next) {
      if (next + 1 < call.arguments.size())
        call.arguments[next] = sharedOperand(call.emitter, call.arguments[next]);
      const Typed one =
          applyBinary(call.emitter, {op, call.location}, call.arguments[next - 1], call.arguments[next]);
      all = applyBinary(call.emitter, {Operator::And, call.location}, sharedOperand(call.emitter, all), one);
    }
    return all;
  };
  return {{"IN1", "IN2"}, lower, op != Operator::NotEqual};
}

void addOperators(FunctionTable& table) {
  const std::pair<const char*, Operator> extensible[] = {{"ADD", Operator::Add},
                                                         {"MUL", Operator::Multiply},
                                                         {"AND", Operator::And},
                                                         {"OR", Operator::Or},
                                                         {"XOR", Operator::Xor}};
  for (const auto& [name, op] : extensible) table[name] = folding(op, true);
  const std::pair<Operator, std::vector<const char*>> binary[] = {
      {Operator::Add,
       {"ADD_TIME", "ADD_LTIME", "ADD_TOD_TIME", "ADD_LTOD_LTIME", "ADD_DT_TIME", "ADD_LDT_LTIME",
        "CONCAT_DATE_TOD", "CONCAT_DATE_LTOD"}},
      {Operator::Subtract,
       {"SUB", "SUB_TIME", "SUB_LTIME", "SUB_DATE_DATE", "SUB_LDATE_LDATE", "SUB_TOD_TIME", "SUB_LTOD_LTIME",
        "SUB_TOD_TOD", "SUB_LTOD_LTOD", "SUB_DT_TIME", "SUB_LDT_LTIME", "SUB_DT_DT", "SUB_LDT_LDT"}},
      {Operator::Multiply, {"MUL_TIME", "MUL_LTIME", "MULTIME"}},
      {Operator::Divide, {"DIV", "DIV_TIME", "DIV_LTIME", "DIVTIME"}},
      {Operator::Modulo, {"MOD"}},
      {Operator::Power, {"EXPT"}}};
  for (const auto& [op, names] : binary) {
    for (const char* name : names) table[name] = folding(op, false);
  }
  const std::pair<const char*, Operator> comparisons[] = {
      {"GT", Operator::Greater}, {"GE", Operator::GreaterOrEqual}, {"EQ", Operator::Equal},
      {"LT", Operator::Less},    {"LE", Operator::LessOrEqual},    {"NE", Operator::NotEqual}};
  for (const auto& [name, op] : comparisons) table[name] = comparing(op);
  table["NOT"] = {{"IN"}, [](StandardCall& call) {
                    return applyUnary(call.emitter, {Operator::Not, call.location}, call.arguments[0]);
                  }};
  table["MOVE"] = {{"IN"}, [](StandardCall& call) { return call.arguments[0]; }};
}

// Numbers

Typed absolute(StandardCall& call) {
  Emitter& emitter = call.emitter;
  const Typed number = sharedOperand(emitter, call.arguments[0]);
  if (number.type->isInteger() && !emitter.typeOf(number.value).isSigned) return number;
  const Typed opposite = applyUnary(emitter, {Operator::Negate, call.location}, number);
  if (opposite.isUnknown()) return {};
  return choose(emitter, emitter.less(number.value, emitter.zero(emitter.typeOf(number.value))), opposite,
                number);
}

/// Where the function has no finite value.
ExprId outsideDomain(Emitter& emitter, Op op, ExprId x) {
  const ExprId zero = emitter.zero(Type::real());
  if (op == Op::Sqrt) return emitter.less(x, zero);
  if (op == Op::Ln || op == Op::Log10) return emitter.lessOrEqual(x, zero);
  if (op == Op::Asin || op == Op::Acos) return emitter.outside(x, {Value::integer(-1), Value::integer(1)});
  if (op == Op::Exp) return emitter.less(emitter.real(Value::parse(kLargestExponent).value_or(Value())), x);
  return emitter.boolean(false);
}

const DataType* realResult(const StandardCall& call) {
  const DataType* type = call.arguments[0].type;
  return type->is(TypeKind::Real) && type != &types::powerType() ? type : &types::realType();
}

StandardFunction transcendental(Op op) {
  const auto lower = [op](StandardCall& call) -> Typed {
    Emitter& emitter = call.emitter;
    ExprId x = call.argumentAs(0, types::realType());
    const ExprId y = op == Op::Atan2 ? call.argumentAs(1, types::realType()) : ExprId();
    if (!x || (op == Op::Atan2 && !y)) return {};
    x = emitter.shared(x);
    emitter.faultIf(outsideDomain(emitter, op, x), call.name + " has no finite value here", call.location);
    assumeRoundedFunctions(emitter);
    return {realResult(call), emitter.apply(op, Type::real(), x, y)};
  };
  return {op == Op::Atan2 ? std::vector<std::string>{"Y", "X"} : std::vector<std::string>{"IN"}, lower};
}

/// TRUNC and its kin give a DINT.
StandardFunction rounding(const std::function<ExprId(Emitter&, ExprId)>& whole) {
  const auto lower = [whole](StandardCall& call) -> Typed {
    const ExprId x = call.argumentAs(0, types::realType());
    if (!x) return {};
    const DataType& type = *types::elementary("DINT");
    return {&type,
            roundToInteger(call.emitter, whole(call.emitter, call.emitter.shared(x)), type, call.location)};
  };
  return {{"IN"}, lower};
}

ExprId floorOf(Emitter& emitter, ExprId x) {
  const ExprId whole = emitter.shared(emitter.unary(Op::Trunc, x));
  return emitter.subtract(whole, emitter.convert(Type::real(), emitter.less(x, whole)));
}

/// Siemens' NORM_X maps MIN..MAX to 0..1, and SCALE_X maps back.
Typed rescaled(StandardCall& call) {
  Emitter& emitter = call.emitter;
  const ExprId min = call.argumentAs(0, types::realType());
  const ExprId value = call.argumentAs(1, types::realType());
  const ExprId max = call.argumentAs(2, types::realType());
  if (!min || !value || !max) return {};
  const ExprId low = emitter.shared(min);
  const Typed span{&types::realType(), emitter.subtract(max, low)};
  if (call.name == "SCALE_X") return {span.type, emitter.add(low, emitter.multiply(value, span.value))};
  return applyBinary(emitter, {Operator::Divide, call.location}, {span.type, emitter.subtract(value, low)},
                     span);
}

void addNumeric(FunctionTable& table) {
  const std::pair<const char*, Op> functions[] = {{"SQRT", Op::Sqrt}, {"EXP", Op::Exp},    {"LN", Op::Ln},
                                                  {"LOG", Op::Log10}, {"SIN", Op::Sin},    {"COS", Op::Cos},
                                                  {"TAN", Op::Tan},   {"ASIN", Op::Asin},  {"ACOS", Op::Acos},
                                                  {"ATAN", Op::Atan}, {"ATAN2", Op::Atan2}};
  for (const auto& [name, op] : functions) table[name] = transcendental(op);
  table["ABS"] = {{"IN"}, absolute};
  table["SQR"] = {{"IN"}, [](StandardCall& call) {
                    const Typed x = sharedOperand(call.emitter, call.arguments[0]);
                    return applyBinary(call.emitter, {Operator::Multiply, call.location}, x, x);
                  }};
  table["TRUNC"] = rounding([](Emitter& emitter, ExprId x) { return emitter.unary(Op::Trunc, x); });
  table["ROUND"] = rounding([](Emitter&, ExprId x) { return x; });
  table["FLOOR"] = rounding(floorOf);
  table["CEIL"] = rounding([](Emitter& emitter, ExprId x) {
    return emitter.unary(Op::Neg, floorOf(emitter, emitter.unary(Op::Neg, x)));
  });
  table["NORM_X"] = table["SCALE_X"] = {{"MIN", "VALUE", "MAX"}, rescaled};
}

// Bits

Typed shifted(StandardCall& call) {
  Emitter& emitter = call.emitter;
  const ExprId count = call.integerArgument(1);
  if (!call.integerArgument(0) || !count) return {};
  Typed bits = settled(emitter, call.arguments[0]);
  if (call.arguments[0].type->isLiteral()) {
    bits.type = &types::bitsType(bits.type->scalar.bits);
    bits.value = emitter.convert(bits.type->scalar, bits.value);
  }
  const DataType& type = plainType(*bits.type);
  const bool goesLeft = call.name.back() == 'L';
  const Op forward = goesLeft ? Op::Shl : Op::Shr;
  if (call.name.front() == 'S') return {&type, emitter.binary(forward, bits.value, count)};

  const ExprId word = emitter.shared(emitter.convert(type.scalar, bits.value));
  const ExprId steps = emitter.shared(
      emitter.both(emitter.convert(kIndexType, count), emitter.position(type.scalar.bits - 1U)));
  const ExprId rest = emitter.subtract(emitter.position(type.scalar.bits), steps);
  return {&type, emitter.either(emitter.binary(forward, word, steps),
                                emitter.binary(goesLeft ? Op::Shr : Op::Shl, word, rest))};
}

// Selection

/// The one of the two that comes first by `order`.
Typed extreme(StandardCall& call, Operator order, Typed a, Typed b) {
  a = sharedOperand(call.emitter, a);
  b = sharedOperand(call.emitter, b);
  const Typed isFirst = applyBinary(call.emitter, {order, call.location}, a, b);
  return isFirst.isUnknown() ? Typed() : choose(call.emitter, isFirst.value, a, b);
}

StandardFunction extremeOfAll(Operator order) {
  const auto lower = [order](StandardCall& call) {
    Typed best = call.arguments[0];
    for (std::size_t next = 1; next < call.arguments.size(); ++next) {
      best = extreme(call, order, best, call.arguments[next]);
    }
    return best;
  };
  return {{"IN1", "IN2"}, lower, true};
}

Typed multiplexed(StandardCall& call) {
  Emitter& emitter = call.emitter;
  ExprId selector = call.integerArgument(0);
  if (!selector) return {};
  selector = emitter.shared(selector);
  const auto last = static_cast<std::int64_t>(call.arguments.size()) - 2;
  emitter.faultIf(emitter.outside(selector, {Value(), Value::integer(last)}),
                  "MUX selector out of bounds 0.." + std::to_string(last), call.location);
  Typed result = call.arguments[1];
  for (std::int64_t option = 1; option <= last; ++option) {
    const ExprId isChosen =
        emitter.equal(emitter.convert(kIndexType, selector), emitter.integer(kIndexType, option));
    result = choose(emitter, isChosen, call.arguments[static_cast<std::size_t>(option) + 1],
                    sharedOperand(emitter, result));
  }
  return result;
}

void addSelection(FunctionTable& table) {
  table["MIN"] = extremeOfAll(Operator::Less);
  table["MAX"] = extremeOfAll(Operator::Greater);
  table["LIMIT"] = {{"MN", "IN", "MX"}, [](StandardCall& call) {
                      const Typed raised =
                          extreme(call, Operator::Greater, call.arguments[1], call.arguments[0]);
                      return extreme(call, Operator::Less, raised, call.arguments[2]);
                    }};
  table["SEL"] = {{"G", "IN0", "IN1"}, [](StandardCall& call) {
                    const ExprId gate = call.argumentAs(0, types::boolType());
                    return gate ? choose(call.emitter, gate, call.arguments[2], call.arguments[1]) : Typed();
                  }};
  table["MUX"] = {{"K", "IN0", "IN1"}, multiplexed, true};
}

// Questions about types

Typed arrayBound(StandardCall& call) {
  const DataType& array = *call.arguments[0].type;
  const ExprId number = call.integerArgument(1);
  if (!number || (array.is(TypeKind::Array) && array.dimensions.empty())) return {};
  const Word dimension = call.emitter.constantOf(number).value_or(Value()).toNative() - 1;
  if (dimension >= array.dimensions.size()) {
    call.emitter.error(call.location,
                       call.name + " needs an array and the constant number of one of its dimensions");
    return {};
  }
  const auto [first, last] = array.dimensions[dimension];
  return settled(call.emitter, literalOf(call.emitter, call.name == "LOWER_BOUND" ? first : last));
}

Typed sizeInBytes(StandardCall& call) {
  const DataType& type = *call.arguments[0].type;
  const DataType* element = &type;
  while (element->element) element = element->element;
  if (element->isScalar()) return literalOf(call.emitter, static_cast<std::int64_t>(type.bytes));
  call.emitter.refuse(call.location, "SIZEOF of " + element->name + ", whose layout is the vendor's,");
  return {};
}

FunctionTable makeFunctionTable() {
  FunctionTable table;
  addOperators(table);
  addNumeric(table);
  addSelection(table);
  addStringFunctions(table);
  for (const char* name : {"SHL", "SHR", "ROL", "ROR"}) table[name] = {{"IN", "N"}, shifted};
  table["LOWER_BOUND"] = table["UPPER_BOUND"] = {{"ARR", "DIM"}, arrayBound};
  table["SIZEOF"] = {{"IN"}, sizeInBytes};
  return table;
}

const FunctionTable& functionTable() {
  static const FunctionTable table = makeFunctionTable();
  return table;
}

}  // namespace

ExprId StandardCall::argumentAs(std::size_t position, const DataType& type) const {
  return coerce(emitter, arguments[position], type);
}

ExprId StandardCall::integerArgument(std::size_t position) const {
  const Typed& argument = arguments[position];
  if (argument.type->isInteger()) return settled(emitter, argument).value;
  emitter.error(argument.location, name + " needs an integer here, not " + argument.type->name);
  return {};
}

std::optional<StandardFunction> findStandardFunction(const std::string& name) {
  const auto found = functionTable().find(name);
  return found == functionTable().end() ? findConversion(name) : found->second;
}

std::vector<std::string> standardFunctionNames() {
  std::vector<std::string> names = {"TIME", "INT_TO_REAL", "REAL_TO_INT"};
  for (const auto& [name, function] : functionTable()) names.push_back(name);
  return names;
}

std::string unverifiableFunction(const std::string& name) {
  static const std::map<std::string, const char*> kKnown = {{"ADR", "a pointer"},
                                                            {"REF", "a pointer"},
                                                            {"ADRINST", "a pointer"},
                                                            {"BITADR", "a pointer"},
                                                            {"INDEXOF", "a pointer"},
                                                            {"__ISVALIDREF", "a reference"},
                                                            {"__NEW", "dynamic memory"},
                                                            {"__DELETE", "dynamic memory"},
                                                            {"MEMCPY", "access to bytes"},
                                                            {"MEMSET", "access to bytes"},
                                                            {"MEMMOVE", "access to bytes"},
                                                            {"MEMCMP", "access to bytes"},
                                                            {"__QUERYPOINTER", "a pointer"},
                                                            {"__QUERYINTERFACE", "an interface"}};
  const auto found = kKnown.find(name);
  return found == kKnown.end() ? "" : std::string(found->second) + " (" + name + ")";
}

}  // namespace plcmc::frontend::lower
