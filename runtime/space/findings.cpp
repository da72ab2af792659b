#include "runtime/space/findings.hpp"

#include <algorithm>
#include <bit>

namespace plcmc {
namespace {

void writeDouble(ByteWriter& out, double number) { out.number(std::bit_cast<std::uint64_t>(number)); }
double readDouble(ByteReader& in) { return std::bit_cast<double>(in.number()); }

}  // namespace

void widenRange(std::vector<Interval>& ranges, std::size_t variable, Interval range) {
  if (variable == ranges.size()) ranges.push_back(range);
  ranges[variable] = {std::min(ranges[variable].low, range.low), std::max(ranges[variable].high, range.high)};
}

void Findings::merge(const Findings& other) {
  for (const PropertyId property : suspects.ids()) {
    if (const auto& suspect = other.suspects[property]) keepLeast(suspects[property], *suspect);
    if (const auto& doubt = other.doubts[property]) keepLeast(doubts[property], *doubt);
  }
  for (std::size_t variable = 0; variable < other.ranges.size(); ++variable) {
    widenRange(ranges, variable, other.ranges[variable]);
  }
}

void Findings::write(ByteWriter& out) const {
  for (const std::optional<Suspect>& suspect : suspects) {
    out.number(suspect ? 1 : 0);
    if (!suspect) continue;
    out.number(suspect->bound.index);
    writeDouble(out, suspect->onset);
    out.number(static_cast<std::uint64_t>(suspect->source));
    out.number(suspect->fingerprint);
    out.signedNumber(suspect->until.nanoseconds);
    out.number(suspect->includesEnd ? 1 : 0);
    out.signedNumber(suspect->now.nanoseconds);
    out.number(suspect->origin.word());
    out.text(suspect->state);
  }
  for (const std::optional<Doubt>& doubt : doubts) {
    out.number(doubt ? 1 : 0);
    if (!doubt) continue;
    out.number(doubt->bound.index);
    out.signedNumber(doubt->now.nanoseconds);
    out.text(doubt->reason);
  }
  out.number(ranges.size());
  for (const Interval& range : ranges) {
    writeDouble(out, range.low);
    writeDouble(out, range.high);
  }
}

// The fields of a braced list are evaluated in order.
void Findings::read(ByteReader& in) {
  for (std::optional<Suspect>& suspect : suspects) {
    if (in.number() == 0) continue;
    suspect =
        Suspect{BoundId(in.number()), readDouble(in),          static_cast<Suspect::Source>(in.number()),
                in.number(),          {in.signedNumber()},     in.number() != 0,
                {in.signedNumber()},  Origin::of(in.number()), std::string(in.text())};
  }
  for (std::optional<Doubt>& doubt : doubts) {
    if (in.number() != 0) doubt = Doubt{BoundId(in.number()), {in.signedNumber()}, std::string(in.text())};
  }
  ranges.resize(in.count());
  for (Interval& range : ranges) range = {readDouble(in), readDouble(in)};
}

}  // namespace plcmc
