#pragma once

#include <vector>

#include "runtime/step/context.hpp"

namespace plcmc {

/// The key of a concrete state: its packed words, with a few fields of the search's own in the spare bits
/// or after them.
class KeyFormat {
 public:
  struct Field {
    std::size_t word = 0;
    unsigned shift = 0;
    Word mask = 0;  ///< in place

    Word get(const Word* key) const { return (key[word] & mask) >> shift; }
    void set(Word* key, Word value) const { key[word] = (key[word] & ~mask) | value << shift; }
  };

  /// `localBits` is the width of a field whose value means nothing to another process.
  KeyFormat(const Problem& problem, unsigned localBits);

  std::size_t words() const { return words_; }
  const Field& local() const { return local_; }

  void pack(const Word* memory, std::uint64_t phase, Word* key) const {
    model_.pack(memory, key);
    finish(phase, key);
  }
  /// Makes a key of the packed words at its start.
  void finish(std::uint64_t phase, Word* key) const {
    // No key has more than two words of its own, and a loop here would become a call.
    if (packedWords_ < words_) key[packedWords_] = key[words_ - 1] = 0;
    key[phase_.word] |= phase << phase_.shift;
  }

  /// These three leave the local field out.
  std::uint64_t fingerprint(const Word* key) const;
  void write(const Word* key, ByteWriter& out) const;
  void read(ByteReader& in, Word* key) const;

 private:
  Field place(unsigned bits);
  Word portable(const Word* key, std::size_t word) const {
    return word == local_.word ? key[word] & ~local_.mask : key[word];
  }

  const Model& model_;
  std::size_t packedWords_;
  std::size_t words_;
  unsigned spareBits_;
  Field phase_;
  Field local_;
  std::vector<std::uint8_t> holdsValue_;  // by word
};

}  // namespace plcmc
