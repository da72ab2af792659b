#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace plcmc::codegen {

/// A symbol or section in this process's memory.
struct Placed {
  std::string name;
  std::uintptr_t address = 0;
  std::size_t size = 0;
};

struct Placement {
  std::vector<Placed> sections;
  std::vector<Placed> functions;
  std::vector<Placed> data;
};

/// An object file that ORC has linked into this process, against `abi::imports`, for as long as this lives.
class LinkedObject {
 public:
  /// Throws DamagedData if it does not link.
  explicit LinkedObject(std::string_view object);
  ~LinkedObject();
  LinkedObject(const LinkedObject&) = delete;
  LinkedObject& operator=(const LinkedObject&) = delete;

  const Placement& placement() const { return placement_; }

 private:
  class Session;
  Placement placement_;
  std::unique_ptr<Session> session_;
};

}  // namespace plcmc::codegen
