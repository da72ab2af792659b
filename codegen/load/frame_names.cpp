#include "codegen/load/frame_names.hpp"

#include <elf.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <llvm/ExecutionEngine/Orc/TargetProcess/JITLoaderGDB.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <mutex>

// GDB's JIT interface. LLVM defines both, but its ORC plugin never takes an object off the list again.
extern "C" jit_descriptor __jit_debug_descriptor;
extern "C" void __jit_debug_register_code();

namespace plcmc::codegen {
namespace {

std::mutex debuggerListMutex;

template <class Header>
bool readHeader(std::string_view object, std::uint64_t offset, Header& header) {
  if (offset > object.size() || object.size() - offset < sizeof header) return false;
  std::memcpy(&header, object.data() + offset, sizeof header);
  return true;
}

/// The object with each section's load address filled in, which is the form that debuggers read.
std::string withAddresses(std::string_view object, const Placement& placement) {
  std::string image(object);
  Elf64_Ehdr file;
  Elf64_Shdr names;
  if (!readHeader(image, 0, file) ||
      !readHeader(image, file.e_shoff + file.e_shstrndx * sizeof names, names)) {
    return image;
  }
  for (std::size_t i = 0; i < file.e_shnum; ++i) {
    Elf64_Shdr section;
    const std::uint64_t offset = file.e_shoff + i * sizeof section;
    if (!readHeader(image, offset, section) || names.sh_offset + section.sh_name >= image.size()) break;
    const std::string_view name = image.c_str() + names.sh_offset + section.sh_name;
    for (const Placed& placed : placement.sections) {
      if (placed.name == name) section.sh_addr = placed.address;
    }
    std::memcpy(image.data() + offset, &section, sizeof section);
  }
  return image;
}

void notifyDebugger(jit_actions_t action, jit_code_entry* entry) {
  __jit_debug_descriptor.action_flag = action;
  __jit_debug_descriptor.relevant_entry = entry;
  __jit_debug_register_code();
}

}  // namespace

DebuggerRegistration::DebuggerRegistration(std::string_view object, const Placement& placement)
    : image_(withAddresses(object, placement)), entry_(std::make_unique<jit_code_entry>()) {
  const std::lock_guard lock(debuggerListMutex);
  *entry_ = {__jit_debug_descriptor.first_entry, nullptr, image_.data(), image_.size()};
  if (entry_->next_entry) entry_->next_entry->prev_entry = entry_.get();
  __jit_debug_descriptor.first_entry = entry_.get();
  notifyDebugger(JIT_REGISTER_FN, entry_.get());
}

DebuggerRegistration::~DebuggerRegistration() {
  const std::lock_guard lock(debuggerListMutex);
  if (entry_->next_entry) entry_->next_entry->prev_entry = entry_->prev_entry;
  (entry_->prev_entry ? entry_->prev_entry->next_entry : __jit_debug_descriptor.first_entry) =
      entry_->next_entry;
  notifyDebugger(JIT_UNREGISTER_FN, entry_.get());
}

void announceToPerf(const Placement& placement) {
  // perf sets PERF_BUILDID_DIR for the programs that it starts.
  if (!std::getenv("PLCMC_PERF_MAP") && !std::getenv("PERF_BUILDID_DIR")) return;
  std::string lines;
  for (const Placed& function : placement.functions) {
    lines += fmt::format("{:x} {:x} {}\n", function.address, function.size, function.name);
  }
  const std::string path = fmt::format("/tmp/perf-{}.map", getpid());
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0644);
  if (file < 0) return;  // a profile without names is no reason to fail a check
  [[maybe_unused]] const ssize_t written = write(file, lines.data(), lines.size());
  close(file);
}

}  // namespace plcmc::codegen
