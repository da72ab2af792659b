#include "frontend/system/scope.hpp"

#include <fmt/core.h>

#include <set>

#include "frontend/text/decode.hpp"
#include "runtime/exact/numbers.hpp"

namespace plcmc::frontend::system {

Scope::Scope(ir::Module& module, PlcLowering& plcs, Diagnostics& diagnostics)
    : builder(module), plcs(plcs), diagnostics(diagnostics) {}

void Scope::attempt(SourceLocation location, const std::function<void()>& work) {
  // Each error may search all names for a suggestion, so a flood of them is cut off.
  constexpr std::size_t kMostErrors = 50;
  if (diagnostics.errorCount() >= kMostErrors) diagnostics.throwIfErrors();
  builder.location = location;
  try {
    work();
  } catch (const Refusal& refusal) {
    // Without a message it is the echo of an error that has been reported.
    if (!refusal.message.empty()) diagnostics.error(refusal.location, refusal.message);
  } catch (const NumberTooLarge& error) {
    diagnostics.error(location, error.what());
  }
}

void Scope::define(const NameAt& name, ir::ExprId value, bool isPlant) {
  if (name.name == "t" || name.name == "time") {
    return diagnostics.error(name.location, fmt::format("'{}' is built in; choose another name", name.name));
  }
  if (const WorldName* other = findWorldName(name.name); other != nullptr && other->name == name.name) {
    return diagnostics.error(name.location,
                             fmt::format("'{}' is both a parameter and a plant variable", name.name));
  }
  worldIndex_.emplace(text::folded(name.name), world_.size());
  world_.push_back({name.name, value, isPlant});
}

const Scope::WorldName* Scope::findWorldName(const std::string& name) const {
  const auto [first, last] = worldIndex_.equal_range(text::folded(name));
  for (auto match = first; match != last; ++match) {
    if (world_[match->second].name == name) return &world_[match->second];
  }
  return first != last && std::next(first) == last ? &world_[first->second] : nullptr;
}

VarId Scope::addWorldVariable(const NameAt& name, Type type, Role role, std::uint32_t length) {
  return builder.addVariable(
      {.name = name.name, .type = type, .role = role, .length = length, .location = name.location});
}

void Scope::setDefault(VarId variable, Value value, ir::ExprId derivation) {
  defaults_[variable] = {value, derivation};
}

Value Scope::defaultOf(ir::ExprId value) const {
  return evaluate(builder, {value}, [&](VarId variable) { return defaults_.at(variable).value; }).front();
}

std::optional<Value> Scope::pin(ir::ExprId value) {
  std::set<VarId> used;
  for (std::vector<ir::ExprId> open{value}; !open.empty();) {
    const std::vector<VarId> variables = variablesIn(builder, std::exchange(open, {}));
    for (const VarId variable : variables) {
      if (spec().variables[variable].role != Role::Parameter) return std::nullopt;
      const ir::ExprId derivation = defaults_.at(variable).derivation;
      if (used.insert(variable).second && derivation) open.push_back(derivation);
    }
  }
  if (used.empty()) return defaultOf(value);
  for (NamedParameter& parameter : spec().plant.parameters) {
    if (used.contains(parameter.variable)) parameter.kind = NamedParameter::Kind::Built;
  }
  return defaultOf(value);
}

VarId Scope::segmentTime() {
  if (!segmentTime_) segmentTime_ = addWorldVariable({"t"}, Type::real(), Role::Exchange);
  return segmentTime_;
}

VarId Scope::instant() {
  if (!spec().plant.time) spec().plant.time = addWorldVariable({"time"}, Type::real(), Role::Exchange);
  return spec().plant.time;
}

VarId Scope::clock() {
  if (clock_) return clock_;
  clock_ = addWorldVariable({"time"}, Type::real(), Role::Plant);
  spec().plant.variables.push_back(
      {.name = "time", .motion = PlantVariable::Motion::Polynomial, .start = clock_});
  return clock_;
}

void Scope::indexVariables() {
  named_.plcs = spec().plcs;
  named_.variables = spec().variables;
  firstAlias_ = named_.variables.size();
  for (const Alias& alias : plcs.aliases()) {
    Variable copy = spec().variables[alias.variable];
    copy.name = alias.name;
    copy.role = Role::Program;
    named_.variables.add(std::move(copy));
  }
  names_.emplace(named_);
  enumerators_ = plcs.enumerators();
}

Names::Lookup Scope::findVariable(const std::string& written) const {
  Names::Lookup lookup = names_->find(written);
  VarId& variable = lookup.element.variable;
  if (variable && variable.index >= firstAlias_)
    variable = plcs.aliases()[variable.index - firstAlias_].variable;
  return lookup;
}

std::vector<Element> Scope::findMembers(const std::string& written) const {
  std::vector<Element> members = names_->members(written);
  for (auto& [variable, index] : members) {
    if (variable.index >= firstAlias_) variable = plcs.aliases()[variable.index - firstAlias_].variable;
  }
  return members;
}

std::optional<Value> Scope::findEnumerator(const std::string& written, SourceLocation location) const {
  std::string wanted = written;
  if (const std::size_t dot = wanted.rfind('.'); dot != std::string::npos) wanted[dot] = '#';
  const bool qualified = wanted.find('#') != std::string::npos;
  const std::pair<const std::string, std::int64_t>* found = nullptr;
  for (const auto& enumerator : enumerators_) {
    const std::string_view name = enumerator.first;
    if (!text::sameName(qualified ? name : name.substr(name.rfind('#') + 1), wanted)) continue;
    if (found != nullptr && found->second != enumerator.second) {
      throw Refusal{location, fmt::format("'{}' is ambiguous; write '{}' or '{}'", written, found->first,
                                          enumerator.first)};
    }
    found = &enumerator;
  }
  if (found == nullptr) return std::nullopt;
  return Value::integer(found->second);
}

std::string Scope::suggest(const std::string& written, const std::string& prefix) const {
  std::vector<std::string> candidates;
  if (prefix.empty()) {
    for (const WorldName& name : world_) candidates.push_back(name.name);
    for (const auto& [name, number] : enumerators_) candidates.push_back(name.substr(name.rfind('#') + 1));
    candidates.emplace_back("time");
  }
  std::string withPlc;
  for (const std::string& name : names_->candidates()) {
    if (name.starts_with(prefix)) candidates.push_back(name.substr(prefix.size()));
    const std::string_view afterPlc = std::string_view(name).substr(name.find('.') + 1);
    if (prefix.empty() && withPlc.empty() && text::sameName(afterPlc, written)) withPlc = name;
  }
  return withPlc.empty() ? didYouMean(written, candidates) : "; did you mean '" + withPlc + "'?";
}

VarId Scope::published(VarId variable) {
  VarId& copy = published_[variable];
  if (!copy) {
    Variable source = spec().variables[variable];
    source.role = Role::Published;
    source.direction = Variable::Direction::Internal;
    copy = builder.addVariable(std::move(source));
  }
  return copy;
}

}  // namespace plcmc::frontend::system
