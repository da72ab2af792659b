#include <algorithm>

#include "frontend/lower/conversions.hpp"
#include "frontend/lower/translator.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

using PouKind = syntax::Pou::Kind;
using Shape = syntax::Expression::Kind;

/// The most arguments of one call of a standard function.
constexpr std::size_t kMostArguments = 10'000;

/// A standard function's arguments in the order of its parameters, and its EN and outputs.
struct OrderedArguments {
  std::vector<std::pair<std::size_t, const syntax::Argument*>>
      inputs;  ///< as written, each with its position
  const syntax::Argument* enable = nullptr;
  const syntax::Argument* enabled = nullptr;
  const syntax::Argument* result = nullptr;  ///< OUT => x
};

std::optional<std::size_t> positionOf(const StandardFunction& function, const std::string& name) {
  const std::vector<std::string>& known = function.parameters;
  static const std::map<std::string, std::string> kVendorNames = {
      {"IN1", "IN"}, {"STR", "IN"}, {"STR1", "IN1"}, {"STR2", "IN2"},
      {"SIZE", "L"}, {"LEN", "L"},  {"POS", "P"}};
  auto found = std::find(known.begin(), known.end(), name);
  if (found == known.end() && kVendorNames.contains(name))
    found = std::find(known.begin(), known.end(), kVendorNames.at(name));
  if (found != known.end()) return found - known.begin();
  if (!function.extensible) return std::nullopt;
  const std::size_t last = std::stoul(known.back().substr(2));
  const bool isNumbered = name.starts_with("IN") && name.size() > 2 && name.size() < 8 &&
                          name.find_first_not_of("0123456789", 2) == std::string::npos;
  if (!isNumbered || std::stoul(name.substr(2)) <= last) return std::nullopt;
  return known.size() - 1 + std::stoul(name.substr(2)) - last;
}

std::optional<OrderedArguments> ordered(Emitter& emitter, const std::string& name,
                                        const StandardFunction& function, const syntax::Expression& call) {
  if (call.arguments.size() > kMostArguments) {
    emitter.error(call.location,
                  "this call has more arguments than the limit of " + std::to_string(kMostArguments));
    return std::nullopt;
  }
  OrderedArguments result;
  std::set<std::size_t> taken;
  for (const syntax::Argument& argument : call.arguments) {
    const std::string key = text::folded(argument.name.text);
    if (key == "EN" && !argument.output) {
      result.enable = &argument;
    } else if (argument.output && (key == "ENO" || key == "OUT")) {
      (key == "ENO" ? result.enabled : result.result) = &argument;
    } else if (const auto position =
                   key.empty() ? std::optional(result.inputs.size()) : positionOf(function, key);
               position && !argument.output && taken.insert(*position).second) {
      result.inputs.emplace_back(*position, &argument);
    } else {
      emitter.error(key.empty() ? argument.value.location : argument.name.location,
                    position && !argument.output ? "this input of " + name + " is given twice"
                                                 : name + " has no parameter '" + argument.name.text + "'" +
                                                       didYouMean(key, function.parameters));
      return std::nullopt;
    }
  }
  const std::size_t needed = function.parameters.size();
  const bool countFits = function.extensible ? taken.size() >= needed : taken.size() == needed;
  if (countFits && *taken.rbegin() + 1 == taken.size()) return result;
  std::string list;
  for (const std::string& parameter : function.parameters) list += (list.empty() ? "" : ", ") + parameter;
  emitter.error(call.location, name + " takes the inputs " + list + (function.extensible ? ", ..." : ""));
  return std::nullopt;
}

}  // namespace

bool Translator::isSuper(const Expression& expression) const {
  const Expression& name = expression.kind == Shape::Dereference ? expression.operands[0] : expression;
  return name.kind == Shape::Name && frame_->self && ownBlock()->base && text::sameName(name.text, "SUPER");
}

Typed Translator::evaluateCall(const Expression& call, const DataType* hint, bool needsValue) {
  const Expression& name = call.operands[0];
  const std::optional<Callee> callee = findCallee(name);
  if (!callee) {
    const std::string key = text::folded(name.text);
    const std::optional<StandardFunction> function = findStandardFunction(key);
    return function ? callStandard(key, *function, call, hint) : callUnlisted(key, call);
  }
  if (!callee->pou) {
    for (const syntax::Argument& argument : call.arguments) evaluate(argument.value, &types::unknownType());
    return {};
  }
  if (needsValue && !callee->pou->result)
    emitter_.error(call.location, "a call of '" + toString(name) + "' has no value");
  return invoke(*callee, call.arguments, call.location);
}

/// `action;` is a call, and `variable;` does nothing.
void Translator::evaluateAlone(const Expression& expression) {
  if (expression.kind == Shape::Call) {
    evaluateCall(expression, nullptr, false);
    return;
  }
  const std::string key = text::folded(expression.text);
  std::optional<Callee> action;
  Typed value;
  if (expression.kind == Shape::Name && frame_->self && !findLocal(key)) {
    action = calleeOfOperation(*frame_->self, *frame_->self->type, key);
    if (!action) value = evaluate(expression);
  } else if (expression.kind != Shape::Member) {
    value = evaluate(expression);
  } else if (const std::optional<Typed> qualified = evaluateQualified(expression)) {
    value = *qualified;
  } else {
    const Typed object = evaluate(expression.operands[0]);
    if (object.place) action = calleeOfOperation(*object.place, *object.type, key);
    if (!action) value = select(object, expression);
  }
  if (action) {
    invoke(*action, {}, expression.location);
  } else if (value.type->is(TypeKind::Block)) {
    emitter_.refuse(expression.location, "an instance without (), which only some vendors call,");
  } else if (!value.isUnknown()) {
    emitter_.warn(expression.location, "this statement has no effect");
  }
}

/// Empty if only a standard function could have this name.
std::optional<Translator::Callee> Translator::findCallee(const Expression& name) {
  if (isSuper(name)) return Callee{ownBlock()->base, frame_->self, frame_->references};
  if (name.kind == Shape::Member) {
    const Expression& prefix = name.operands[0];
    const std::string key = text::folded(prefix.text);
    const bool isNamespace = prefix.kind == Shape::Name && !namesVariable(key) &&
                             !resolver().isGlobalList(key) && !resolver().declarations().findUserPou(key);
    if (!isNamespace) return calleeOfMember(name);
    std::optional<Callee> function = findFunction(name.text, name.nameLocation);
    return function || findStandardFunction(text::folded(name.text)) ? function : calleeOfMember(name);
  }
  if (name.kind != Shape::Name) return calleeOfInstance(evaluate(name));

  // A variable that cannot be called does not hide a function of its name.
  const std::string key = text::folded(name.text);
  const auto mayBeCalled = [](const Member& member) {
    const DataType& type = *member.type;
    const bool isResult = member.scope && member.scope->result == &member;
    return !isResult && (type.is(TypeKind::Block) || type.isUnknown() || type.is(TypeKind::Opaque));
  };
  const Member* local = findLocal(key);
  if (local && mayBeCalled(*local)) return calleeOfInstance(evaluate(name));
  if (frame_->self) {
    if (std::optional<Callee> operation = calleeOfOperation(*frame_->self, *frame_->self->type, key))
      return operation;
  }
  const std::vector<const Member*> globals =
      emitter_.inLibrary ? std::vector<const Member*>() : resolver().findGlobals(key);
  if (!local && !globals.empty() && mayBeCalled(resolver().resolved(*globals[0])))
    return calleeOfInstance(evaluate(name));
  return findFunction(name.text, name.location);
}

std::optional<Translator::Callee> Translator::findFunction(const std::string& name, SourceLocation location) {
  types::Declarations& declarations = resolver().declarations();
  const syntax::Pou* pou =
      emitter_.inLibrary ? declarations.library().find(name) : declarations.findPou(name);
  if (!pou) return std::nullopt;
  if (pou->kind == PouKind::Function) return Callee{&resolver().typeOf(*pou)};
  if (pou->kind == PouKind::Program) {
    const ProgramInstance* program = programNamed(*pou, location);
    if (!program || program->place.type->isUnknown()) return Callee();
    return Callee{program->place.type, program->place, program->ownReferences};
  }
  if (findStandardFunction(text::folded(name))) return std::nullopt;
  emitter_.error(location, "'" + name + "' is a type; declare an instance of it, and call that");
  return Callee();
}

Translator::Callee Translator::calleeOfMember(const Expression& member) {
  if (const std::optional<Typed> qualified = evaluateQualified(member)) return calleeOfInstance(*qualified);
  const Typed object = evaluate(member.operands[0]);
  if (object.place) {
    // SCL calls a timer or counter as `instance.TON(...)`.
    const std::string key = text::folded(member.text);
    const bool isBlockName =
        object.type->builtIn && (object.type->pou->name.text + "_").starts_with(key + "_");
    if (isBlockName && !object.type->byName.contains(key)) return calleeOfInstance(object);
    // Under SUPER the search starts at the base, but the instance keeps its own type.
    const Place& self = isSuper(member.operands[0]) ? *frame_->self : *object.place;
    if (const auto operation = calleeOfOperation(self, *object.type, key)) return *operation;
  }
  return calleeOfInstance(select(object, member));
}

Translator::Callee Translator::calleeOfInstance(const Typed& instance) {
  if (instance.type->is(TypeKind::Block)) return {instance.type, instance.place};
  if (!instance.isUnknown()) emitter_.error(instance.location, instance.type->name + " cannot be called");
  return {};
}

std::optional<Translator::Callee> Translator::calleeOfOperation(const Place& self, const DataType& type,
                                                                const std::string& key) {
  const types::Operation operation = resolver().findOperation(type, key);
  if (!operation.pou || operation.pou->kind == PouKind::Property) return std::nullopt;
  return Callee{&resolver().typeOf(*operation.pou, operation.owner), self};
}

std::optional<Translator::Callee> Translator::accessorOf(const Place& self, const std::string& key,
                                                         const std::string& which, SourceLocation location) {
  const types::Operation operation = resolver().findOperation(*self.type, key);
  if (!operation.pou || operation.pou->kind != PouKind::Property) return std::nullopt;
  for (const syntax::Pou& accessor : operation.pou->members) {
    if (!operation.pou->result || !text::sameName(accessor.name.text, which)) continue;
    const DataType& type = resolver().typeOf(accessor, operation.owner, operation.pou);
    // A place of another type than this instance's own stands for SUPER.
    const bool isBase = frame_->self && frame_->self->first == self.first &&
                        frame_->self->index == self.index && derivesFrom(*frame_->self->type, *self.type);
    return Callee{&type, isBase ? frame_->self : self};
  }
  emitter_.error(location, "the property '" + operation.pou->name.text + "' has no " + which);
  return Callee();
}

Typed Translator::callStandard(const std::string& name, const StandardFunction& function,
                               const Expression& call, const DataType* hint) {
  const std::optional<OrderedArguments> given = ordered(emitter_, name, function, call);
  if (!given) return {};
  const ExprId enable =
      given->enable ? emitter_.let(condition(given->enable->value)) : emitter_.boolean(true);

  std::vector<Typed> values(given->inputs.size());
  if (hint && !hint->is(TypeKind::Enum)) hint = nullptr;
  for (std::size_t next = 0; next < values.size(); ++next) {
    const Held held(*this, std::span(values).first(next));
    values[next] = evaluate(given->inputs[next].second->value, hint);
    if (values[next].type->is(TypeKind::Enum)) hint = values[next].type;
  }
  StandardCall standard{emitter_, name, call.location, std::vector<Typed>(values.size())};
  for (std::size_t next = 0; next < values.size(); ++next)
    standard.arguments[given->inputs[next].first] = values[next];
  const bool areKnown = std::none_of(values.begin(), values.end(), std::mem_fn(&Typed::isUnknown));

  Typed result;
  if (given->enable || given->enabled || given->result) secureHeld();
  if (areKnown && !given->enable) result = function.lower(standard);
  if (areKnown && given->enable) result = whenEnabled(enable, [&] { return function.lower(standard); });
  if ((given->enabled || given->result) && result.value) result.value = emitter_.let(result.value);
  if (given->result) emitter_.when(enable, [&] { assignOutput(*given->result, result); });
  if (given->enabled) assignOutput(*given->enabled, {&types::boolType(), enable, call.location});
  if (result.type->isScalar()) result.place.reset();
  if (result.place) result.place->readOnly = true;
  return result;
}

/// A function that is not enabled gives the default of its type.
Typed Translator::whenEnabled(ExprId enable, const std::function<Typed()>& compute) {
  Typed result;
  Place kept;
  emitter_.when(
      enable,
      [&] {
        result = compute();
        if (result.isUnknown()) return;
        if (result.type->isLiteral() && !result.place) result = settled(emitter_, result);
        kept = allocateTemporary(emitter_, *result.type);
        store(emitter_, kept, result);
      },
      [&] { reset(emitter_, kept, kept.type->initial); });
  return read(emitter_, kept, result.location);
}

Typed Translator::callUnlisted(const std::string& name, const Expression& call) {
  if (emitter_.inLibrary && name.starts_with("__")) return callIntrinsic(name, call);
  if ((name == "TIME" || name == "LTIME") && call.arguments.empty()) {
    return {types::elementary(name),
            inlines() ? scan_->now() : emitter_.load(emitter_.temporary(kIndexType))};
  }
  const Expression& callee = call.operands[0];
  if (const std::string what = unverifiableFunction(name); !what.empty()) {
    emitter_.refuse(call.location, what);
    return {};
  }
  if (namesVariable(name)) {
    emitter_.error(callee.location, "'" + callee.text + "' is not a function or an instance of a block");
    return {};
  }
  types::Declarations& declarations = resolver().declarations();
  const std::string hint = declarations.suggest(callee.text, [&] {
    std::vector<std::string> names = declarations.pouNames();
    for (std::string& standard : standardFunctionNames()) names.push_back(std::move(standard));
    for (const DataType* scope = frame_->pou; scope; scope = scope->owner) {
      for (const Member* member : scope->members) names.push_back(member->name);
      for (const syntax::Pou& operation : scope->pou->members) names.push_back(operation.name.text);
    }
    return names;
  });
  emitter_.error(callee.location, "unknown function or block '" + callee.text + "'" + hint);
  return {};
}

}  // namespace plcmc::frontend::lower
