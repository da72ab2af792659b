#pragma once

#include <cstdint>

#include "runtime/support/id.hpp"

namespace plcmc {

using VarId = Id<struct VarTag>;
using PlcId = Id<struct PlcTag>;
using LinkId = Id<struct LinkTag>;
using ChannelId = Id<struct ChannelTag>;
using ChoiceId = Id<struct ChoiceTag>;
using StopId = Id<struct StopTag>;
using RoutineId = Id<struct RoutineTag>;
using PropertyId = Id<struct PropertyTag>;
using FaultId = Id<struct FaultTag>;
using FileId = Id<struct FileTag>;

/// Lines and columns count from 1, in the file as the user saved it. Columns count characters.
struct SourceLocation {
  FileId file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  friend auto operator<=>(const SourceLocation&, const SourceLocation&) = default;
};

}  // namespace plcmc
