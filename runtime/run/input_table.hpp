#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/run/malformed_input.hpp"

namespace plcmc {

inline constexpr std::size_t kMaxInputTableBytes = std::size_t{1} << 28;

/// The inputs of a simulation: a column for each variable, and a row for each scan.
struct InputTable {
  struct Cell {
    std::string text;  ///< trimmed and unquoted; empty keeps the value of the row before
    std::uint32_t line = 0;
    std::uint32_t column = 0;
  };
  struct Row {
    std::uint64_t scan = 0;   ///< from 1, ascending
    std::vector<Cell> cells;  ///< one for each of `header`
  };
  std::vector<Cell> header;  ///< without the `scan` column
  std::vector<Row> rows;

  /// For `LoadOptions::extraInputs`.
  std::vector<std::string> names() const;
};

/// Reads CSV as spreadsheets save it. Throws MalformedInput.
InputTable readInputTable(std::string_view bytes);

}  // namespace plcmc
