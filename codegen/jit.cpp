#include "codegen/jit.hpp"

#include <atomic>
#include <chrono>
#include <optional>

#include "codegen/load/loaded_code.hpp"
#include "codegen/lower/backend.hpp"
#include "ir/serialize.hpp"

namespace plcmc::codegen {
namespace {

// What optimising costs, from the size of the unoptimised code. Measured on a 2 GHz Xeon; a machine on
// which they are wrong by a factor is faster or slower at searching by about the same.
constexpr double kOptimisingFixedSeconds = 0.01;
constexpr double kOptimisingSecondsPerByte = 15e-6;
/// Optimising waits until the search has taken this many times its cost, so that it never adds much.
constexpr double kPatience = 2;

std::string thisRelease() { return PLCMC_RELEASE "+abi" + std::to_string(abi::kRevision); }

class JitModel final : public Model, public HasScanLoop {
 public:
  JitModel(ir::Module prepared, const MachineCode& code, Optimisation optimisation)
      : module_(std::move(prepared)),
        first_(code, module_.spec.stops.size()),
        current_(&first_),
        startedOptimised_(optimisation == Optimisation::Full),
        patienceSeconds_(kPatience * (kOptimisingFixedSeconds +
                                      kOptimisingSecondsPerByte * static_cast<double>(first_.bytes()))) {}

  const Spec& spec() const override { return module_.spec; }

  StopId resume(StopId from, Word* state, Word* scratch) const override {
    return StopId(code().resume(from.index, state, scratch));
  }

  void pack(const Word* state, Word* packed) const override {
    const abi::Repack compiled = code().pack();
    compiled ? compiled(state, packed) : Model::pack(state, packed);
  }

  void unpack(const Word* packed, Word* state) const override {
    const abi::Repack compiled = code().unpack();
    compiled ? compiled(packed, state) : Model::unpack(packed, state);
  }

  ScanLoop scanLoop() const override { return code().scanLoop(); }

  /// The first code stays loaded, so other searches of this model may be running it meanwhile.
  void noteLongSearch(double seconds) const override {
    if (startedOptimised_ || seconds < patienceSeconds_ || optimising_.exchange(true)) return;
    const auto start = std::chrono::steady_clock::now();
    second_.emplace(generateMachineCode(module_, Optimisation::Full), module_.spec.stops.size());
    optimisingSeconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    current_.store(&*second_, std::memory_order_release);
  }

  CodeStats stats() const {
    const LoadedCode& running = code();
    const bool replaced = &running != &first_;
    return {running.bytes(), startedOptimised_ || replaced, replaced ? optimisingSeconds_ : 0};
  }

 private:
  const LoadedCode& code() const { return *current_.load(std::memory_order_acquire); }

  const ir::Module module_;
  const LoadedCode first_;
  mutable std::atomic<const LoadedCode*> current_;
  const bool startedOptimised_;
  const double patienceSeconds_;
  mutable std::atomic<bool> optimising_ = false;
  mutable std::optional<LoadedCode> second_;
  mutable double optimisingSeconds_ = 0;
};

CodeOrigin originFor(const CompiledFile& file, const ir::Module& prepared) {
  if (file.release != thisRelease()) return CodeOrigin::OtherRelease;
  if (file.code.target != hostTarget()) return CodeOrigin::OtherProcessor;
  if (file.fingerprint != ir::fingerprint(prepared)) return CodeOrigin::OtherPreparation;
  return CodeOrigin::Stored;
}

}  // namespace

std::unique_ptr<Model> compile(ir::Module prepared, Effort effort) {
  const Optimisation optimisation = effort == Effort::Quick ? Optimisation::None : Optimisation::Full;
  const MachineCode code = generateMachineCode(prepared, optimisation);
  return std::make_unique<JitModel>(std::move(prepared), code, optimisation);
}

CompiledFile compileForFile(ir::Module unprepared, const ir::PrepareOptions& options) {
  const ir::Module prepared = ir::prepare(unprepared, options);
  return {std::move(unprepared), options, thisRelease(), ir::fingerprint(prepared),
          generateMachineCode(prepared, Optimisation::Full)};
}

std::string_view describe(CodeOrigin origin) {
  switch (origin) {
    case CodeOrigin::Stored:
      return "stored machine code";
    case CodeOrigin::OtherRelease:
      return "machine code rebuilt: the file is from another release";
    case CodeOrigin::OtherProcessor:
      return "machine code rebuilt: the file is for another processor";
    case CodeOrigin::OtherPreparation:
      break;
  }
  return "machine code rebuilt: the file was compiled with other options";
}

Instance instantiate(const CompiledFile& file, ir::Module prepared) {
  const CodeOrigin origin = originFor(file, prepared);
  if (origin != CodeOrigin::Stored) return {compile(std::move(prepared)), origin};
  return {std::make_unique<JitModel>(std::move(prepared), file.code, Optimisation::Full), origin};
}

CodeStats codeStats(const Model& model) {
  const auto* compiled = dynamic_cast<const JitModel*>(&model);
  return compiled ? compiled->stats() : CodeStats();
}

std::string emitLlvm(const ir::Module& prepared) { return generateLlvmText(prepared); }

std::string emitAssembly(const ir::Module& prepared) { return generateAssembly(prepared); }

}  // namespace plcmc::codegen
