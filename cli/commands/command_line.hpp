#pragma once

#include <string>
#include <vector>

#include "cli/api/checker.hpp"

namespace plcmc::cli {

/// Runs the program on the words after its name. Prints every error, and throws nothing.
Status runProgram(const std::vector<std::string>& words);

}  // namespace plcmc::cli
