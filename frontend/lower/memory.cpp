#include "frontend/lower/memory.hpp"

#include <algorithm>

#include "frontend/text/decode.hpp"

namespace plcmc::frontend::lower {
namespace {

using syntax::Section;
using Flow = Variable::Direction;

void setDirection(Emitter& emitter, const Place& place, Flow direction) {
  for (std::size_t leaf = 0; leaf < place.type->leafLengths.size(); ++leaf) {
    Variable& variable = emitter.spec().variables[place.leaf(leaf)];
    if (variable.role == Role::Program && variable.direction != Flow::Input) variable.direction = direction;
  }
}

Flow directionAt(const Address& address) {
  return address.area == 'I' ? Flow::Input : address.area == 'Q' ? Flow::Output : Flow::Internal;
}

bool isFlawed(const types::Problems& problems) {
  return std::any_of(problems.begin(), problems.end(), [](const types::Problem& problem) {
    return problem.kind != types::Problem::Kind::Warning;
  });
}

std::uint64_t widthOf(const DataType& type) { return type.is(TypeKind::Bool) ? 1 : 8 * type.bytes; }

std::optional<Address> checkedAddress(Emitter& emitter, const syntax::Name& written) {
  std::optional<Address> address = parseAddress(written.text);
  if (!address)
    emitter.error(written.location, "'" + written.text + "' is not an address such as %IX0.0 or %QW1");
  return address;
}

}  // namespace

Place Memory::add(Emitter& emitter, const DataType& type, const Image& initial, const Site& site) {
  Inventory inventory;
  const Place place = allocate(emitter, type, initial, site, &inventory);
  leafTypes_.insert(inventory.leaves.begin(), inventory.leaves.end());
  linkBlocks_.insert(linkBlocks_.end(), inventory.linkBlocks.begin(), inventory.linkBlocks.end());
  for (const auto& [member, where] : inventory.outsiders) {
    const types::Resolver::Descent descent(*resolver_, member->location);
    // One variable serves all elements of an array, so no element's name suits it.
    const std::string path = where.dimensions.empty() ? where.path : pathOf(*member);
    addMember(emitter, resolver_->resolved(*member), {path, member->location, where.role});
  }
  return place;
}

Place Memory::addMember(Emitter& emitter, const Member& member, Site site) {
  if (const auto known = members_.find(&member); known != members_.end()) {
    addAliases(emitter, known->second.place, known->second.path, site.path);
    return known->second.place;
  }
  members_[&member] = {};  // a block may have a VAR_STAT of its own type
  const std::string address = member.declaration ? member.declaration->address.text : "";
  if (const auto area = address.ends_with('*') ? parseAddress(address.substr(0, 2) + "0") : std::nullopt) {
    site.direction = directionAt(*area);
  }
  types::Problems earlier = std::exchange(emitter.problems, {});
  Place place = member.home == Member::Home::Located ? addLocated(emitter, member, site)
                                                     : add(emitter, *member.type, member.initial, site);
  place.constant = member.constant;
  for (std::size_t leaf = 0; place.constant && leaf < place.type->leafLengths.size(); ++leaf) {
    constants_.insert(place.leaf(leaf));
  }
  const bool isShared =
      member.home == Member::Home::Located && parseAddress(address) && !place.type->isUnknown();
  members_[&member] = {place, isShared ? located_.at(parseAddress(address)->key).path : site.path,
                       std::exchange(emitter.problems, std::move(earlier))};
  return place;
}

Memory::Located* Memory::addAt(Emitter& emitter, const syntax::Name& written, const DataType& type,
                               const Image& initial, Site site) {
  const std::optional<Address> address = checkedAddress(emitter, written);
  if (!address) return nullptr;
  if (sealed_ && address->area == 'I') emitter.refuse(written.location, "an input that is declared here");
  site.direction = directionAt(*address);
  site.role = Role::Program;
  const Place place = add(emitter, type, initial, site);
  return &(located_[address->key] = {place, site.path, *address, written.location});
}

Place Memory::addLocated(Emitter& emitter, const Member& member, Site site) {
  const syntax::Name& written = member.declaration->address;
  if (const std::optional<Address> address = parseAddress(written.text)) {
    const auto known = located_.find(address->key);
    if (known != located_.end()) return shareAddress(emitter, known->second, member, site);
  }
  Located* located = addAt(emitter, written, *member.type, member.initial, std::move(site));
  if (!located) return {};
  located->hasInitial = member.declaration->initial.has_value();
  return located->place;
}

Place Memory::shareAddress(Emitter& emitter, Located& known, const Member& member, const Site& site) {
  const DataType& type = *member.type;
  const DataType& first = *known.place.type;
  const bool isSame = sameType(type, first) && type.leafLengths == first.leafLengths;
  const bool isView = type.isInteger() && first.isInteger() && type.scalar.bits == first.scalar.bits &&
                      !type.subrange && !first.subrange && !first.is(TypeKind::Enum);
  if (!isSame && !isView) {
    emitter.refuse(member.location, "'" + member.name + "', which shares " + known.address.key +
                                        " with a variable of type " + first.name + ",");
    return {};
  }
  for (std::size_t leaf = 0; member.declaration->initial && leaf < member.initial.size(); ++leaf) {
    Variable& variable = emitter.spec().variables[known.place.leaf(leaf)];
    std::vector<Value> initial = member.initial[leaf];
    if (!isSame && !initial.empty()) initial[0] = apply(Op::Convert, variable.type, initial[0]);
    if (known.hasInitial && initial != variable.initial) {
      emitter.error(member.location, known.address.key + " already has another initial value");
    }
    variable.initial = std::move(initial);
  }
  known.hasInitial = known.hasInitial || member.declaration->initial;
  if (type.scalar == first.scalar) addAliases(emitter, known.place, known.path, site.path);
  Place view = known.place;
  view.type = &type;
  return view;
}

void Memory::addAliases(const Emitter& emitter, const Place& place, const std::string& path,
                        const std::string& alias) {
  for (std::size_t leaf = 0; alias != path && leaf < place.type->leafLengths.size(); ++leaf) {
    const Variable& variable = emitter.spec().variables[place.leaf(leaf)];
    if (variable.role != Role::Program || !variable.name.starts_with(path)) continue;
    aliases_.push_back({alias + variable.name.substr(path.size()), place.leaf(leaf)});
  }
}

std::string Memory::pathOf(const Member& member) const {
  std::string path = plcName_ + ".";
  if (member.scope && member.scope->owner) path += member.scope->owner->name + ".";
  if (member.scope) path += member.scope->name + ".";
  const bool isAmbiguous =
      !member.list.empty() && resolver_->findGlobals(text::folded(member.name)).size() > 1;
  return path + (isAmbiguous ? member.list + "." : "") + member.name;
}

void Memory::declareGlobals(Emitter& emitter) {
  for (const Member* global : resolver_->globals()) {
    const Member& member = resolver_->resolved(*global);
    emitter.location = member.location;
    // FB_init would run whether or not code uses the instance.
    for (const types::Problem& problem : member.type->problems) {
      if (problem.kind == types::Problem::Kind::Unverifiable && member.type->pou)
        emitter.problems.push_back(problem);
    }
    // No property may read one whose initial value is in doubt.
    if (isFlawed(member.problems) || isFlawed(member.type->problems)) continue;
    const Place place = addMember(emitter, member, {pathOf(member), member.location, Role::Program});
    if (member.list.empty()) continue;
    addAliases(emitter, place, members_[&member].path, plcName_ + "." + member.list + "." + member.name);
  }
}

ProgramInstance Memory::addProgram(Emitter& emitter, const DataType& type, const std::string& name,
                                   const std::set<const Member*>& bound) {
  const std::string path = plcName_ + "." + name;
  emitter.adopt(type);
  programNames_.push_back(name);
  ProgramInstance instance{name, add(emitter, type, type.initial, {path, type.origin, Role::Program})};
  if (instance.place.type->isUnknown()) return programs_.emplace(&type, instance)->second;
  for (const Member* member : type.members) {
    if (member->home == Member::Home::Static || member->home == Member::Home::Located) emitter.adopt(*member);
    const bool isInput = member->section == Section::Input && !bound.contains(member);
    if (member->home == Member::Home::Reference && !bound.contains(member)) {
      emitter.adopt(resolver_->resolved(*member));
      const Site site{path + "." + member->name, member->location, Role::Program, Flow::Input};
      instance.ownReferences[member] = add(emitter, *member->type, member->type->initial, site);
    } else if (member->home != Member::Home::Payload && (isInput || member->section == Section::Output)) {
      const bool isHere = member->home == Member::Home::Instance;
      setDirection(emitter, isHere ? instance.place.member(*member) : members_[member].place,
                   isInput ? Flow::Input : Flow::Output);
    }
    if (isInput && sealed_)
      emitter.refuse(member->location, "an input of a program that is only called here");
  }
  return programs_.emplace(&type, instance)->second;
}

const ProgramInstance* Memory::programOf(Emitter& emitter, const DataType& type) {
  if (!programs_.contains(&type)) addProgram(emitter, type, type.name);
  const auto [first, end] = programs_.equal_range(&type);
  return std::next(first) == end ? &first->second : nullptr;
}

Place Memory::placeOf(Emitter& emitter, const Member& member) {
  emitter.adopt(member);
  if (!members_.contains(&member)) {
    const bool isHidden = member.hidden || (member.constant && member.scope);
    addMember(emitter, member, {pathOf(member), member.location, isHidden ? Role::Hidden : Role::Program});
  }
  if (member.home == Member::Home::Located && sealed_) {
    const std::optional<Address> address = parseAddress(member.declaration->address.text);
    if (address && located_.contains(address->key)) located_.at(address->key).isUsed = true;
  }
  const Static& known = members_.at(&member);
  emitter.problems.insert(emitter.problems.end(), known.problems.begin(), known.problems.end());
  return known.place;
}

Place Memory::placeAt(Emitter& emitter, const syntax::Name& written) {
  const std::optional<Address> address = checkedAddress(emitter, written);
  if (!address) return {};
  const DataType& plain = address->bits == 1 ? types::boolType() : types::bitsType(address->bits);
  if (!located_.contains(address->key)) {
    addAt(emitter, written, plain, plain.initial, {plcName_ + "." + address->key, written.location});
  }
  Located& located = located_.at(address->key);
  located.isUsed = located.isUsed || sealed_;
  if (located.place.type->isScalar() && widthOf(*located.place.type) == address->bits) return located.place;
  emitter.refuse(written.location, address->key + ", which is part of '" + located.path + "',");
  return {};
}

void Memory::assignAddress(Emitter& emitter, const Place& place, const syntax::Name& written) {
  const std::optional<Address> address = checkedAddress(emitter, written);
  if (!address || place.type->leafLengths.empty()) return;
  setDirection(emitter, place, directionAt(*address));
  const Located located{place, emitter.spec().variables[place.first].name, *address, written.location, false,
                        true};
  if (!located_.try_emplace(address->key, located).second) {
    emitter.refuse(written.location, "a VAR_CONFIG address that another variable has too");
  }
}

void Memory::checkOverlaps(Emitter& emitter, bool separateTables) const {
  std::vector<const Located*> all;
  std::vector<Occupant> occupants;
  for (const auto& [key, located] : located_) {
    all.push_back(&located);
    occupants.push_back({located.address, widthOf(*located.place.type)});
  }
  for (const auto& [a, b] : overlapsAmong(occupants)) {
    const Located& first = *all[a];
    const Located& second = *all[b];
    const std::string both = second.address.key + ", which may overlap " + first.address.key + ",";
    if (first.address.area == 'I') {
      emitter.assume("inputs at different addresses are independent, even if they overlap");
    } else if (separateTables && first.address.bits != second.address.bits) {
      emitter.assume("addresses of different sizes, such as %QX0.0 and %QW0, share no memory, as in OpenPLC");
      if (first.isUsed && second.isUsed)
        emitter.warn(second.location, both + " is taken to be apart from it");
    } else if (first.isUsed || second.isUsed) {
      emitter.refuse(second.location, both);
    }
  }
}

const DataType* Memory::typeOf(VarId variable) const {
  const auto found = leafTypes_.find(variable);
  return found == leafTypes_.end() ? nullptr : found->second;
}

}  // namespace plcmc::frontend::lower
