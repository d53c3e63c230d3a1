#include "verify/folding/engine.h"

#include "ir/budgets.h"
#include "verify/folding/phase_graph.h"
#include "verify/induction/induction.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"

namespace hydlac::verify {
namespace {

class FoldingEngine : public Engine {
public:
  explicit FoldingEngine(const Task &task) : task_(task) {}

  /// The proof builds on a bounded check to its depth. While another engine is on its way there,
  /// this one waits.
  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings &known) const override {
    const size_t depth = budgets::phasesFolded;
    if (isDone_ || known.checked.phases.value_or(depth) < depth)
      return std::nullopt;
    return static_cast<Work>(depth);
  }

  StepResult step(const ir::Findings &known) override {
    isDone_ = true;
    semantics::System &system = task_.subject->system();
    Query query = task_.query;
    query.bound = {.phases = budgets::phasesFolded};
    if (!known.checked.phases && answer(system, query).proof() == nullptr)
      return nothingDecided(task_, "the property is not known to hold in the phases to be folded");
    const semantics::Property property(query.condition);
    const auto holdsThroughout = [&](const ExactPhase &phase) {
      return !Reading(property, phase).undetermined &&
             firstHits(failureOrNoValue(property, phase), TimeSpan::of(phase), phase.region,
                       phase.parameters)
                 .empty();
    };
    std::optional<ir::ClosedPhaseGraph> graph;
    algebra::succeeds([&] {
      graph = proveByFolding(system, {.bound = query.bound}, query.condition, holdsThroughout);
    });
    if (!graph)
      return nothingDecided(task_, "");
    return provedForAllTime(task_, *graph, {zenoWarning});
  }

private:
  const Task &task_;
  bool isDone_ = false;
};

} // namespace

std::unique_ptr<Engine> makeFoldingEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return std::make_unique<FoldingEngine>(task);
}

} // namespace hydlac::verify
