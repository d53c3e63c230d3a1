#include "verify/folding/engine.h"

#include "ir/budgets.h"
#include "verify/folding/phase_graph.h"
#include "verify/folding/zeno.h"
#include "verify/induction/induction.h"
#include "verify/induction/zeno.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"

namespace hydlac::verify {
namespace {

constexpr size_t firstDepth = 32;

/// Each step doubles the number of phases.
class FoldingEngine : public Engine {
public:
  explicit FoldingEngine(const Task &task) : task_(task) {}

  /// The proof builds on a bounded check to its depth. While another engine is on its way there,
  /// this one waits.
  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings &known) const override {
    if (depth_ > budgets::phasesFolded || known.checked.phases.value_or(depth_) < depth_)
      return std::nullopt;
    return static_cast<Work>(depth_);
  }

  StepResult step(const ir::Findings &known) override {
    semantics::System &system = task_.subject->system();
    Query query = task_.query;
    query.bound = {.phases = std::exchange(depth_, 2 * depth_)};
    if (!known.checked.phases && answer(system, query).proof() == nullptr) {
      depth_ = SIZE_MAX;
      return nothingDecided(task_, "the property is not known to hold in the phases to be folded");
    }
    const semantics::Property property(query.condition);
    const std::vector<ir::Symbol> symbols = query.condition.symbols();
    semantics::Influence influence(*system.program, query.condition);
    const auto holdsThroughout = [&](const ExactPhase &phase) {
      PhaseValues values(system, phase, symbols);
      values.complete([](ir::Symbol) { return std::nullopt; });
      const Reading reading = Reading::ofFailureOrNoValue(property, values);
      return !reading.undetermined && !presumedIn(system, phase, influence) &&
             firstHits(reading.sure, TimeSpan::of(phase), phase.region, phase.parameters).empty();
    };
    std::optional<ir::PhaseGraph> graph;
    algebra::succeeds([&] {
      graph = proveByFolding(system, {.bound = query.bound}, query.condition, holdsThroughout);
    });
    if (!graph)
      return nothingDecided(task_, "");
    std::vector<std::string> warnings{zenoWarning};
    algebra::succeeds([&] {
      const ir::Automaton *automaton = task_.subject->compiledAutomaton();
      if (!mayBeZeno(*graph) || (automaton != nullptr && !mayBeZeno(*automaton)))
        warnings.clear();
    });
    return provedForAllTime(task_, ir::ClosedPhaseGraph{graph->tree.phases.size()},
                            std::move(warnings));
  }

private:
  const Task &task_;
  size_t depth_ = firstDepth;
};

} // namespace

std::unique_ptr<Engine> makeFoldingEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return std::make_unique<FoldingEngine>(task);
}

} // namespace hydlac::verify
