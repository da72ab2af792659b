#include "runtime/plant/timeline.hpp"

#include "runtime/exact/numbers.hpp"

namespace plcmc::plant {
namespace {

bool counts(Truth truth, Certainty certainty) {
  return truth == Truth::Yes || (truth == Truth::Maybe && certainty == Certainty::Possibly);
}

/// A short decimal in the first tenth of the open interval.
Moment soonAfter(Value start, Value end) {
  if (compareNumbers(start, end) >= 0) return {{end, start}, end};
  const Value ten = Value::integer(10);
  const Value most = (end - start) / ten;
  Value step = kUnity;
  while (compareNumbers(step, most) > 0) step = step / ten;
  const Value instant = (roundedDown(start / step) + kUnity) * step;
  return {{instant, instant}, start};
}

/// Only the oldest open obligation matters: an answer settles all that are open, and its deadline is first.
class ResponseMonitor {
 public:
  ResponseMonitor(Value within, Certainty certainty, std::optional<Obligation>& open)
      : within_(within), certainty_(certainty), open_(open) {}

  std::optional<Moment> missed;

  void pass(const Cut& cut) {
    const bool wasOpen = open_.has_value();
    update(cut.at, {earliest(cut), false});
    if (!open_ || missed) return;
    const int late = wasOpen ? compareNumbers(latest(cut), open_->start + within_) : -sign(within_);
    if (late > 0 || (late == 0 && !open_->startExcluded)) missed = {{cut.low, cut.high}, cut.low};
  }

  void passBetween(const Cut& cut, const Cut& next) {
    update(cut.after, {earliest(cut), true});
    if (!open_ || missed) return;
    const Value deadline = open_->start + within_;
    if (compareNumbers(latest(next), deadline) <= 0) return;
    missed =
        open_->startExcluded ? soonAfter(deadline, latest(next)) : Moment{{deadline, deadline}, deadline};
  }

 private:
  // An irrational instant is taken so as to favour a violation only if a possible one is asked for.
  Value earliest(const Cut& cut) const { return certainty_ == Certainty::Possibly ? cut.low : cut.high; }
  Value latest(const Cut& cut) const { return certainty_ == Certainty::Possibly ? cut.high : cut.low; }

  void update(Truths truths, Obligation fresh) {
    if (!counts(opposite(truths[1]), certainty_)) {
      open_.reset();
    } else if (!open_ && counts(truths[0], certainty_)) {
      open_ = fresh;
    }
  }

  Value within_;
  Certainty certainty_;
  std::optional<Obligation>& open_;
};

}  // namespace

std::optional<Moment> firstMoment(const Timeline& timeline, Extent extent, bool wanted, Certainty certainty) {
  const auto shows = [&](Truths truths) {
    return counts(wanted ? truths[0] : opposite(truths[0]), certainty);
  };
  for (std::size_t index = 0; index < timeline.size(); ++index) {
    const Cut& cut = timeline[index];
    const bool isEnd = index + 1 == timeline.size();
    if ((!isEnd || extent.includesEnd) && shows(cut.at)) return Moment{{cut.low, cut.high}, cut.low};
    if (!isEnd && shows(cut.after)) return soonAfter(cut.high, timeline[index + 1].low);
  }
  return std::nullopt;
}

std::optional<Moment> followResponse(const Timeline& timeline, Extent extent, Value within,
                                     Certainty certainty, std::optional<Obligation>& open) {
  ResponseMonitor monitor(within, certainty, open);
  for (std::size_t index = 0; index + 1 < timeline.size(); ++index) {
    monitor.pass(timeline[index]);
    monitor.passBetween(timeline[index], timeline[index + 1]);
  }
  if (extent.includesEnd) monitor.pass(timeline.back());
  return monitor.missed;
}

}  // namespace plcmc::plant
