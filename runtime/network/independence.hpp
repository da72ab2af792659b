#pragma once

#include "runtime/network/network.hpp"
#include "runtime/timing/schedule.hpp"

namespace plcmc {

/// Partial order reduction, from the stops' static footprints. docs/reductions.md has the argument.
class Independence {
 public:
  Independence(const Spec& spec, const Mailboxes& mailboxes) : spec_(spec), mailboxes_(mailboxes) {}

  /// The PLCs of `active` that may yet take a step in this scan that does not commute with `plc`'s next.
  PlcSet rivals(const Network& network, const Table<PlcId, StopId>& at, PlcSet active, PlcId plc) const;

  /// A smallest part of `active` that holds the rivals of all its members. Only its steps need be tried.
  PlcSet persistent(const Network& network, const Table<PlcId, StopId>& at, PlcSet active) const;

 private:
  bool conflicts(const Network& network, const Stop& step, const Footprint& partner) const;

  const Spec& spec_;
  const Mailboxes& mailboxes_;
};

}  // namespace plcmc
