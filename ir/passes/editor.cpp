#include "ir/passes/editor.hpp"

#include "ir/builder.hpp"

namespace plcmc::ir {

Editor::Editor(Module& module, RoutineId id)
    : Expressions(module), routine_(id), old_(std::move(routine().blocks)) {
  routine().blocks = Table<BlockId, Block>(old_.size());
}

void Editor::start(BlockId block) {
  current_ = block;
  order_.push_back(block);
}

void Editor::stop(Stop stop) {
  const SourceLocation location = stop.location;
  stop.routine = routine_;
  const BlockId next = newBlock();
  end({.kind = Terminator::Kind::Stop,
       .next = next,
       .stop = spec().stops.add(std::move(stop)),
       .location = location});
  start(next);
}

void Editor::finish() { reorderBlocks(routine(), order_); }

VarId Editor::temporary(Type type, bool symbolic) {
  return spec().variables.add({.type = type, .owner = routine().plc, .storage = {.symbolic = symbolic}});
}

ExprId Editor::let(ExprId value, SourceLocation location) {
  const VarId holder = temporary(typeOf(value));
  append({.target = holder, .value = value, .location = location});
  return load(holder);
}

void removeStop(Spec& spec, Terminator& end) {
  spec.stops[end.stop].reachable = false;
  end = {.next = end.next, .location = end.location};
}

}  // namespace plcmc::ir
