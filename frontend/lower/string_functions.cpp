#include "frontend/lower/conversions.hpp"
#include "frontend/lower/function_tables.hpp"

namespace plcmc::frontend::lower {
namespace {

/// The checked arguments of a string function: some strings, then some integers. Positions count from 1;
/// what lies outside a string is left out.
struct StringOperands {
  Emitter& emitter;
  std::vector<ExprId> texts;
  std::vector<ExprId> numbers;  ///< none is negative

  ExprId length(ExprId text) const { return emitter.apply(Op::Length, kIndexType, text); }
  ExprId join(ExprId a, ExprId b) const { return emitter.binary(Op::Concat, a, b); }
  ExprId part(ExprId start, ExprId count) const {
    return emitter.apply(Op::Substring, Type::string(), texts[0], start, count);
  }
  ExprId head(ExprId count) const { return part(emitter.position(0), count); }
  ExprId tail(ExprId start) const { return part(start, length(texts[0])); }
  ExprId notBelowZero(ExprId number) const {
    return emitter.larger(emitter.shared(number), emitter.position(0));
  }
  /// The number of characters before position P, the last argument.
  ExprId before() const {
    return emitter.shared(notBelowZero(emitter.subtract(numbers.back(), emitter.position(1))));
  }

  /// The first string with `text` in place of its L characters from position P.
  ExprId replaced(ExprId text) const {
    const ExprId start = before();
    return join(join(head(start), text), tail(emitter.add(start, numbers[0])));
  }
};

StandardFunction stringFunction(std::vector<std::string> parameters, std::size_t numbers,
                                ExprId (*body)(const StringOperands&), bool extensible = false) {
  const auto lower = [numbers, body](StandardCall& call) -> Typed {
    Emitter& emitter = call.emitter;
    StringOperands operands{emitter};
    for (std::size_t position = 0; position < call.arguments.size(); ++position) {
      const bool isText = position + numbers < call.arguments.size();
      const ExprId value =
          isText ? call.argumentAs(position, types::textType()) : call.integerArgument(position);
      if (!value) return {};
      if (isText) {
        operands.texts.push_back(emitter.shared(value));
      } else {
        operands.numbers.push_back(emitter.shared(operands.notBelowZero(emitter.convert(kIndexType, value))));
      }
    }
    const ExprId result = body(operands);
    if (emitter.typeOf(result).isString()) return {&types::textType(), result};
    return {types::elementary("INT"), emitter.convert(Type::integer(32, true), result)};
  };
  return {std::move(parameters), lower, extensible};
}

}  // namespace

void addStringFunctions(FunctionTable& table) {
  using In = const StringOperands&;
  table["LEN"] = stringFunction({"IN"}, 0, [](In in) { return in.length(in.texts[0]); });
  table["LEFT"] = stringFunction({"IN", "L"}, 1, [](In in) { return in.head(in.numbers[0]); });
  table["RIGHT"] = stringFunction({"IN", "L"}, 1, [](In in) {
    return in.tail(in.notBelowZero(in.emitter.subtract(in.length(in.texts[0]), in.numbers[0])));
  });
  table["MID"] =
      stringFunction({"IN", "L", "P"}, 2, [](In in) { return in.part(in.before(), in.numbers[0]); });
  table["INSERT"] = stringFunction({"IN1", "IN2", "P"}, 1, [](In in) {
    return in.join(in.join(in.head(in.numbers[0]), in.texts[1]), in.tail(in.numbers[0]));
  });
  table["DELETE"] =
      stringFunction({"IN", "L", "P"}, 2, [](In in) { return in.replaced(in.emitter.string("")); });
  table["REPLACE"] =
      stringFunction({"IN1", "IN2", "L", "P"}, 2, [](In in) { return in.replaced(in.texts[1]); });
  table["FIND"] = stringFunction({"IN1", "IN2"}, 0, [](In in) {
    return in.emitter.apply(Op::Find, kIndexType, in.texts[0], in.texts[1]);
  });
  const auto concatenated = [](In in) {
    ExprId all = in.texts[0];
    for (std::size_t next = 1; next < in.texts.size(); ++next)
      all = in.join(in.emitter.shared(all), in.texts[next]);
    return all;
  };
  table["CONCAT"] = stringFunction({"IN1", "IN2"}, 0, concatenated, true);
  for (const char* name : {"LEN", "LEFT", "RIGHT", "MID", "INSERT", "DELETE", "REPLACE", "FIND", "CONCAT"}) {
    table[std::string("W") + name] = table[name];
  }
}

}  // namespace plcmc::frontend::lower
