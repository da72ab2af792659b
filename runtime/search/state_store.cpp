#include "runtime/search/state_store.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <new>

#include "runtime/support/hash.hpp"

namespace plcmc {
namespace {

/// Records whose cache misses overlap.
constexpr std::size_t kGroup = 32;
constexpr std::size_t kQuota = 256;
constexpr std::size_t kFirstSlots = 4096;
constexpr std::size_t kHugePageWords = (std::size_t{2} << 20) / sizeof(Word);

// A slot holds 24 bits of the hash, the shelf, and the record's index plus 1.
constexpr Word kSlotTagMask = ~Word{0} << 40;
constexpr std::size_t kMostPerShelf = UINT32_MAX - 1;

Word slotFor(std::uint64_t hash, unsigned shelf, std::size_t index) {
  return (hash & kSlotTagMask) | Word{shelf} << 32 | (index + 1);
}

void lowerTo(Word& shared, Word value) {
  const std::atomic_ref<Word> word(shared);
  Word old = word.load(std::memory_order_relaxed);
  while (value < old && !word.compare_exchange_weak(old, value, std::memory_order_relaxed)) {
  }
}

}  // namespace

void PageArray::growTo(std::size_t words) {
  const std::size_t bytes = words * sizeof(Word);
  void* pages = data_ != nullptr ? mremap(data_, size_ * sizeof(Word), bytes, MREMAP_MAYMOVE)
                                 : mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  // Random access to gigabytes otherwise misses the TLB as often as the cache.
  if (words >= 2 * kHugePageWords) madvise(pages, bytes, MADV_HUGEPAGE);
  data_ = static_cast<Word*>(pages);
  size_ = words;
}

void PageArray::release() {
  if (data_ != nullptr) munmap(data_, size_ * sizeof(Word));
  data_ = nullptr;
  size_ = 0;
}

StateStore::StateStore(std::size_t keyWords, unsigned shelves) : keyWords_(keyWords), shelves_(shelves) {
  enlargeTable();
}

inline Word* StateStore::recordIn(Word slot, std::size_t stride) const {
  return shelves_[(slot >> 32) & 0xFF].records.data() + (static_cast<std::uint32_t>(slot) - 1) * stride;
}

bool StateStore::shelfHasRoom(const Shelf& shelf) const {
  const std::size_t needed = shelf.filled() + kGroup;
  return needed <= kMostPerShelf && needed * recordWords() <= shelf.records.size();
}

bool StateStore::widenShelf(unsigned shelf) {
  Shelf& narrow = shelves_[shelf];
  if (shelfHasRoom(narrow)) return false;
  if (narrow.filled() + kGroup > kMostPerShelf) throw std::bad_alloc();
  narrow.records.growTo(std::max(narrow.records.size() * 2, kQuota * recordWords()));
  return true;
}

std::size_t StateStore::enlargedSlots() const {
  // Small tables grow fourfold, which halves the relinking and wastes little.
  return std::max(kFirstSlots, table_.size() * (table_.size() < kHugePageWords ? 4 : 2));
}

void StateStore::enlargeTable() {
  const std::size_t slots = enlargedSlots();
  table_.release();
  table_.growTo(slots);
  for (Shelf& shelf : shelves_) shelf.quota = 0;
  room_ = static_cast<std::int64_t>(slots / 4 * 3 - size());
}

void StateStore::relink(Run run) {
  const std::size_t mask = table_.size() - 1;
  std::array<std::uint64_t, kGroup> hashes;
  for (std::size_t first = run.first; first < run.end; first += kGroup) {
    const std::size_t count = std::min(kGroup, run.end - first);
    for (std::size_t item = 0; item < count; ++item) {
      hashes[item] = hashWords({record(run.shelf, first + item), keyWords_});
      __builtin_prefetch(table_.data() + (hashes[item] & mask), 1);
    }
    for (std::size_t item = 0; item < count; ++item) {
      for (std::size_t place = hashes[item] & mask;; place = (place + 1) & mask) {
        const std::atomic_ref<Word> slot(table_.data()[place]);
        Word vacant = 0;
        if (slot.load(std::memory_order_relaxed) == 0 &&
            slot.compare_exchange_strong(vacant, slotFor(hashes[item], run.shelf, first + item),
                                         std::memory_order_relaxed)) {
          break;
        }
      }
    }
  }
}

std::size_t StateStore::insert(unsigned shelf, std::span<const Word> records) {
  Shelf& own = shelves_[shelf];
  const std::size_t total = records.size() / recordWords();
  std::size_t done = 0;
  for (; done < total && shelfHasRoom(own); done += std::min(kGroup, total - done)) {
    if (own.quota < kGroup) {
      if (room_.fetch_sub(kQuota, std::memory_order_relaxed) < static_cast<std::int64_t>(kQuota)) break;
      own.quota += kQuota;
    }
    const Word* group = records.data() + done * recordWords();
    const std::size_t count = std::min(kGroup, total - done);
    // With the common widths known at compile time, hashing and comparing are straight-line code.
    switch (keyWords_) {
      case 1:
        insertGroup<1>(shelf, group, count);
        break;
      case 2:
        insertGroup<2>(shelf, group, count);
        break;
      case 3:
        insertGroup<3>(shelf, group, count);
        break;
      default:
        insertGroup<0>(shelf, group, count);
    }
  }
  return done * recordWords();
}

template <std::size_t kKeyWords>
void StateStore::insertGroup(unsigned shelf, const Word* records, std::size_t count) {
  const std::size_t keyWords = kKeyWords != 0 ? kKeyWords : keyWords_;
  const std::size_t stride = keyWords + 1;
  const std::size_t mask = table_.size() - 1;
  Word* const table = table_.data();

  std::array<std::uint64_t, kGroup> hashes;
  std::array<std::size_t, kGroup> places;
  for (std::size_t item = 0; item < count; ++item) {
    hashes[item] = hashWords({records + item * stride, keyWords});
    __builtin_prefetch(table + (hashes[item] & mask));
  }
  for (std::size_t item = 0; item < count; ++item) {
    std::size_t place = hashes[item] & mask;
    Word slot = std::atomic_ref(table[place]).load(std::memory_order_relaxed);
    while (slot != 0 && ((slot ^ hashes[item]) & kSlotTagMask) != 0) {
      place = (place + 1) & mask;
      slot = std::atomic_ref(table[place]).load(std::memory_order_relaxed);
    }
    places[item] = place;
    if (slot != 0) __builtin_prefetch(recordIn(slot, stride));
  }

  Shelf& own = shelves_[shelf];
  const std::size_t before = own.filled();
  std::size_t filled = before;
  for (std::size_t item = 0; item < count; ++item) {
    const Word* fresh = records + item * stride;
    for (std::size_t place = places[item];; place = (place + 1) & mask) {
      const std::atomic_ref<Word> cell(table[place]);
      Word slot = cell.load(std::memory_order_acquire);
      if (slot == 0) {
        Word* kept = own.records.data() + filled * stride;
        for (std::size_t word = 0; word < stride; ++word) kept[word] = fresh[word];
        if (cell.compare_exchange_strong(slot, slotFor(hashes[item], shelf, filled),
                                         std::memory_order_acq_rel)) {
          ++filled;
          break;
        }
      }
      if (((slot ^ hashes[item]) & kSlotTagMask) != 0) continue;
      Word* known = recordIn(slot, stride);
      Word difference = 0;
      for (std::size_t word = 0; word < keyWords; ++word) difference |= known[word] ^ fresh[word];
      if (difference != 0) continue;
      lowerTo(known[keyWords], fresh[keyWords]);
      break;
    }
  }
  own.quota -= filled - before;
  own.count.store(filled, std::memory_order_relaxed);
}

bool StateStore::holds(const Word* key, std::uint32_t layer) const {
  const std::uint64_t hash = hashWords({key, keyWords_});
  const std::size_t mask = table_.size() - 1;
  for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
    const Word slot = std::atomic_ref(table_.data()[place]).load(std::memory_order_acquire);
    if (slot == 0) return false;
    if (((slot ^ hash) & kSlotTagMask) != 0) continue;
    Word* known = recordIn(slot, recordWords());
    if (!std::equal(key, key + keyWords_, known)) continue;
    return Origin::of(std::atomic_ref(known[keyWords_]).load(std::memory_order_relaxed)).layer <= layer;
  }
}

void StateStore::runsOfLayer(std::uint32_t layer, std::vector<Run>& runs) const {
  runs.clear();
  for (unsigned shelf = 0; shelf < shelves_.size(); ++shelf) {
    const auto firstAtOrAfter = [&](std::uint64_t wanted) {
      // Gallops back from the end, since the layer in question is most often the last.
      std::size_t high = shelves_[shelf].filled();
      std::size_t low = high;
      for (std::size_t stride = 1; low > 0 && originOf(record(shelf, low - 1)).layer >= wanted; stride *= 2) {
        high = low - 1;
        low -= std::min(low, stride);
      }
      while (low < high) {
        const std::size_t middle = low + (high - low) / 2;
        if (originOf(record(shelf, middle)).layer >= wanted) {
          high = middle;
        } else {
          low = middle + 1;
        }
      }
      return low;
    };
    const Run run{shelf, firstAtOrAfter(layer), firstAtOrAfter(layer + 1ULL)};
    if (run.first < run.end) runs.push_back(run);
  }
}

std::vector<StateStore::Run> StateStore::allRuns() const {
  std::vector<Run> runs;
  for (unsigned shelf = 0; shelf < shelves_.size(); ++shelf)
    runs.push_back({shelf, 0, shelves_[shelf].filled()});
  return runs;
}

std::uint64_t StateStore::size() const {
  std::uint64_t total = 0;
  for (const Shelf& shelf : shelves_) total += shelf.filled();
  return total;
}

}  // namespace plcmc
