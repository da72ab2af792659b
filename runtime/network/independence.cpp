#include "runtime/network/independence.hpp"

namespace plcmc {

bool Independence::conflicts(const Network& network, const Stop& step, const Footprint& partner) const {
  if (!partner.usesLink[step.link.index]) return false;
  const bool staysUp = network.up[step.link.index] != 0 && !spec_.links[step.link].breaks &&
                       !partner.disconnects[step.link.index] && step.kind != StopKind::Disconnect;
  if (!staysUp) return true;
  if (step.kind == StopKind::Receive) return partner.usesChannel[step.channel.index];
  // A message carries its own stamp, so a receive that really came first cannot take it and may ignore it.
  if (step.kind == StopKind::Send) {
    return partner.usesChannel[step.channel.index] && mailboxes_.isFull(network, step.channel);
  }
  return false;
}

PlcSet Independence::rivals(const Network& network, const Table<PlcId, StopId>& at, PlcSet active,
                            PlcId plc) const {
  const Stop& step = spec_.stops[at[plc]];
  if (!usesLink(step.kind)) return {};
  const Link& link = spec_.links[step.link];
  const PlcId partner = link.first == plc ? link.second : link.first;
  if (!active.has(partner) || !conflicts(network, step, spec_.stops[at[partner]].ahead)) return {};
  return PlcSet::of(partner);
}

PlcSet Independence::persistent(const Network& network, const Table<PlcId, StopId>& at, PlcSet active) const {
  PlcSet best = active;
  for (const PlcId seed : active) {
    PlcSet closed;
    for (PlcSet fresh = PlcSet::of(seed); !fresh.empty();) {
      closed.add(fresh);
      PlcSet needed;
      for (const PlcId member : fresh) needed.add(rivals(network, at, active, member));
      fresh = needed.without(closed);
    }
    if (closed.size() < best.size()) best = closed;
    if (best.size() == 1) break;
  }
  return best;
}

}  // namespace plcmc
