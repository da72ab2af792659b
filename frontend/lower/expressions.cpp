#include <algorithm>

#include "frontend/lower/conversions.hpp"
#include "frontend/lower/operators.hpp"
#include "frontend/lower/translator.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

using Form = syntax::Expression::Kind;

/// A long chain is cut into pieces of this many operands, so that no expression of the IR is deep.
constexpr std::size_t kLongestUncutChain = 32;

Typed typedNumber(Emitter& emitter, const syntax::Expression& literal, Value number, const DataType& type) {
  if (type.is(TypeKind::Real)) return {&type, emitter.real(number)};
  if (type.isCharacter)
    return {&type,
            emitter.apply(Op::Character, Type::string(), emitter.convert(kIndexType, emitter.real(number)))};
  const bool isBool = type.is(TypeKind::Bool);
  const Range range =
      isBool ? Range{Value(), Value::integer(1)}
             : types::rangeOf(Type::integer(type.scalar.bits,
                                            type.scalar.isSigned && (!literal.based || literal.negative)));
  if (literal.kind == Form::Integer && (isBool || type.isInteger()) && range.contains(number)) {
    return {&type, emitter.convert(type.scalar, emitter.real(number))};
  }
  emitter.error(literal.location, toString(number) + " is not a value of " + type.name);
  return {};
}

}  // namespace

Translator::Held::Held(Translator& translator, std::span<Typed> operands) : translator_(translator) {
  translator.held_.push_back(operands);
}

Translator::Held::~Held() { translator_.held_.pop_back(); }

void Translator::secureHeld() {
  for (std::span<Typed>& operands : held_) {
    for (Typed& operand : std::exchange(operands, {})) {
      if (operand.value) {
        operand.value = emitter_.let(operand.value);
      } else if (operand.place && operand.type->movable) {
        const Place kept = allocateTemporary(emitter_, *operand.type);
        copy(emitter_, kept, *operand.place);
        operand.place = kept;
      }
    }
  }
}

Typed Translator::evaluateIn(const DataType* scope, const Expression& expression, const DataType* hint) {
  outermost_.pou = scope;
  return evaluate(expression, hint);
}

Typed Translator::evaluate(const Expression& expression, const DataType* hint) {
  const types::Resolver::Descent descent(resolver(), expression.location);
  emitter_.spendWork(1);
  Typed result = evaluateByKind(expression, hint);
  result.location = expression.location;
  return result;
}

Typed Translator::evaluateByKind(const Expression& expression, const DataType* hint) {
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.kind) {
    case Form::Invalid:
      emitter_.refuse(expression.location, "text with a syntax error");
      return {};
    case Form::String:
      return expression.doubleQuoted && expression.typeName.empty() ? evaluateQuoted(expression, hint)
                                                                    : evaluateLiteral(expression);
    case Form::Name:
      return evaluateName(expression, hint);
    case Form::Address:
      return use(memory_.placeAt(emitter_, {expression.text, expression.location}), expression.location);
    case Form::Member:
      return evaluateMember(expression);
    case Form::Part:
      return evaluatePart(evaluate(operands[0]), expression.integer, expression.partBits,
                          expression.nameLocation);
    case Form::Index:
      return evaluateIndex(expression);
    case Form::Dereference: {
      const Typed pointer = evaluate(operands[0]);
      const bool isSelf = isSuper(expression) || text::sameName(operands[0].text, "THIS");
      if (pointer.isUnknown() || isSelf) return pointer;
      emitter_.error(expression.location, "'^' needs a pointer, not " + pointer.type->name);
      return {};
    }
    case Form::Call:
      return evaluateCall(expression, hint, true);
    case Form::Unary:
      return applyUnary(emitter_, expression.operators[0], evaluate(operands[0], hint));
    case Form::Chain:
      return evaluateChain(expression, hint);
    case Form::Assignment:
      return evaluateAssignment(operands);
    case Form::Range:
    case Form::ArrayValue:
    case Form::Repeated:
    case Form::StructValue:
      if (hint && hint->isUnknown()) return {};
      emitter_.error(expression.location, "a list of values cannot stand here");
      return {};
    default:
      return evaluateLiteral(expression);
  }
}

Typed Translator::evaluateLiteral(const Expression& literal) {
  const DataType* type = literal.typeName.empty() ? nullptr : resolver().findType(literal.typeName);
  if (!type && !literal.typeName.empty()) {
    types::Declarations& declarations = resolver().declarations();
    emitter_.error(literal.location,
                   "unknown type '" + literal.typeName + "'" +
                       declarations.suggest(literal.typeName, [&] { return declarations.typeNames(); }));
    return {};
  }
  switch (literal.kind) {
    case Form::Bool:
      return {&types::boolType(), emitter_.boolean(literal.integer != 0)};
    case Form::Integer: {
      const Value size = Value::unsignedInteger(literal.integer);
      const Value number = literal.negative ? -size : size;
      return type ? typedNumber(emitter_, literal, number, *type)
                  : Typed{&types::literalType(), emitter_.real(number)};
    }
    case Form::Real:
      if (const std::optional<Value> number = Value::parse(literal.text)) {
        return typedNumber(emitter_, literal, *number, type ? *type : types::realType());
      }
      emitter_.error(literal.location, "this number is out of range");
      return {};
    case Form::String:
      return {type && type->isCharacter ? type : &types::textType(), emitter_.string(literal.text)};
    case Form::EnumValue:
      return evaluateEnumerator(*type, literal.text, literal.location);
    default:
      return {type ? type : &types::timeType(), emitter_.integer(kIndexType, literal.nanoseconds)};
  }
}

Typed Translator::evaluateIndex(const Expression& index) {
  const Typed array = evaluate(index.operands[0]);
  std::vector<Typed> subscripts(index.operands.size() - 1);
  bool areKnown = true;
  for (std::size_t position = 0; position < subscripts.size(); ++position) {
    const Held held(*this, std::span(subscripts).first(position));
    const Typed& subscript = subscripts[position] = settled(emitter_, evaluate(index.operands[position + 1]));
    if (subscript.type->isInteger()) continue;
    areKnown = false;
    if (!subscript.isUnknown())
      emitter_.error(subscript.location, "an index must be an integer, not " + subscript.type->name);
  }
  const std::size_t dimensions = array.type->dimensions.size();
  if (array.type->is(TypeKind::String)) {
    emitter_.refuse(index.location, "an index into a string, which vendors count differently,");
  } else if (!array.type->is(TypeKind::Array)) {
    if (!array.isUnknown()) emitter_.error(index.location, array.type->name + " is not an array");
  } else if (dimensions != 0 && dimensions != subscripts.size()) {
    emitter_.error(index.location, array.type->name + " needs " + std::to_string(dimensions) +
                                       (dimensions == 1 ? " index" : " indices"));
  } else if (areKnown) {
    return use(elementOf(emitter_, *array.place, subscripts), index.location);
  }
  return {};
}

Typed Translator::evaluatePart(const Typed& operand, std::uint64_t number, unsigned bits,
                               SourceLocation location) {
  if (operand.isUnknown()) return {};
  const Typed whole = settled(emitter_, operand);
  if (!whole.type->isInteger() || number >= whole.type->scalar.bits / bits) {
    emitter_.error(location,
                   whole.type->name + " has no " + (bits == 1 ? "bit " : "part ") + std::to_string(number));
    return {};
  }
  const DataType& type = bits == 1 ? types::boolType() : types::bitsType(bits);
  const auto firstBit = static_cast<unsigned>(number * bits);
  if (!whole.place || operand.type->isLiteral()) {
    const Type scalar = emitter_.typeOf(whole.value);
    const ExprId shifted = emitter_.binary(Op::Shr, whole.value, emitter_.position(firstBit));
    return {&type,
            emitter_.convert(type.scalar,
                             bits == 1 ? emitter_.both(shifted, emitter_.integer(scalar, 1)) : shifted)};
  }
  Place part = *whole.place;
  part.type = &type;
  part.firstBit = part.firstBit.value_or(0) + firstBit;
  part.pin.reset();
  // Writing bits would get round the range check.
  part.readOnly = part.readOnly || whole.type->subrange;
  return read(emitter_, part, location);
}

Typed Translator::evaluateChain(const Expression& chain, const DataType* hint) {
  const bool compares = chain.operators[0].op >= syntax::Operator::Equal &&
                        chain.operators[0].op <= syntax::Operator::GreaterOrEqual;
  Typed left = evaluate(chain.operands[0], compares || (hint && !hint->is(TypeKind::Enum)) ? nullptr : hint);
  for (std::size_t next = 1; next < chain.operands.size(); ++next) {
    const syntax::OperatorUse op = chain.operators[next - 1];
    if (op.op == syntax::Operator::AndThen || op.op == syntax::Operator::OrElse) {
      left = shortCircuit(left, op, chain.operands[next]);
      continue;
    }
    if (next % kLongestUncutChain == 0 && left.value) left.value = emitter_.shared(left.value);
    const Held held(*this, {&left, 1});
    const Typed right = evaluate(chain.operands[next], left.type);
    left = applyBinary(emitter_, op, left, right);
  }
  return left;
}

Typed Translator::shortCircuit(const Typed& left, syntax::OperatorUse op, const Expression& right) {
  const bool goesOnIf = op.op == syntax::Operator::AndThen;
  const ExprId first = coerce(emitter_, left, types::boolType());
  const std::optional<Value> known = first ? emitter_.constantOf(first) : std::nullopt;
  if (known && known->isTrue() == goesOnIf) return {&types::boolType(), condition(right)};

  secureHeld();
  const VarId result = emitter_.temporary(Type::boolean());
  if (first) emitter_.assign(result, first);
  const ExprId sofar = known ? first : emitter_.load(result);
  const Scoped dead(emitter_.inDeadCode, emitter_.inDeadCode || (known && scan_));
  emitter_.when(goesOnIf ? sofar : emitter_.negation(sofar),
                [&] { emitter_.assign(result, condition(right)); });
  return {&types::boolType(), sofar};
}

ExprId Translator::condition(const Expression& expression) {
  const ExprId value = coerce(emitter_, evaluate(expression, &types::boolType()), types::boolType());
  return value ? value : emitter_.load(emitter_.temporary(Type::boolean()));
}

Typed Translator::evaluateAssignment(std::span<const Expression> chain) {
  const types::Resolver::Descent descent(resolver(), chain[0].location);
  if (emitter_.inDeclaration)
    emitter_.error(chain[0].location, "an assignment cannot stand in a declaration");
  const Target target = evaluateTarget(chain[0]);
  Typed value = chain.size() == 2 ? evaluate(chain[1], target.place.pin ? nullptr : target.place.type)
                                  : evaluateAssignment(chain.subspan(1));
  secureHeld();
  assign(target, value);
  if (!target.place.type->isUnknown()) value = read(emitter_, target.place, chain[0].location);
  if (value.place) value.place->readOnly = true;
  return value;
}

Translator::Target Translator::evaluateTarget(const Expression& expression) {
  const std::string key = text::folded(expression.text);
  std::optional<Callee> setter;
  Typed target;
  if (expression.kind == Form::Name && frame_->self && !findLocal(key)) {
    setter = accessorOf(*frame_->self, key, "Set", expression.location);
    if (!setter) target = evaluate(expression);
  } else if (expression.kind != Form::Member) {
    target = evaluate(expression, expression.doubleQuoted ? &types::boolType() : nullptr);
  } else if (const std::optional<Typed> qualified = evaluateQualified(expression)) {
    target = *qualified;
  } else {
    const Typed object = evaluate(expression.operands[0]);
    if (object.place) setter = accessorOf(*object.place, key, "Set", expression.nameLocation);
    if (!setter) target = select(object, expression);
  }

  if (setter)
    return setter->pou ? Target{allocateTemporary(emitter_, *setter->pou->result->type), *setter} : Target();
  if (target.place && !target.place->readOnly) return {*target.place};
  if (!target.isUnknown()) {
    const bool isConstant = target.place && target.place->constant;
    emitter_.error(expression.location, "'" + toString(expression) + "' " +
                                            (isConstant ? "is a constant" : "cannot be assigned to"));
  }
  return {};
}

void Translator::assign(const Target& target, const Typed& value) {
  if (target.place.pin && network_->isSurveying()) {
    network_->noteStore(emitter_, *target.place.pin, value);
  } else if (target.place.pin && target.place.type->isUnknown() && !value.isUnknown()) {
    emitter_.error(value.location, "nothing is sent to this pin, so it has no type");
  }
  store(emitter_, target.place, value);
  if (!target.setter.pou) return;
  const Typed stored = read(emitter_, target.place, value.location);
  invoke(target.setter, {}, value.location, &stored);
}

std::optional<Image> evaluateConstant(types::Resolver& resolver, const types::ConstantQuery& query,
                                      types::Problems& problems) {
  ir::Module scratch;
  Emitter emitter(scratch);
  emitter.inDeclaration = true;
  emitter.location = query.expression.location;
  emitter.beginRoutine("constant");
  Memory memory(resolver, "");
  const DataType* hint = query.hint ? query.hint : &types::literalType();
  const Typed value = Translator(emitter, memory).evaluateIn(query.scope, query.expression, hint);

  std::optional<Image> image;
  if (query.type && !query.type->isScalar()) {
    if (!sameType(*query.type, *value.type)) store(emitter, {.type = query.type}, value);
    if (value.place && value.type->leafLengths == query.type->leafLengths)
      image = imageOf(emitter, *value.place);
  } else if (query.type || value.type->isInteger()) {
    const ExprId scalar = query.type ? coerce(emitter, value, *query.type) : value.value;
    if (const auto known = scalar ? emitter.constantOf(scalar) : std::nullopt) image = Image{{*known}};
  } else if (!value.isUnknown()) {
    emitter.error(value.location, "expected an integer, but this is " + value.type->name);
  }

  for (const types::Problem& problem : emitter.problems) {
    if (problem.kind != types::Problem::Kind::Warning) image.reset();
  }
  for (const types::Problem& problem : emitter.problems) {
    const auto isSame = [&](const types::Problem& other) { return other.location == problem.location; };
    const bool matters = image || problem.kind != types::Problem::Kind::Warning;
    if (matters && std::none_of(problems.begin(), problems.end(), isSame)) problems.push_back(problem);
  }
  return image;
}

}  // namespace plcmc::frontend::lower
