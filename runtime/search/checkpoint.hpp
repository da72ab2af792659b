#pragma once

#include <string>

#include "runtime/search/search.hpp"

namespace plcmc {

/// Saves the search as it stood when its frontier was complete. On a cluster each rank writes a part:
/// rank 0 to `path`, rank r to `path.r`.
void writeCheckpoint(Search& search, const std::string& path);

/// Fills the store of a search that has not started. Any number of ranks can load any checkpoint.
/// Throws CheckpointError.
Bookmark loadCheckpoint(Search& search, const std::string& path);

}  // namespace plcmc
