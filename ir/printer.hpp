#pragma once

#include <string>

#include "ir/module.hpp"

namespace plcmc::ir {

/// The variables and code of a module, prepared or not, with source names and lines: `--emit ir`.
std::string printModule(const Module& module);

/// What each step of a PLC reads and writes, and which steps are independent: `--emit por`.
std::string printIndependence(const Module& prepared);

}  // namespace plcmc::ir
