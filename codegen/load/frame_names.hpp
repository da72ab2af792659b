#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "codegen/load/linked_object.hpp"

struct jit_code_entry;

namespace plcmc::codegen {

/// Tells gdb and lldb the names and unwinding rules of linked code, for as long as this lives.
class DebuggerRegistration {
 public:
  DebuggerRegistration(std::string_view object, const Placement& placement);
  ~DebuggerRegistration();
  DebuggerRegistration(const DebuggerRegistration&) = delete;
  DebuggerRegistration& operator=(const DebuggerRegistration&) = delete;

 private:
  std::string image_;
  std::unique_ptr<jit_code_entry> entry_;
};

/// Appends the functions to /tmp/perf-PID.map, if perf started this process or PLCMC_PERF_MAP is set.
void announceToPerf(const Placement& placement);

}  // namespace plcmc::codegen
