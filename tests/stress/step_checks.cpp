#include "step_checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dice.hpp"
#include "ir/analysis/steps.hpp"
#include "ir/wording.hpp"

namespace plcmc::stress {
namespace {

constexpr int kStepsPerPlc = 40;

Value randomValue(Dice& dice, Type type) {
  if (type.isString()) return Value::string(dice.pick({"", "b"}));
  return Value::integer(dice.between(0, type.isBool() ? 1 : 3));
}

/// Plays the runtime's part at a stop.
void answer(Machine& machine, const Stop& stop, Word* state, Dice& dice) {
  const Spec& spec = machine.spec();
  for (const ChoiceId id : stop.choices) {
    const Choice& choice = spec.choices[id];
    const Value value = choice.options.empty()
                            ? randomValue(dice, spec.variables[choice.target].type)
                            : machine.read(state, choice.options[dice.below(choice.options.size())]);
    machine.write(state, choice.target, value, choice.element);
  }
  if (!stop.result) return;
  const bool resolves = stop.kind == StopKind::Resolve;
  machine.write(state, stop.result,
                resolves ? machine.read(state, stop.operand) : Value::boolean(dice.chance(80)));
}

StopId takeStep(Machine& machine, StopId from, std::vector<Word>& state, std::uint64_t seed) {
  Dice dice(seed);
  StopId at = from;
  do {
    answer(machine, machine.spec().stops[at], state.data(), dice);
    at = machine.resume(at, state.data());
  } while (!ir::startsStep(machine.spec().stops[at].kind));
  return at;
}

class StepWalk {
 public:
  StepWalk(const Model& model, const Model& twin, const Settings& settings, std::uint64_t seed)
      : spec_(model.spec()), machine_(model, settings), twin_(twin, settings), dice_(seed) {}

  void walk(const std::vector<ir::StepAccess>& steps, const Plc& plc) {
    std::vector<Word> state = machine_.blankState();
    std::vector<StopId> earlier;
    StopId at = plc.idle;
    for (int count = 0; count < kStepsPerPlc; ++count) {
      if (at == plc.idle) {
        earlier.clear();
        moveWorld(state, plc);
      }
      if (at == plc.idle || at == plc.finished) checkPacking(state);
      earlier.push_back(at);
      for (const StopId stop : earlier) checkFootprint(stop, spec_.stops[at]);
      at = checkStep(
          *std::find_if(steps.begin(), steps.end(), [at](const auto& step) { return step.from == at; }),
          state);
    }
  }

 private:
  void moveWorld(std::vector<Word>& state, const Plc& plc) {
    machine_.write(state.data(), plc.fault, Value());
    for (const PlantVariable& variable : spec_.plant.variables) {
      machine_.write(state.data(), variable.start, Value::fraction(dice_.between(-6, 6), 4));
    }
  }

  void checkFootprint(StopId earlier, const Stop& stop) const {
    const Footprint& ahead = spec_.stops[earlier].ahead;
    if (!waits(stop.kind)) return;
    const bool listed = ahead.tightestWindow <= stop.window.latest &&
                        (!usesLink(stop.kind) || ahead.usesLink[stop.link.index]) &&
                        (stop.kind != StopKind::Disconnect || ahead.disconnects[stop.link.index]) &&
                        (!stop.channel || ahead.usesChannel[stop.channel.index]);
    if (!listed)
      throw StepMismatch(
          fmt::format("stop {} does not foresee {}", earlier.index, ir::describe(spec_, stop)));
  }

  void checkPacking(const std::vector<Word>& state) const {
    std::vector<Word> packed(spec_.layout.packedWords);
    std::vector<Word> unpacked(state.size());
    twin_.model().pack(state.data(), packed.data());
    twin_.model().unpack(packed.data(), unpacked.data());
    forEachWord([&](VarId id, std::size_t word) {
      const bool stored = word >= spec_.layout.controlWords ||
                          (!spec_.layout.timed && spec_.variables[id].role != Role::Event);
      if (stored && unpacked[word] != state[word])
        throw StepMismatch("packing changes " + ir::nameOf(spec_, id));
    });
  }

  template <class Visit>
  void forEachWord(Visit&& visit) const {
    for (const VarId id : spec_.variables.ids()) {
      const Variable& variable = spec_.variables[id];
      if (variable.storage.area != Storage::Area::State) continue;
      for (std::size_t element = 0; element < variable.length; ++element)
        visit(id, variable.storage.offset + element);
    }
  }

  StopId checkStep(const ir::StepAccess& step, std::vector<Word>& state) {
    const auto lists = [](const std::vector<VarId>& set, VarId id) {
      return std::binary_search(set.begin(), set.end(), id);
    };
    const auto fail = [&](const std::string& what) {
      throw StepMismatch(fmt::format("the step from stop {} {}", step.from.index, what));
    };
    const std::vector<Word> before = state;
    std::vector<Word> twinned = state;
    std::vector<Word> disturbed = state;
    forEachWord([&](VarId id, std::size_t word) {
      if (lists(step.reads, id)) return;
      const Variable& variable = spec_.variables[id];
      disturbed[word] = state[word] != 0 || variable.type.isString() ? 0 : variable.boxed() ? Value::kOne : 1;
    });
    std::vector<Word> disturbedAfter = disturbed;

    const std::uint64_t seed = dice_.below(UINT32_MAX);
    const StopId next = takeStep(machine_, step.from, state, seed);
    if (takeStep(twin_, step.from, twinned, seed) != next) fail("ends at another stop in the other engine");
    if (takeStep(machine_, step.from, disturbedAfter, seed) != next)
      fail("branches on what it does not list");
    forEachWord([&](VarId id, std::size_t word) {
      if (twinned[word] != state[word]) fail("differs between the engines in " + ir::nameOf(spec_, id));
      const bool unchanged = state[word] == before[word];
      if (!unchanged && !lists(step.writes, id)) fail("writes " + ir::nameOf(spec_, id));
      if (disturbedAfter[word] != state[word] && !(unchanged && disturbedAfter[word] == disturbed[word])) {
        fail("computes " + ir::nameOf(spec_, id) + " from what it does not list");
      }
    });
    return next;
  }

  const Spec& spec_;
  Machine machine_;
  Machine twin_;
  Dice dice_;
};

}  // namespace

void checkSteps(const ir::Module& prepared, const Model& model, const Model& twin, const Settings& settings,
                std::uint64_t seed) {
  StepWalk walk(model, twin, settings, seed);
  for (const ir::Routine& routine : prepared.routines) {
    if (routine.plc) walk.walk(ir::stepsOf(prepared, routine), prepared.spec.plcs[routine.plc]);
  }
}

}  // namespace plcmc::stress
