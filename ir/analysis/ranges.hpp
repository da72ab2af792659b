#pragma once

#include "ir/module.hpp"

namespace plcmc::ir {

struct FieldWidth {
  std::uint8_t bits = 64;
  bool isSigned = false;
};

/// For each variable, a field that holds 0 and every word that any run can store in it.
Table<VarId, FieldWidth> fieldWidths(const Module& module);

}  // namespace plcmc::ir
