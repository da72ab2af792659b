#include "runtime/run/confirm.hpp"

#include <fmt/core.h>

#include "runtime/run/judge.hpp"
#include "runtime/run/trace_check.hpp"

namespace plcmc {
namespace {

Confirmation whyNotShown(const Spec& spec, const Trace& trace, const Judge& judge) {
  using enum Confirmation::Outcome;
  if (!judge.doubt().empty()) return {Undecided, judge.doubt()};
  if (!judge.deadEnd().empty()) return {Rejected, "the run is a dead end, so it does not count: " + judge.deadEnd()};
  const Property& property = spec.properties[trace.property];
  return {Rejected, fmt::format("the run is allowed, but {} is not {} on it {}", property.name,
                                property.kind == PropertyKind::Reach ? "reached" : "violated",
                                judge.ended() ? "before a fault ends it" : "up to " + toString(trace.until))};
}

}  // namespace

CheckedTrace checkSteps(Execution& run, const Trace& trace, std::size_t count, const StepSource& source) {
  using enum Confirmation::Outcome;
  if (!run.spec().properties.contains(trace.property)) return {{Rejected, "the model has no such property"}};
  CheckedTrace checked{{Confirmed, ""}, {}, {trace.property, trace.until, trace.includesEnd, {}}};
  Judge judge(run, {trace.property}, trace.until, trace.includesEnd);
  try {
    for (std::size_t position = 0; position < count; ++position) {
      TraceStep step = source(position, run);
      if (const auto* boundary = std::get_if<BoundaryStep>(&step)) {
        step = run.take(*boundary);
      } else {
        run.take(std::get<WaitStep>(step));
      }
      checked.trace.steps.push_back(std::move(step));
    }
    judge.conclude();
  } catch (const RuleBroken& broken) {
    return {{Rejected, fmt::format("step {}: {}", checked.trace.steps.size() + 1, broken.what())}};
  } catch (const RunUndecided& undecided) {
    // Doubt about what comes after the failure, such as the scans that start at the bound, does no harm.
    if (judge.findings().empty()) return {{Undecided, undecided.what()}};
    if (checked.trace.steps.size() < count) checked.trace.steps.push_back(source(checked.trace.steps.size(), run));
  }
  const std::vector<Finding> findings = judge.findings();
  if (findings.empty()) return {whyNotShown(run.spec(), trace, judge)};
  checked.finding = findings.front();
  return checked;
}

CheckedTrace checkTrace(Execution& run, const Trace& trace) {
  return checkSteps(run, trace, trace.steps.size(),
                    [&](std::size_t position, const Execution&) { return trace.steps[position]; });
}

Confirmation confirm(const Model& reference, const Settings& settings, const Trace& trace) {
  Execution run(reference, settings);
  return checkTrace(run, trace).confirmation;
}

}  // namespace plcmc
