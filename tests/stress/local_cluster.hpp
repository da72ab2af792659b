#pragma once

#include <functional>

#include "runtime/cluster/cluster.hpp"

namespace plcmc::stress {

/// Runs `body` as each rank of a cluster of threads, which starts far faster than mpirun.
/// Rethrows the exception of the lowest rank that has one.
void runOnLocalCluster(unsigned ranks, const std::function<void(Cluster&)>& body);

}  // namespace plcmc::stress
