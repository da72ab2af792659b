// Keeps the fuzz targets honest in an ordinary build: a seed that is refused would leave most code unreached.

#include "fuzz/readers.hpp"

#include <catch2/catch.hpp>
#include <random>

namespace plcmc::fuzz {

TEST_CASE("each reader accepts its seeds, and survives damage to them") {
  std::mt19937 random(1);
  for (const Reader& reader : readers()) {
    INFO(reader.name);
    const std::vector<std::string> seeds = reader.seeds();
    CHECK_FALSE(seeds.empty());
    for (const std::string& seed : seeds) {
      CHECK(reader.accepts(seed));
      for (int round = 0; round < 20; ++round) {
        const std::size_t at = random() % seed.size();
        std::string changed = seed;
        changed[at] = static_cast<char>(changed[at] ^ 1 << random() % 8);
        INFO("at byte " << at);
        CHECK_NOTHROW(reader.accepts(changed));
        CHECK_NOTHROW(reader.accepts(seed.substr(0, at)));
      }
    }
  }
}

}  // namespace plcmc::fuzz
