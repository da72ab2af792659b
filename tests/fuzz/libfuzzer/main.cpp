// One program fuzzes every reader, so that the sanitized code is linked once.
//
//   plcmc_fuzz --list
//   plcmc_fuzz --reader=NAME [--seeds=FOLDER] [libFuzzer's arguments]

#include <fmt/core.h>

#include <cstdint>
#include <cstdlib>

#include "fuzz/readers.hpp"
#include "runtime/support/files.hpp"

namespace {

const plcmc::fuzz::Reader* chosen = nullptr;

void writeSeeds(std::string_view folder) {
  unsigned number = 0;
  for (const std::string& seed : chosen->seeds()) {
    plcmc::writeFileAtomically(fmt::format("{}/seed{}", folder, ++number), seed);
  }
}

}  // namespace

// libFuzzer leaves arguments that start with two dashes alone.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  for (const std::string_view argument : std::span(*arguments, static_cast<std::size_t>(*count))) {
    const std::string_view value = argument.substr(argument.find('=') + 1);
    for (const plcmc::fuzz::Reader& reader : plcmc::fuzz::readers()) {
      if (argument == "--list") fmt::print("{}\n", reader.name);
      if (argument.starts_with("--reader=") && value == reader.name) chosen = &reader;
    }
    if (argument == "--list") std::exit(0);
    if (argument.starts_with("--seeds=") && chosen != nullptr) writeSeeds(value);
  }
  if (chosen != nullptr) return 0;
  fmt::print(stderr, "give --reader=NAME, with one of the names that --list prints\n");
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  chosen->accepts({reinterpret_cast<const char*>(data), size});
  return 0;
}
