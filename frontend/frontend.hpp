#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ir/diagnostics.hpp"
#include "ir/module.hpp"

namespace plcmc::frontend {

struct LoadOptions {
  std::vector<std::string> overrides;  ///< "plc.T1.wcet=0ms"
  std::vector<std::string> always;
  std::vector<std::string> reach;
  std::vector<std::string> afterScan;
  std::string entry;  ///< for ST files alone
  std::optional<Duration> scan;
  bool checkOverflow = false;
  /// Variables, as users name them, that become unbound inputs: the columns of a simulation's CSV.
  std::vector<std::string> extraInputs;
  /// For a simulation, where an unbound input keeps its value: those that no search could choose are let be.
  bool simulation = false;
  /// If not empty, these are all the files that there are, and the disk is not read.
  std::vector<SourceFile> inMemory;
};

struct Loaded {
  ir::Module module;
  std::vector<Diagnostic> warnings;
};

/// Reads one system file, or ST files that make one PLC. Throws InputError.
Loaded load(const std::vector<std::string>& paths, const LoadOptions& options = {});

/// Parses and type-checks every declaration of ST files, or of a system file's sources, used or not.
std::vector<Diagnostic> lint(const std::vector<std::string>& paths, const LoadOptions& options = {});

/// The text of a starting system file for these sources, to be saved in `folder`. Throws InputError.
std::string draftSystemFile(const std::vector<std::string>& paths, const std::string& folder,
                            const LoadOptions& options = {});

}  // namespace plcmc::frontend
