// Compiles a model once, and prints the first cycle at which each property is violated or reached.
#include <iostream>
#include <plcmc/plcmc.hpp>
#include <set>

namespace api = plcmc::api;

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: check_bounds MODEL\n";
    return 2;
  }
  try {
    constexpr int kCycles = 10;
    const api::System system = api::System::load({argv[1]});
    api::CheckOptions options;
    for (int cycles = 1; cycles <= kCycles; ++cycles) options.bounds.push_back(cycles * system.cycle());

    std::set<std::string> shown;
    for (const api::Result& result : system.compile().check(options).results) {
      const bool found = result.verdict == api::Verdict::Violated || result.verdict == api::Verdict::Reached;
      if ((found || result.bound == options.bounds.back()) && shown.insert(result.property).second) {
        std::cout << result.property << ": " << toString(result.verdict) << " at "
                  << result.bound / system.cycle() << " cycles\n";
      }
    }
  } catch (const api::Error& error) {
    std::cerr << error.what();
    return 2;
  }
}
