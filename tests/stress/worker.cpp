#include "worker.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "runtime/support/bytes.hpp"

namespace plcmc::stress {
namespace {

constexpr unsigned kSecondsUntilHung = 120;
/// The child writes this as it starts each system, so that the parent knows which one a crash belongs to.
constexpr char kStarting = '.';
constexpr char kReporting = '!';
constexpr const char* kCrash = "crash";

void writeAll(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0) _exit(1);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

[[noreturn]] void work(const std::vector<System>& systems, const ExaminationOptions& options, int out) {
  Tally tally;
  Failure failure;
  try {
    for (const System& system : systems) {
      writeAll(out, {&kStarting, 1});
      alarm(kSecondsUntilHung);
      examine(system, options, tally);
    }
  } catch (const Disagreement& disagreement) {
    failure = {0, disagreement.comparison, disagreement.what()};
  }
  ByteWriter report;
  report.text(failure.comparison);
  report.text(failure.detail);
  for (const auto& [name, effort] : tally) {
    report.text(name);
    report.number(effort.count);
    report.number(std::bit_cast<std::uint64_t>(effort.seconds));
  }
  writeAll(out, kReporting + report.bytes());
  _exit(0);
}

class Shrinker {
 public:
  Shrinker(Dice rolled, Failure failure, const ExaminationOptions& options, unsigned mostAttempts)
      : best_(std::move(rolled)),
        failure_(std::move(failure)),
        options_(options),
        attemptsLeft_(mostAttempts) {
    options_.comparisons = failure_.comparison == kCrash ? kAllComparisons : failure_.comparison;
  }

  std::pair<System, Failure> run() {
    for (Draws before; before != best_.draws() && attemptsLeft_ > 0;) {
      before = best_.draws();
      for (std::size_t part = best_.parts().size(); part-- > 0;) {
        if (part < best_.parts().size()) shrinkPart(best_.parts()[part]);
      }
      for (std::size_t position = 0; position < best_.draws().size(); ++position)
        replace({position, position + 1}, {0});
    }
    Dice dice(best_.draws());
    return {generate(dice), failure_};
  }

 private:
  /// Deletes it, makes it the simplest of its kind, or puts one of its own parts in its place.
  void shrinkPart(Dice::Part part) {
    if (replace(part, {}) || replace(part, {0, 0}) || replace(part, {0, 0, 0, 0})) return;
    const Dice before = best_;
    for (const Dice::Part inner : before.parts()) {
      const bool sizeable =
          inner.last - inner.first > 3 && inner.first > part.first && inner.last <= part.last;
      if (sizeable && replace(part, {at(before.draws(), inner.first), at(before.draws(), inner.last)}))
        return;
    }
  }

  static Draws::const_iterator at(const Draws& draws, std::size_t position) {
    return draws.begin() + static_cast<std::ptrdiff_t>(position);
  }

  bool replace(Dice::Part part, const Draws& with) {
    Draws script = best_.draws();
    script.insert(script.erase(at(script, part.first), at(script, part.last)), with.begin(), with.end());
    Dice dice(std::move(script));
    const System system = generate(dice);
    const bool simpler =
        std::pair(dice.draws().size(), dice.draws()) < std::pair(best_.draws().size(), best_.draws());
    if (!simpler || attemptsLeft_ == 0) return false;
    --attemptsLeft_;
    Tally ignored;
    const std::optional<Failure> failure = Worker({system}, options_).finish(ignored);
    if (!failure || failure->comparison != failure_.comparison) return false;
    best_ = std::move(dice);
    failure_ = *failure;
    return true;
  }

  Dice best_;
  Failure failure_;
  ExaminationOptions options_;
  unsigned attemptsLeft_;
};

}  // namespace

Worker::Worker(const std::vector<System>& systems, const ExaminationOptions& options) {
  std::array<int, 2> ends{};
  std::fflush(nullptr);
  if (pipe(ends.data()) != 0 || (child_ = fork()) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot start a worker");
  close(ends[child_ == 0 ? 0 : 1]);
  if (child_ == 0) work(systems, options, ends[1]);
  pipe_ = ends[0];
}

bool Worker::receive() {
  std::array<char, 4096> buffer{};
  const ssize_t count = read(pipe_, buffer.data(), buffer.size());
  if (count > 0) received_.append(buffer.data(), static_cast<std::size_t>(count));
  return count > 0;
}

std::optional<Failure> Worker::finish(Tally& tally) {
  while (receive()) {
  }
  close(pipe_);
  int status = 0;
  waitpid(child_, &status, 0);
  const std::size_t started = std::min(received_.find(kReporting), received_.size());
  Failure failure{std::max<std::size_t>(started, 1) - 1, kCrash,
                  WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it exits"};
  if (status != 0 || started == received_.size()) return failure;

  ByteReader report(std::string_view(received_).substr(started + 1));
  failure.comparison = report.text();
  failure.detail = report.text();
  while (!report.atEnd()) {
    Effort& effort = tally[std::string(report.text())];
    effort.count += report.number();
    effort.seconds += std::bit_cast<double>(report.number());
  }
  return failure.comparison.empty() ? std::nullopt : std::optional(failure);
}

std::pair<System, Failure> shrink(const Dice& rolled, Failure failure, const ExaminationOptions& options,
                                  unsigned mostAttempts) {
  return Shrinker(rolled, std::move(failure), options, mostAttempts).run();
}

}  // namespace plcmc::stress
