#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ir/diagnostics.hpp"

namespace plcmc::frontend::system {

/// How deep tables and lists may nest, and how many parts a dotted key may have.
inline constexpr unsigned kMaxKeyDepth = 32;

/// A TOML value with its place. Tables keep the order of the file, and numbers their exact text.
struct Entry {
  enum class Kind : std::uint8_t { Table, List, Text, Number, Bool, Other };
  Kind kind = Kind::Table;
  std::string key;  ///< in its table
  SourceLocation keyLocation;
  SourceLocation location;  ///< of a Text: its first character, past the quotes
  std::string text;         ///< a Text's content, a Number as `Value::parse` reads it, "true" or "false"
  std::vector<Entry> items;

  /// The item with this key: as spelt, or else in any letter case. Null if there is none.
  const Entry* find(std::string_view name) const;
  Entry* find(std::string_view name);
  std::vector<std::string> keys() const;
};

/// An empty table after an error.
Entry readDocument(FileId file, const SourceFiles& files, Diagnostics& diagnostics);

/// Applies "plc.T1.wcet=0ms", the text of `file`. A value that is not TOML is taken as a string.
void applyOverride(Entry& document, FileId file, const SourceFiles& files, Diagnostics& diagnostics);

}  // namespace plcmc::frontend::system
