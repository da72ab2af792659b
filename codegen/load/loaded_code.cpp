#include "codegen/load/loaded_code.hpp"

#include <algorithm>
#include <span>

#include "runtime/support/bytes.hpp"

namespace plcmc::codegen {
namespace {

/// Address and size are 0 if there is none of that name.
Placed findSymbol(const std::vector<Placed>& symbols, std::string_view name) {
  const auto found = std::ranges::find(symbols, name, &Placed::name);
  return found == symbols.end() ? Placed() : *found;
}

template <class Item>
std::span<Item> findArray(const Placement& placement, std::string_view name) {
  const Placed symbol = findSymbol(placement.data, name);
  return {reinterpret_cast<Item*>(symbol.address), symbol.size / sizeof(Item)};
}

template <class Function>
Function findFunction(const Placement& placement, std::string_view name) {
  return reinterpret_cast<Function>(findSymbol(placement.functions, name).address);
}

std::uint32_t refuseToResume(Word*, Word*, std::uint32_t from) {
  throw std::logic_error("no code follows stop " + std::to_string(from));
}

}  // namespace

LoadedCode::LoadedCode(const MachineCode& code, std::size_t stopCount)
    : object_(code.object),
      registration_(code.object, object_.placement()),
      stopCount_(stopCount),
      pack_(findFunction<abi::Repack>(object_.placement(), abi::kPack)),
      unpack_(findFunction<abi::Repack>(object_.placement(), abi::kUnpack)),
      scanLoop_(findFunction<ScanLoop>(object_.placement(), abi::kScanLoop)) {
  const auto entries = findArray<const abi::Resume>(object_.placement(), abi::kEntries);
  const auto constants = findArray<Word>(object_.placement(), abi::kConstants);
  if (entries.size() < stopCount || constants.size() != code.constants.size()) {
    throw DamagedData("the machine code is not that of this model");
  }
  for (const abi::Resume entry : entries) entries_.push_back(entry ? entry : refuseToResume);
  std::ranges::transform(code.constants, constants.begin(), &Value::word);
  announceToPerf(object_.placement());
}

std::size_t LoadedCode::bytes() const {
  std::size_t total = 0;
  for (const Placed& function : object_.placement().functions) total += function.size;
  return total;
}

}  // namespace plcmc::codegen
