#include "runtime/model/parameters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "runtime/exact/numbers.hpp"

namespace plcmc {
namespace {

std::string lowerCaseWithoutBlanks(std::string_view text) {
  std::string plain;
  for (const char letter : text) {
    if (letter != ' ' && letter != '\t')
      plain += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return plain;
}

std::vector<std::string_view> itemsBetweenBrackets(std::string_view text) {
  std::vector<std::string_view> items;
  for (text = text.substr(1, text.size() - 2); !text.empty();) {
    const std::size_t end = std::min(text.find(','), text.size());
    items.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return items;
}

class ParameterSetter {
 public:
  ParameterSetter(const Spec& spec, const NamedParameter& parameter, Settings& settings)
      : spec_(spec), parameter_(parameter), settings_(settings) {}

  void set(std::string_view text) {
    if (parameter_.kind == NamedParameter::Kind::Built)
      recompile("it is derived from others, or shapes the code");
    if (text.starts_with('{') && text.ends_with('}')) return setRange(itemsBetweenBrackets(text));
    std::vector<Value> values;
    const bool isList = text.starts_with('[') && text.ends_with(']');
    for (const std::string_view item : isList ? itemsBetweenBrackets(text) : std::vector{text})
      values.push_back(parse(item));
    setList(values);
  }

 private:
  [[noreturn]] void recompile(std::string_view why) const {
    throw NeedsRecompiling(
        fmt::format("parameter '{}' can get this value only by compiling again: {}", parameter_.name, why));
  }

  Value parse(std::string_view text) const {
    if (text.size() >= 2 && text.front() == '"' && text.back() == '"') text = text.substr(1, text.size() - 2);
    const bool isTruth = text == "true" || text == "false";
    std::optional<Value> value = isTruth ? Value::boolean(text == "true") : Value::parse(text);
    if (const std::optional<Duration> time = value ? std::nullopt : parseDuration(text)) {
      value = Value::fraction(time->nanoseconds, spec_.timeUnit.nanoseconds);
    }
    if (!value) recompile(fmt::format("'{}' is not a plain number", text));
    if (isTruth != spec_.variables[parameter_.variable].type.isBool()) recompile("its type would change");
    return *value;
  }

  void assign(VarId variable, Value value) {
    std::erase_if(settings_.parameters, [&](const auto& earlier) { return earlier.first == variable; });
    settings_.parameters.emplace_back(variable, value);
  }

  void setRange(const std::vector<std::string_view>& items) {
    std::optional<Value> min;
    std::optional<Value> max;
    for (const std::string_view item : items) {
      if (item.starts_with("min=")) min = parse(item.substr(4));
      if (item.starts_with("max=")) max = parse(item.substr(4));
    }
    if (!min || !max || items.size() != 2) {
      throw ParameterError(
          fmt::format("the range of parameter '{}' must be written {{ min = 1, max = 2 }}", parameter_.name));
    }
    if (compareNumbers(*min, *max) > 0) {
      throw ParameterError(
          fmt::format("the range of parameter '{}' is empty: its min is above its max", parameter_.name));
    }
    if (*min == *max) return setList({*min});
    const Choice* choice = parameter_.choice ? &spec_.choices[parameter_.choice] : nullptr;
    if (choice == nullptr || !choice->min || !choice->max) recompile("it was not compiled as a range");
    assign(choice->min->variable, *min);
    assign(choice->max->variable, *max);
  }

  void setList(const std::vector<Value>& values) {
    if (values.empty())
      throw ParameterError(fmt::format("the list of parameter '{}' is empty", parameter_.name));
    if (!parameter_.choice) {
      if (values.size() > 1) recompile("it was compiled as one fixed value");
      return assign(parameter_.variable, values.front());
    }
    const Choice& choice = spec_.choices[parameter_.choice];
    if (values.size() > std::max<std::size_t>(choice.options.size(), 1))
      recompile("it was not compiled as so long a list");
    for (const std::optional<Operand>& end : {choice.min, choice.max}) {
      if (end) assign(end->variable, values.front());
    }
    // Options that are left over repeat the last value, which adds no run.
    for (std::size_t place = 0; place < choice.options.size(); ++place) {
      assign(choice.options[place].variable, values[std::min(place, values.size() - 1)]);
    }
  }

  const Spec& spec_;
  const NamedParameter& parameter_;
  Settings& settings_;
};

}  // namespace

void setParameter(const Spec& spec, std::string_view assignment, Settings& settings) {
  constexpr std::string_view kSection = "params.";
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos)
    throw ParameterError(fmt::format("'{}' is not KEY=VALUE, as in params.leak=0.2", assignment));
  const std::string_view written = assignment.substr(0, equals);
  const std::string key = lowerCaseWithoutBlanks(written);
  if (!key.starts_with(kSection) || key.find('.', kSection.size()) != std::string::npos) {
    throw NeedsRecompiling(
        fmt::format("'{}' can be set only by compiling again; a compiled model takes params.NAME", written));
  }
  const NamedParameter* found = nullptr;
  std::string known;
  for (const NamedParameter& parameter : spec.plant.parameters) {
    known += (known.empty() ? "" : ", ") + parameter.name;
    if (lowerCaseWithoutBlanks(parameter.name) != key.substr(kSection.size())) continue;
    if (found == nullptr || written.ends_with(parameter.name)) found = &parameter;
  }
  if (found == nullptr) {
    throw ParameterError(fmt::format("there is no parameter '{}'; the model has {}",
                                     written.substr(written.find('.') + 1), known.empty() ? "none" : known));
  }
  ParameterSetter(spec, *found, settings).set(lowerCaseWithoutBlanks(assignment.substr(equals + 1)));
}

void setLoopLimit(const Spec& spec, std::uint64_t rounds, Settings& settings) {
  if (!spec.loopLimit) return;
  // The counter must be able to pass the limit.
  const Value most = greatestOf(spec.variables[spec.loopLimit].type) - kUnity;
  const Value wanted = Value::unsignedInteger(rounds);
  if (compareNumbers(wanted, most) > 0)
    throw ParameterError(fmt::format("the loop limit can be at most {}", toString(most)));
  std::erase_if(settings.parameters, [&](const auto& earlier) { return earlier.first == spec.loopLimit; });
  settings.parameters.emplace_back(spec.loopLimit, wanted);
}

}  // namespace plcmc
