#include "runtime/model/model.hpp"

#include <algorithm>

namespace plcmc {

void Model::pack(const Word* state, Word* packed) const {
  const Layout& layout = spec().layout;
  std::fill_n(packed, layout.packedWords, 0);
  for (const PackedField& field : layout.packed) {
    const Word mask = ~Word{0} >> (64 - field.bits);
    packed[field.packedWord] |= (state[field.offset] & mask) << field.shift;
  }
}

void Model::unpack(const Word* packed, Word* state) const {
  for (const PackedField& field : spec().layout.packed) {
    const unsigned unused = 64U - field.bits;
    const Word top = packed[field.packedWord] >> field.shift << unused;
    state[field.offset] =
        field.isSigned ? static_cast<Word>(static_cast<std::int64_t>(top) >> unused) : top >> unused;
  }
}

}  // namespace plcmc
