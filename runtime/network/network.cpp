#include "runtime/network/network.hpp"

#include <algorithm>

namespace plcmc {

Mailboxes::Mailboxes(const Spec& spec) : spec_(spec), cells_(spec.channels.size()) {
  for (const ChannelId channel : spec.channels.ids()) {
    for (const Channel::Field& field : spec.channels[channel].fields) {
      const Variable& inbox = spec.variables[field.inbox];
      const Storage& outbox = spec.variables[field.outbox].storage;
      if (inbox.storage.area != Storage::Area::State) continue;
      for (std::uint32_t element = 0; element < inbox.length; ++element) {
        Cell cell{{}, inbox.storage.offset + element, inbox.type, inbox.boxed(), inbox.storage.symbolic};
        if (outbox.area == Storage::Area::State) cell.outbox = outbox.offset + element;
        cells_[channel].push_back(cell);
      }
    }
  }
}

Network Mailboxes::emptyNetwork() const {
  Network network;
  network.up.assign(spec_.links.size(), 0);
  network.zone.reset(1 + spec_.plcs.size());
  return network;
}

Mailboxes::Queue Mailboxes::queue(const Network& network, ChannelId channel) {
  const std::vector<Message>& messages = network.messages;
  Queue found;
  while (found.first < messages.size() && messages[found.first].channel < channel) ++found.first;
  found.end = found.first;
  while (found.end < messages.size() && messages[found.end].channel == channel) ++found.end;
  return found;
}

bool Mailboxes::isFull(const Network& network, ChannelId channel) const {
  const Link& link = spec_.links[spec_.channels[channel].link];
  const Queue held = queue(network, channel);
  return link.order != Order::Latest && held.end - held.first >= link.capacity;
}

Stamp Mailboxes::stamp(const Network& network, std::size_t position) const {
  std::size_t index = 1 + spec_.plcs.size();
  for (std::size_t before = 0; before < position; ++before) index += network.messages[before].settled ? 0 : 1;
  return Stamp(index);
}

std::size_t Mailboxes::payloadOffset(const Network& network, std::size_t position) const {
  std::size_t offset = 0;
  for (std::size_t before = 0; before < position; ++before) {
    offset += cells_[network.messages[before].channel].size();
  }
  return offset;
}

std::span<const Word> Mailboxes::payload(const Network& network, std::size_t position) const {
  return std::span(network.payloads)
      .subspan(payloadOffset(network, position), cells_[network.messages[position].channel].size());
}

void Mailboxes::post(Network& network, Message message, const Word* state) const {
  const std::size_t position = queue(network, message.channel).end;
  network.zone.insertCopy(stamp(network, position), Network::stampOf(spec_.channels[message.channel].sender));
  const std::vector<Cell>& cells = cells_[message.channel];
  auto word =
      network.payloads.insert(network.payloads.begin() + payloadOffset(network, position), cells.size(), 0);
  for (const Cell& cell : cells) *word++ = cell.outbox ? state[*cell.outbox] : 0;
  network.messages.insert(network.messages.begin() + position, message);
}

void Mailboxes::copyToInbox(const Network& network, std::size_t position, Word* state) const {
  auto word = payload(network, position).begin();
  for (const Cell& cell : cells_[network.messages[position].channel]) state[cell.inbox] = *word++;
}

void Mailboxes::erase(Network& network, std::size_t position) const {
  const Message& message = network.messages[position];
  if (!message.settled) network.zone.erase(stamp(network, position));
  const auto first = network.payloads.begin() + payloadOffset(network, position);
  network.payloads.erase(first, first + cells_[message.channel].size());
  network.messages.erase(network.messages.begin() + position);
}

void Mailboxes::takeDown(Network& network, LinkId link) const {
  network.up[link.index] = 0;
  for (std::size_t position = network.messages.size(); position-- > 0;) {
    if (spec_.channels[network.messages[position].channel].link == link) erase(network, position);
  }
}

void Mailboxes::age(Network& network, Duration elapsed) const {
  Zone& zone = network.zone;
  zone.moveOrigin(elapsed);
  for (std::size_t position = 0; position < network.messages.size(); ++position) {
    Message& message = network.messages[position];
    if (message.settled) continue;
    const Stamp sent = stamp(network, position);
    const Duration leastAge = Duration{} - zone.bound(sent, Zone::kOrigin);
    const Delay& delay = spec_.delays[message.delay];
    if (leastAge > delay.max) {
      zone.erase(sent);
      message.settled = true;
      message.delay = 0;
    } else if (leastAge >= delay.min) {
      // It may be there from now on. Had it been sent earlier, it could do nothing that it cannot do now.
      zone.allowEarlier(sent);
    }
  }
  for (const ChannelId channel : spec_.channels.ids()) {
    const Order order = spec_.links[spec_.channels[channel].link].order;
    if (order == Order::Latest) dropOverwritten(network, channel);
    if (order == Order::Any) sortByContents(network, channel);
  }
}

void Mailboxes::dropOverwritten(Network& network, ChannelId channel) const {
  const Queue held = queue(network, channel);
  for (std::size_t newest = held.end; newest-- > held.first + 1;) {
    if (!network.messages[newest].settled) continue;
    network.messages[newest].replacedOlder = spec_.channels[channel].reportsOverwrite;
    while (newest-- > held.first) erase(network, newest);
    return;
  }
}

// Under `any` a queue is a multiset. The sort is stable, so equal messages stay oldest first.
void Mailboxes::sortByContents(Network& network, ChannelId channel) const {
  const Queue held = queue(network, channel);
  const std::size_t width = cells_[channel].size();
  for (std::size_t next = held.first + 1; next < held.end; ++next) {
    for (std::size_t at = next; at > held.first && sortsBefore(network, at, at - 1); --at) {
      const auto earlier = network.payloads.begin() + payloadOffset(network, at - 1);
      std::swap_ranges(earlier, earlier + width, earlier + width);
      if (!network.messages[at - 1].settled && !network.messages[at].settled) {
        network.zone.swap(stamp(network, at - 1), stamp(network, at));
      }
      std::swap(network.messages[at - 1], network.messages[at]);
    }
  }
}

bool Mailboxes::sortsBefore(const Network& network, std::size_t first, std::size_t second) const {
  const std::span<const Word> mine = payload(network, first);
  const std::span<const Word> theirs = payload(network, second);
  const std::vector<Cell>& cells = cells_[network.messages[first].channel];
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    // A symbolic cell must not decide: a trace follows concrete values through the same positions.
    if (cells[cell].symbolic || mine[cell] == theirs[cell]) continue;
    if (!cells[cell].boxed) return mine[cell] < theirs[cell];
    return stableHash(Value::fromWord(mine[cell])) < stableHash(Value::fromWord(theirs[cell]));
  }
  return network.messages[first].settled && !network.messages[second].settled;
}

// A message's age is only ever tested for being at least its least delay, or at most its greatest. This is
// the test of Herbreteau, Srivathsan and Walukiewicz for such clocks: it fails exactly if, for some two ages,
// `wide` holds one down against the other where `narrow` does not, while it is still below its least delay.
bool Mailboxes::simulates(const Network& wide, const Network& narrow) const {
  struct Age {
    Stamp inWide;
    Stamp inNarrow;  // unset if it is settled there
    Duration leastDelay;
  };
  thread_local std::vector<Age> ages;
  ages.assign(1, {Zone::kOrigin, Zone::kOrigin, Zone::kUnbounded});
  std::size_t wideStamps = 1 + spec_.plcs.size();
  std::size_t narrowStamps = wideStamps;
  for (std::size_t position = 0; position < wide.messages.size(); ++position) {
    const Message& mine = wide.messages[position];
    const Message& theirs = narrow.messages[position];
    if (!theirs.settled && (mine.settled || mine.delay != theirs.delay)) return false;
    if (mine.settled) continue;
    ages.push_back({Stamp(wideStamps++), theirs.settled ? Stamp() : Stamp(narrowStamps++),
                    spec_.delays[mine.delay].min});
  }
  for (const Age& base : ages) {
    if (!base.inNarrow) continue;
    const Duration youngest = Duration{} - narrow.zone.bound(base.inNarrow, Zone::kOrigin);
    for (const Age& other : ages) {
      const Duration olderBy = wide.zone.bound(base.inWide, other.inWide);
      const Duration needed =
          other.inNarrow ? narrow.zone.bound(base.inNarrow, other.inNarrow) : Zone::kUnbounded;
      if (olderBy < needed && olderBy + youngest < other.leastDelay) return false;
    }
  }
  return true;
}

}  // namespace plcmc
