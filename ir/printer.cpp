#include "ir/printer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ir/walk.hpp"
#include "ir/wording.hpp"

namespace plcmc::ir {
namespace {

constexpr std::size_t kCommentColumn = 72;
/// Larger expressions are printed once, by name, so that the text stays linear in the module.
constexpr std::size_t kLargestInlineExpression = 200;
constexpr std::size_t kMostInitialValuesShown = 8;

struct Infix {
  const char* symbol = nullptr;
  int binding = 0;
};
constexpr int kComparisonBinding = 4;
constexpr int kPrefixBinding = 8;

Infix infixOf(Op op) {
  switch (op) {
    case Op::Or:
      return {"OR", 1};
    case Op::Xor:
      return {"XOR", 2};
    case Op::And:
      return {"AND", 3};
    case Op::Eq:
      return {"=", kComparisonBinding};
    case Op::Lt:
      return {"<", kComparisonBinding};
    case Op::Le:
      return {"<=", kComparisonBinding};
    case Op::Add:
      return {"+", 6};
    case Op::Sub:
      return {"-", 6};
    case Op::Mul:
      return {"*", 7};
    case Op::Div:
      return {"/", 7};
    case Op::Mod:
      return {"MOD", 7};
    default:
      return {};
  }
}

std::string literal(Type type, Value value) {
  if (type.isBool()) return value.isTrue() ? "TRUE" : "FALSE";
  return type.isString() && value.isFalse() ? "''" : toString(value);
}

class ModulePrinter {
 public:
  explicit ModulePrinter(const Module& module)
      : module_(module), spec_(module.spec), shown_(spec_.variables.size()) {}

  std::string run() {
    nameLargeExpressions();
    for (const Routine& routine : module_.routines) print(routine);
    const std::string code = std::exchange(out_, {});
    out_ += "variables\n";
    for (const VarId id : spec_.variables.ids()) {
      if (shown_[id] || spec_.variables[id].storage.area != Storage::Area::None) declare(id);
    }
    printProperties();
    return out_ + code;
  }

 private:
  void line(std::string text, SourceLocation location, const std::string& note = {}) {
    std::string comment = placeOf(spec_, location);
    if (!note.empty()) comment += (comment.empty() ? "" : ", ") + note;
    if (!comment.empty()) {
      text.resize(std::max(text.size() + 2, kCommentColumn), ' ');
      text += "; " + comment;
    }
    out_ += text + '\n';
  }

  std::string use(VarId id) {
    shown_[id] = true;
    return nameOf(spec_, id);
  }

  void nameLargeExpressions() {
    std::vector<std::size_t> sizes;
    for (const ExprId id : module_.expressions.ids()) {
      std::size_t size = 1;
      for (const ExprId operand : module_.expressions[id].operands)
        size += operand ? sizes[operand.index] : 0;
      const bool large = size > kLargestInlineExpression;
      if (large) out_ += fmt::format("\ndefine ${} = {}\n", id.index, spelledOut(id, 0));
      named_.push_back(large);
      sizes.push_back(large ? 1 : size);
    }
  }

  std::string text(ExprId id, int outerBinding = 0) {
    return named_[id.index] ? fmt::format("${}", id.index) : spelledOut(id, outerBinding);
  }

  std::string place(VarId variable, ExprId index) {
    return index ? fmt::format("{}[{}]", use(variable), text(index)) : use(variable);
  }

  std::string spelledOut(ExprId id, int outerBinding) {
    const Expr& expr = module_.expressions[id];
    const auto [a, b, c] = expr.operands;
    if (expr.kind == Expr::Kind::Constant) return literal(expr.type, expr.constant);
    if (expr.kind == Expr::Kind::Load) return place(expr.variable, a);
    if (expr.op == Op::Not) return "NOT " + text(a, kPrefixBinding);
    if (expr.op == Op::Neg) return "-" + text(a, kPrefixBinding);
    if (const auto [symbol, binding] = infixOf(expr.op); symbol != nullptr) {
      const int left = binding == kComparisonBinding ? binding + 1 : binding;
      const std::string whole = fmt::format("{} {} {}", text(a, left), symbol, text(b, binding + 1));
      return binding < outerBinding ? "(" + whole + ")" : whole;
    }
    std::string call =
        (expr.op == Op::Convert ? toString(expr.type) : std::string(name(expr.op))) + "(" + text(a);
    for (const ExprId operand : {b, c}) call += operand ? ", " + text(operand) : "";
    return call + ")";
  }

  void print(const Statement& statement) {
    if (statement.kind == Statement::Kind::Mark) return;
    std::string code = "    " + place(statement.target, statement.index) + " := ";
    if (statement.kind == Statement::Kind::Clear) code = "    clear " + use(statement.target);
    if (statement.value) code += text(statement.value);
    if (statement.source) code += use(statement.source);
    line(code, statement.location);
  }

  void print(const Terminator& end, BlockId following) {
    if (end.condition) {
      return line(fmt::format("    if {} goto b{} else b{}", text(end.condition), end.next.index,
                              end.otherwise.index),
                  end.location);
    }
    if (end.stop) {
      const Stop& stop = spec_.stops[end.stop];
      std::string code = fmt::format("    stop {}: {}", end.stop.index, describe(spec_, stop));
      if (stop.operand) code += ", reads " + use(stop.operand);
      if (stop.result) code += ", sets " + use(stop.result);
      line(code, stop.location);
    }
    if (end.next && end.next != following) out_ += fmt::format("    goto b{}\n", end.next.index);
  }

  void print(const Routine& routine) {
    out_ += "\nroutine " + routine.name;
    if (routine.plc) {
      const Plc& plc = spec_.plcs[routine.plc];
      out_ += fmt::format(" (cycle {}, offset {}, wcet {})", toString(plc.cycle), toString(plc.offset),
                          toString(plc.wcet));
    }
    out_ += '\n';
    for (const BlockId id : routine.blocks.ids()) {
      out_ += fmt::format("  b{}:\n", id.index);
      for (const Statement& statement : routine.blocks[id].statements) print(statement);
      print(routine.blocks[id].end, BlockId(id.index + 1));
    }
  }

  void declare(VarId id) {
    static constexpr std::array kRoles{"program",   "temporary", "hidden",    "event",
                                       "published", "plant",     "parameter", "exchange"};
    static constexpr std::array kAreas{"", "state", "scratch", "local"};
    const Variable& variable = spec_.variables[id];
    std::string code = fmt::format("  {:<9} {} : {}", kRoles[static_cast<std::size_t>(variable.role)],
                                   nameOf(spec_, id), toString(variable.type));
    if (variable.length > 1) code += fmt::format("[{}]", variable.length);
    for (std::size_t element = 0; element < std::min(variable.initial.size(), kMostInitialValuesShown);
         ++element) {
      code += (element == 0 ? " := " : ", ") + literal(variable.type, variable.initial[element]);
    }
    if (variable.initial.size() > kMostInitialValuesShown) code += ", ...";
    std::string note = kAreas[static_cast<std::size_t>(variable.storage.area) % kAreas.size()];
    if (variable.storage.area == Storage::Area::State)
      note += fmt::format(" word {}", variable.storage.offset);
    if (variable.storage.symbolic) note += ", symbolic";
    line(code, variable.location, note);
  }

  void printProperties() {
    out_ += "\nproperties\n";
    for (const Property& property : spec_.properties) {
      line("  " + property.name + (property.text.empty() ? "" : ": " + property.text), property.location,
           property.selected ? "" : "not selected");
    }
    if (!spec_.faults.empty()) out_ += "\nfaults\n";
    for (const FaultId id : spec_.faults.ids()) {
      line(fmt::format("  {}: {}", id.index + 1, spec_.faults[id].cause), spec_.faults[id].location);
    }
  }

  const Module& module_;
  const Spec& spec_;
  Table<VarId, bool> shown_;
  std::vector<bool> named_;
  std::string out_;
};

}  // namespace

std::string printModule(const Module& module) { return ModulePrinter(module).run(); }

}  // namespace plcmc::ir
