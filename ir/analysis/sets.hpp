#pragma once

#include <cstdint>
#include <vector>

namespace plcmc::ir {

/// Immutable sets of small numbers, as hash-consed binary tries with 64 bits in each leaf.
///
/// Dataflow keeps a set for each block. As plain bit vectors those would cost blocks times variables; here
/// neighbouring blocks share all but a few nodes, and equal sets have equal handles.
class Sets {
 public:
  enum class Set : std::uint32_t { Empty };

  /// Members are below `universe`.
  explicit Sets(std::size_t universe);

  bool contains(Set set, std::uint32_t member) const;
  Set with(Set set, std::uint32_t member);
  Set without(Set set, std::uint32_t member);
  Set unite(Set a, Set b) { return combine(Operation::Unite, a, b, height_); }
  Set intersect(Set a, Set b) { return combine(Operation::Intersect, a, b, height_); }
  Set subtract(Set a, Set b) { return combine(Operation::Subtract, a, b, height_); }
  /// Ascending.
  std::vector<std::uint32_t> members(Set set) const;

 private:
  enum class Operation : std::uint8_t { Unite, Intersect, Subtract };
  struct Memo {
    std::uint64_t operands = 0;
    unsigned kind = 0;
    Set result = Set::Empty;
  };

  std::uint64_t payload(Set set) const { return payloads_[static_cast<std::uint32_t>(set)]; }
  Set child(Set set, unsigned side) const {
    return static_cast<Set>(static_cast<std::uint32_t>(payload(set) >> (32 * side)));
  }
  Set node(std::uint64_t payload);
  Set& slotFor(std::uint64_t payload);
  Set flip(Set set, std::uint32_t member, unsigned height);
  Set combine(Operation operation, Set a, Set b, unsigned height);
  void collect(Set set, unsigned height, std::uint32_t first, std::vector<std::uint32_t>& out) const;

  std::size_t universe_;
  unsigned height_ = 0;
  std::vector<std::uint64_t> payloads_{0};  ///< a leaf's bits, or an inner node's two children
  std::vector<Set> slots_;
  std::vector<Memo> memos_;
};

using Set = Sets::Set;

}  // namespace plcmc::ir
