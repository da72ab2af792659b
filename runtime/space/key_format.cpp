#include "runtime/space/key_format.hpp"

#include "runtime/exact/value_codec.hpp"
#include "runtime/support/hash.hpp"

namespace plcmc {

KeyFormat::KeyFormat(const Problem& problem, unsigned localBits)
    : model_(problem.model),
      packedWords_(problem.spec.layout.packedWords),
      words_(std::max<std::size_t>(packedWords_, 1)),
      spareBits_(packedWords_ == 0 ? 64 : problem.spec.layout.spareBits),
      phase_(place(problem.schedule.phaseBits())),
      local_(place(localBits)),
      holdsValue_(words_) {
  for (const PackedField& field : problem.spec.layout.packed) {
    if (problem.format.isBoxed(field.offset)) holdsValue_[field.packedWord] = 1;
  }
}

KeyFormat::Field KeyFormat::place(unsigned bits) {
  if (bits == 0) return {};
  if (bits > spareBits_) {
    ++words_;
    spareBits_ = 64;
  }
  const unsigned shift = 64 - spareBits_;
  spareBits_ -= bits;
  return {words_ - 1, shift, ~Word{0} >> (64 - bits) << shift};
}

std::uint64_t KeyFormat::fingerprint(const Word* key) const {
  std::uint64_t hash = words_;  // not the store's seed, or each rank would fill one part of its table
  for (std::size_t word = 0; word < words_; ++word) {
    const bool interned = holdsValue_[word] != 0 && !Value::fromWord(key[word]).isInline();
    hash = mixWord(hash, interned ? stableHash(Value::fromWord(key[word])) : portable(key, word));
  }
  return mixWord(hash, 1);
}

void KeyFormat::write(const Word* key, ByteWriter& out) const {
  for (std::size_t word = 0; word < words_; ++word) {
    if (holdsValue_[word] != 0) {
      ValueWriter(out).write(Value::fromWord(key[word]));
    } else {
      out.number(portable(key, word));
    }
  }
}

void KeyFormat::read(ByteReader& in, Word* key) const {
  for (std::size_t word = 0; word < words_; ++word) {
    key[word] = holdsValue_[word] != 0 ? ValueReader(in).read().word() : in.number();
  }
}

}  // namespace plcmc
