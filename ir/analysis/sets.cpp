#include "ir/analysis/sets.hpp"

#include <bit>

namespace plcmc::ir {
namespace {

constexpr unsigned kLeafBits = 6;

std::uint64_t scrambled(std::uint64_t word) {
  word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15ULL;
  return word ^ (word >> 29);
}

std::uint64_t pairOf(Set low, Set high) {
  return static_cast<std::uint64_t>(low) | static_cast<std::uint64_t>(high) << 32;
}

unsigned sideOf(std::uint32_t member, unsigned height) { return (member >> (kLeafBits + height - 1)) & 1; }
std::uint64_t leafBit(std::uint32_t member) { return std::uint64_t{1} << (member % 64); }

}  // namespace

Sets::Sets(std::size_t universe) : universe_(universe), slots_(128) {
  while (std::size_t{1} << (kLeafBits + height_) < universe) ++height_;
  memos_.resize(std::size_t{32} << height_);
}

bool Sets::contains(Set set, std::uint32_t member) const {
  if (member >= universe_) return false;
  for (unsigned height = height_; height > 0; --height) set = child(set, sideOf(member, height));
  return (payload(set) & leafBit(member)) != 0;
}

Set Sets::with(Set set, std::uint32_t member) {
  return contains(set, member) ? set : flip(set, member, height_);
}

Set Sets::without(Set set, std::uint32_t member) {
  return contains(set, member) ? flip(set, member, height_) : set;
}

Set Sets::flip(Set set, std::uint32_t member, unsigned height) {
  if (height == 0) return node(payload(set) ^ leafBit(member));
  const unsigned side = sideOf(member, height);
  const Set changed = flip(child(set, side), member, height - 1);
  return node(side == 0 ? pairOf(changed, child(set, 1)) : pairOf(child(set, 0), changed));
}

Set Sets::combine(Operation operation, Set a, Set b, unsigned height) {
  if (a == b) return operation == Operation::Subtract ? Set::Empty : a;
  if (a == Set::Empty) return operation == Operation::Unite ? b : a;
  if (b == Set::Empty) return operation == Operation::Intersect ? b : a;
  if (height == 0) {
    if (operation == Operation::Unite) return node(payload(a) | payload(b));
    return node(payload(a) & (operation == Operation::Intersect ? payload(b) : ~payload(b)));
  }
  const unsigned kind = height * 4 + static_cast<unsigned>(operation);
  Memo& memo = memos_[(scrambled(pairOf(a, b)) + kind) & (memos_.size() - 1)];
  if (memo.operands == pairOf(a, b) && memo.kind == kind) return memo.result;
  const Set low = combine(operation, child(a, 0), child(b, 0), height - 1);
  const Set high = combine(operation, child(a, 1), child(b, 1), height - 1);
  memo = {pairOf(a, b), kind, node(pairOf(low, high))};
  return memo.result;
}

Set& Sets::slotFor(std::uint64_t wanted) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = scrambled(wanted) & mask;
  while (slots_[slot] != Set::Empty && payload(slots_[slot]) != wanted) slot = (slot + 1) & mask;
  return slots_[slot];
}

Set Sets::node(std::uint64_t wanted) {
  if (wanted == 0) return Set::Empty;
  if (2 * payloads_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), Set::Empty);
    for (std::size_t known = 1; known < payloads_.size(); ++known)
      slotFor(payloads_[known]) = static_cast<Set>(known);
  }
  Set& slot = slotFor(wanted);
  if (slot == Set::Empty) {
    slot = static_cast<Set>(payloads_.size());
    payloads_.push_back(wanted);
  }
  return slot;
}

void Sets::collect(Set set, unsigned height, std::uint32_t first, std::vector<std::uint32_t>& out) const {
  if (set == Set::Empty) return;
  if (height == 0) {
    for (std::uint64_t bits = payload(set); bits != 0; bits &= bits - 1) {
      out.push_back(first + static_cast<std::uint32_t>(std::countr_zero(bits)));
    }
    return;
  }
  collect(child(set, 0), height - 1, first, out);
  collect(child(set, 1), height - 1, first + (1U << (kLeafBits + height - 1)), out);
}

std::vector<std::uint32_t> Sets::members(Set set) const {
  std::vector<std::uint32_t> out;
  collect(set, height_, 0, out);
  return out;
}

}  // namespace plcmc::ir
