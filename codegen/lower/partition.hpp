#pragma once

#include <vector>

#include "ir/module.hpp"

// LLVM takes more than linear time in the size of a function or block. Routines are therefore cut into parts
// of bounded size, one function each, and compile time stays linear in the size of the program.

namespace plcmc::codegen {

using PartId = Id<struct PartTag>;

struct Part {
  struct Entry {
    std::uint32_t from = 0;  ///< a stop, or a hand-over from another part
    ir::BlockId block;
  };
  std::vector<ir::BlockId> blocks;
  std::vector<Entry> entries;
};

struct PartitionedRoutine {
  ir::Routine routine;  ///< with long blocks split
  Table<PartId, Part> parts;
  Table<ir::BlockId, PartId> partOf;
  Table<ir::BlockId, StopId> handOver;  ///< what another part returns to go on at this block
};

struct Partition {
  std::vector<PartitionedRoutine> routines;
  std::uint32_t entryCount = 0;  ///< stops and hand-overs
  /// The Local scalars whose values never pass from one call of a function to another.
  Table<VarId, bool> inRegister;
};

Partition partition(const ir::Module& prepared);

}  // namespace plcmc::codegen
