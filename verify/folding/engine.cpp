#include "verify/folding/engine.h"

#include "algebra/logic/domain.h"
#include "verify/folding/phase_graph.h"
#include "verify/induction/induction.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"

namespace hydlac::verify {
namespace {

constexpr size_t phasesFolded = 32;

class FoldingEngine : public Engine {
public:
  explicit FoldingEngine(const Task &task) : task_(task) {}

  /// Folding may cost as much as following all runs to its depth, so while another engine does
  /// that, it waits to see that depth reached.
  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings &known) const override {
    const size_t depth = phasesFolded;
    if (isDone_ || known.checked.phases.value_or(depth) < depth)
      return std::nullopt;
    return static_cast<Work>(depth);
  }

  StepResult step() override {
    isDone_ = true;
    const ir::Formula &property = task_.query.condition;
    const auto holdsThroughout = [&](const PhaseView &phase) {
      const Reading failure(!algebra::guarded(property), phase);
      return !failure.undetermined &&
             firstHits(failure.sure, TimeSpan::of(phase), phase.region, phase.parameters).empty();
    };
    std::optional<ir::ClosedPhaseGraph> graph;
    algebra::succeeds([&] {
      graph = proveByFolding(task_.subject->system(), {.bound = {.phases = phasesFolded}}, property,
                             holdsThroughout);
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
