#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "runtime/model/spec.hpp"

namespace plcmc {

/// One scalar: a variable, and a position in its flat array.
struct Element {
  VarId variable;
  std::uint32_t index = 0;
  friend auto operator<=>(Element, Element) = default;
};

/// The Program variables of a Spec, by the names that users write: `PLC.name` or `PLC.Program.name`, without
/// `PLC.` where there is one PLC, in any letter case. A global wins over a program's variable of its name.
class Names {
 public:
  struct Lookup {
    Element element;       ///< its variable is unset if the name was not found
    std::string problem;   ///< then why, in words for the user
    bool unknown = false;  ///< no variable has this name, so `candidates` are worth a did-you-mean
    explicit operator bool() const { return static_cast<bool>(element.variable); }
  };

  /// Indexes the variables that `spec` has now. It must outlive this, and may grow.
  explicit Names(const Spec& spec);

  /// Subscripts are integers: "T1.axes[2].speed". A `?` for one that is not constant counts as the first.
  Lookup find(std::string_view written) const;

  /// Every element of the array, struct or block instance of this name, in declaration order.
  std::vector<Element> members(std::string_view written) const;

  /// Every way to write each variable, with `?` for subscripts.
  std::vector<std::string> candidates() const;

  /// The shortest name that `find` takes back to this element. A Published variable goes by that of its
  /// source, and other roles by their full name.
  std::string shortest(Element element) const;

 private:
  struct Entry {
    std::size_t rank = 0;  // the place of this spelling among the variable's; lower ones win
    std::vector<VarId> variables;
  };
  std::vector<std::string> spellings(const Variable& variable) const;

  const Spec& spec_;
  std::unordered_map<std::string, Entry> entries_;
};

/// The variable's own name with the subscripts filled in: "Main.P.axes[2].speed".
std::string fullName(const Spec& spec, Element element);

/// Exact, and as in ST: TRUE, Running, T#5s, 16#FF, 0.25, 1/3, 'text'.
std::string formatValue(const Variable& variable, Value value);

/// As `formatValue`, but a real that is no short decimal is rounded to `digits` significant digits.
std::string formatRounded(const Variable& variable, Value value, int digits);

/// Reads what `formatValue` writes, and also 0 and 1 for BOOL, an enumerator's number, "5s" or a number of
/// milliseconds for a time, and a string without quotes. Empty if the variable cannot hold it.
std::optional<Value> parseValue(const Variable& variable, std::string_view text);

/// Whether the variable's type has this constant.
bool canHold(const Variable& variable, Value value);

}  // namespace plcmc
