#pragma once

#include <array>

#include "ir/module.hpp"

namespace plcmc::ir {

/// Where the two sides of each branch meet again.
///
/// Every fault test has an edge to the end of the scan, so in the plain graph hardly anything would meet
/// before that. This looks at the ordinary graph, which lacks the edges that only a faulting scan takes.
struct ControlShape {
  /// A block's successors in the ordinary graph. The edge back to a PLC's Idle is left out too.
  Table<BlockId, std::array<BlockId, 2>> successors;
  /// Its nearest post-dominator there. Unset if that is the routine's end, or if every way on faults.
  Table<BlockId, BlockId> meet;

  /// Whether the block ends in a branch with two ordinary sides.
  bool forks(BlockId block) const { return successors[block][0] && successors[block][1]; }
};

ControlShape controlShape(const Module& module, const Routine& routine);

}  // namespace plcmc::ir
