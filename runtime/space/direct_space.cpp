// Without waits there is nothing to interleave: each due PLC runs its whole scan at the boundary. This is
// the tight loop for models whose cost is the sheer number of their states.

#include <algorithm>
#include <cstring>

#include "runtime/space/key_format.hpp"
#include "runtime/space/space.hpp"

namespace plcmc {
namespace {

/// Every combination of a scan's inputs, ready to be copied into the state.
struct InputTable {
  static constexpr std::size_t kMostRows = 4096;

  StopId stop;
  std::vector<std::uint32_t> offsets;
  std::vector<Word> cells;  // row by row
  std::size_t rows = 1;
};

/// Empty unless the PLC chooses at one place only, and from options that are the same in every state.
std::optional<InputTable> tabulateInputs(Machine& machine, const Plc& plc) {
  const Spec& spec = machine.spec();
  InputTable table;
  for (const StopId id : spec.stops.ids()) {
    const Stop& stop = spec.stops[id];
    if (stop.kind != StopKind::Choose || !stop.reachable || stop.routine != spec.stops[plc.idle].routine)
      continue;
    if (std::exchange(table.stop, id)) return std::nullopt;
  }
  if (!table.stop) return std::nullopt;

  std::vector<std::vector<Word>> columns;
  for (const ChoiceId id : spec.stops[table.stop].choices) {
    const Choice& choice = spec.choices[id];
    const Variable& target = spec.variables[choice.target];
    if (target.storage.area != Storage::Area::State) continue;
    table.rows *= choice.options.size();
    if (table.rows == 0 || table.rows > InputTable::kMostRows) return std::nullopt;
    table.offsets.push_back(target.storage.offset + choice.element);
    std::vector<Word>& column = columns.emplace_back();
    for (const Operand& option : choice.options) {
      if (option.variable && spec.variables[option.variable].role != Role::Parameter) return std::nullopt;
      const Value value = machine.read(nullptr, option);
      column.push_back(target.boxed() ? value.word() : value.toNative());
    }
  }
  for (std::size_t row = 0; row < table.rows; ++row) {
    std::size_t rest = row;
    for (const std::vector<Word>& column : columns) {
      table.cells.push_back(column[rest % column.size()]);
      rest /= column.size();
    }
  }
  return table;
}

/// The states of this loop are padded to whole blocks, so that a short one is copied without a call.
constexpr std::size_t kBlockWords = 8;
constexpr std::size_t kMostInlineWords = 64;

inline void copyPadded(Word* to, const Word* from, std::size_t words) {
  if (words > kMostInlineWords) {
    std::memcpy(to, from, words * sizeof(Word));
    return;
  }
  for (std::size_t word = 0; word < words; word += kBlockWords) {
    std::memcpy(to + word, from + word, kBlockWords * sizeof(Word));
    asm volatile("");  // or the compiler makes the loop a call again
  }
}

class DirectExpander final : public Expander {
 public:
  DirectExpander(const Problem& problem, Space& space, const KeyFormat& keys)
      : Expander(problem, space),
        keys_(keys),
        machine_(stepper_.context().machine),
        sensed_(memory_.size() + kBlockWords) {
    for (const Plc& plc : spec_.plcs)
      scanners_.add({tabulateInputs(machine_, plc), sensed_, sensed_, nullptr});
    for (const Variable& variable : spec_.variables) {
      if (variable.storage.area != Storage::Area::State) continue;
      movesPlant_ = movesPlant_ || variable.role == Role::Plant;
      if (variable.role == Role::Published) publishers_.add(variable.owner);
    }
  }

 private:
  /// Its own for each PLC, since their scans nest.
  struct Scanner {
    std::optional<InputTable> inputs;
    std::vector<Word> branch;
    std::vector<Word> pathEnd;
    std::unique_ptr<PathRunner> paths;
  };

  bool load(const Word* key) override {
    // Choosing the free variables works in place, and may leave words behind that the key does not have.
    if (spec_.boundary) std::ranges::fill(memory_, 0);
    problem_.model.unpack(key, memory_.data());
    return true;
  }

  void cross(const Word* opened, Value constraint, const Leg& leg) override {
    leg_ = &leg;
    firstSibling_ = batch.words().size();
    // With nothing to publish there is no code between the end of a scan and the next.
    publishing_ = {};
    for (const PlcId plc : PlcSet{plan_->ending.bits & publishers_.bits}) {
      if (spec_.plcs[plc].offset <= plan_->now) publishing_.add(plc);
    }
    std::copy_n(opened, memory_.size(), sensed_.data());
    for (const PlcId plc : plan_->starting) machine_.resume(spec_.plcs[plc].idle, sensed_.data());
    if (leg.stores && movesPlant_)
      stepper_.plant().advance(sensed_.data(), plan_->next - plan_->now, constraint);
    scan(plan_->starting, sensed_.data());
  }

  void scan(PlcSet due, Word* memory) {
    if (due.empty()) return finish(memory);
    const PlcId plc = *due.begin();
    const PlcSet rest = due.without(PlcSet::of(plc));
    const StopId at = machine_.resume(spec_.plcs[plc].sensed, memory);
    Scanner& scanner = scanners_[plc];
    if (!scanner.inputs || at != scanner.inputs->stop) return goOn(plc, at, rest, memory);

    const InputTable& inputs = *scanner.inputs;
    const StopId finished = spec_.plcs[plc].finished;
    const Word* cell = inputs.cells.data();
    for (std::size_t left = inputs.rows; left-- > 0;) {
      Word* const branch = left == 0 ? memory : scanner.branch.data();
      if (left != 0) copyPadded(branch, memory, memory_.size());
      for (const std::uint32_t offset : inputs.offsets) branch[offset] = *cell++;
      const StopId end = machine_.resume(at, branch);
      if (end == finished && rest.empty()) {
        finish(branch);
      } else {
        goOn(plc, end, rest, branch);
      }
    }
  }

  [[gnu::noinline]] void goOn(PlcId plc, StopId at, PlcSet rest, Word* memory) {
    problem_.watchdog.throwIfStopped();
    if (at == spec_.plcs[plc].finished) return scan(rest, memory);
    Scanner& scanner = scanners_[plc];
    if (!scanner.paths) scanner.paths = std::make_unique<PathRunner>(stepper_.context());
    for (const Path& path : scanner.paths->run(memory, at, constraint_, {})) {
      std::ranges::copy(path.memory, scanner.pathEnd.begin());
      scan(rest, scanner.pathEnd.data());
    }
  }

  [[gnu::always_inline]] void finish(Word* memory) {
    if ((stepper_.hasEvents(memory) || wantsSurvivor(*leg_)) && !passes(memory)) return;
    if (!leg_->stores) return;
    for (const PlcId plc : publishing_) machine_.resume(spec_.plcs[plc].finished, memory);
    ++stats.transitions;
    keys_.pack(memory, plan_->nextPhase, batch.append(successorOrigin_));
    dropIfRepeated();
  }

  /// An input that the code ignores in this state repeats a successor, which is cheaper to see here than
  /// in the store.
  void dropIfRepeated() {
    constexpr std::size_t kSiblingsCompared = 4;
    const std::span<Word> records = batch.words();
    const std::size_t stride = keys_.words() + 1;
    const std::size_t last = records.size() - stride;
    bool repeated = false;
    for (std::size_t back = std::min(last - firstSibling_, kSiblingsCompared * stride); back > 0;
         back -= stride) {
      Word difference = records[last - back] ^ records[last];
      for (std::size_t word = 1; word + 1 < stride; ++word)
        difference |= records[last - back + word] ^ records[last + word];
      repeated |= difference == 0;
    }
    batch.truncate(last + (repeated ? 0 : stride));
  }

  /// Returns false on a fault.
  [[gnu::noinline]] bool passes(Word* memory) {
    const Events events = stepper_.takeEvents(memory);
    judge(events, constraint_, *leg_, [] { return true; });
    return !events.faulted;
  }

  const KeyFormat& keys_;
  Machine& machine_;
  std::vector<Word> sensed_;
  Table<PlcId, Scanner> scanners_;
  bool movesPlant_ = false;
  PlcSet publishers_;

  // Of the crossing under way.
  const Leg* leg_ = nullptr;
  PlcSet publishing_;
  std::size_t firstSibling_ = 0;  // in the batch
};

class DirectSpace final : public Space {
 public:
  explicit DirectSpace(const Problem& problem) : problem_(problem), keys_(problem, 0) {}

  std::size_t keyWords() const override { return keys_.words(); }
  std::unique_ptr<Expander> makeExpander() override {
    return std::make_unique<DirectExpander>(problem_, *this, keys_);
  }

  void encode(const State& state, Duration now, Word* key) override {
    keys_.pack(state.memory.data(), problem_.schedule.phase(now), key);
  }

  State decode(const Word* key, Duration now) const override {
    const Spec& spec = problem_.spec;
    State state{std::vector<Word>(spec.layout.stateWords), {}, problem_.mailboxes.emptyNetwork()};
    problem_.model.unpack(key, state.memory.data());
    const PlcSet due = problem_.schedule.due(now);
    for (const PlcId id : spec.plcs.ids()) {
      const Plc& plc = spec.plcs[id];
      state.at.add(due.has(id) || now < plc.offset ? plc.idle : plc.finished);
    }
    return state;
  }

  std::uint64_t fingerprint(const Word* key) const override { return keys_.fingerprint(key); }
  void write(const Word* key, ByteWriter& out) const override { keys_.write(key, out); }
  void read(ByteReader& in, Word* key) override { keys_.read(in, key); }

 private:
  const Problem& problem_;
  KeyFormat keys_;
};

}  // namespace

std::unique_ptr<Space> makeDirectSpace(const Problem& problem) {
  return std::make_unique<DirectSpace>(problem);
}

}  // namespace plcmc
