#include "runtime/search/verify.hpp"

#include <algorithm>

#include "runtime/cluster/cluster.hpp"
#include "runtime/run/confirm.hpp"
#include "runtime/search/survival.hpp"
#include "runtime/witness/witness.hpp"

namespace plcmc {
namespace {

/// An enclosure that is too wide to decide gets this many more tries, each with four times the bits.
/// Other symbolic models get one, without hulls.
constexpr unsigned kRefinements = 2;

std::uint64_t defaultMemoryLimit(const SearchOptions& options) {
  return obtainableBytes() / 8 * 7 / (options.cluster != nullptr ? options.cluster->ranksOnThisMachine() : 1);
}

/// Draws the verdicts from a search that has ended.
class Judge {
 public:
  Judge(Search& search, const std::function<const Model&()>& reference)
      : search_(search),
        problem_(search.problem()),
        findings_(search.findings()),
        reference_(reference),
        unconfirmed_(problem_.spec.properties.size()),
        survivedUntil_(search.bookmark().survivedUntil) {}

  Verification conclude() {
    Verification verification{{}, {}, search_.stats(), {}};
    verification.stats.searchSeconds = problem_.watchdog.seconds();
    problem_.watchdog.grantGrace();
    if (problem_.options.survey) {
      verification.survey = search_.survey();
      return verification;
    }
    confirmSuspects(verification);
    if (needsLongerSurvival()) survivedUntil_ = longestSurvival(search_);
    verification.stats.traceSeconds = problem_.watchdog.seconds() - verification.stats.searchSeconds;

    for (std::size_t bound = 0; bound < problem_.options.bounds.size(); ++bound) {
      for (const PropertyId property : problem_.spec.properties.ids()) {
        if (search_.isWanted(property)) verification.results.push_back(resultOf(property, BoundId(bound)));
      }
    }
    return verification;
  }

  /// The properties that are unknown, and that a search which widens less could settle.
  std::vector<PropertyId> wantingPrecision() const {
    if (!problem_.spec.layout.symbolic || search_.ending() == Search::Ending::Stopped) return {};
    ByteWriter mine;
    for (const PropertyId property : problem_.spec.properties.ids()) {
      const bool inDoubt = findings_.doubts[property] || !unconfirmed_[property].empty();
      if (inDoubt && !problem_.watchdog.stopped()) mine.number(property.index);
    }
    const std::string agreed = search_.crew().gather(mine.bytes()).front();
    std::vector<PropertyId> properties;
    for (ByteReader in(agreed); !in.atEnd();) properties.emplace_back(in.number());
    return properties;
  }

 private:
  void confirmSuspects(Verification& verification) {
    std::optional<WitnessBuilder> builder;
    for (const PropertyId property : problem_.spec.properties.ids()) {
      const std::optional<Suspect>& suspect = findings_.suspects[property];
      if (!suspect) continue;
      if (!builder) builder.emplace(search_);
      try {
        Trace trace = builder->build(property, *suspect);
        if (search_.crew().rank() == 0) replay(std::move(trace), verification);
      } catch (const std::exception& error) {
        unconfirmed_[property] = error.what();
      }
    }
    if (!builder) return;
    verification.stats.solverCalls += builder->solver().calls();
    verification.stats.solverSeconds += builder->solver().seconds();
  }

  void replay(Trace trace, Verification& verification) {
    const SearchOptions& options = problem_.options;
    const Confirmation confirmation = confirm(reference_(), options.settings, trace);
    if (confirmation.outcome != Confirmation::Outcome::Confirmed) {
      unconfirmed_[trace.property] = "replay did not confirm the run that was found: " + confirmation.reason;
    } else if (options.wantTraces) {
      verification.traces.push_back(polish(reference_(), options.settings, std::move(trace)));
    }
  }

  Duration timeOf(BoundId bound) const { return problem_.options.bounds[bound.index]; }

  template <class Finding>
  static bool showsBy(const std::optional<Finding>& finding, BoundId bound) {
    return finding && finding->bound <= bound;
  }
  bool mayShowBy(PropertyId property, BoundId bound) const {
    return showsBy(findings_.suspects[property], bound) || showsBy(findings_.doubts[property], bound);
  }
  bool mayFaultBy(BoundId bound) const { return mayShowBy(noFaultProperty(problem_.spec), bound); }
  bool isExplored(BoundId bound) const {
    return search_.ending() != Search::Ending::Stopped || timeOf(bound) < search_.bookmark().frontier.time;
  }

  bool needsLongerSurvival() const {
    for (std::size_t index = 0; index < problem_.options.bounds.size(); ++index) {
      const BoundId bound(index);
      if (!isExplored(bound) || !mayFaultBy(bound) || timeOf(bound) <= survivedUntil_) continue;
      for (const PropertyId property : problem_.spec.properties.ids()) {
        if (search_.isWanted(property) && !mayShowBy(property, bound)) return true;
      }
    }
    return false;
  }

  PropertyResult resultOf(PropertyId property, BoundId bound) const {
    const bool isReach = problem_.spec.properties[property].kind == PropertyKind::Reach;
    PropertyResult result{property, timeOf(bound)};
    const bool suspected = showsBy(findings_.suspects[property], bound);
    if (suspected && unconfirmed_[property].empty()) {
      result.verdict = isReach ? Verdict::Reached : Verdict::Violated;
      return result;
    }
    if (suspected) {
      result.reason = unconfirmed_[property];
    } else if (showsBy(findings_.doubts[property], bound)) {
      result.reason = findings_.doubts[property]->reason;
    } else if (!isExplored(bound)) {
      result.reason = search_.stopReason();
    } else if (mayFaultBy(bound) && survivedUntil_ < result.bound) {
      const bool certain = !problem_.watchdog.stopped() && !problem_.spec.layout.symbolic;
      result.reason = certain ? "every run faults before the bound"
                              : "no run was found that gets to the bound without a fault";
    } else {
      const BoundId last(problem_.options.bounds.size() - 1);
      result.verdict = isReach ? Verdict::Unreached : Verdict::Holds;
      result.onlyUpToFaults = mayFaultBy(bound);
      result.forAllTime = result.bound == Duration::forever() ||
                          (search_.ending() == Search::Ending::Fixpoint && !mayShowBy(property, last) &&
                           (!mayFaultBy(last) || survivedUntil_ == Duration::forever()));
      return result;
    }
    result.holdsUpTo = clearUpTo(property);
    return result;
  }

  /// The last boundary at which `holds` or `unreached` would have been the verdict.
  std::optional<Duration> clearUpTo(PropertyId property) const {
    Duration unclearFrom = search_.bookmark().frontier.time;
    if (const auto& suspect = findings_.suspects[property]) unclearFrom = std::min(unclearFrom, suspect->now);
    if (const auto& doubt = findings_.doubts[property]) unclearFrom = std::min(unclearFrom, doubt->now);
    if (unclearFrom == Duration{} || survivedUntil_ < Duration{}) return std::nullopt;
    return std::min(problem_.schedule.boundaryBefore(unclearFrom), survivedUntil_);
  }

  Search& search_;
  const Problem& problem_;
  const Findings& findings_;
  const std::function<const Model&()>& reference_;
  Table<PropertyId, std::string> unconfirmed_;  // why a suspect gives no verdict
  Duration survivedUntil_;
};

/// `coarser`, with what a later search found of the properties that it was run for.
Verification refined(Verification coarser, Verification finer, const std::vector<PropertyId>& properties,
                     PropertyId noFault) {
  const auto isRefined = [&](const auto& item) { return std::ranges::count(properties, item.property) > 0; };
  auto next = finer.results.begin();
  for (PropertyResult& result : coarser.results) {
    if (!isRefined(result)) continue;
    next = std::find_if(next, finer.results.end(), isRefined);
    result = std::move(*next++);
  }
  // A fault that only the wider search saw limits no verdict.
  Duration faultless{-1};
  for (const PropertyResult& result : coarser.results) {
    if (result.property == noFault && result.verdict == Verdict::Holds) faultless = result.bound;
  }
  for (PropertyResult& result : coarser.results) {
    if (result.bound <= faultless) result.onlyUpToFaults = false;
  }
  std::erase_if(coarser.traces, isRefined);
  std::ranges::copy_if(finer.traces, std::back_inserter(coarser.traces), isRefined);
  std::ranges::stable_sort(coarser.traces, {}, &Trace::property);
  coarser.stats.solverCalls += finer.stats.solverCalls;
  coarser.stats.solverSeconds += finer.stats.solverSeconds;
  coarser.stats.searchSeconds = finer.stats.searchSeconds - coarser.stats.traceSeconds;
  coarser.stats.traceSeconds += finer.stats.traceSeconds;
  coarser.stats.peakMemoryBytes = finer.stats.peakMemoryBytes;
  return coarser;
}

}  // namespace

Verification verify(const Model& model, const std::function<const Model&()>& reference,
                    const SearchOptions& given) {
  SearchOptions options = given;
  if (options.bounds.empty() || !std::ranges::is_sorted(options.bounds) ||
      options.bounds.front() < Duration{}) {
    throw std::invalid_argument("the bounds must be ascending, and not negative");
  }
  const std::uint64_t memoryLimit = options.memoryLimit ? *options.memoryLimit : defaultMemoryLimit(options);
  Watchdog watchdog({options.secondsLimit, memoryLimit, options.interrupt});
  std::optional<Verification> coarser;
  for (unsigned refinement = 0;; ++refinement) {
    Search search(model, options, watchdog, options.survey);
    if (coarser && std::ranges::count(options.only, noFaultProperty(model.spec())) == 0)
      search.leaveFaultsOpen();
    search.run();
    if (coarser && search.ending() == Search::Ending::Stopped) return std::move(*coarser);
    Judge judge(search, reference);
    Verification verification = judge.conclude();
    if (coarser)
      verification =
          refined(std::move(*coarser), std::move(verification), options.only, noFaultProperty(model.spec()));
    if (refinement == (hasEnclosures(model.spec()) ? kRefinements : 1) || options.survey) return verification;
    std::vector<PropertyId> open = judge.wantingPrecision();
    if (coarser)
      std::erase_if(open, [&](PropertyId id) { return std::ranges::count(options.only, id) == 0; });
    if (open.empty()) return verification;
    options.only = std::move(open);
    coarser = std::move(verification);
    options.settings.precisionBits *= 4;
    // The checkpoint stays that of the first search, which is the one that a resumed run starts with.
    options.checkpointPath.clear();
    options.resumePath.clear();
  }
}

}  // namespace plcmc
