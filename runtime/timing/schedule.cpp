#include "runtime/timing/schedule.hpp"

#include <algorithm>
#include <numeric>

namespace plcmc {

Schedule::Schedule(const Spec& spec, Duration clockMattersUntil) : plcs_(spec.plcs) {
  for (const Plc& plc : plcs_) {
    lastOffset_ = std::max(lastOffset_, plc.offset);
    grid_ = {std::gcd(grid_.nanoseconds, std::gcd(plc.cycle.nanoseconds, plc.offset.nanoseconds))};
    const std::int64_t factor =
        plc.cycle.nanoseconds / std::gcd(hyperperiod_.nanoseconds, plc.cycle.nanoseconds);
    const bool fits = hyperperiod_.nanoseconds < Duration::forever().nanoseconds / factor;
    hyperperiod_ = fits ? hyperperiod_ * factor : Duration::forever();
  }
  repeatsFrom_ = std::max(lastOffset_, clockMattersUntil);
  const std::int64_t lastPhase = ((repeatsFrom_ + hyperperiod_).nanoseconds - 1) / grid_.nanoseconds;
  phaseBits_ = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(lastPhase)));
}

PlcSet Schedule::due(Duration time) const {
  PlcSet starting;
  for (const PlcId plc : plcs_.ids()) {
    if (time >= plcs_[plc].offset && scanStart(plc, time) == time) starting.add(plc);
  }
  return starting;
}

Duration Schedule::boundaryAfter(Duration time) const {
  Duration first{INT64_MAX};
  for (const PlcId plc : plcs_.ids()) first = std::min(first, scanStartAfter(plc, time));
  return first;
}

Duration Schedule::boundaryBefore(Duration time) const {
  Duration last;
  for (const PlcId plc : plcs_.ids()) {
    if (time > plcs_[plc].offset) last = std::max(last, scanStart(plc, time - Duration{1}));
  }
  return last;
}

Duration Schedule::scanStart(PlcId plc, Duration time) const {
  return time - Duration{(time - plcs_[plc].offset).nanoseconds % plcs_[plc].cycle.nanoseconds};
}

Duration Schedule::scanStartAfter(PlcId plc, Duration time) const {
  return time < plcs_[plc].offset ? plcs_[plc].offset : scanStart(plc, time) + plcs_[plc].cycle;
}

std::uint64_t Schedule::phase(Duration boundary) const {
  return static_cast<std::uint64_t>(fold(boundary, repeatsFrom_).nanoseconds / grid_.nanoseconds);
}

Duration Schedule::fold(Duration time, Duration from) const {
  return time < from ? time : from + Duration{(time - from).nanoseconds % hyperperiod_.nanoseconds};
}

}  // namespace plcmc
