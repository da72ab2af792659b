#include "frontend/lower/lint.hpp"

#include <algorithm>

#include "frontend/lower/programs.hpp"
#include "frontend/lower/translator.hpp"
#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

/// A POU may run under any configuration, so of the globals that several have, it sees the first.
std::vector<types::GlobalDeclaration> globalsForAnyPlc(const types::Declarations& declarations) {
  std::vector<types::GlobalDeclaration> globals;
  std::set<std::string> configured;
  for (const types::GlobalDeclaration& global : declarations.globals()) {
    if (!global.configuration || configured.insert(text::folded(global.variable->name.text)).second)
      globals.push_back(global);
  }
  return globals;
}

class Linter {
 public:
  Linter(types::Declarations& declarations, Duration timeUnit)
      : declarations_(declarations),
        timeUnit_(timeUnit),
        resolver_(declarations, evaluateConstant, globalsForAnyPlc(declarations)) {}

  types::Problems run() {
    for (const syntax::File* file : declarations_.files()) {
      for (const syntax::TypeDeclaration& type : file->types) {
        attempt(resolver_, [&](Emitter& emitter, Memory&) { emitter.adopt(resolver_.typeOf(type)); });
      }
      for (const syntax::Pou& pou : file->pous) {
        if (pou.kind != syntax::Pou::Kind::Interface) checkPou(pou, nullptr, nullptr);
      }
    }
    checkGlobals();
    for (const ResourceRef& where : resourcesOf(declarations_)) checkResource(where);
    findRecursion();
    return std::move(problems_);
  }

 private:
  /// Runs a check on a module of its own.
  void attempt(types::Resolver& resolver, const std::function<void(Emitter&, Memory&)>& check) {
    ir::Module scratch;
    scratch.spec.timeUnit = timeUnit_;
    Emitter emitter(scratch);
    emitter.beginRoutine("lint");
    Memory memory(resolver, "");
    try {
      check(emitter, memory);
    } catch (const types::LimitExceeded& limit) {
      emitter.problems.push_back(types::errorAt(limit.location, limit.message));
    }
    std::set<std::string> refused;
    for (types::Problem& problem : emitter.problems) {
      const bool isRepeat =
          problem.kind == types::Problem::Kind::Unverifiable && !refused.insert(problem.message).second;
      if (!isRepeat) problems_.push_back(std::move(problem));
    }
  }

  void checkPou(const syntax::Pou& pou, const DataType* owner, const syntax::Pou* property) {
    const DataType* type = nullptr;
    if (pou.kind == syntax::Pou::Kind::Property) {
      for (const syntax::Pou& accessor : pou.members) checkPou(accessor, owner, &pou);
      return;
    }
    attempt(resolver_, [&](Emitter& emitter, Memory& memory) {
      type = &resolver_.typeOf(pou, owner, property);
      Translator translator(emitter, memory);
      translator.check(*type);
      calls_.insert(calls_.end(), translator.callSites().begin(), translator.callSites().end());
    });
    for (const syntax::Pou& member : pou.members) {
      if (type && !pou.damaged) checkPou(member, type, nullptr);
    }
  }

  void checkGlobals() {
    std::set<std::pair<std::string, std::string>> seen;
    for (const Member* global : resolver_.globals()) {
      attempt(resolver_, [&](Emitter& emitter, Memory&) {
        emitter.adopt(resolver_.resolved(*global));
        if (seen.emplace(text::folded(global->list), text::folded(global->name)).second) return;
        emitter.error(global->location, "the global '" + global->name + "' is already declared");
      });
    }
  }

  void checkResource(ResourceRef where) {
    types::Resolver resolver(declarations_, evaluateConstant, globalsOf(declarations_, where));
    attempt(resolver, [&](Emitter& emitter, Memory& memory) {
      intervalOf(resolver, *where.resource, emitter.problems);
      for (const ScheduledProgram& program : declarePlc(emitter, memory, where.resource, {})) {
        Translator(emitter, memory)
            .runProgram(program.instance, program.configured->arguments, program.location);
      }
    });
  }

  /// A depth-first search, with its own stack, for calls back into a POU that is under way.
  void findRecursion() {
    std::multimap<const DataType*, const CallSite*> callsFrom;
    for (const CallSite& call : calls_) callsFrom.emplace(call.caller, &call);
    std::map<const DataType*, bool> isUnderWay;
    for (const CallSite& root : calls_) {
      if (!isUnderWay.try_emplace(root.caller, true).second) continue;
      std::vector path = {std::pair(root.caller, callsFrom.equal_range(root.caller))};
      while (!path.empty()) {
        auto& [next, end] = path.back().second;
        if (next == end) {
          isUnderWay[path.back().first] = false;
          path.pop_back();
          continue;
        }
        const CallSite& call = *(next++)->second;
        const auto [state, isNew] = isUnderWay.try_emplace(call.callee, true);
        if (isNew) {
          path.emplace_back(call.callee, callsFrom.equal_range(call.callee));
        } else if (state->second) {
          problems_.push_back(
              types::refusalOf(call.location, "recursion ('" + call.callee->name + "' calls itself)"));
        }
      }
    }
  }

  types::Declarations& declarations_;
  Duration timeUnit_;
  types::Resolver resolver_;
  types::Problems problems_;
  std::vector<CallSite> calls_;
};

}  // namespace

types::Problems lintAll(types::Declarations& declarations, Duration timeUnit) {
  return Linter(declarations, timeUnit).run();
}

}  // namespace plcmc::frontend::lower
