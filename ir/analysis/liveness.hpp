#pragma once

#include "ir/analysis/sets.hpp"
#include "ir/module.hpp"

namespace plcmc::ir {

/// Which of a routine's private variables may still be read. All others count as always live.
class Liveness {
 public:
  enum class Kind : std::uint8_t {
    Plain,
    Strong,  ///< a read by a dead statement does not count; right only once those are removed
  };

  /// `sets` ranges over the module's variables.
  Liveness(const Module& module, const Routine& routine, Sets& sets, Kind kind = Kind::Plain);

  Set atStart(BlockId block) const { return atStart_[block]; }
  /// After the block's statements, and before its terminator.
  Set atEnd(const Block& block) const;
  Set before(const Statement& statement, Set after) const;
  bool isLive(Set live, VarId variable) const;

 private:
  void add(Set& live, VarId variable) const;

  const Module& module_;
  Sets& sets_;
  Kind kind_;
  Table<BlockId, Set> atStart_;
};

}  // namespace plcmc::ir
