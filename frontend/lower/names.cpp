#include <algorithm>

#include "frontend/lower/translator.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

void addMemberNames(std::vector<std::string>& names, const DataType* type) {
  if (!type) return;
  for (const Member* member : type->members) {
    if (!member->hidden) names.push_back(member->name);
  }
  for (; type && type->pou; type = type->base) {
    for (const syntax::Pou& operation : type->pou->members) names.push_back(operation.name.text);
  }
}

const Display::Enumerator* enumeratorOf(const DataType& type, const std::string& name) {
  for (const Display::Enumerator& enumerator : type.enumerators) {
    if (enumerator.name.size() == name.size() && text::sameName(enumerator.name, name)) return &enumerator;
  }
  return nullptr;
}

bool declaresEnumerator(const syntax::Variable* variable, const std::string& name) {
  const syntax::TypeRef* type = variable ? &variable->type : nullptr;
  while (type && !type->element.empty()) type = type->element.data();
  return type &&
         std::any_of(type->enumerators.begin(), type->enumerators.end(),
                     [&](const syntax::Enumerator& one) { return text::sameName(one.name.text, name); });
}

}  // namespace

const DataType* Translator::ownBlock() const {
  const DataType* pou = frame_->pou;
  if (!pou || pou->isPou(syntax::Pou::Kind::Function)) return nullptr;
  return pou->owner ? pou->owner : pou;
}

const Member* Translator::findLocal(const std::string& key) const {
  for (const DataType* scope = frame_->pou; scope; scope = scope->owner) {
    if (const Member* member = resolver().findMember(*scope, key)) return member;
  }
  return nullptr;
}

bool Translator::namesVariable(const std::string& key) const {
  return findLocal(key) || !resolver().findGlobals(key).empty() ||
         (frame_->self &&
          (key == "THIS" || key == "SUPER" || resolver().findOperation(*frame_->self->type, key).pou));
}

Typed Translator::evaluateName(const Expression& name, const DataType* hint) {
  const std::string key = text::folded(name.text);
  const SourceLocation location = name.location;
  if (const Member* member = findLocal(key)) return accessLocal(*member, location);
  if (frame_->self) {
    Place self = *frame_->self;
    if (isSuper(name)) self.type = ownBlock()->base;
    if (key == "THIS" || isSuper(name)) return use(self, location);
    if (const std::optional<Callee> getter = accessorOf(self, key, "Get", location))
      return invoke(*getter, {}, location);
  }
  if (const auto globals = resolver().findGlobals(key); !globals.empty())
    return accessGlobal(globals, location);
  if (const std::optional<Typed> enumerator = findEnumerator(name, hint)) return *enumerator;
  if (key == "EN" && frame_->pou) return {&types::boolType(), emitter_.boolean(true), location};

  const syntax::Pou* pou = resolver().declarations().findUserPou(name.text);
  if (pou && pou->kind == syntax::Pou::Kind::Program) {
    const ProgramInstance* program = programNamed(*pou, location);
    return program ? use(program->place, location) : Typed();
  }
  if (key == "NULL") {
    emitter_.refuse(location, "a pointer");
  } else {
    reportUnknownName(name, emitter_.inDeclaration);
  }
  return {};
}

/// "x" is a wide string in the standard, and a name in SCL.
Typed Translator::evaluateQuoted(const Expression& quoted, const DataType* hint) {
  const bool expectsText = hint && hint->is(TypeKind::String);
  if (hint && !hint->isUnknown() && !expectsText) return evaluateName(quoted, hint);
  const std::vector<const Member*> globals = resolver().findGlobals(text::folded(quoted.text));
  if (globals.empty() || (expectsText && hint->name.starts_with('W'))) return evaluateLiteral(quoted);
  const DataType& type = *resolver().resolved(*globals.front()).type;
  const bool isName = expectsText ? type.is(TypeKind::String) : !type.is(TypeKind::Block);
  return isName ? accessGlobal(globals, quoted.location) : evaluateLiteral(quoted);
}

const ProgramInstance* Translator::programNamed(const syntax::Pou& pou, SourceLocation location) {
  const DataType& type = resolver().typeOf(pou);
  emitter_.adopt(type);
  const ProgramInstance* program = memory_.programOf(emitter_, type);
  if (!program) emitter_.error(location, "this PLC has several instances of '" + type.name + "'");
  return program;
}

std::optional<Typed> Translator::findEnumerator(const Expression& name, const DataType* hint) {
  if (hint && enumeratorOf(*hint, name.text)) return evaluateEnumerator(*hint, name.text, name.location);
  std::vector<const DataType*> enums;
  const auto addDeclaredIn = [&](const std::vector<const Member*>& members) {
    for (const Member* member : members) {
      if (!declaresEnumerator(member->declaration, name.text)) continue;
      const DataType* type = resolver().resolved(*member).type;
      while (type->element) type = type->element;
      enums.push_back(type);
    }
  };
  for (const DataType* scope = frame_->pou; scope; scope = scope->owner) addDeclaredIn(scope->members);
  if (enums.empty()) {
    for (const auto* declaration : resolver().declarations().enumsWith(text::folded(name.text))) {
      enums.push_back(&resolver().typeOf(*declaration));
    }
  }
  if (enums.empty()) addDeclaredIn(resolver().globals());
  if (enums.empty()) return std::nullopt;
  if (!std::all_of(enums.begin(), enums.end(),
                   [&](const DataType* type) { return sameType(*type, *enums[0]); })) {
    emitter_.error(name.location,
                   "'" + name.text + "' is in several enums; write " + enums[0]->name + "#" + name.text);
    return Typed();
  }
  return evaluateEnumerator(*enums[0], name.text, name.location);
}

Typed Translator::evaluateEnumerator(const DataType& type, const std::string& name, SourceLocation location) {
  emitter_.adopt(type);
  if (const Display::Enumerator* enumerator = enumeratorOf(type, name)) {
    return {&type, emitter_.integer(type.scalar, enumerator->value), location};
  }
  const std::string hint = resolver().declarations().suggest(name, [&type] {
    std::vector<std::string> names;
    for (const Display::Enumerator& enumerator : type.enumerators) names.push_back(enumerator.name);
    return names;
  });
  if (!type.isUnknown() || type.problems.empty())
    emitter_.error(location, type.name + " has no value '" + name + "'" + hint);
  return {};
}

/// List.variable, Enum.Value and Block.CONSTANT.
std::optional<Typed> Translator::evaluateQualified(const Expression& member) {
  const Expression& prefix = member.operands[0];
  const std::string key = text::folded(prefix.text);
  if (prefix.kind != Expression::Kind::Name || namesVariable(key)) return std::nullopt;
  const std::string field = text::folded(member.text);
  if (const auto globals = resolver().findGlobals(field, key); !globals.empty()) {
    return accessGlobal(globals, member.location);
  }
  types::Declarations& declarations = resolver().declarations();
  if (const syntax::TypeDeclaration* declaration = declarations.findType(prefix.text)) {
    return evaluateEnumerator(resolver().typeOf(*declaration), member.text, member.nameLocation);
  }
  if (const syntax::Pou* pou = declarations.findUserPou(prefix.text)) {
    const Member* constant = resolver().findMember(resolver().typeOf(*pou), field);
    if (constant && constant->constant) return access(*constant, {}, member.location);
    if (pou->kind == syntax::Pou::Kind::Program) return std::nullopt;
  }
  if (!resolver().isGlobalList(key)) {
    reportUnknownName(prefix, true);
    return Typed();
  }
  const std::string hint = declarations.suggest(member.text, [&] {
    std::vector<std::string> names;
    for (const Member* global : resolver().globals()) {
      if (text::sameName(global->list, key)) names.push_back(global->name);
    }
    return names;
  });
  emitter_.error(member.nameLocation, "'" + prefix.text + "' has no variable '" + member.text + "'" + hint);
  return Typed();
}

Typed Translator::evaluateMember(const Expression& member) {
  if (const std::optional<Typed> qualified = evaluateQualified(member)) return *qualified;
  return select(evaluate(member.operands[0]), member);
}

Typed Translator::select(const Typed& object, const Expression& expression) {
  if (object.isUnknown()) return {};
  const std::string key = text::folded(expression.text);
  if (object.type->hasMembers() && object.place) {
    const Member* member = resolver().findMember(*object.type, key);
    if (member && (!member->hidden || key == "ENO"))
      return access(*member, *object.place, expression.location);
    if (const auto getter = accessorOf(*object.place, key, "Get", expression.nameLocation)) {
      return invoke(*getter, {}, expression.location);
    }
  } else if (object.type->isInteger() && namesVariable(key)) {
    // CODESYS lets a constant name a bit.
    const Typed bit = evaluateName({.location = expression.nameLocation, .text = expression.text}, nullptr);
    if (const auto number = bit.type->isInteger() ? emitter_.constantOf(bit.value) : std::nullopt) {
      return evaluatePart(object, number->toNative(), 1, expression.nameLocation);
    }
  }
  reportUnknownMember(*object.type, {expression.text, expression.nameLocation});
  return {};
}

Typed Translator::accessLocal(const Member& member, SourceLocation location) {
  if (emitter_.inDeclaration && member.home != Member::Home::External) {
    return use(memory_.placeOf(emitter_, member), location);
  }
  const bool isOfInstance =
      frame_->self && (member.scope != frame_->pou || member.home == Member::Home::Owner);
  const Place& whole = isOfInstance ? *frame_->self : frame_->locals;
  Typed result = access(member.edge ? *member.edge : member, whole, location);
  // A library block sees constant arguments as constants, and a survey sees what every argument is.
  if (const auto given = frame_->given.find(&member); given != frame_->given.end() && !member.edge) {
    if (emitter_.constantOf(given->second) || network_->isSurveying()) result.value = given->second;
  }
  return result;
}

Typed Translator::accessGlobal(const std::vector<const Member*>& candidates, SourceLocation location) {
  const Member& global = resolver().resolved(*candidates.front());
  if (candidates.size() == 1) return access(global, {}, location);
  const bool listsDiffer = !global.list.empty() && global.list != candidates[1]->list;
  emitter_.error(location, "several globals are called '" + global.name + "'" +
                               (listsDiffer ? "; write " + global.list + "." + global.name : ""));
  return {};
}

Typed Translator::access(const Member& member, const Place& whole, SourceLocation location) {
  emitter_.adopt(member);
  Typed result;
  switch (member.home) {
    case Member::Home::Instance:
      result = use(whole.member(member), location);
      break;
    case Member::Home::Static:
    case Member::Home::Located:
      result = use(memory_.placeOf(emitter_, member), location);
      break;
    case Member::Home::External:
    case Member::Home::Owner:
      if (member.target) {
        result = access(resolver().resolved(*member.target), whole, location);
      } else {
        emitter_.refuse(location, "'" + member.name + "', which no VAR_GLOBAL declares,");
      }
      break;
    case Member::Home::Reference:
      result = accessReference(member, whole, location);
      break;
    case Member::Home::Payload:
      result = accessPin(member, whole, location);
      break;
  }
  if (result.place && member.readOnly) result.place->readOnly = true;
  return result;
}

Typed Translator::accessReference(const Member& member, const Place& whole, SourceLocation location) {
  for (const Frame* frame = frame_; frame; frame = frame->caller) {
    const auto bound = frame->references.find(&member);
    const bool isThatCall = frame->locals.first == whole.first && frame->locals.index == whole.index;
    if (bound != frame->references.end() && (isThatCall || !scan_)) return use(bound->second, location);
  }
  if (scan_) {
    emitter_.refuse(location, "the use of the VAR_IN_OUT '" + member.name + "' outside a call of its block");
    return {};
  }
  return use(frame_->references[&member] = allocateTemporary(emitter_, *member.type), location);
}

Typed Translator::accessPin(const Member& member, const Place& whole, SourceLocation location) {
  if (!network_) return {};
  const std::optional<Place> pin = network_->pinOf(whole, member);
  if (!pin) {
    emitter_.refuse(location, "a link block that is local to a function or method");
    return {};
  }
  if (!pin->type->isUnknown() || !network_->assumesDefaults()) return read(emitter_, *pin, location);
  // Nothing is ever sent through it, so it keeps its default.
  return {&types::literalType(), emitter_.zero(Type::real()), location, pin};
}

Typed Translator::use(const Place& place, SourceLocation location) {
  if (!place.type->is(TypeKind::Opaque)) return read(emitter_, place, location);
  emitter_.refuse(location, place.type->name);
  return {};
}

void Translator::reportUnknownName(const Expression& name, bool mayBeGlobal) {
  types::Declarations& declarations = resolver().declarations();
  if (frame_->self && resolver().findOperation(*frame_->self->type, text::folded(name.text)).pou) {
    return emitter_.error(name.location, "'" + name.text + "' must be called, as in " + name.text + "()");
  }
  if (declarations.findUserPou(name.text) || declarations.findType(name.text)) {
    return emitter_.error(name.location, "'" + name.text + "' is a type or POU, not a variable");
  }
  const std::string hint = declarations.suggest(name.text, [&] {
    std::vector<std::string> names = declarations.enumeratorNames();
    addMemberNames(names, frame_->pou);
    if (frame_->pou) addMemberNames(names, frame_->pou->owner);
    for (const Member* global : resolver().globals()) names.push_back(global->name);
    return names;
  });
  if (mayBeGlobal && declarations.mayLackGlobals(name.location)) {
    emitter_.problems.push_back(
        {types::Problem::Kind::Unverifiable, name.location,
         "'" + name.text +
             "' is not declared; if it is a global that the export left out, add its VAR_GLOBAL list" +
             hint});
  } else {
    emitter_.error(name.location, "unknown name '" + name.text + "'" + hint);
  }
}

void Translator::reportUnknownMember(const DataType& type, const syntax::Name& name) {
  types::Declarations& declarations = resolver().declarations();
  std::string hint =
      type.builtIn ? declarations.library().hintForPin(type.name, text::folded(name.text)) : "";
  if (hint.empty()) {
    hint = declarations.suggest(name.text, [&type] {
      std::vector<std::string> names;
      addMemberNames(names, &type);
      return names;
    });
  }
  emitter_.error(name.location, type.name + " has no member '" + name.text + "'" + hint);
}

}  // namespace plcmc::frontend::lower
