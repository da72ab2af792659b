#include "runtime/support/hash.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace plcmc {

std::uint64_t hashBytes(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace plcmc
