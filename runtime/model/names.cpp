#include "runtime/model/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

namespace plcmc {
namespace {

/// A name in the form in which it is looked up, with its subscripts taken out.
struct NameKey {
  std::string text;
  std::vector<std::string> subscripts;
};

NameKey toNameKey(std::string_view written) {
  NameKey key;
  bool inBrackets = false;
  for (const char letter : written) {
    if (letter == ' ' || letter == '\t' || letter == '"') continue;
    if (letter == '[' || (inBrackets && letter == ',')) {
      // a[1][2] and a[1,2] are one name.
      if (!inBrackets && key.text.ends_with(']')) key.text.pop_back();
      key.text += key.text.ends_with('?') ? ",?" : "[?";
      key.subscripts.emplace_back();
      inBrackets = true;
    } else if (inBrackets && letter != ']') {
      key.subscripts.back() += letter;
    } else {
      inBrackets = false;
      key.text += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
  }
  return key;
}

std::uint64_t extentOf(const Dimension& dimension) {
  return static_cast<std::uint64_t>(dimension.last) - static_cast<std::uint64_t>(dimension.first) + 1;
}

std::vector<std::string> subscriptsOf(const Variable& variable, std::uint64_t index) {
  std::vector<std::string> subscripts(variable.dimensions.size());
  for (std::size_t place = subscripts.size(); place-- > 0;) {
    const Dimension& dimension = variable.dimensions[place];
    subscripts[place] =
        std::to_string(dimension.first + static_cast<std::int64_t>(index % extentOf(dimension)));
    index /= extentOf(dimension);
  }
  return subscripts;
}

std::string withSubscripts(std::string_view pattern, const std::vector<std::string>& subscripts) {
  std::string name;
  std::size_t next = 0;
  for (const char letter : pattern) {
    if (letter == '?' && next < subscripts.size()) {
      name += subscripts[next++];
    } else {
      name += letter;
    }
  }
  return name;
}

std::optional<std::uint64_t> positionIn(const Dimension& dimension, std::string_view subscript) {
  if (subscript == "?") return 0;
  if (subscript.starts_with('+')) subscript.remove_prefix(1);
  std::int64_t number = 0;
  const char* end = subscript.data() + subscript.size();
  const auto [rest, error] = std::from_chars(subscript.data(), end, number);
  if (error != std::errc() || rest != end) return std::nullopt;
  if (number < dimension.first || number > dimension.last) return std::nullopt;
  return static_cast<std::uint64_t>(number) - static_cast<std::uint64_t>(dimension.first);
}

/// Whether `longer` goes on from `key` into a member or an element.
bool continuesName(std::string_view longer, std::string_view key) {
  if (key.ends_with(']') && longer.starts_with(key.substr(0, key.size() - 1)))
    return longer.size() > key.size();
  return longer.size() > key.size() && longer.starts_with(key) &&
         (longer[key.size()] == '.' || longer[key.size()] == '[');
}

}  // namespace

Names::Names(const Spec& spec) : spec_(spec) {
  for (const VarId id : spec.variables.ids()) {
    if (spec.variables[id].role != Role::Program) continue;
    const std::vector<std::string> names = spellings(spec.variables[id]);
    for (std::size_t rank = 0; rank < names.size(); ++rank) {
      if (names[rank].empty()) continue;
      Entry& entry = entries_[toNameKey(names[rank]).text];
      if (entry.variables.empty() || rank < entry.rank) entry = {rank, {}};
      if (rank == entry.rank) entry.variables.push_back(id);
    }
  }
}

/// In full, without the PLC, without the program, and without both; empty where that is no way to write it.
std::vector<std::string> Names::spellings(const Variable& variable) const {
  const std::string& name = variable.name;
  const std::size_t afterPlc = name.find('.') + 1;
  if (afterPlc == 0) return {name};
  const bool alone = spec_.plcs.size() <= 1;
  std::vector<std::string> names{name, alone ? name.substr(afterPlc) : ""};
  const std::size_t dot = name.find('.', afterPlc);
  if (dot == std::string::npos || !spec_.plcs.contains(variable.owner)) return names;
  const std::vector<std::string>& programs = spec_.plcs[variable.owner].programs;
  if (std::find(programs.begin(), programs.end(), name.substr(afterPlc, dot - afterPlc)) == programs.end())
    return names;
  names.push_back(name.substr(0, afterPlc) + name.substr(dot + 1));
  if (alone) names.push_back(name.substr(dot + 1));
  return names;
}

Names::Lookup Names::find(std::string_view written) const {
  const NameKey key = toNameKey(written);
  const auto found = entries_.find(key.text);
  if (found == entries_.end()) {
    const std::vector<Element> parts = members(written);
    if (parts.empty()) return {{}, fmt::format("unknown variable '{}'", written), true};
    return {{},
            fmt::format("'{}' is not a single value; name a part of it, such as '{}'", written,
                        shortest(parts.front()))};
  }
  const std::vector<VarId>& variables = found->second.variables;
  if (variables.size() > 1) {
    return {{},
            fmt::format("'{}' is ambiguous; write '{}' or '{}'", written,
                        withSubscripts(spec_.variables[variables[0]].name, key.subscripts),
                        withSubscripts(spec_.variables[variables[1]].name, key.subscripts))};
  }
  const std::vector<Dimension>& dimensions = spec_.variables[variables.front()].dimensions;
  std::uint64_t index = 0;
  for (std::size_t place = 0; place < std::min(dimensions.size(), key.subscripts.size()); ++place) {
    const Dimension& dimension = dimensions[place];
    const std::optional<std::uint64_t> position = positionIn(dimension, key.subscripts[place]);
    if (!position) {
      return {{},
              fmt::format("the subscript '{}' of '{}' is not an integer from {} to {}", key.subscripts[place],
                          written, dimension.first, dimension.last)};
    }
    index = index * extentOf(dimension) + *position;
  }
  return {{variables.front(), static_cast<std::uint32_t>(index)}};
}

std::vector<Element> Names::members(std::string_view written) const {
  const NameKey key = toNameKey(written);
  std::vector<VarId> variables;
  for (const auto& [name, entry] : entries_) {
    if (!continuesName(name, key.text)) continue;
    variables.insert(variables.end(), entry.variables.begin(), entry.variables.end());
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());

  std::vector<Element> elements;
  for (const VarId id : variables) {
    const Variable& variable = spec_.variables[id];
    // The subscripts that are written narrow the flat array to one stretch.
    std::uint64_t first = 0;
    std::uint64_t count = variable.length;
    for (std::size_t place = 0; place < std::min(variable.dimensions.size(), key.subscripts.size());
         ++place) {
      const std::optional<std::uint64_t> position =
          positionIn(variable.dimensions[place], key.subscripts[place]);
      count = position ? count / extentOf(variable.dimensions[place]) : 0;
      first += position.value_or(0) * count;
    }
    for (std::uint64_t index = first; index < first + count; ++index) {
      elements.push_back({id, static_cast<std::uint32_t>(index)});
    }
  }
  return elements;
}

std::vector<std::string> Names::candidates() const {
  std::vector<std::string> all;
  for (const Variable& variable : spec_.variables) {
    if (variable.role != Role::Program) continue;
    for (std::string& name : spellings(variable)) {
      if (!name.empty()) all.push_back(std::move(name));
    }
  }
  return all;
}

std::string Names::shortest(Element element) const {
  const Variable& variable = spec_.variables[element.variable];
  std::string best = variable.name;
  for (std::string& name : spellings(variable)) {
    if (name.empty() || name.size() >= best.size()) continue;
    const auto found = entries_.find(toNameKey(name).text);
    if (found == entries_.end() || found->second.variables.size() != 1) continue;
    if (spec_.variables[found->second.variables.front()].name == variable.name) best = std::move(name);
  }
  return withSubscripts(best, subscriptsOf(variable, element.index));
}

std::string fullName(const Spec& spec, Element element) {
  const Variable& variable = spec.variables[element.variable];
  return withSubscripts(variable.name, subscriptsOf(variable, element.index));
}

}  // namespace plcmc
