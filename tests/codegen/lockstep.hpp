#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "codegen/jit.hpp"
#include "ir/interpreter.hpp"
#include "ir/verifier.hpp"

namespace plcmc::codegen {

/// Runs compiled code and the interpreter side by side, and throws where they differ.
class Lockstep final : public Model {
 public:
  Lockstep(const ir::Module& prepared, std::unique_ptr<Model> compiled)
      : compiled_(std::move(compiled)), interpreted_(ir::interpret(prepared)) {
    ir::verifyPrepared(prepared);
  }
  Lockstep(const ir::Module& prepared, Effort effort) : Lockstep(prepared, compile(prepared, effort)) {}

  const Spec& spec() const override { return compiled_->spec(); }

  StopId resume(StopId from, Word* state, Word* scratch) const override {
    std::vector<Word> rightState(state, state + spec().layout.stateWords);
    std::vector<Word> rightScratch(scratch, scratch + spec().layout.scratchWords);
    const StopId right = interpreted_->resume(from, rightState.data(), rightScratch.data());
    require(compiled_->resume(from, state, scratch) == right, "the next stop");
    require(std::equal(rightState.begin(), rightState.end(), state), "the state");
    for (const Variable& variable : spec().variables) {
      if (variable.storage.area != Storage::Area::Scratch) continue;
      const Word* first = scratch + variable.storage.offset;
      require(std::equal(first, first + variable.length, &rightScratch[variable.storage.offset]),
              variable.name);
    }
    return right;
  }

  void pack(const Word* state, Word* packed) const override {
    std::vector<Word> right(spec().layout.packedWords);
    interpreted_->pack(state, right.data());
    compiled_->pack(state, packed);
    require(std::equal(right.begin(), right.end(), packed), "packing");
  }

  void unpack(const Word* packed, Word* state) const override {
    std::vector<Word> right(state, state + spec().layout.stateWords);
    interpreted_->unpack(packed, right.data());
    compiled_->unpack(packed, state);
    require(std::equal(right.begin(), right.end(), state), "unpacking");
  }

 private:
  static void require(bool same, std::string_view what) {
    if (!same) throw std::logic_error(fmt::format("the JIT and the interpreter differ in {}", what));
  }

  std::unique_ptr<Model> compiled_;
  std::unique_ptr<Model> interpreted_;
};

/// Gives storage to a hand-built module without `ir::prepare`, so that its code stays as it was written.
/// Temporaries become Local, and the rest goes in the state.
inline void layOut(ir::Module& module) {
  Layout& layout = module.spec.layout;
  for (Variable& variable : module.spec.variables) {
    const bool local = variable.role == Role::Temporary;
    std::uint32_t& used = local ? layout.scratchWords : layout.stateWords;
    variable.storage.area = local ? Storage::Area::Local : Storage::Area::State;
    variable.storage.offset = used;
    used += variable.length;
  }
}

}  // namespace plcmc::codegen
