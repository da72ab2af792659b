#pragma once

#include "frontend/system/sources.hpp"

namespace plcmc::frontend::system {

/// The text of a starting system file for ST files, which is to be saved in `folder`. Throws InputError.
std::string draft(const Sources& sources, const std::vector<std::string>& paths, const std::string& folder,
                  const LoadOptions& options, ir::Module& module, Diagnostics& diagnostics);

}  // namespace plcmc::frontend::system
