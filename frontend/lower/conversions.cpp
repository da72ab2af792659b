#include "frontend/lower/conversions.hpp"

#include <algorithm>

namespace plcmc::frontend::lower {
namespace {

using types::rangeOf;

/// The narrowest type of at least `bits` that has the number, with this sign if there is one.
Type narrowestFor(Value number, unsigned bits, bool isSigned) {
  for (const bool sign : {isSigned, !isSigned}) {
    for (unsigned width = bits; width <= 64; width *= 2) {
      if (rangeOf(Type::integer(width, sign)).contains(number)) return Type::integer(width, sign);
    }
  }
  return Type::integer(64, true);
}

Value literalValue(const Emitter& emitter, const Typed& literal) {
  return emitter.constantOf(literal.value).value_or(Value());
}

bool isZeroOrOne(const Emitter& emitter, const Typed& operand) {
  return operand.type->isLiteral() &&
         (literalValue(emitter, operand).isFalse() || literalValue(emitter, operand).isTrue());
}

/// 0 is the one number that means the same time in every unit.
bool isZeroTime(const Emitter& emitter, const Typed& operand, const DataType& other) {
  return other.is(TypeKind::Time) && operand.type->isLiteral() && literalValue(emitter, operand).isFalse();
}

/// A literal takes the other operand's type, or one wider if it does not fit that.
void adoptType(Emitter& emitter, Typed& literal, const DataType& other) {
  const Value number = literalValue(emitter, literal);
  const bool fits = literal.type == &types::patternType() || rangeOf(other.scalar).contains(number);
  literal.type = fits ? &other : &types::integerType(narrowestFor(number, 8, other.scalar.isSigned));
  literal.value = emitter.convert(literal.type->scalar, literal.value);
}

const DataType* convertBoth(Emitter& emitter, Typed& a, Typed& b, Type scalar, const DataType& type) {
  a.value = emitter.convert(scalar, a.value);
  b.value = emitter.convert(scalar, b.value);
  return &type;
}

const DataType* unifyIntegers(Emitter& emitter, Typed& a, Typed& b) {
  if (a.type->isLiteral() && b.type->isLiteral()) return b.type == &types::patternType() ? b.type : a.type;
  if (a.type->isLiteral()) adoptType(emitter, a, *b.type);
  if (b.type->isLiteral()) adoptType(emitter, b, *a.type);
  const std::optional<Type> scalar = holdingBoth(emitter.typeOf(a.value), emitter.typeOf(b.value));
  const std::optional<Type> nominal = holdingBoth(a.type->scalar, b.type->scalar);
  if (!scalar || !nominal) return convertBoth(emitter, a, b, Type::real(), types::realType());
  if (a.type->is(TypeKind::Enum) && b.type->is(TypeKind::Enum)) {
    return sameType(*a.type, *b.type) ? convertBoth(emitter, a, b, *scalar, *a.type) : nullptr;
  }
  const bool isBits = !nominal->isSigned && (a.type->is(TypeKind::Bits) || b.type->is(TypeKind::Bits));
  return convertBoth(emitter, a, b, *scalar,
                     isBits ? types::bitsType(nominal->bits) : types::integerType(*nominal));
}

/// Checks an integer or a whole real against the target, and wraps it.
ExprId fitInteger(Emitter& emitter, ExprId number, const DataType& to, SourceLocation location,
                  bool checksOverflow) {
  if (to.subrange || checksOverflow) {
    const Range range = to.subrange.value_or(rangeOf(to.scalar));
    if (emitter.constantOf(emitter.outside(number, range)) != Value::boolean(false)) {
      number = emitter.shared(number);
      const std::string bounds = toString(range.min) + ".." + toString(range.max);
      emitter.faultIf(
          emitter.outside(number, range),
          to.subrange ? "value out of the subrange " + bounds : "overflow: the value does not fit " + to.name,
          location);
    }
  }
  return emitter.convert(to.scalar, number);
}

ExprId coerceInteger(Emitter& emitter, const Typed& from, const DataType& to) {
  if (from.type == &types::patternType()) {
    return fitInteger(emitter, emitter.convert(to.scalar, from.value), to, from.location, false);
  }
  const Range eitherSign{rangeOf(Type::integer(to.scalar.bits, true)).min,
                         rangeOf(Type::integer(to.scalar.bits, false)).max};
  if (from.type->isLiteral() && !eitherSign.contains(literalValue(emitter, from))) {
    emitter.warn(from.location, toString(literalValue(emitter, from)) + " does not fit " + to.name);
  }
  return fitInteger(emitter, from.value, to, from.location, emitter.checkOverflow);
}

void reportMismatch(Emitter& emitter, const Typed& from, const DataType& to) {
  std::string message = "expected " + to.name + ", but this is " + from.type->name;
  if (types::elementary(from.type->name) && types::elementary(to.name)) {
    message += "; " + from.type->name + "_TO_" + to.name + " converts it";
  }
  emitter.error(from.location, message);
}

/// The nanoseconds that the number 1 stands for.
std::int64_t unitOf(const DataType& temporal) {
  if (temporal.bytes == 8) return 1;
  return temporal.is(TypeKind::Time) || temporal.is(TypeKind::TimeOfDay) ? 1'000'000 : 1'000'000'000;
}

/// Drops the part of an instant that the type does not have.
ExprId fitTemporal(Emitter& emitter, ExprId nanoseconds, const DataType& to) {
  if (to.is(TypeKind::TimeOfDay)) return withinDay(emitter, nanoseconds);
  if (!to.is(TypeKind::Date)) return nanoseconds;
  nanoseconds = emitter.shared(nanoseconds);
  return emitter.subtract(nanoseconds, withinDay(emitter, nanoseconds));
}

ExprId toTemporal(Emitter& emitter, const Typed& from, const DataType& to) {
  if (from.type->isTemporal()) return fitTemporal(emitter, from.value, to);
  const bool isReal = from.type->is(TypeKind::Real);
  const ExprId units = isReal ? emitter.unary(Op::Round, from.value) : emitter.convert(to.scalar, from.value);
  const ExprId scaled = emitter.multiply(units, emitter.integer(emitter.typeOf(units), unitOf(to)));
  return fitTemporal(emitter, isReal ? roundToInteger(emitter, scaled, to, from.location) : scaled, to);
}

ExprId toText(Emitter& emitter, const Typed& from, const DataType& to) {
  const Type text = Type::string();
  if (from.type->is(TypeKind::String)) return cutToCapacity(emitter, from.value, *from.type, to);
  if (from.type->is(TypeKind::Bool)) {
    return emitter.select(from.value, emitter.string("TRUE"), emitter.string("FALSE"));
  }
  if (from.type->is(TypeKind::Real)) return emitter.apply(Op::RealText, text, from.value);
  return emitter.apply(to.isCharacter ? Op::Character : Op::IntegerText, text, from.value);
}

ExprId fromText(Emitter& emitter, const Typed& from, const DataType& to) {
  if (from.type->isCharacter) {
    return emitter.convert(to.scalar,
                           emitter.apply(Op::CharacterAt, kIndexType, from.value, emitter.position(0)));
  }
  if (to.is(TypeKind::Bool)) {
    const ExprId upper = emitter.shared(emitter.unary(Op::Upper, from.value));
    return emitter.either(emitter.equal(upper, emitter.string("TRUE")),
                          emitter.equal(upper, emitter.string("1")));
  }
  return emitter.convert(to.scalar, emitter.apply(Op::TextToNumber, Type::real(), from.value));
}

ExprId toNumber(Emitter& emitter, const Typed& from, const DataType& to, Rounding rounding) {
  ExprId number = from.value;
  if (from.type->isTemporal()) {
    const Type scalar = to.is(TypeKind::Real) ? Type::real() : kIndexType;
    number = emitter.divide(emitter.convert(scalar, number), emitter.integer(scalar, unitOf(*from.type)));
  }
  if (!to.isInteger() || from.type->is(TypeKind::Bool)) return emitter.convert(to.scalar, number);
  if (from.type->is(TypeKind::Real)) return roundToInteger(emitter, number, to, from.location, rounding);
  // Conversions of bit strings are meant to cut.
  const bool isNumeric = !from.type->is(TypeKind::Bits) && !to.is(TypeKind::Bits);
  return fitInteger(emitter, number, to, from.location, emitter.checkOverflow && isNumeric);
}

}  // namespace

std::optional<Type> holdingBoth(Type a, Type b) {
  if (a.isSigned == b.isSigned) return a.bits >= b.bits ? a : b;
  if (b.isSigned) std::swap(a, b);
  if (b.bits == 64) return std::nullopt;
  return Type::integer(std::max<unsigned>(a.bits, 2U * b.bits), true);
}

const DataType& plainType(const DataType& integer) {
  if (integer.isLiteral()) return integer.is(TypeKind::Bits) ? types::patternType() : types::literalType();
  return integer.is(TypeKind::Bits) ? types::bitsType(integer.scalar.bits)
                                    : types::integerType(integer.scalar);
}

Typed settled(Emitter& emitter, Typed operand) {
  if (!operand.type->isLiteral()) return operand;
  operand.type = &types::integerType(narrowestFor(literalValue(emitter, operand), 32, true));
  operand.value = emitter.convert(operand.type->scalar, operand.value);
  return operand;
}

const DataType* unify(Emitter& emitter, Typed& a, Typed& b) {
  const DataType& left = *a.type;
  const DataType& right = *b.type;
  if (left.isInteger() && right.isInteger()) return unifyIntegers(emitter, a, b);
  if (left.isNumber() && right.isNumber()) {
    const auto isWhole = [](const DataType& type) {
      return type.isInteger() || &type == &types::powerType();
    };
    const DataType& real = isWhole(left) ? right : left;
    return convertBoth(emitter, a, b, Type::real(), isWhole(real) ? types::powerType() : real);
  }
  if ((left.is(TypeKind::Bool) && isZeroOrOne(emitter, b)) ||
      (right.is(TypeKind::Bool) && isZeroOrOne(emitter, a))) {
    return convertBoth(emitter, a, b, Type::boolean(), types::boolType());
  }
  if (isZeroTime(emitter, a, right) || isZeroTime(emitter, b, left)) {
    return convertBoth(emitter, a, b, kIndexType, left.isLiteral() ? right : left);
  }
  if (left.kind != right.kind || !left.isScalar()) return nullptr;
  return right.capacity > left.capacity ? &right : &left;
}

ExprId coerce(Emitter& emitter, const Typed& from, const DataType& to) {
  const DataType& type = *from.type;
  if (type.isUnknown() || to.isUnknown()) return {};
  const bool mixesEnums = type.is(TypeKind::Enum) && to.is(TypeKind::Enum) && !sameType(type, to);
  if (to.isInteger() && !mixesEnums && (type.isInteger() || &type == &types::powerType())) {
    return coerceInteger(emitter, from, to);
  }
  if ((to.is(TypeKind::Real) && type.isNumber()) || (to.is(TypeKind::Bool) && isZeroOrOne(emitter, from)) ||
      isZeroTime(emitter, from, to)) {
    return emitter.convert(to.scalar, from.value);
  }
  if (type.kind == to.kind && type.isScalar() && !mixesEnums) {
    return to.is(TypeKind::String) ? cutToCapacity(emitter, from.value, type, to) : from.value;
  }
  reportMismatch(emitter, from, to);
  return {};
}

void store(Emitter& emitter, const Place& to, const Typed& from) {
  if (to.type->is(TypeKind::Opaque)) return emitter.refuse(from.location, to.type->name);
  if (to.type->isUnknown() || from.isUnknown()) return;
  if (to.type->isScalar()) {
    if (const ExprId value = coerce(emitter, from, *to.type)) write(emitter, to, value);
  } else if (!from.place || !sameType(*to.type, *from.type)) {
    reportMismatch(emitter, from, *to.type);
  } else if (!to.type->movable) {
    emitter.refuse(from.location, "a copy of a timer or link block");
  } else if (to.type->leafLengths == from.type->leafLengths) {
    copy(emitter, to, *from.place);
  }
}

Typed convertExplicitly(Emitter& emitter, const Typed& original, const DataType& to, Rounding rounding) {
  const Typed from = settled(emitter, original);
  const DataType& type = *from.type;
  if (type.isUnknown()) return {};
  if (!type.isScalar()) {
    emitter.error(from.location, type.name + " cannot be converted to " + to.name);
    return {};
  }
  const bool hasText = type.is(TypeKind::String) || to.is(TypeKind::String);
  if (hasText && (type.isTemporal() || to.isTemporal() || type.is(TypeKind::Enum))) {
    emitter.refuse(from.location, "this conversion from " + type.name + " to " + to.name);
    return {};
  }
  if (to.is(TypeKind::String)) return {&to, toText(emitter, from, to), from.location};
  if (type.is(TypeKind::String)) return {&to, fromText(emitter, from, to), from.location};
  return {&to, to.isTemporal() ? toTemporal(emitter, from, to) : toNumber(emitter, from, to, rounding),
          from.location};
}

ExprId roundToInteger(Emitter& emitter, ExprId real, const DataType& to, SourceLocation location,
                      Rounding rounding) {
  const ExprId whole =
      emitter.shared(emitter.unary(rounding == Rounding::Nearest ? Op::Round : Op::Trunc, real));
  emitter.faultIf(emitter.outside(whole, to.subrange.value_or(rangeOf(to.scalar))),
                  "value out of the range of " + to.name, location);
  return emitter.convert(to.scalar, whole);
}

ExprId cutToCapacity(Emitter& emitter, ExprId text, const DataType& from, const DataType& to) {
  if (from.capacity <= to.capacity) return text;
  return emitter.apply(Op::Substring, Type::string(), text, emitter.position(0),
                       emitter.position(to.capacity));
}

ExprId withinDay(Emitter& emitter, ExprId nanoseconds) {
  const ExprId day = emitter.integer(kIndexType, kNanosecondsPerDay);
  return emitter.binary(Op::Mod, emitter.add(emitter.binary(Op::Mod, nanoseconds, day), day), day);
}

}  // namespace plcmc::frontend::lower
