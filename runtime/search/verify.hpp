#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "runtime/model/machine.hpp"
#include "runtime/plant/plant.hpp"
#include "runtime/run/trace.hpp"

namespace plcmc {

class Cluster;

struct Progress {
  Duration reached;
  std::uint64_t states = 0;
  double seconds = 0;
  std::uint64_t memoryBytes = 0;
};

struct SearchOptions {
  /// Ascending. `Duration::forever()` stands for no bound.
  std::vector<Duration> bounds{Duration::forever()};
  /// Of the properties that the model has selected, those to check; all if empty. `no_fault` always is.
  std::vector<PropertyId> only;
  Settings settings;
  bool reduceOrders = true;  ///< false for `--por none`
  bool stopAtFirst = false;
  bool wantTraces = true;  ///< if false, counterexamples are still replayed, but not polished or returned
  unsigned threads = 0;    ///< 0: all cores
  std::optional<double> secondsLimit;
  std::optional<std::uint64_t> memoryLimit;  ///< bytes; by default most of the free memory
  /// When this turns true the search stops, and reports what is established.
  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const Progress&)> progress;  ///< called a few times a second

  std::string checkpointPath;
  double checkpointSeconds = 60;
  std::string resumePath;
  /// Identifies the prepared model in a checkpoint. The search adds the settings that matter.
  std::uint64_t modelFingerprint = 0;

  Cluster* cluster = nullptr;

  /// Keeps the clock in the state, goes on to the bound whatever is found, and fills in `Survey`.
  bool survey = false;
};

enum class Verdict : std::uint8_t { Holds, Violated, Reached, Unreached, Unknown };

struct PropertyResult {
  PropertyId property;
  Duration bound;
  Verdict verdict = Verdict::Unknown;
  bool forAllTime = false;
  bool onlyUpToFaults = false;        ///< it covers runs only as far as their fault
  std::string reason;                 ///< if unknown
  std::optional<Duration> holdsUpTo;  ///< if unknown: nothing shows up to this bound
};

struct SearchStats {
  std::uint64_t states = 0;  ///< stored, at boundaries
  std::uint64_t transitions = 0;
  std::uint64_t solverCalls = 0;
  std::uint64_t segmentStates = 0;   ///< scratch states inside segments
  std::uint64_t segmentsRun = 0;     ///< segments whose interleavings were explored
  std::uint64_t segmentsReused = 0;  ///< segments answered from one explored for another plant state
  std::uint64_t ordersPruned = 0;    ///< steps that the independence table made needless
  std::uint64_t zonesSubsumed = 0;
  std::uint64_t pathsMerged = 0;     ///< inside scans
  std::uint64_t regionsCovered = 0;  ///< symbolic states merged or dropped at boundaries
  std::uint64_t bytesSent = 0;       ///< between ranks
  std::uint64_t packedStateBytes = 0;
  std::uint64_t storeBytes = 0;
  std::uint64_t peakMemoryBytes = 0;  ///< of the largest rank
  unsigned threads = 0;
  Duration reached;  ///< the last boundary explored
  double searchSeconds = 0;
  double solverSeconds = 0;  ///< summed over threads
  double traceSeconds = 0;
};

struct Survey {
  struct Band {
    Duration from;
    Duration to;
    std::vector<Interval> ranges;  ///< one for each of `spec.plant.variables`
  };
  std::vector<Band> bands;
  std::vector<bool> reached;  ///< by `spec.statements`; empty unless the model records coverage
  bool complete = false;      ///< false if a limit ended the search before the bound
};

struct Verification {
  std::vector<PropertyResult> results;  ///< by bound, then by property
  std::vector<Trace> traces;            ///< the earliest for each property that has one, confirmed by replay
  SearchStats stats;
  Survey survey;
};

/// A scan's finite choices have too many distinct outcomes to list.
/// Prepare the model again with symbolic choices.
struct TooManyOutcomes : std::runtime_error {
  TooManyOutcomes() : std::runtime_error("a scan has too many outcomes to enumerate") {}
};

/// The checkpoint is damaged, or is not of this model and these settings.
struct CheckpointError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Searches `model`, and replays what it finds on `reference`: the same system, unreduced, in the
/// interpreter. `reference` is called only if there is something to replay. On a cluster every rank calls
/// this, and the result of rank 0 is the one to use.
Verification verify(const Model& model, const std::function<const Model&()>& reference,
                    const SearchOptions& options);

}  // namespace plcmc
