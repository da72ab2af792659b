#pragma once

#include <string>

#include "cli/commands/catalogue.hpp"

namespace plcmc::cli {

std::string overviewHelp();
std::string commandHelp(const Command& command);

}  // namespace plcmc::cli
