#include "frontend/lower/programs.hpp"

#include <algorithm>

#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

const syntax::Task* taskOf(const syntax::Resource& resource, const syntax::ProgramInstance& program) {
  for (const syntax::Task& task : resource.tasks) {
    if (text::sameName(task.name.text, program.task.text)) return &task;
  }
  return nullptr;
}

/// By its own name, or else by that of its type.
const syntax::ProgramInstance* findInstance(Emitter& emitter, const syntax::Resource* resource,
                                            const NameAt& wanted) {
  if (!resource) return nullptr;
  std::vector<const syntax::ProgramInstance*> ofType;
  for (const syntax::ProgramInstance& program : resource->programs) {
    if (text::sameName(program.name.text, wanted.name)) return &program;
    if (text::sameName(program.type.text, wanted.name)) ofType.push_back(&program);
  }
  if (ofType.size() > 1) {
    emitter.error(wanted.location, "the CONFIGURATION has several instances of '" + wanted.name +
                                       "'; name one, such as '" + ofType[0]->name.text + "'");
  }
  return ofType.empty() ? nullptr : ofType[0];
}

void checkTasks(Emitter& emitter, const syntax::Resource& resource,
                const std::vector<ScheduledProgram>& programs) {
  std::optional<const syntax::Task*> first;
  for (const ScheduledProgram& program : programs) {
    if (!program.configured) continue;
    const syntax::Name& name = program.configured->task;
    const syntax::Task* task = taskOf(resource, *program.configured);
    if (!task && !name.text.empty()) {
      std::vector<std::string> names;
      for (const syntax::Task& other : resource.tasks) names.push_back(other.name.text);
      emitter.error(name.location, "unknown task '" + name.text + "'" + didYouMean(name.text, names));
    } else if (first && *first != task) {
      emitter.refuse(task ? task->name.location : program.location, "a PLC with several tasks");
    } else if (task && task->single) {
      emitter.refuse(task->name.location, "a task that an event starts (SINGLE)");
    }
    if (!first) first = task;
  }
}

const DataType* programType(Emitter& emitter, types::Resolver& resolver, const NameAt& name) {
  types::Declarations& declarations = resolver.declarations();
  const syntax::Pou* pou = declarations.findPou(name.name);
  if (pou && (pou->kind == syntax::Pou::Kind::Program || pou->kind == syntax::Pou::Kind::FunctionBlock)) {
    return &resolver.typeOf(*pou);
  }
  emitter.error(name.location,
                pou ? "'" + name.name + "' is not a PROGRAM or FUNCTION_BLOCK"
                    : "unknown program '" + name.name + "'" +
                          declarations.suggest(name.name, [&] { return declarations.pouNames(); }));
  return nullptr;
}

std::set<const Member*> boundBy(types::Resolver& resolver, const DataType& type,
                                const syntax::ProgramInstance* configured) {
  std::set<const Member*> bound;
  if (!configured) return bound;
  for (const syntax::Argument& argument : configured->arguments) {
    if (!argument.output) bound.insert(resolver.findMember(type, text::folded(argument.name.text)));
  }
  return bound;
}

bool isForAnotherPlc(const types::Declarations& declarations, const std::vector<std::string>& path) {
  for (const ResourceRef& where : resourcesOf(declarations)) {
    for (const syntax::ProgramInstance& program : where.resource->programs) {
      if (std::find(path.begin(), path.end(), text::folded(program.name.text)) != path.end()) return true;
    }
  }
  return false;
}

/// VAR_CONFIG: `Resource.Instance.variable AT address := value`.
void applySetting(Emitter& emitter, Memory& memory, const syntax::Resource* resource,
                  const std::vector<ScheduledProgram>& programs, const syntax::Variable& setting) {
  std::vector<std::string> path(1);
  for (const char letter : text::folded(setting.name.text)) {
    letter == '.' ? path.push_back("") : path.back().push_back(letter);
  }
  auto step = std::find(path.begin(), path.end() - 1, resource ? text::folded(resource->name.text) : "");
  step = step == path.end() - 1 ? path.begin() : step + 1;
  const auto program = std::find_if(programs.begin(), programs.end(), [&](const ScheduledProgram& one) {
    return text::sameName(one.configured ? one.configured->name.text : one.instance.name, *step);
  });
  if (program == programs.end()) {
    if (!isForAnotherPlc(memory.resolver().declarations(), path)) {
      emitter.error(setting.name.location,
                    "'" + setting.name.text + "' is not in a program of a CONFIGURATION");
    }
    return;
  }

  Place place = program->instance.place;
  while (++step != path.end()) {
    const Member* member = memory.resolver().findMember(*place.type, *step);
    if (!member || member->home != Member::Home::Instance) {
      return emitter.error(setting.name.location, "VAR_CONFIG cannot set '" + setting.name.text + "'");
    }
    place = place.member(*member);
  }
  if (!setting.address.text.empty()) memory.assignAddress(emitter, place, setting.address);
  Image image = place.type->initial;
  if (!setting.initial) return;
  if (!memory.resolver().initialise(image, *place.type, *setting.initial, nullptr, emitter.problems)) {
    return emitter.error(setting.initial->location,
                         "this cannot be the initial value of '" + setting.name.text + "'");
  }
  for (std::size_t leaf = 0; leaf < image.size(); ++leaf)
    emitter.spec().variables[place.leaf(leaf)].initial = image[leaf];
}

/// Declares the addresses, and the programs, that the PLC's code may name. They can be inputs, so they must
/// exist before any code is lowered. It goes by names alone, so it may find too many, but never too few.
class MentionFinder {
 public:
  MentionFinder(Emitter& emitter, Memory& memory)
      : emitter_(emitter), memory_(memory), resolver_(memory.resolver()) {}

  void follow(const ScheduledProgram& program) {
    // What is wrong with them is reported if code that runs uses them.
    const Scoped quiet(emitter_.problems, types::Problems());
    reach(program.instance.place.type);
    for (std::size_t next = 0; program.configured && next < program.configured->arguments.size(); ++next) {
      types::visitExpressions(program.configured->arguments[next].value,
                              [this](const auto& part) { visit(part, {}); });
    }
    while (!open_.empty()) {
      const DataType& type = *open_.back();
      open_.pop_back();
      reach(type.element);
      reach(type.base);
      for (const Member* member : type.members) reach(resolver_.resolved(*member).type);
      if (type.pou && !type.builtIn) search(type);
    }
  }

 private:
  void reach(const DataType* type) {
    if (type && !type->isScalar() && seen_.insert(type).second) open_.push_back(type);
  }

  void search(const DataType& type) {
    for (const Member* member : type.members) {
      if (member->home == Member::Home::Located) memory_.placeOf(emitter_, *member);
    }
    if (type.owner) return;
    std::set<std::string> locals;
    for (const auto& [name, member] : type.byName) locals.insert(name);
    for (const syntax::Pou& operation : type.pou->members) {
      locals.insert(text::folded(operation.name.text));
      for (const syntax::Variable& variable : operation.variables)
        locals.insert(text::folded(variable.name.text));
      if (operation.kind == syntax::Pou::Kind::Method) reach(&resolver_.typeOf(operation, &type));
    }
    types::visitExpressions(*type.pou, [&](const syntax::Expression& part) { visit(part, locals); });
  }

  void visit(const syntax::Expression& part, const std::set<std::string>& locals) {
    using Kind = syntax::Expression::Kind;
    if (part.kind == Kind::Address) memory_.placeAt(emitter_, {part.text, part.location});
    if (part.kind != Kind::Name && part.kind != Kind::Member) return;
    const std::string key = text::folded(part.text);
    const std::vector<const Member*> globals = resolver_.findGlobals(key);
    for (const Member* global : globals) reach(global->type);
    const syntax::Pou* pou = resolver_.declarations().findUserPou(key);
    if (pou && pou->kind == syntax::Pou::Kind::Function) reach(&resolver_.typeOf(*pou));
    const bool isHidden = part.kind == Kind::Member || locals.contains(key) || !globals.empty() ||
                          !resolver_.declarations().enumsWith(key).empty();
    if (!pou || pou->kind != syntax::Pou::Kind::Program || isHidden) return;
    reach(&resolver_.typeOf(*pou));
    memory_.programOf(emitter_, resolver_.typeOf(*pou));
  }

  Emitter& emitter_;
  Memory& memory_;
  types::Resolver& resolver_;
  std::set<const DataType*> seen_;
  std::vector<const DataType*> open_;
};

}  // namespace

std::vector<ResourceRef> resourcesOf(const types::Declarations& declarations) {
  std::vector<ResourceRef> all;
  for (const syntax::File* file : declarations.files()) {
    for (const syntax::Configuration& configuration : file->configurations) {
      for (const syntax::Resource& resource : configuration.resources)
        all.push_back({&configuration, &resource});
    }
  }
  return all;
}

std::vector<types::GlobalDeclaration> globalsOf(const types::Declarations& declarations, ResourceRef where) {
  std::vector<types::GlobalDeclaration> globals = declarations.globals();
  std::erase_if(globals, [where](const types::GlobalDeclaration& global) {
    return where.resource && ((global.configuration && global.configuration != where.configuration) ||
                              (global.resource && global.resource != where.resource));
  });
  return globals;
}

std::optional<Duration> intervalOf(types::Resolver& resolver, const syntax::Resource& resource,
                                   types::Problems& problems) {
  const syntax::Task* task = resource.programs.empty() ? nullptr : taskOf(resource, resource.programs[0]);
  if (!task || !task->interval) return std::nullopt;
  Image image(1);
  if (!resolver.initialise(image, types::timeType(), *task->interval, nullptr, problems)) return std::nullopt;
  const Duration interval{image[0][0].toInteger().value_or(0)};
  return interval > Duration() && interval < Duration::forever() ? std::optional(interval) : std::nullopt;
}

std::vector<ScheduledProgram> declarePlc(Emitter& emitter, Memory& memory, const syntax::Resource* resource,
                                         std::vector<NameAt> wanted) {
  types::Resolver& resolver = memory.resolver();
  memory.declareGlobals(emitter);
  if (wanted.empty() && resource) {
    for (const syntax::ProgramInstance& program : resource->programs)
      wanted.push_back({program.name.text, program.name.location});
  }
  std::vector<ScheduledProgram> programs;
  std::set<std::string> names;
  for (const NameAt& name : wanted) {
    const syntax::ProgramInstance* configured = findInstance(emitter, resource, name);
    const DataType* type = programType(
        emitter, resolver, configured ? NameAt{configured->type.text, configured->type.location} : name);
    if (!type) continue;
    const bool isCalledByInstance = configured && text::sameName(configured->name.text, name.name);
    const std::string& instance = isCalledByInstance ? configured->name.text : type->name;
    if (!names.insert(text::folded(instance)).second) {
      emitter.error(name.location, "'" + instance + "' is listed twice");
      continue;
    }
    emitter.location = configured ? configured->name.location : type->origin;
    programs.push_back({memory.addProgram(emitter, *type, instance, boundBy(resolver, *type, configured)),
                        configured, emitter.location});
  }
  if (resource) checkTasks(emitter, *resource, programs);

  for (const syntax::File* file : resolver.declarations().files()) {
    for (const syntax::Variable& setting : file->instanceSettings)
      applySetting(emitter, memory, resource, programs, setting);
  }
  MentionFinder finder(emitter, memory);
  for (const ScheduledProgram& program : programs) finder.follow(program);
  memory.seal();
  return programs;
}

}  // namespace plcmc::frontend::lower
