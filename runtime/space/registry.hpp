#pragma once

#include <tbb/concurrent_vector.h>

#include <array>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>

#include "runtime/support/hash.hpp"

namespace plcmc {

/// Gives each distinct string of bytes one lasting entry. Thread-safe.
template <class Item>
class Registry {
 public:
  struct Entry {
    std::string bytes;
    std::uint64_t hash = 0;
    std::size_t number = 0;
    Item item;
  };

  /// A new entry is passed to `initialise` before any other thread can see it.
  template <class Initialise>
  Entry& intern(std::string_view bytes, std::uint64_t hash, Initialise initialise) {
    Shard& shard = shards_[hash >> 58];
    const std::lock_guard lock(shard.mutex);
    if (Entry* known = shard.find(bytes, hash)) return *known;
    const auto added = entries_.emplace_back();
    added->bytes = bytes;
    added->hash = hash;
    added->number = static_cast<std::size_t>(added - entries_.begin());
    initialise(*added);
    shard.byHash.emplace(hash, &*added);
    return *added;
  }

  /// Null if there is none.
  const Entry* find(std::string_view bytes, std::uint64_t hash) {
    Shard& shard = shards_[hash >> 58];
    const std::lock_guard lock(shard.mutex);
    return shard.find(bytes, hash);
  }

  const Entry& operator[](std::size_t number) const { return entries_[number]; }

 private:
  struct alignas(64) Shard {
    Entry* find(std::string_view bytes, std::uint64_t hash) const {
      for (auto [match, end] = byHash.equal_range(hash); match != end; ++match) {
        if (match->second->bytes == bytes) return match->second;
      }
      return nullptr;
    }

    std::mutex mutex;
    std::unordered_multimap<std::uint64_t, Entry*> byHash;
  };
  std::array<Shard, 64> shards_;
  tbb::concurrent_vector<Entry, std::allocator<Entry>> entries_;
};

}  // namespace plcmc
