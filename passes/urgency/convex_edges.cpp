#include "passes/urgency/convex_edges.h"

namespace hydlac::backends {
namespace {

constexpr size_t maxParallelEdges = 16;

/// Builds paths that can be followed exactly where a condition holds.
class TestBuilder {
public:
  TestBuilder(MayAutomaton &model, size_t plant, const Edge &edge, std::vector<Edge> &edges)
      : model_(model), plant_(plant), edge_(edge), edges_(edges) {}

  size_t addLocation() {
    return addInstantLocation(model_, plant_, "testing", Location::Kind::Transient);
  }

  void connect(size_t from, const Formula &condition, size_t to) {
    std::vector<Formula> stages = condition.conjuncts();
    llvm::erase_if(stages, isConvexAtom);
    const Formula convex = convexPart(condition);
    if (stages.empty() || !convex.isTrue())
      stages.insert(stages.begin(), convex);
    for (const Formula &stage : stages) {
      const size_t next = &stage == &stages.back() ? to : addLocation();
      if (stage == convex)
        edges_.push_back({from, next, "", stage, {}, edge_.origin});
      else
        for (const Formula &alternative : alternativesOf(stage))
          connect(from, alternative, next);
      from = next;
    }
  }

private:
  MayAutomaton &model_;
  size_t plant_;
  const Edge &edge_;
  std::vector<Edge> &edges_;
};

std::vector<Edge> parallelEdges(Edge edge, const std::vector<Formula> &guards) {
  std::vector<Edge> edges;
  for (const Formula &guard : guards) {
    edge.guard = guard;
    edges.push_back(edge);
  }
  return edges;
}

} // namespace

std::vector<Edge> convexEdges(MayAutomaton &model, size_t plant, const Edge &edge,
                              const Formula &facts, Pruner &pruner) {
  const Part &part = model.parts[plant];
  const Location source = part.locations[edge.source];
  const bool ends = part.locations[edge.target].kind == Location::Kind::Final;
  if (pieceCount(edge.guard) <= (ends ? maxParallelEdges : manyPieces)) {
    const std::vector<Formula> guards =
        pruner.disjuncts(edge.guard, factsAbout(source.invariant && facts, edge.guard.symbols()));
    if (guards.size() <= maxParallelEdges)
      return parallelEdges(edge, guards);
  }

  // An input or a choice may differ from one edge to the next, so the last one has all of those.
  const auto isSteady = [&](Symbol symbol) {
    return symbol == Symbol::time() || lookUp(source.flow, symbol) != nullptr;
  };
  std::vector<Formula> steady;
  std::vector<Formula> unsteady;
  for (const Formula &clause : edge.guard.conjuncts())
    (llvm::all_of(clause.symbols(), isSteady) ? steady : unsteady).push_back(clause);
  for (const Formula &bound : source.invariant.conjuncts())
    if (!llvm::all_of(bound.symbols(), isSteady))
      unsteady.push_back(bound);

  const std::vector<Formula> lastGuards = pruner.disjuncts(Formula::all(std::move(unsteady)));
  if (lastGuards.empty())
    return {};
  std::vector<Edge> edges;
  TestBuilder builder(model, plant, edge, edges);
  Edge last = edge;
  last.source = builder.addLocation();
  builder.connect(edge.source, Formula::all(std::move(steady)), last.source);
  llvm::append_range(edges, parallelEdges(last, lastGuards));
  return edges;
}

} // namespace hydlac::backends
