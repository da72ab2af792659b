#include "codegen/lower/backend.hpp"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/IR/AssemblyAnnotationWriter.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/FormattedStream.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <stdexcept>

#include "codegen/lower/scan_loop.hpp"
#include "codegen/lower/translate.hpp"

namespace plcmc::codegen {
namespace {

constexpr int kMaxUnrolledSize = 600;  // instructions

struct Processor {
  std::string name;
  std::string features;
};

const Processor& hostProcessor() {
  static const Processor host = [] {
    std::vector<std::string> features;
    for (const auto& feature : llvm::sys::getHostCPUFeatures()) {
      features.push_back((feature.second ? "+" : "-") + feature.first().str());
    }
    llvm::sort(features);
    return Processor{llvm::sys::getHostCPUName().str(), llvm::join(features, ",")};
  }();
  return host;
}

std::unique_ptr<llvm::TargetMachine> makeTargetMachine(Optimisation optimisation) {
  static const bool missing = llvm::InitializeNativeTarget() || llvm::InitializeNativeTargetAsmPrinter();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string error;
  const llvm::Target* target = missing ? nullptr : llvm::TargetRegistry::lookupTarget(triple, error);
  if (!target) throw std::runtime_error("LLVM cannot generate code for " + triple + ": " + error);

  const bool full = optimisation == Optimisation::Full;
  const Processor processor = full ? hostProcessor() : Processor();
  llvm::TargetOptions options;
  options.MCOptions.AsmVerbose = true;
  return std::unique_ptr<llvm::TargetMachine>(target->createTargetMachine(
      triple, processor.name, processor.features, options, llvm::Reloc::PIC_, llvm::CodeModel::Small,
      full ? llvm::CodeGenOptLevel::Default : llvm::CodeGenOptLevel::None));
}

/// Making one costs as much as compiling a small module, and two threads cannot share one.
llvm::TargetMachine& targetMachine(Optimisation optimisation) {
  thread_local std::array<std::unique_ptr<llvm::TargetMachine>, 2> machines;
  auto& machine = machines.at(static_cast<std::size_t>(optimisation));
  if (!machine) machine = makeTargetMachine(optimisation);
  return *machine;
}

/// Calls are already inlined and constants folded, so a few scalar passes get what -O2 would. They are
/// the legacy manager's, as code generation's are: PassBuilder would link, and start, every pass in LLVM.
void addOptimisations(llvm::legacy::PassManager& passes, const llvm::TargetMachine& machine) {
  passes.add(llvm::createTargetTransformInfoWrapperPass(machine.getTargetIRAnalysis()));
  passes.add(llvm::createPromoteMemoryToRegisterPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.add(llvm::createEarlyCSEPass(true));
  passes.add(llvm::createInstructionCombiningPass());
  passes.add(llvm::createCFGSimplificationPass());
  // Short FOR loops are unrolled in full, which also removes their index checks. No other loop is.
  passes.add(llvm::createLoopUnrollPass(2, false, false, kMaxUnrolledSize, -1, 0, 0, 0, 0));
  passes.add(llvm::createEarlyCSEPass(true));
  passes.add(llvm::createCFGSimplificationPass());
}

class CommentWriter : public llvm::AssemblyAnnotationWriter {
 public:
  explicit CommentWriter(const Comments& comments) : comments_(comments) {}

  void emitInstructionAnnot(const llvm::Instruction* instruction, llvm::formatted_raw_ostream& out) override {
    const auto comment = comments_.find(instruction);
    if (comment != comments_.end() && !comment->second.empty()) out << "  ; " << comment->second << '\n';
  }

 private:
  const Comments& comments_;
};

/// One module on its way through LLVM.
class Compilation {
 public:
  Compilation(const ir::Module& prepared, Optimisation optimisation, Comments* comments = nullptr)
      : optimisation_(optimisation), machine_(targetMachine(optimisation)), module_("plcmc", context_) {
    context_.setDiscardValueNames(comments == nullptr);
    module_.setTargetTriple(machine_.getTargetTriple().str());
    module_.setDataLayout(machine_.createDataLayout());
    constants_ = translateRoutines(prepared, module_, comments);
    // Unoptimised, it would be no quicker than the table-driven code of `Model`.
    if (optimisation == Optimisation::Full) {
      translatePacking(prepared.spec.layout, module_);
      translateScanLoop(prepared.spec, module_);
    }
#ifndef NDEBUG
    if (llvm::verifyModule(module_, &llvm::errs())) throw std::logic_error("generated LLVM IR is not valid");
#endif
  }

  const llvm::Module& module() const { return module_; }
  const std::vector<Value>& constants() const { return constants_; }

  std::string emit(llvm::CodeGenFileType kind) {
    llvm::SmallString<0> bytes;
    llvm::raw_svector_ostream out(bytes);
    {
      llvm::legacy::PassManager passes;
      if (optimisation_ == Optimisation::Full) addOptimisations(passes, machine_);
      if (machine_.addPassesToEmitFile(passes, out, nullptr, kind)) {
        throw std::runtime_error("LLVM cannot emit code for this machine");
      }
      passes.run(module_);
    }  // the passes' streams flush as they go
    return std::string(bytes);
  }

 private:
  Optimisation optimisation_;
  llvm::TargetMachine& machine_;
  llvm::LLVMContext context_;
  llvm::Module module_;
  std::vector<Value> constants_;
};

}  // namespace

MachineCode generateMachineCode(const ir::Module& prepared, Optimisation optimisation) {
  Compilation compilation(prepared, optimisation);
  return {optimisation == Optimisation::Full ? hostTarget() : "",
          compilation.emit(llvm::CodeGenFileType::ObjectFile), compilation.constants()};
}

std::string generateLlvmText(const ir::Module& prepared) {
  Comments comments;
  const Compilation compilation(prepared, Optimisation::Full, &comments);
  std::string text;
  llvm::raw_string_ostream out(text);
  for (std::size_t i = 0; i < compilation.constants().size(); ++i) {
    out << "; constant " << i << " is ";
    llvm::printEscapedString(toString(compilation.constants()[i]), out);
    out << '\n';
  }
  CommentWriter writer(comments);
  compilation.module().print(out, &writer);
  return text;
}

std::string generateAssembly(const ir::Module& prepared) {
  return Compilation(prepared, Optimisation::Full).emit(llvm::CodeGenFileType::AssemblyFile);
}

const std::string& hostTarget() {
  static const std::string target =
      llvm::sys::getProcessTriple() + " " + hostProcessor().name + " " + hostProcessor().features;
  return target;
}

}  // namespace plcmc::codegen
