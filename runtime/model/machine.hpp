#pragma once

#include <utility>
#include <vector>

#include "runtime/model/model.hpp"

namespace plcmc {

/// What can differ between two searches of one compiled model.
struct Settings {
  /// Replaces the initial values of Parameter variables, the loop limit among them.
  std::vector<std::pair<VarId, Value>> parameters;
  unsigned precisionBits = 128;    ///< of enclosures
  std::uint64_t solverEffort = 0;  ///< see Solver
};

/// One thread's handle on a model: it owns the scratch words, and reads variables as Values.
class Machine {
 public:
  Machine(const Model& model, Settings settings);

  const Model& model() const { return model_; }
  const Spec& spec() const { return spec_; }
  const Settings& settings() const { return settings_; }

  /// Every variable at its declared initial value; the `initial` routine has not run.
  std::vector<Word> blankState() const;

  StopId resume(StopId from, Word* state) { return model_.resume(from, state, scratch_.data()); }

  Word* scratch() { return scratch_.data(); }

  /// Null if the variable has no storage.
  Word* words(Word* state, VarId id) {
    const Storage& storage = spec_.variables[id].storage;
    if (storage.area == Storage::Area::None) return nullptr;
    return (storage.area == Storage::Area::State ? state : scratch_.data()) + storage.offset;
  }

  /// A variable without storage reads as 0 and ignores writes.
  Value read(const Word* state, VarId id, std::uint32_t element = 0) const;
  Value read(const Word* state, const Operand& operand) const {
    return operand.variable ? read(state, operand.variable) : operand.constant;
  }
  void write(Word* state, VarId id, Value value, std::uint32_t element = 0);

 private:
  const Model& model_;
  const Spec& spec_;
  Settings settings_;
  std::vector<Word> scratch_;
};

}  // namespace plcmc
