#pragma once

#include <string>

#include "runtime/model/spec.hpp"

namespace plcmc::ir {

/// A variable's name, made distinct from that of any other.
std::string nameOf(const Spec& spec, VarId id);
std::string nameOf(const Spec& spec, LinkId id);
/// "tanks.st:12", or "" if there is no place.
std::string placeOf(const Spec& spec, SourceLocation location);
/// "send on T1.tx -> T2.rx, within [0ms, 2ms]".
std::string describe(const Spec& spec, const Stop& stop);

}  // namespace plcmc::ir
