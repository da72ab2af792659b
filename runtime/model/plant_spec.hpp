#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/model/ids.hpp"
#include "runtime/support/duration.hpp"

namespace plcmc {

/// A Boolean function of the world at one instant: a routine without stops, over Exchange variables.
struct Condition {
  StopId entry;
  VarId result;
  /// An array with left minus right of each comparison that can change inside a segment, inner ones
  /// first. While none of them changes sign, neither does the result.
  VarId atoms;
  /// The atoms' highest degree in time, piece by piece. Empty if they are not polynomials.
  std::optional<unsigned> degree = 0;
};

enum class PropertyKind : std::uint8_t { Always, Reach, AfterScan, Assertion, Response, NoFault };

struct Property {
  std::string name;
  PropertyKind kind = PropertyKind::Always;
  std::string text;  ///< as the user wrote it
  SourceLocation location;
  /// False if this search is not to check it. `ir::prepare` may then drop what only it needs.
  bool selected = true;

  /// AfterScan and Assertion: Bool Event variables, one for each PLC that can fail it.
  std::vector<VarId> failed;

  /// Always and Reach: the expression. Response: `whenever`. NoFault: no divisor in a property is zero.
  std::optional<Condition> condition;
  std::optional<Condition> response;  ///< `then`
  Duration within;
  std::vector<VarId> monitor;  ///< Plant variables that carry an open obligation across boundaries
};

struct PlantVariable {
  enum class Motion : std::uint8_t { Constant, Free, Polynomial, Enclosed };
  std::string name;
  Motion motion = Motion::Constant;
  VarId start;         ///< Plant: its value at the last boundary
  VarId now;           ///< Exchange: its value at the instant that a condition is asked about
  VarId coefficients;  ///< Exchange: its polynomial in t, lowest power first, or its row of the ODE
};

struct PlantSpec {
  std::vector<PlantVariable> variables;
  StopId dynamics;  ///< the routine, without stops, that fills in the coefficients
  VarId undefined;  ///< Exchange Bool that `dynamics` sets on a zero divisor
  VarId time;       ///< Exchange Real: `time`, in the time unit
  /// From this instant on, nothing depends on `time`. Zero if nothing reads it.
  Duration timeMattersUntil;
};

}  // namespace plcmc
