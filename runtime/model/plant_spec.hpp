#pragma once

#include <array>
#include <string>
#include <vector>

#include "runtime/exact/operations.hpp"
#include "runtime/model/ids.hpp"
#include "runtime/support/duration.hpp"

namespace plcmc {

/// One step of a condition's formula. Its value is a Real or a Bool.
struct FormulaNode {
  enum class Kind : std::uint8_t {
    Constant,
    Steady,  ///< `variable`, an Exchange scalar that the condition's routine sets
    Moving,  ///< `spec.plant.variables[operands[0]]`, at the instant in question
    Time,
    Apply,  ///< `op` on earlier nodes: Add, Sub, Mul, Div, Eq, Lt or Le of Reals, Not, And, Or, or Select
  };
  Kind kind = Kind::Constant;
  bool isBool = false;
  Op op = Op::Add;
  std::array<std::uint32_t, 3> operands{};
  Value constant;
  VarId variable;
};

/// A Boolean function of the world at one instant.
///
/// Its routine has no stops. It reads the world at the start of a segment, and sets `result` and the
/// formula's Steady variables, which are the parts that do not change inside a segment.
struct Condition {
  StopId entry;
  VarId result;  ///< Exchange Bool: its value at the start of the segment
  /// Its value at any instant is that of the last node. Empty if nothing in it moves.
  std::vector<FormulaNode> formula;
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
  /// Real Plant variables that carry an open obligation across boundaries. Only the runtime reads and
  /// writes them, from all that the two conditions depend on.
  std::vector<VarId> monitor;
};

struct PlantVariable {
  enum class Motion : std::uint8_t { Constant, Free, Polynomial, Enclosed };
  std::string name;
  Motion motion = Motion::Constant;
  /// Plant: its value at the last boundary. At the end of a segment the runtime zeroes it if it is Free,
  /// and sets it from `coefficients` if it is Polynomial. If it is Enclosed the runtime sets it to a term,
  /// from the `start` and `coefficients` of itself and of all that `coupled` leads to.
  VarId start;
  /// An Exchange array of Real. Polynomial: its polynomial in t, lowest power first. Enclosed: its rate's
  /// factor for each of `coupled`, then the polynomial in t that is added to those.
  VarId coefficients;
  std::vector<std::uint32_t> coupled;  ///< the Enclosed variables that its rate reads
};

/// A key of the system file's `[params]`.
struct NamedParameter {
  enum class Kind : std::uint8_t {
    Fixed,      ///< `variable` is a Parameter, and has its value as `initial`
    Uncertain,  ///< `variable` is a Plant variable, and the target of `choice`
    Built,      ///< another value needs another compilation: it is derived, or shapes the code
  };
  std::string name;
  Kind kind = Kind::Fixed;
  VarId variable;
  ChoiceId choice;
};

struct PlantSpec {
  std::vector<PlantVariable> variables;
  std::vector<NamedParameter> parameters;
  StopId dynamics;  ///< the routine, without stops, that sets `coefficients` and `undefined`; may be unset
  VarId undefined;  ///< Exchange Bool: a flow, rate or parameter divides by zero; unset if none can
  VarId time;       ///< Exchange Real that the runtime sets for conditions: the segment's start
  /// From this instant on, nothing depends on `time`, but for comparisons with `timeHorizon`.
  /// Searches use `timeMattersUntil(machine)`, which counts both.
  Duration timeMattersUntil;
  VarId timeHorizon;  ///< a Real Parameter that the runtime reads, in the time unit; may be unset
};

}  // namespace plcmc
