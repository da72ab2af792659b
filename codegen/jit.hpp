#pragma once

#include <memory>
#include <string>

#include "ir/module.hpp"
#include "runtime/model/model.hpp"

namespace plcmc::codegen {

enum class Effort : std::uint8_t {
  Quick,     ///< unoptimised at first, and optimised once the search turns out long
  Optimised  ///< optimised at once
};

/// Compiles a prepared module for this machine.
std::unique_ptr<Model> compile(ir::Module prepared, Effort effort = Effort::Quick);

std::string emitLlvm(const ir::Module& prepared);
std::string emitAssembly(const ir::Module& prepared);

}  // namespace plcmc::codegen
