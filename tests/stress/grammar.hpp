#pragma once

#include <map>
#include <string>
#include <string_view>

#include "dice.hpp"

namespace plcmc::stress {

/// What a system is mostly about. Each has its own weights in the grammar.
enum class Flavour : std::uint8_t { Logic, Network, Symbolic };

/// Writes Structured Text, and expressions of the system file, from weighted rules.
class Grammar {
 public:
  /// Switches some rules off, so that the others meet each other more often.
  Grammar(Dice& dice, Flavour flavour) : dice_(dice), flavour_(flavour), mask_(dice.below(1 << 16)) {}

  /// Replaces each `{symbol}` by one of its rules or by its definition, and `{2..5}` by a number.
  std::string expand(std::string_view text, int depth = 3);
  void define(const std::string& symbol, std::string text) { definitions_[symbol] = std::move(text); }

 private:
  std::string expandSymbol(const std::string& symbol, int depth);

  Dice& dice_;
  Flavour flavour_;
  std::uint32_t mask_;
  std::map<std::string, std::string> definitions_;
};

bool mentions(std::string_view code, std::string_view name);

/// The variable sections for the grammar's names that `body` uses.
std::string declarationsFor(std::string_view body);

/// The types, functions and blocks that `code` uses.
std::string libraryFor(std::string_view code);

}  // namespace plcmc::stress
