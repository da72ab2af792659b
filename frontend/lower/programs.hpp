#pragma once

#include <vector>

#include "frontend/lower/memory.hpp"

namespace plcmc::frontend::lower {

struct ResourceRef {
  const syntax::Configuration* configuration = nullptr;
  const syntax::Resource* resource = nullptr;
};

/// A program in the order of the scan.
struct ScheduledProgram {
  ProgramInstance instance;
  const syntax::ProgramInstance* configured = nullptr;  ///< has its arguments, if a CONFIGURATION runs it
  SourceLocation location;
};

/// A PLC whose variables exist, but not yet its routine.
struct DeclaredPlc {
  Memory memory;
  std::vector<ScheduledProgram> programs;
  bool isConfigured = false;
};

std::vector<ResourceRef> resourcesOf(const types::Declarations& declarations);
/// With no resource, those of all.
std::vector<types::GlobalDeclaration> globalsOf(const types::Declarations& declarations, ResourceRef where);
/// Of the task of the resource's first program.
std::optional<Duration> intervalOf(types::Resolver& resolver, const syntax::Resource& resource,
                                   types::Problems& problems);

/// Declares all variables of a PLC that the world may name, and gives its programs.
/// `wanted` is as in `PlcPlan`.
std::vector<ScheduledProgram> declarePlc(Emitter& emitter, Memory& memory, const syntax::Resource* resource,
                                         std::vector<NameAt> wanted);

}  // namespace plcmc::frontend::lower
