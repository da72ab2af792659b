// plcmc_stress: generates systems from seeds, and checks that every way of verifying one gives the same
// verdicts. docs/stress.md describes it.
#include <fmt/core.h>
#include <poll.h>

#include <algorithm>
#include <charconv>
#include <list>
#include <thread>

#include "runtime/support/watchdog.hpp"
#include "worker.hpp"

namespace plcmc::stress {
namespace {

constexpr std::uint64_t kSystemsPerWorker = 50;

constexpr const char* kUsage =
    "usage: plcmc_stress [options]\n"
    "  --seed N        the first system's seed (default 1)\n"
    "  --count N       how many systems (default 20000)\n"
    "  --jobs N        processes (default: one for each core)\n"
    "  --compare NAME  make this comparison on every system, or 'all' (default: a sample)\n"
    "  --shrink N      the most attempts to shrink a failing system (default 400)\n"
    "  --failures N    stop after this many (default 1)\n"
    "  --patience MS   the time limit of each search (default 300)\n"
    "  --print         only print the systems\n"
    "  --distributed   under mpirun: compare the ranks together with one process\n";

struct Arguments {
  std::uint64_t seed = 1;
  std::uint64_t count = 20000;
  std::uint64_t jobs = std::max(std::thread::hardware_concurrency(), 1U);
  std::uint64_t shrink = 400;
  std::uint64_t failures = 1;
  std::uint64_t patience = 300;
  std::string compare;
  bool print = false;
  bool distributed = false;

  ExaminationOptions examination(Cluster* cluster = nullptr) const {
    return {compare, static_cast<double>(patience) / 1000, cluster};
  }
};

std::optional<Arguments> parseArguments(const std::vector<std::string_view>& words) {
  Arguments arguments;
  const std::map<std::string_view, std::uint64_t*> numbers{
      {"--seed", &arguments.seed},     {"--count", &arguments.count},
      {"--jobs", &arguments.jobs},     {"--patience", &arguments.patience},
      {"--shrink", &arguments.shrink}, {"--failures", &arguments.failures}};
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::string_view option = *word;
    if (option == "--print" || option == "--distributed") {
      (option == "--print" ? arguments.print : arguments.distributed) = true;
      continue;
    }
    if (++word == words.end()) return std::nullopt;
    if (option == "--compare") {
      arguments.compare = *word;
      continue;
    }
    if (!numbers.contains(option)) return std::nullopt;
    const auto [rest, error] = std::from_chars(word->begin(), word->end(), *numbers.at(option));
    if (error != std::errc() || rest != word->end()) return std::nullopt;
  }
  return arguments.jobs > 0 && arguments.failures > 0 ? std::optional(arguments) : std::nullopt;
}

System systemOf(std::uint64_t seed) {
  Dice dice(seed);
  return generate(dice);
}

void print(const System& system) {
  fmt::print("--- {}\n{}--- {}\n{}--- options: --bound {} --loop-limit {}{}\n\n", kCodePath, system.code,
             kSystemPath, system.systemFile, toString(system.bounds.back()), kLoopLimit,
             system.checkOverflow ? " --check overflow" : "");
}

class Campaign {
 public:
  explicit Campaign(const Arguments& arguments)
      : arguments_(arguments), waiting_{{arguments.seed, arguments.count}} {}

  /// Returns the number of failures.
  std::uint64_t run() {
    const double start = steadySeconds();
    do {
      while (running_.size() < arguments_.jobs && !waiting_.empty() && failures_ < arguments_.failures)
        launch();
      if (!running_.empty()) collect();
    } while (!running_.empty() || (!waiting_.empty() && failures_ < arguments_.failures));
    for (const auto& [name, effort] : tally_) {
      fmt::print("{:>8}  {}{}\n", effort.count, name,
                 effort.seconds > 0 ? fmt::format(", {:.1f} s", effort.seconds) : "");
    }
    fmt::print("{} systems, {} failures, {:.0f} s\n", examined_, failures_, steadySeconds() - start);
    return failures_;
  }

 private:
  struct Seeds {
    std::uint64_t first;
    std::uint64_t count;
  };
  struct Batch {
    Seeds seeds;
    std::unique_ptr<Worker> worker;
  };

  void launch() {
    Seeds& rest = waiting_.front();
    const Seeds seeds{rest.first, std::min(rest.count, kSystemsPerWorker)};
    rest = {rest.first + seeds.count, rest.count - seeds.count};
    if (rest.count == 0) waiting_.pop_front();
    std::vector<System> systems;
    for (std::uint64_t offset = 0; offset < seeds.count; ++offset)
      systems.push_back(systemOf(seeds.first + offset));
    running_.push_back({seeds, std::make_unique<Worker>(systems, arguments_.examination())});
  }

  void collect() {
    std::vector<pollfd> pipes;
    for (const Batch& batch : running_) pipes.push_back({batch.worker->descriptor(), POLLIN, 0});
    poll(pipes.data(), pipes.size(), -1);
    auto pipe = pipes.begin();
    running_.remove_if([&](Batch& batch) {
      if (pipe++->revents == 0 || batch.worker->receive()) return false;
      conclude(batch.seeds, batch.worker->finish(tally_));
      return true;
    });
  }

  void conclude(Seeds seeds, const std::optional<Failure>& failure) {
    const std::uint64_t done = failure ? failure->position + 1 : seeds.count;
    examined_ += done;
    if (!failure) return;
    if (done < seeds.count) waiting_.push_front({seeds.first + done, seeds.count - done});
    const std::uint64_t seed = seeds.first + failure->position;
    fmt::print("seed {} fails in '{}': {}\n", seed, failure->comparison, failure->detail);
    std::fflush(stdout);
    if (++failures_ > arguments_.failures || arguments_.shrink == 0) return;
    Dice dice(seed);
    generate(dice);
    const auto [system, shrunk] =
        shrink(dice, *failure, arguments_.examination(), static_cast<unsigned>(arguments_.shrink));
    fmt::print("shrunk: {}\n", shrunk.detail);
    print(system);
  }

  const Arguments& arguments_;
  std::list<Seeds> waiting_;
  std::list<Batch> running_;
  Tally tally_;
  std::uint64_t examined_ = 0;
  std::uint64_t failures_ = 0;
};

/// No process may be forked once MPI has started, so this neither isolates nor shrinks.
int runDistributed(const Arguments& arguments) {
  const std::unique_ptr<Cluster> cluster = joinCluster();
  Tally tally;
  std::uint64_t failures = 0;
  for (std::uint64_t seed = arguments.seed; seed < arguments.seed + arguments.count; ++seed) {
    try {
      examine(systemOf(seed), arguments.examination(cluster.get()), tally);
    } catch (const Disagreement& disagreement) {
      fmt::print("seed {} fails in '{}': {}\n", seed, disagreement.comparison, disagreement.what());
      ++failures;
    }
  }
  if (cluster->rank() == 0)
    fmt::print("{} systems on {} ranks, {} failures\n", tally["mpi"].count, cluster->size(), failures);
  return failures == 0 ? 0 : 1;
}

int runStress(const Arguments& arguments) {
  if (arguments.distributed) return runDistributed(arguments);
  if (!arguments.print) return Campaign(arguments).run() == 0 ? 0 : 1;
  for (std::uint64_t offset = 0; offset < arguments.count; ++offset) print(systemOf(arguments.seed + offset));
  return 0;
}

}  // namespace
}  // namespace plcmc::stress

int main(int argc, char** argv) {
  const auto arguments = plcmc::stress::parseArguments({argv + 1, argv + argc});
  if (arguments) return plcmc::stress::runStress(*arguments);
  fmt::print(stderr, "{}", plcmc::stress::kUsage);
  return 2;
}
