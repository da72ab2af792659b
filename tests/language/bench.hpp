#pragma once

#include <string>
#include <vector>

#include "frontend/frontend.hpp"

namespace plcmc::test {

/// `PROGRAM P VAR <variables> END_VAR <body> END_PROGRAM`, in lines 1 to 3, with `rest` after it.
std::string program(const std::string& variables, const std::string& body, const std::string& rest = {});

/// Runs one PLC on the interpreter, with a cycle of 10 ms. Each of `scans` sets inputs, as in "a=1 b=TRUE".
/// Gives the values of the blank-separated variables of `watch` after each scan, with " | " between scans.
/// A fault ends that with "fault at LINE: cause", and bad input gives "LINE:COLUMN: message" for each error.
std::string run(const std::string& source, const std::string& watch,
                const std::vector<std::string>& scans = {""}, frontend::LoadOptions options = {});

/// Every message of `lint`, each as "error LINE:COLUMN: message" or "warning ...", on a line of its own.
std::string lintMessages(const std::string& source, const std::string& path = "code.st");

/// Searches `system`, whose source is "code.st", for `cycles` of 10 ms. Gives "name=verdict" for each
/// property, or the errors as `run` does.
std::string verdicts(const std::string& system, const std::string& source, int cycles);

}  // namespace plcmc::test
