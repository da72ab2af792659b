#include "ir/analysis/control.hpp"

#include <algorithm>

#include "ir/analysis/graph.hpp"
#include "ir/walk.hpp"

namespace plcmc::ir {
namespace {

using Node = Graph::Node;

/// Of a block's successors, those that a scan without a fault may go on to.
std::array<BlockId, 2> faultlessSuccessors(const Module& module, const Block& block, VarId fault) {
  for (const Statement& statement : block.statements) {
    if (fault && statement.target == fault) return {};
  }
  const Terminator& end = block.end;
  if (!end.condition || !fault) return {end.next, end.otherwise};
  const Expr& condition = module.expressions[end.condition];
  const bool negated = condition.kind == Expr::Kind::Apply && condition.op == Op::Not;
  const Expr& test = negated ? module.expressions[condition.operands[0]] : condition;
  if (test.kind != Expr::Kind::Apply || test.op != Op::Eq) return {end.next, end.otherwise};
  const Expr& left = module.expressions[test.operands[0]];
  const Expr& right = module.expressions[test.operands[1]];
  const bool testsFault =
      left.variable == fault && right.kind == Expr::Kind::Constant && right.constant.isFalse();
  if (!testsFault) return {end.next, end.otherwise};
  return {negated ? end.otherwise : end.next, BlockId()};
}

/// Cooper, Harvey and Kennedy's iteration. `postOrder` ends with the root; `into` has the edges reversed.
std::vector<Node> nearestDominators(const Graph& into, const std::vector<Node>& postOrder) {
  std::vector<std::size_t> rank(into.size());
  for (std::size_t position = 0; position < postOrder.size(); ++position)
    rank[postOrder[position]] = position;
  std::vector<Node> dominator(into.size(), Graph::kNoNode);
  dominator[postOrder.back()] = postOrder.back();
  const auto common = [&](Node a, Node b) {
    while (a != b) {
      Node& lower = rank[a] < rank[b] ? a : b;
      // The root dominates all, which spares the walk up from an early exit's other side.
      if (a == postOrder.back() || b == postOrder.back()) return postOrder.back();
      lower = dominator[lower];
    }
    return a;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (auto node = postOrder.rbegin() + 1; node != postOrder.rend(); ++node) {
      Node found = Graph::kNoNode;
      into.forEachTarget(*node, [&](Node other) {
        if (dominator[other] != Graph::kNoNode)
          found = found == Graph::kNoNode ? other : common(found, other);
      });
      changed = changed || dominator[*node] != found;
      dominator[*node] = found;
    }
  }
  return dominator;
}

}  // namespace

ControlShape controlShape(const Module& module, const Routine& routine) {
  const std::size_t count = routine.blocks.size();
  const auto exit = static_cast<Node>(count);
  const VarId fault = routine.plc ? module.spec.plcs[routine.plc].fault : VarId();
  ControlShape shape{Table<BlockId, std::array<BlockId, 2>>(count), Table<BlockId, BlockId>(count)};
  Graph forward(count + 1);
  Graph backward(count + 1);
  for (const BlockId id : routine.blocks.ids()) {
    const auto addEdge = [&](Node to) {
      forward.addEdge(id.index, to);
      backward.addEdge(to, id.index);
    };
    shape.successors[id] = faultlessSuccessors(module, routine.blocks[id], fault);
    if (!routine.blocks[id].end.next) addEdge(exit);
    for (BlockId& next : shape.successors[id]) {
      if (next) addEdge(next == BlockId(0) ? exit : next.index);
      if (next == BlockId(0)) next = {};
    }
  }

  std::vector<bool> finishes(count + 1);
  std::vector<Node> postOrder;
  backward.flood(exit, finishes, &postOrder);
  const std::vector<Node> postDominator = nearestDominators(forward, postOrder);
  for (const BlockId id : routine.blocks.ids()) {
    if (postDominator[id.index] < exit) shape.meet[id] = BlockId(postDominator[id.index]);
    for (BlockId& next : shape.successors[id]) {
      if (next && !finishes[next.index]) next = {};
    }
  }
  return shape;
}

}  // namespace plcmc::ir
