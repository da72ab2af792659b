#include "runtime/step/worklist.hpp"

#include <algorithm>

#include "runtime/support/hash.hpp"

namespace plcmc {
namespace {

std::uint64_t hashButForTiming(const State& state) {
  // A sum of products, not a chain, so that the multiplications overlap.
  std::uint64_t hash = state.constraint.word() + state.parked.bits;
  std::uint64_t place = 0;
  const auto add = [&](std::uint64_t word) { hash += mixWord(place += 0x9E3779B97F4A7C15ULL, word); };
  for (const Word word : state.memory) add(word);
  for (const StopId stop : state.at) add(stop.index);
  for (const std::uint8_t up : state.network.up) add(up);
  for (const Message& message : state.network.messages) add(message.channel.index);
  for (const Word word : state.network.payloads) add(word);
  return hash;
}

bool equalButForTiming(const State& first, const State& second) {
  return first.memory == second.memory && first.at.items == second.at.items &&
         first.parked == second.parked && first.constraint == second.constraint &&
         first.network.up == second.network.up && first.network.payloads == second.network.payloads &&
         std::ranges::equal(first.network.messages, second.network.messages, &Message::isAlikeButForTiming);
}

}  // namespace

bool Worklist::covers(const Network& wide, const Network& narrow) const {
  if (simulation_ != nullptr) return simulation_->simulates(wide, narrow);
  return wide.messages == narrow.messages && wide.zone.includes(narrow.zone);
}

void Worklist::clear() {
  for (const Turn& turn : turns_) vacant_.push_back(turn.node);
  if (!turns_.empty()) byHash_.clear();
  turns_.clear();
}

std::size_t Worklist::push(State& state, std::uint64_t level) {
  const std::uint64_t hash = hashButForTiming(state);
  std::size_t dropped = 0;
  for (auto [match, end] = byHash_.equal_range(hash); match != end;) {
    Node& other = nodes_[match->second];
    if (equalButForTiming(other.state, state)) {
      if (covers(other.state.network, state.network)) return 1;
      other.dropped = covers(state.network, other.state.network);
    }
    dropped += other.dropped ? 1 : 0;
    match = other.dropped ? byHash_.erase(match) : std::next(match);
  }
  if (vacant_.empty()) {
    vacant_.push_back(nodes_.size());
    nodes_.emplace_back();
  }
  const std::size_t index = vacant_.back();
  vacant_.pop_back();
  Node& node = nodes_[index];
  std::swap(node.state, state);
  node.hash = hash;
  node.dropped = false;
  byHash_.emplace(hash, index);
  turns_.push_back({level, arrivals_++, index});
  std::push_heap(turns_.begin(), turns_.end());
  return dropped;
}

bool Worklist::pop(State& state) {
  while (!turns_.empty()) {
    std::pop_heap(turns_.begin(), turns_.end());
    const std::size_t index = turns_.back().node;
    turns_.pop_back();
    vacant_.push_back(index);
    Node& node = nodes_[index];
    if (node.dropped) continue;
    auto entry = byHash_.equal_range(node.hash).first;
    while (entry->second != index) ++entry;
    byHash_.erase(entry);
    std::swap(node.state, state);
    return true;
  }
  return false;
}

}  // namespace plcmc
