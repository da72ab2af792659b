#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

namespace plcmc {

constexpr std::uint64_t mixHash(std::uint64_t hash, std::uint64_t more) {
  std::uint64_t mixed = (hash ^ (hash >> 29)) * 0xBF58476D1CE4E5B9ULL + more + 0x9E3779B97F4A7C15ULL;
  mixed = (mixed ^ (mixed >> 32)) * 0x94D049BB133111EBULL;
  return mixed ^ (mixed >> 31);
}

/// Keeps one copy of each `Node`, which has a member `hash`, for the life of the process.
/// Finding a node that is there takes no lock.
template <typename Node>
class Interner {
 public:
  /// Never destroyed: other threads and static objects may use their values while the process ends.
  static Interner& instance() {
    static auto* const interner = new Interner;
    return *interner;
  }

  template <typename Matches, typename Make>
  const Node* intern(std::uint64_t hash, Matches matches, Make make) {
    Shard& shard = shards_[hash >> (64 - kShardBits)];
    if (const Node* node = find(shard, hash, matches)) return node;
    // Making a node may intern others, so it is done outside the lock.
    std::unique_ptr<Node> fresh = make();
    const std::lock_guard lock(shard.mutex);
    if (const Node* node = find(shard, hash, matches)) return node;
    if (shard.tables.empty() || 2 * shard.size >= shard.tables.back()->size()) grow(shard);
    ++shard.size;
    place(*shard.tables.back(), fresh.get());
    return fresh.release();
  }

 private:
  static constexpr unsigned kShardBits = 6;
  static constexpr std::size_t kFirstCapacity = 16;
  using Table = std::vector<std::atomic<const Node*>>;

  struct alignas(64) Shard {
    std::atomic<const Table*> current = nullptr;
    std::mutex mutex;
    std::size_t size = 0;
    std::vector<std::unique_ptr<Table>> tables;  ///< outgrown ones stay, since readers may be in them
  };

  template <typename Matches>
  static const Node* find(const Shard& shard, std::uint64_t hash, Matches& matches) {
    const Table* table = shard.current.load(std::memory_order_acquire);
    if (table == nullptr) return nullptr;
    for (std::size_t at = hash;; ++at) {
      const Node* node = (*table)[at & (table->size() - 1)].load(std::memory_order_acquire);
      if (node == nullptr || (node->hash == hash && matches(*node))) return node;
    }
  }

  static void place(Table& table, const Node* node) {
    std::size_t at = node->hash;
    while (table[at & (table.size() - 1)].load(std::memory_order_relaxed) != nullptr) ++at;
    table[at & (table.size() - 1)].store(node, std::memory_order_release);
  }

  static void grow(Shard& shard) {
    auto larger = std::make_unique<Table>(shard.tables.empty() ? kFirstCapacity : 4 * shard.size);
    if (!shard.tables.empty()) {
      for (const auto& entry : *shard.tables.back()) {
        if (const Node* node = entry.load(std::memory_order_relaxed)) place(*larger, node);
      }
    }
    shard.tables.push_back(std::move(larger));
    shard.current.store(shard.tables.back().get(), std::memory_order_release);
  }

  std::array<Shard, std::size_t{1} << kShardBits> shards_;
};

}  // namespace plcmc
