#pragma once

#include <optional>
#include <string>
#include <vector>

#include "examination.hpp"

namespace plcmc::stress {

struct Failure {
  std::size_t position = 0;  ///< of the system in its batch
  std::string comparison;
  std::string detail;
};

/// Examines systems in a child process, where a crash or a hang is one more kind of failure and memory is
/// given back at the end. It stops at the first failure.
class Worker {
 public:
  Worker(const std::vector<System>& systems, const ExaminationOptions& options);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// For poll: it turns readable when there is something for `receive`.
  int descriptor() const { return pipe_; }
  /// Returns false once the child has ended.
  bool receive();
  /// Waits for the child, and adds what it did to `tally`.
  std::optional<Failure> finish(Tally& tally);

 private:
  int child_ = 0;
  int pipe_ = -1;
  std::string received_;
};

/// The smallest system that it finds to fail in the same comparison, with that failure.
std::pair<System, Failure> shrink(const Dice& rolled, Failure failure, const ExaminationOptions& options,
                                  unsigned mostAttempts);

}  // namespace plcmc::stress
