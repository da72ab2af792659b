#pragma once

#include <cstdint>

#include "ir/module.hpp"
#include "runtime/support/bytes.hpp"

namespace plcmc::ir {

/// Writes every field of a module and its Spec, in the order of their declaration. So a change to one of
/// those structs changes the format, and the container's version has to follow.
void writeModule(ByteWriter& out, const Module& module);

/// Reads and verifies a module. Throws DamagedData.
Module readModule(ByteReader& in);

/// The same in every run and process. It covers all that decides a search, parameter values too, and
/// leaves out paths, source text, positions and the system file's bound.
std::uint64_t fingerprint(const Module& prepared);

}  // namespace plcmc::ir
