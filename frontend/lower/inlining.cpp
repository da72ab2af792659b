#include <algorithm>

#include "frontend/lower/conversions.hpp"
#include "frontend/lower/operators.hpp"
#include "frontend/lower/translator.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

using syntax::Section;

/// After so many problems, calls are no longer followed, since each copy would repeat them.
constexpr std::size_t kMostProblemsToInline = 2'000;

/// A call takes about as long to compile as this many operands.
constexpr std::uint64_t kWorkOfCall = 16;

/// The variables of a block or program are its instance's; those of the others last for one call.
bool hasInstance(const DataType& pou) {
  return pou.isPou(syntax::Pou::Kind::FunctionBlock) || pou.isPou(syntax::Pou::Kind::Program);
}

bool takesValueIn(const Member& member) {
  return member.section == Section::Input || member.section == Section::InOut;
}

/// The outputs count only if there are more arguments than inputs.
std::vector<const Member*> positionalParameters(const DataType& pou, std::size_t arguments) {
  const auto inputs = std::count_if(pou.members.begin(), pou.members.end(),
                                    [](const Member* member) { return takesValueIn(*member); });
  const bool withOutputs = arguments > static_cast<std::size_t>(inputs);
  std::vector<const Member*> parameters;
  std::copy_if(pou.members.begin(), pou.members.end(), std::back_inserter(parameters),
               [&](const Member* member) {
                 return takesValueIn(*member) || (withOutputs && member->section == Section::Output);
               });
  return parameters;
}

/// EN, where the POU has no variable of that name.
const syntax::Argument* implicitEnable(const DataType& pou, const std::vector<syntax::Argument>& arguments) {
  for (const syntax::Argument& argument : arguments) {
    if (!argument.output && text::sameName(argument.name.text, "EN") && !pou.byName.contains("EN"))
      return &argument;
  }
  return nullptr;
}

const Member* implicitEno(const DataType& pou) {
  const auto found = pou.byName.find("ENO");
  return found != pou.byName.end() && !found->second->declaration ? found->second : nullptr;
}

bool canBeReferredToAs(const DataType& actual, const DataType& formal) {
  if (formal.is(TypeKind::Array) && actual.is(TypeKind::Array) && formal.dimensions.empty()) {
    return sameType(*actual.element, *formal.element);
  }
  if (actual.isInteger() && formal.isInteger() && !formal.subrange) return actual.scalar == formal.scalar;
  return (actual.is(TypeKind::String) && formal.is(TypeKind::String)) || derivesFrom(actual, formal);
}

}  // namespace

bool Translator::inlines() const {
  return scan_ && !emitter_.inDeadCode &&
         (emitter_.problems.size() < kMostProblemsToInline || !emitter_.hasFailed());
}

void Translator::runProgram(const ProgramInstance& program, const Arguments& arguments,
                            SourceLocation location) {
  emitter_.location = location;
  if (!program.place.type->isUnknown())
    invoke({program.place.type, program.place, program.ownReferences}, arguments, location);
}

void Translator::check(const DataType& pou) {
  emitter_.location = pou.origin;
  emitter_.adopt(pou);
  for (const Member* member : pou.members) emitter_.adopt(resolver().resolved(*member));
  Frame frame{.pou = &pou, .locals = allocateTemporary(emitter_, pou), .caller = frame_};
  if (pou.owner) frame.self = allocateTemporary(emitter_, *pou.owner);
  if (hasInstance(pou)) frame.self = frame.locals;
  if (!pou.pou->damaged) runBody(frame);
}

Typed Translator::invoke(const Callee& callee, const Arguments& arguments, SourceLocation location,
                         const Typed* propertyValue) {
  if (!callee.pou) return {};
  const DataType& pou = *callee.pou;
  const Scoped at(emitter_.location, emitter_.inLibrary ? emitter_.location : location);
  emitter_.adopt(pou);
  emitter_.spendWork(kWorkOfCall + pou.members.size());
  if (callee.self && callee.self->constant) emitter_.error(location, "a constant instance cannot be called");
  if (!pou.complete) return {};
  secureHeld();

  Frame frame{.pou = &pou,
              .locals = hasInstance(pou) ? *callee.self : allocateTemporary(emitter_, pou),
              .self = callee.self,
              .references = callee.references,
              .caller = frame_,
              .depth = frame_->depth + 1};
  const syntax::Argument* enable = implicitEnable(pou, arguments);
  const ExprId isEnabled = enable ? emitter_.let(condition(enable->value)) : emitter_.boolean(true);
  const std::vector<Passed> passed = match(pou, arguments, location);
  for (const Passed& one : passed) passIn(frame, one);
  completeArguments(frame, passed, location);
  if (propertyValue) store(emitter_, frame.locals.member(*pou.result), *propertyValue);

  const Member* eno = implicitEno(pou);
  if (eno) write(emitter_, frame.locals.member(*eno), isEnabled);
  const auto run = [&] {
    inlineBody(frame, location);
    for (const Passed& one : passed) {
      if (one.parameter != eno) passOut(frame, one);
    }
  };
  enable ? emitter_.when(isEnabled, run) : run();
  for (const Passed& one : passed) {
    if (one.parameter == eno) passOut(frame, one);
  }
  if (!pou.result || propertyValue) return {};
  Place result = frame.locals.member(*pou.result);
  result.readOnly = true;
  return use(result, location);
}

std::vector<Translator::Passed> Translator::match(const DataType& pou, const Arguments& arguments,
                                                  SourceLocation location) {
  const auto positional = static_cast<std::size_t>(
      std::count_if(arguments.begin(), arguments.end(),
                    [](const syntax::Argument& argument) { return argument.name.text.empty(); }));
  const std::vector<const Member*> inOrder =
      positional > 0 ? positionalParameters(pou, positional) : std::vector<const Member*>();
  const syntax::Argument* enable = implicitEnable(pou, arguments);
  std::vector<Passed> passed;
  std::set<const Member*> seen;
  std::size_t next = 0;
  for (const syntax::Argument& argument : arguments) {
    if (&argument == enable) continue;
    const bool isNamed = !argument.name.text.empty();
    const SourceLocation where = isNamed ? argument.name.location : argument.value.location;
    const Member* parameter = isNamed ? resolver().findMember(pou, text::folded(argument.name.text))
                              : next < inOrder.size() ? &resolver().resolved(*inOrder[next++])
                                                      : nullptr;
    const bool isOutput = parameter && (parameter->section == Section::Output ||
                                        parameter == implicitEno(pou) || parameter == pou.result);
    if (!parameter && !isNamed) {
      emitter_.error(where, "too many arguments for " + pou.name);
    } else if (!parameter || (parameter->hidden && !isOutput)) {
      reportUnknownMember(pou, argument.name);
    } else if (!isOutput && !takesValueIn(*parameter)) {
      emitter_.error(where, "'" + parameter->name + "' is not an input or output of " + pou.name);
    } else if (isNamed && isOutput != argument.output &&
               !(isOutput && parameter->home == Member::Home::Payload)) {
      emitter_.error(where, "'" + parameter->name +
                                (isOutput ? "' is an output; write '=>'" : "' is an input; write ':='"));
    } else if (!seen.insert(parameter).second) {
      emitter_.error(where, "'" + parameter->name + "' is given twice");
    } else {
      passed.push_back({parameter, &argument});
    }
  }
  if (hasInstance(pou) || positional != arguments.size()) return passed;
  for (const Member* parameter : positionalParameters(pou, 0)) {
    if (seen.contains(parameter) || parameter->declaration->initial ||
        parameter->home == Member::Home::Reference)
      continue;
    emitter_.error(location, pou.name + " needs a value for '" + parameter->name + "'");
    break;
  }
  return passed;
}

void Translator::passIn(Frame& frame, const Passed& passed) {
  const Member& parameter = *passed.parameter;
  const Expression& written = passed.argument->value;
  if (!takesValueIn(parameter)) return;
  if (parameter.home == Member::Home::Reference) return passReference(frame, parameter, written);
  const Typed value = evaluate(written, parameter.home == Member::Home::Payload ? nullptr : parameter.type);
  const Typed input = access(parameter, frame.locals, written.location);
  if (!input.place) return;
  if (!frame.pou->builtIn || !parameter.type->isScalar() || !scan_) return assign({*input.place}, value);

  const ExprId converted = coerce(emitter_, value, *parameter.type);
  if (!converted) return;
  write(emitter_, *input.place, converted);
  const bool isText = parameter.type->is(TypeKind::String);
  if (hasInstance(*frame.pou) && (isText || emitter_.constantOf(converted)))
    frame.given[&parameter] = converted;
}

void Translator::passReference(Frame& frame, const Member& parameter, const Expression& written) {
  const DataType& formal = *parameter.type;
  const Typed value = evaluate(written, &formal);
  Place& place = frame.references[&parameter] = Place();
  emitter_.adopt(parameter);
  if (formal.is(TypeKind::Opaque)) return emitter_.refuse(written.location, formal.name);
  if (value.isUnknown() || formal.isUnknown()) return;

  const bool isVariable =
      value.place && !value.type->isLiteral() && (parameter.readOnly || !value.place->readOnly);
  if (isVariable && canBeReferredToAs(*value.type, formal)) {
    place = *value.place;
    // The callee subscripts by its own bounds, and computes in its own type.
    const bool keepsOwn = value.type->subrange || formal.hasMembers() || formal.is(TypeKind::String) ||
                          (formal.is(TypeKind::Array) && formal.dimensions.empty());
    if (!keepsOwn) place.type = &formal;
  } else if (parameter.readOnly && formal.isScalar()) {
    place = allocateTemporary(emitter_, formal);
    store(emitter_, place, value);
  } else {
    emitter_.error(written.location, "the VAR_IN_OUT '" + parameter.name + "' needs a variable of type " +
                                         formal.name + (isVariable ? ", not " + value.type->name : ""));
  }
}

/// Gives what the call leaves out its default, where that does not stay from the last call.
void Translator::completeArguments(Frame& frame, const std::vector<Passed>& passed, SourceLocation location) {
  std::set<const Member*> given;
  for (const Passed& one : passed) given.insert(one.parameter);
  for (const Member* member : frame.pou->members) {
    if (member->home == Member::Home::Reference && !frame.references.contains(member)) {
      emitter_.error(location,
                     frame.pou->name + " needs a variable for its VAR_IN_OUT '" + member->name + "'");
      frame.references[member] = Place();
    }
    const bool isPassedIn = takesValueIn(*member) && given.contains(member);
    if (hasInstance(*frame.pou) || member->home != Member::Home::Instance || isPassedIn || !inlines())
      continue;
    reset(emitter_, frame.locals.member(*member), member->initial);
    if (member->initialisedByCode && takesValueIn(*member)) {
      emitter_.refuse(location,
                      "a call that leaves out '" + member->name + "', whose default is not constant,");
    }
  }
}

void Translator::passOut(Frame& frame, const Passed& passed) {
  const Member& parameter = *passed.parameter;
  const syntax::Argument& argument = *passed.argument;
  if (takesValueIn(parameter)) return;
  const auto copyOut = [&] {
    assignOutput(argument, access(parameter, frame.locals, argument.value.location));
  };
  if (parameter.home != Member::Home::Payload || argument.output) return copyOut();

  // IEC 61131-5 passes RD_1 as an in-out, which only new data overwrites.
  const Member& isNew = *resolver().findMember(*frame.pou, "NDR");
  emitter_.when(access(isNew, frame.locals, argument.value.location).value, copyOut);
}

void Translator::assignOutput(const syntax::Argument& argument, Typed value) {
  value.location = argument.value.location;
  if (argument.negated) value = applyUnary(emitter_, {syntax::Operator::Not, value.location}, value);
  const Held held(*this, {&value, 1});
  const Target target = evaluateTarget(argument.value);
  assign(target, value);
}

void Translator::inlineBody(Frame& frame, SourceLocation location) {
  const DataType& pou = *frame.pou;
  if (!scan_ && frame_->pou) callSites_.push_back({frame_->pou, &pou, location});
  if (!inlines()) return;
  for (const Frame* active = frame_; active; active = active->caller) {
    if (active->pou != &pou || (frame.self && frame.self->first != active->self->first)) continue;
    return emitter_.refuse(location, "recursion ('" + pou.name + "' calls itself)");
  }
  if (frame.depth > kMaxCallDepth) {
    throw types::LimitExceeded{location,
                               "calls nest deeper than the limit of " + std::to_string(kMaxCallDepth)};
  }
  if (pou.pou->damaged) return emitter_.error(location, "'" + pou.name + "' has a syntax error");
  runBody(frame);
}

void Translator::runBody(Frame& frame) {
  const DataType& pou = *frame.pou;
  bool isFromOutside = frame.self.has_value();
  for (const Frame* active = frame_; active && isFromOutside; active = active->caller) {
    isFromOutside = !active->self || !active->self->isSameAs(*frame.self);
  }
  const Scoped current(frame_, &frame);
  const Scoped at(emitter_.location, emitter_.location);
  const Scoped library(emitter_.inLibrary, pou.builtIn);
  const Scoped overflow(emitter_.checkOverflow, emitter_.checkOverflow && !pou.builtIn);
  if (!hasInstance(pou)) prepareLocals(pou, frame.locals);
  if (isFromOutside) prepareLocals(*frame.self->type, *frame.self);
  frame.exit = emitter_.newBlock();
  lowerBlock(pou.pou->body);
  emitter_.start(frame.exit);
}

/// What happens as a body starts: VAR_TEMPs are renewed, computed initial values are set, edges are found.
void Translator::prepareLocals(const DataType& pou, const Place& locals) {
  for (const Member* member : pou.members) {
    if (member->home != Member::Home::Instance) continue;
    const Place place = locals.member(*member);
    if (member->initialisedByCode && !takesValueIn(*member)) {
      store(emitter_, place, evaluate(*member->declaration->initial, member->type));
    } else if (member->section == Section::Temp && hasInstance(pou)) {
      reset(emitter_, place, member->initial);
    }
    if (!member->edge || !hasInstance(*frame_->pou)) continue;
    const ExprId now = read(emitter_, place, {}).value;
    const ExprId before = read(emitter_, locals.member(*member->previous), {}).value;
    const bool rises = member->declaration->edge == syntax::Variable::Edge::Rising;
    write(emitter_, locals.member(*member->edge),
          rises ? emitter_.both(now, emitter_.negation(before))
                : emitter_.both(before, emitter_.negation(now)));
    write(emitter_, locals.member(*member->previous), now);
  }
}

}  // namespace plcmc::frontend::lower
