#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/model/names.hpp"
#include "runtime/run/finding.hpp"
#include "runtime/run/trace.hpp"

namespace plcmc {

/// A value in a recorded run. For an enclosed one, a value inside the enclosure.
struct Reading {
  Element element;
  Value value;
  bool exact = true;
};

struct RunEvent {
  enum class Kind : std::uint8_t {
    Boundary,    ///< `changes` are of the plant; the events of its due PLCs follow
    Published,   ///< `changes` are of Published variables
    ScanStarts,  ///< `changes` are of the inputs
    Computed,    ///< `changes` are what the code did, up to its next wait or its end
    ScanEnds,
    LinkUp,
    ConnectFails,
    LinkDown,
    LinkBreaks,
    Sent,  ///< Sent to Received: `changes` are all fields of the message
    Lost,
    Received,
    FindsNothing,
    LinkIsDown,  ///< a send or receive fails
  };
  Kind kind = Kind::Boundary;
  Duration time;
  PlcId plc;
  std::uint64_t scan = 0;  ///< of that PLC, from 1
  StopId stop;             ///< of a link operation
  Duration sentAt;         ///< Received
  std::vector<Reading> changes;
};

struct PlantSample {
  double time = 0;             ///< in the time unit
  std::vector<double> values;  ///< one for each of `spec.plant.variables`
};

/// All that reports show of one run, up to its failure.
struct Recording {
  PropertyId property;
  std::vector<RunEvent> events;  ///< changes count from the variables' declared initial values
  std::vector<PlantSample> samples;
  std::optional<Finding> finding;  ///< empty only if the trace is not a confirmed one
  std::vector<Reading> atFailure;  ///< the values that the property, or the failing line, reads
};

/// Runs a confirmed trace once more, and notes what happens.
Recording record(const Model& reference, const Settings& settings, const Trace& trace);

}  // namespace plcmc
