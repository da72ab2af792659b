#pragma once

#include "runtime/search/search.hpp"

namespace plcmc {

/// The latest bound that some run is shown to reach without a fault: `Duration::forever()` if a run can go
/// on for good. The search itself may not have seen that far, since it never visits a state twice.
/// If this is cut short by a limit, it is what the search saw.
Duration longestSurvival(Search& search);

}  // namespace plcmc
