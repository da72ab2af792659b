#pragma once

#include "runtime/model/spec.hpp"

namespace llvm {
class Module;
}

namespace plcmc::codegen {

/// Adds a ScanLoop, if the model is one small concrete PLC that never waits. `target` already has its
/// routines and its packing.
void translateScanLoop(const Spec& spec, llvm::Module& target);

}  // namespace plcmc::codegen
