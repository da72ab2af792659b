#pragma once

#include <string>
#include <vector>

#include "runtime/exact/value.hpp"
#include "runtime/model/ids.hpp"

namespace plcmc {

enum class Role : std::uint8_t {
  Program,    ///< declared in ST; only its PLC's routine touches it
  Temporary,  ///< made by the compiler; only one routine touches it, and writes it before reading it
  Hidden,     ///< as Program, but made by the compiler or a library block: users do not see it
  Event,      ///< set by a PLC's routine; the runtime reads and zeroes it at each boundary
  Published,  ///< the copy of a Program variable that the world sees
  Plant,      ///< the world's state at the last boundary: plant variables, uncertain parameters, monitors
  Parameter,  ///< fixed for a whole search, but not at compile time; not part of the state
  Exchange,   ///< carries arguments and results between the runtime and a routine; not part of the state
};

/// How users read and write a variable's values.
struct Display {
  enum class Kind : std::uint8_t { Plain, Bits, Enum, Time, Date, TimeOfDay, DateAndTime };
  struct Enumerator {
    std::string name;
    std::int64_t value = 0;
  };
  Kind kind = Kind::Plain;  ///< times are in nanoseconds; dates count from 1970
  std::string typeName;     ///< as in ST
  std::vector<Enumerator> enumerators;
};

struct Dimension {
  std::int64_t first = 0;
  std::int64_t last = 0;
};

/// Where a variable's words are. Filled in by `ir::prepare`.
struct Storage {
  enum class Area : std::uint8_t {
    None,     ///< nothing uses it
    State,    ///< copied and compared with the state
    Scratch,  ///< one copy for each thread
    Local,    ///< has scratch words, but is never live at a stop: compiled code may keep it in a register
  };
  Area area = Area::None;
  std::uint32_t offset = 0;
  bool symbolic = false;  ///< may hold a term
};

/// A scalar, or a flat array of scalars. An array of structs is one variable for each field.
struct Variable {
  /// The full path, with a `?` for each subscript: "T1.Tank.level", "Main.P.axes[?,?].speed".
  std::string name;
  Type type;
  Role role = Role::Temporary;
  PlcId owner;
  std::uint32_t length = 1;
  std::vector<Dimension> dimensions;  ///< one for each `?`; the last varies fastest
  std::vector<Value> initial;         ///< elements past its end start at 0
  Display display;
  SourceLocation location;
  enum class Direction : std::uint8_t { Internal, Input, Output } direction = Direction::Internal;
  Storage storage;

  /// Whether its words are Values. If not they are machine integers, extended to 64 bits by their sign.
  bool boxed() const { return type.isReal() || type.isString() || storage.symbolic; }
};

}  // namespace plcmc
