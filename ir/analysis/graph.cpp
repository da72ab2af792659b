#include "ir/analysis/graph.hpp"

#include "ir/walk.hpp"

namespace plcmc::ir {

void Graph::flood(Node root, std::vector<bool>& marked, std::vector<Node>* postOrder) const {
  if (marked[root]) return;
  marked[root] = true;
  struct Visit {
    Node node;
    std::uint32_t edge;
  };
  for (std::vector<Visit> path{{root, firstEdge_[root]}}; !path.empty();) {
    Visit& visit = path.back();
    if (visit.edge == kNoNode) {
      if (postOrder != nullptr) postOrder->push_back(visit.node);
      path.pop_back();
      continue;
    }
    const Edge edge = edges_[visit.edge];
    visit.edge = edge.next;
    if (marked[edge.to]) continue;
    marked[edge.to] = true;
    path.push_back({edge.to, firstEdge_[edge.to]});
  }
}

Graph flowGraph(const Routine& routine) {
  Graph graph(routine.blocks.size());
  for (const BlockId id : routine.blocks.ids()) {
    forEachSuccessor(routine.blocks[id], [&](BlockId next) { graph.addEdge(id.index, next.index); });
  }
  return graph;
}

std::vector<BlockId> reversePostOrder(const Routine& routine) {
  const Graph graph = flowGraph(routine);
  std::vector<bool> seen(graph.size());
  std::vector<Graph::Node> postOrder;
  for (const BlockId id : routine.blocks.ids()) graph.flood(id.index, seen, &postOrder);
  return {postOrder.rbegin(), postOrder.rend()};
}

std::vector<VarId> conditionInputs(const Spec& spec, const Property& property) {
  std::vector<VarId> inputs;
  for (const std::optional<Condition>* condition : {&property.condition, &property.response}) {
    if (!*condition) continue;
    inputs.push_back((*condition)->result);
    for (const FormulaNode& node : (*condition)->formula) {
      if (node.kind == FormulaNode::Kind::Steady) inputs.push_back(node.variable);
      if (node.kind == FormulaNode::Kind::Moving)
        inputs.push_back(spec.plant.variables[node.operands[0]].start);
    }
  }
  return inputs;
}

}  // namespace plcmc::ir
