#include "runtime/step/state_format.hpp"

#include <algorithm>

#include "runtime/exact/value_codec.hpp"

namespace plcmc {
namespace {

// Most words are native or inline, and take the short way.
void writeStateWord(Word word, bool boxed, ByteWriter& out, ValueWriter& values) {
  const bool interned = boxed && !Value::fromWord(word).isInline();
  out.signedNumber(interned ? 1 : static_cast<std::int64_t>(word));
  if (interned) values.write(Value::fromWord(word));
}

Word readStateWord(bool boxed, ByteReader& in, ValueReader& values) {
  const auto word = static_cast<Word>(in.signedNumber());
  return boxed && !Value::fromWord(word).isInline() ? values.read().word() : word;
}

/// Calls `visit` for each pair of the origin and the messages' stamps. Those of the PLCs are free.
template <class Visit>
void forEachStoredBound(std::size_t stamps, std::size_t plcs, Visit visit) {
  const auto following = [plcs](std::size_t stamp) { return stamp == 0 ? plcs + 1 : stamp + 1; };
  for (std::size_t later = 0; later < stamps; later = following(later)) {
    for (std::size_t earlier = 0; earlier < stamps; earlier = following(earlier)) {
      if (later != earlier) visit(Stamp(later), Stamp(earlier));
    }
  }
}

}  // namespace

bool hasEnclosures(const Spec& spec) {
  return std::ranges::any_of(spec.plant.variables, [&](const PlantVariable& variable) {
    return variable.motion == PlantVariable::Motion::Enclosed &&
           spec.variables[variable.start].storage.area != Storage::Area::None;
  });
}

StateFormat::StateFormat(const Spec& spec, const Mailboxes& mailboxes)
    : spec_(spec), mailboxes_(mailboxes), boxed_(spec.layout.stateWords) {
  for (const Variable& variable : spec.variables) {
    if (variable.storage.area != Storage::Area::State) continue;
    for (std::uint32_t element = 0; element < variable.length; ++element) {
      const std::uint32_t offset = variable.storage.offset + element;
      boxed_[offset] = variable.boxed() ? 1 : 0;
      if (variable.storage.symbolic && variable.role != Role::Event)
        slots_.push_back({offset, variable.type});
    }
  }
}

std::size_t StateFormat::write(const State& state, std::size_t words, ByteWriter& out) const {
  ValueWriter values(out);
  for (std::size_t word = 0; word < words; ++word)
    writeStateWord(state.memory[word], isBoxed(word), out, values);
  for (const StopId stop : state.at) out.number(stop.index);
  const Network& network = state.network;
  for (const std::uint8_t up : network.up) out.number(up);
  out.number(network.messages.size());
  auto payload = network.payloads.begin();
  for (const Message& message : network.messages) {
    out.number(message.channel.index);
    out.number(message.replacedOlder ? 1 : 0);
    for (const Mailboxes::Cell& cell : mailboxes_.cells(message.channel)) {
      writeStateWord(*payload++, cell.boxed, out, values);
    }
  }
  writeStateWord(state.constraint.word(), true, out, values);
  const std::size_t untimed = out.bytes().size();
  for (const Message& message : network.messages) out.number(message.settled ? 0 : message.delay + 1ULL);
  writeZone(network.zone, out);
  return untimed;
}

void StateFormat::read(ByteReader& in, std::size_t words, State& state) const {
  ValueReader values(in);
  state.memory.assign(spec_.layout.stateWords, 0);
  for (std::size_t word = 0; word < words; ++word)
    state.memory[word] = readStateWord(isBoxed(word), in, values);
  state.at.items.resize(spec_.plcs.size());
  for (const PlcId plc : spec_.plcs.ids()) {
    state.at[plc] = StopId(in.below(spec_.stops.size()));
    const Stop& stop = spec_.stops[state.at[plc]];
    const bool rests = stop.kind == StopKind::Idle || stop.kind == StopKind::Finished || waits(stop.kind);
    if (!rests || !stop.reachable || stop.routine != spec_.stops[spec_.plcs[plc].idle].routine) {
      throw DamagedData("a PLC is at a place where it cannot rest");
    }
  }
  Network& network = state.network;
  network.up.resize(spec_.links.size());
  for (std::uint8_t& up : network.up) up = static_cast<std::uint8_t>(in.below(2));
  network.messages.resize(in.count());
  network.payloads.clear();
  for (Message& message : network.messages) {
    const ChannelId channel(in.below(spec_.channels.size()));
    message = {.channel = channel, .replacedOlder = in.below(2) != 0};
    for (const Mailboxes::Cell& cell : mailboxes_.cells(channel)) {
      network.payloads.push_back(readStateWord(cell.boxed, in, values));
    }
  }
  state.constraint = Value::fromWord(readStateWord(true, in, values));
  for (Message& message : network.messages) {
    const auto code = static_cast<std::uint32_t>(in.below(spec_.delays.size() + 1));
    message.settled = code == 0;
    message.delay = message.settled ? 0 : code - 1;
  }
  readZone(in, network);
  state.parked = {};
  state.history = {};
}

void StateFormat::readMemory(ByteReader& in, std::size_t words, Word* memory) const {
  ValueReader values(in);
  for (std::size_t word = 0; word < words; ++word) memory[word] = readStateWord(isBoxed(word), in, values);
}

void StateFormat::writeZone(const Zone& zone, ByteWriter& out) const {
  forEachStoredBound(zone.size(), spec_.plcs.size(), [&](Stamp later, Stamp earlier) {
    // No bound is common, and gets the shortest code.
    const Duration most = zone.bound(later, earlier);
    out.signedNumber(most == Zone::kUnbounded ? 1 : most.nanoseconds * 2);
  });
}

void StateFormat::readZone(ByteReader& in, Network& network) const {
  const std::size_t stamps = mailboxes_.stamp(network, network.messages.size()).index;
  if (stamps > spec_.plcs.size() + 1 + Mailboxes::kMostInFlight) throw DamagedData("a zone is too large");
  network.zone.reset(stamps);
  forEachStoredBound(stamps, spec_.plcs.size(), [&](Stamp later, Stamp earlier) {
    const std::int64_t code = in.signedNumber();
    if (code == 1) return;
    if (std::abs(code / 4) > Duration::forever().nanoseconds) throw DamagedData("a time is out of range");
    network.zone.setBound(later, earlier, {code / 2});
  });
}

std::string StateFormat::toBytes(const State& state) const {
  ByteWriter out;
  write(state, spec_.layout.stateWords, out);
  return std::move(out.bytes());
}

State StateFormat::fromBytes(std::string_view bytes) const {
  ByteReader in(bytes);
  State state;
  read(in, spec_.layout.stateWords, state);
  return state;
}

template <class AnyState, class Visit>
void StateFormat::forEachSlot(AnyState& state, Visit visit) const {
  for (const Slot& slot : slots_) visit(state.memory[slot.offset], slot.type);
  auto payload = state.network.payloads.begin();
  for (const Message& message : state.network.messages) {
    for (const Mailboxes::Cell& cell : mailboxes_.cells(message.channel)) {
      if (cell.symbolic) visit(*payload, cell.type);
      ++payload;
    }
  }
}

Region StateFormat::extractRegion(State& state) const {
  Region region{{}, std::exchange(state.constraint, Value::boolean(true))};
  forEachSlot(state,
              [&](Word& word, Type) { region.slots.push_back(Value::fromWord(std::exchange(word, 0))); });
  return region;
}

void StateFormat::insertRegion(State& shape, const Region& region) const {
  auto slot = region.slots.begin();
  forEachSlot(shape, [&](Word& word, Type) { word = slot++->word(); });
  shape.constraint = region.constraint;
}

std::vector<SlotKind> StateFormat::slotKinds(const State& state) const {
  const bool enclosed = hasEnclosures(spec_);
  std::vector<SlotKind> kinds;
  forEachSlot(state, [&](Word, Type type) { kinds.push_back({type, enclosed && type.isReal()}); });
  return kinds;
}

}  // namespace plcmc
