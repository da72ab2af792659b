#include "runtime/model/machine.hpp"

namespace plcmc {
namespace {

Word toStoredWord(const Variable& variable, Value value) {
  return variable.boxed() ? value.word() : value.toNative();
}

void storeInitialValues(const Spec& spec, Storage::Area area, std::vector<Word>& words) {
  for (const Variable& variable : spec.variables) {
    if (variable.storage.area != area) continue;
    for (std::size_t element = 0; element < variable.initial.size(); ++element) {
      words[variable.storage.offset + element] = toStoredWord(variable, variable.initial[element]);
    }
  }
}

}  // namespace

Machine::Machine(const Model& model, Settings settings)
    : model_(model),
      spec_(model.spec()),
      settings_(std::move(settings)),
      scratch_(spec_.layout.scratchWords) {
  storeInitialValues(spec_, Storage::Area::Scratch, scratch_);
  std::vector<Word> state = blankState();
  for (const auto& [parameter, value] : settings_.parameters) write(state.data(), parameter, value);
  if (spec_.setup) resume(spec_.setup, state.data());
}

std::vector<Word> Machine::blankState() const {
  std::vector<Word> state(spec_.layout.stateWords);
  storeInitialValues(spec_, Storage::Area::State, state);
  return state;
}

Value Machine::read(const Word* state, VarId id, std::uint32_t element) const {
  const Variable& variable = spec_.variables[id];
  if (variable.storage.area == Storage::Area::None) return {};
  const Word* area = variable.storage.area == Storage::Area::State ? state : scratch_.data();
  const Word word = area[variable.storage.offset + element];
  return variable.boxed() ? Value::fromWord(word) : Value::fromNative(word, variable.type);
}

void Machine::write(Word* state, VarId id, Value value, std::uint32_t element) {
  if (Word* first = words(state, id)) first[element] = toStoredWord(spec_.variables[id], value);
}

}  // namespace plcmc
