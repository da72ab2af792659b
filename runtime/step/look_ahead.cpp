#include "runtime/step/look_ahead.hpp"

#include <algorithm>

namespace plcmc {

Duration LookAhead::goal(const State& state, Duration now) const {
  Duration latest = now;
  for (const PlcId plc : problem_.spec.plcs.ids()) {
    if (waits(problem_.spec.stops[state.at[plc]].kind)) {
      latest = std::max(latest, problem_.schedule.scanStartAfter(plc, now));
    }
  }
  return latest;
}

bool LookAhead::counts(const State& state, Duration now, bool opened) {
  if (isOnTime(problem_, state, now)) return true;
  const Duration end = goal(state, now);
  if (!opened || !problem_.spec.boundary) return reaches(state, now, end);
  const Duration next = problem_.schedule.boundaryAfter(now);
  return stepper_.anyOutcome(state, now, {.despiteFaults = true, .opened = true},
                             [&](Outcome& outcome) { return reaches(outcome.state, next, end); });
}

std::string LookAhead::memoKey(const State& state, Duration now, Duration goal) const {
  ByteWriter key;
  key.number(problem_.schedule.phase(now));
  key.signedNumber(problem_.schedule.rhythm(now).nanoseconds);
  key.signedNumber((goal - now).nanoseconds);
  problem_.format.write(state, state.memory.size(), key);
  return std::move(key.bytes());
}

// Depth first, with a stack of its own: a slow PLC's scan can span thousands of boundaries.
bool LookAhead::reaches(const State& state, Duration now, Duration goal) {
  if (now >= goal || isOnTime(problem_, state, now)) return true;
  if (known_.size() > kMostRemembered) known_.clear();
  struct Frame {
    std::string key;
    Duration time;  // of the states in `untried`
    std::vector<State> untried;
  };
  std::vector<Frame> stack{{{}, now, stepper_.renamed(state)}};
  while (!stack.empty()) {
    if (stack.back().untried.empty()) {
      if (stack.size() > 1) known_[std::move(stack.back().key)] = false;
      stack.pop_back();
      continue;
    }
    const Duration time = stack.back().time;
    const State late = std::move(stack.back().untried.back());
    stack.back().untried.pop_back();

    Frame frame{memoKey(late, time, goal), problem_.schedule.boundaryAfter(time), {}};
    const auto verdict = known_.find(frame.key);
    const auto escapes = [&](Outcome& outcome) {
      if (frame.time >= goal || isOnTime(problem_, outcome.state, frame.time)) return true;
      for (State& part : stepper_.renamed(std::move(outcome.state))) frame.untried.push_back(std::move(part));
      return false;
    };
    const bool escaped = verdict != known_.end()
                             ? verdict->second
                             : stepper_.anyOutcome(late, time, {.despiteFaults = true}, escapes);
    stack.push_back(std::move(frame));
    if (!escaped) continue;
    for (std::size_t depth = 1; depth < stack.size(); ++depth) known_[std::move(stack[depth].key)] = true;
    return true;
  }
  return false;
}

}  // namespace plcmc
