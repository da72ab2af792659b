#include "ir/interpreter.hpp"

#include <algorithm>

namespace plcmc::ir {
namespace {

/// One run of code over the words of one state.
class Execution {
 public:
  Execution(const Module& module, Word* state, Word* scratch)
      : expressions_(module.expressions.items.data()),
        variables_(module.spec.variables.items.data()),
        state_(state),
        scratch_(scratch) {}

  StopId runFrom(const Routine& routine, BlockId first) {
    for (BlockId id = first;;) {
      const Block& block = routine.blocks[id];
      for (const Statement& statement : block.statements) execute(statement);
      const Terminator& end = block.end;
      if (end.kind == Terminator::Kind::Stop) return end.stop;
      const bool taken = end.kind == Terminator::Kind::Jump || evaluate(end.condition).isTrue();
      id = taken ? end.next : end.otherwise;
    }
  }

 private:
  Word* wordsOf(const Variable& variable) const {
    return (variable.storage.area == Storage::Area::State ? state_ : scratch_) + variable.storage.offset;
  }
  Value read(const Variable& variable, std::size_t element) const {
    const Word word = wordsOf(variable)[element];
    return variable.boxed() ? Value::fromWord(word) : Value::fromNative(word, variable.type);
  }
  void write(const Variable& variable, std::size_t element, Value value) {
    wordsOf(variable)[element] = variable.boxed() ? value.word() : value.toNative();
  }
  static std::optional<std::size_t> elementAt(const Variable& variable, Value index) {
    const auto element = index.toInteger();
    if (!element || *element < 0 || *element >= variable.length) return std::nullopt;
    return static_cast<std::size_t>(*element);
  }

  Value evaluate(ExprId id) const {
    if (!id) return {};
    const Expr& expr = expressions_[id.index];
    if (expr.kind == Expr::Kind::Constant) return expr.constant;
    const Value first = evaluate(expr.operands[0]);
    if (expr.kind == Expr::Kind::Apply) {
      return apply(expr.op, expr.type, first, evaluate(expr.operands[1]), evaluate(expr.operands[2]));
    }
    const Variable& variable = variables_[expr.variable.index];
    if (!expr.operands[0]) return read(variable, 0);
    if (first.isTerm()) return loadElement(wordsOf(variable), variable.length, variable.type, first);
    const auto element = elementAt(variable, first);
    return element ? read(variable, *element) : Value();
  }

  void execute(const Statement& statement) {
    if (statement.kind == Statement::Kind::Mark) return;
    const Variable& target = variables_[statement.target.index];
    if (statement.kind == Statement::Kind::Clear) {
      std::fill_n(wordsOf(target), target.length, 0);
    } else if (statement.kind == Statement::Kind::Copy) {
      for (std::size_t element = 0; element < target.length; ++element) {
        write(target, element, read(variables_[statement.source.index], element));
      }
    } else if (!statement.index) {
      write(target, 0, evaluate(statement.value));
    } else if (const Value index = evaluate(statement.index); index.isTerm()) {
      storeElement(wordsOf(target), target.length, target.type, index, evaluate(statement.value));
    } else if (const auto element = elementAt(target, index)) {
      write(target, *element, evaluate(statement.value));
    }
  }

  const Expr* expressions_;
  const Variable* variables_;
  Word* state_;
  Word* scratch_;
};

class Interpreter final : public Model {
 public:
  explicit Interpreter(Module module) : module_(std::move(module)), resumeAt_(module_.spec.stops.size()) {
    for (const Routine& routine : module_.routines) {
      for (const Block& block : routine.blocks) {
        if (block.end.kind == Terminator::Kind::Stop) resumeAt_[block.end.stop] = block.end.next;
      }
    }
  }

  const Spec& spec() const override { return module_.spec; }

  StopId resume(StopId from, Word* state, Word* scratch) const override {
    const Routine& routine = module_.routines[module_.spec.stops[from].routine];
    return Execution(module_, state, scratch).runFrom(routine, resumeAt_[from]);
  }

 private:
  Module module_;
  Table<StopId, BlockId> resumeAt_;
};

}  // namespace

std::unique_ptr<Model> interpret(Module prepared) {
  return std::make_unique<Interpreter>(std::move(prepared));
}

}  // namespace plcmc::ir
