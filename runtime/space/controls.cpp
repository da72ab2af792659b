#include "runtime/space/controls.hpp"

#include <algorithm>

#include "runtime/step/stepper.hpp"

namespace plcmc {

Controls::Number Controls::add(const State& state, Duration now) {
  thread_local ByteWriter out;
  out.bytes().clear();
  out.number(static_cast<std::uint64_t>(problem_.schedule.rhythm(now).nanoseconds));
  const std::size_t untimed = problem_.format.write(state, problem_.spec.layout.controlWords, out);
  const std::string_view bytes = out.bytes();
  const auto describe = [&](Registry<Facts>::Entry& added) {
    if (added.number > UINT32_MAX) throw std::bad_alloc();
    const std::string_view name = bytes.substr(0, untimed);
    auto& family = families_.intern(name, hashBytes(name), [](auto&) {});
    const std::lock_guard lock(family.item.mutex);
    added.item = {&family, family.item.members.size(), plcmc::isOnTime(problem_, state, now)};
    family.item.members.push_back({static_cast<Number>(added.number)});
  };
  return static_cast<Number>(controls_.intern(bytes, hashBytes(bytes), describe).number);
}

Controls::Number Controls::add(std::string_view bytes) {
  if (const auto* known = controls_.find(bytes, hashBytes(bytes))) return static_cast<Number>(known->number);
  State state;
  const Duration rhythm = read(bytes, state);
  return add(state, rhythm);
}

Duration Controls::read(std::string_view bytes, State& state) const {
  ByteReader in(bytes);
  const Duration rhythm{static_cast<std::int64_t>(in.below(INT64_MAX / 2))};
  problem_.format.read(in, problem_.spec.layout.controlWords, state);
  return rhythm;
}

void Controls::readMemory(Number control, Word* memory) const {
  ByteReader in(bytes(control));
  in.number();
  problem_.format.readMemory(in, problem_.spec.layout.controlWords, memory);
}

const Network& Controls::timingOf(Member& member) const {
  if (!member.timing) {
    State state;
    read(member.control, state);
    member.timing = std::make_unique<Network>(
        Network{{}, std::move(state.network.messages), {}, std::move(state.network.zone)});
  }
  return *member.timing;
}

void Controls::listAbove(Number control, std::vector<Number>& above) {
  const Facts& facts = controls_[control].item;
  Family& family = facts.family->item;
  const std::lock_guard lock(family.mutex);
  Member& self = family.members[facts.place];
  for (; self.compared < family.members.size(); ++self.compared) {
    Member& other = family.members[self.compared];
    const Mailboxes& mailboxes = problem_.mailboxes;
    if (other.control == control || !mailboxes.simulates(timingOf(other), timingOf(self))) continue;
    if (bytes(other.control) < bytes(control) || !mailboxes.simulates(timingOf(self), timingOf(other))) {
      self.above.push_back(other.control);
    }
  }
  above = self.above;
}

void Controls::prefer(Number control, Number above) {
  const Facts& facts = controls_[control].item;
  Family& family = facts.family->item;
  const std::lock_guard lock(family.mutex);
  std::vector<Number>& listed = family.members[facts.place].above;
  const auto place = std::ranges::find(listed, above);
  std::rotate(listed.begin(), place, place + 1);
}

}  // namespace plcmc
