#pragma once

#include "frontend/system/sources.hpp"

namespace plcmc::frontend::system {

/// Lowers a whole system into `module`, which has its files. Throws InputError.
void assemble(const Sources& sources, const LoadOptions& options, ir::Module& module,
              Diagnostics& diagnostics);

}  // namespace plcmc::frontend::system
