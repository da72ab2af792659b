#pragma once

#include "runtime/model/spec.hpp"

namespace plcmc {

/// Runs the only PLC from its `onlyChooseStop`, once for each row of `inputs`, on a copy of `state`. A row
/// has a word for each of the stop's choices whose target is in the state. The scan is finished and
/// published, and the packed result written to `packed`, `stride` words after the one before.
/// Returns the number of rows done: it leaves off before one that meets another stop or sets an event.
using ScanLoop = std::size_t (*)(const Word* state, Word* scratch, const Word* inputs, std::size_t rows,
                                 Word* packed, std::size_t stride);

/// A Model may also be this. It is only a faster way to call `resume` and `pack`.
class HasScanLoop {
 public:
  /// Null while it has none.
  virtual ScanLoop scanLoop() const = 0;

 protected:
  ~HasScanLoop() = default;
};

/// Unset unless the PLC makes all its choices at one stop.
inline StopId onlyChooseStop(const Spec& spec, const Plc& plc) {
  StopId found;
  for (const StopId id : spec.stops.ids()) {
    const Stop& stop = spec.stops[id];
    if (stop.kind != StopKind::Choose || !stop.reachable || stop.routine != spec.stops[plc.idle].routine)
      continue;
    if (std::exchange(found, id)) return {};
  }
  return found;
}

}  // namespace plcmc
