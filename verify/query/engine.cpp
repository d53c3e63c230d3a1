#include "verify/query/engine.h"

#include "ir/budgets.h"
#include "ir/results/run_bound.h"
#include "verify/equivalence/bounded.h"

namespace hydlac::verify {
namespace {

constexpr size_t firstDepth = 4;

ir::Verdict followRuns(const Task &task, const Query &query) {
  semantics::System &system = task.subject->system();
  if (query.kind == Query::Kind::Equivalence)
    return compareRuns(system, task.other->system(), query);
  return task.searchInParts ? conclude(system, query, task.searchInParts(query))
                            : answer(system, query);
}

/// With no bound the question is about all time, which the default number of phases settles only
/// if every run ends within it.
StepResult followToDefaultBound(const Task &task, Query query) {
  query.bound = ir::orDefault(query.bound);
  ir::Verdict verdict = followRuns(task, query);
  if (verdict.proof() == nullptr)
    return verdict;
  ir::Findings found = verdict.findings();
  found.bound = {};
  if (!found.reachesPhaseBound)
    return ir::Verdict::proved(query.kind, std::move(found), *verdict.proof());
  found.reason = ir::defaultBoundMessage() + ", or use --prove";
  found.checked = query.bound;
  found.undecided = found.domain;
  return found;
}

/// Each step doubles the number of phases.
class Deepening : public Engine {
public:
  Deepening(const Task &task, Query query) : task_(task), query_(std::move(query)) {}

  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings & /*known*/) const override {
    return nextCost_;
  }

  StepResult step(const ir::Findings & /*known*/) override {
    query_.bound = {.phases = depth_};
    const Work before = workDone(task_);
    ir::Verdict verdict = followRuns(task_, query_);
    const ir::Findings &found = verdict.findings();
    nextCost_.reset();
    if (verdict.witness() != nullptr)
      return verdict;
    // Runs that go on past a doubt, such as a presumption, may still give a witness.
    if (verdict.proof() == nullptr && found.reachesPhaseBound)
      planNextStep(workDone(task_) - before);
    if (verdict.proof() == nullptr)
      return nothingDecided(task_, "the search for a counterexample ended because " + found.reason,
                            checked_);
    if (const auto search = ir::ExhaustiveSearch::ofWholeRuns(found))
      return provedForAllTime(task_, *search, found.warnings);
    checked_ = query_.bound;
    planNextStep(workDone(task_) - before);
    return nothingDecided(task_, "", checked_);
  }

private:
  [[nodiscard]] bool isComparison() const { return query_.kind == Query::Kind::Equivalence; }

  void planNextStep(Work work) {
    // Where runs branch, the growth of one step is squared in the next.
    const double growth = lastWork_ == 0 ? 1 : work / lastWork_;
    lastWork_ = work;
    depth_ *= 2;
    if (depth_ <= (isComparison() ? budgets::phasesCompared : budgets::phasesChecked))
      nextCost_ = work * growth * growth;
  }

  const Task &task_;
  Query query_;
  size_t depth_ = firstDepth;
  std::optional<Work> nextCost_ = firstDepth;
  Work lastWork_ = 0;
  ir::RunBound checked_{.phases = 0};
};

std::unique_ptr<Engine> makeWith(const Task &task, Query query) {
  if (task.isForAllTime)
    return std::make_unique<Deepening>(task, std::move(query));
  return singleStep([&task, query = std::move(query)]() -> StepResult {
    if (ir::isUnbounded(query.bound))
      return followToDefaultBound(task, query);
    return followRuns(task, query);
  });
}

} // namespace

std::unique_ptr<Engine> makeRunEngine(const Task &task) { return makeWith(task, task.query); }

std::unique_ptr<Engine> makeExactEngine(const Task &task) {
  Query query = task.query;
  query.enclosure.handover = Handover::Never;
  return makeWith(task, std::move(query));
}

std::unique_ptr<Engine> makeEnclosureEngine(const Task &task) {
  Query query = task.query;
  if (query.kind == Query::Kind::Equivalence || query.arithmetic != nullptr)
    return nullptr;
  query.enclosure.handover = Handover::AtOnce;
  return makeWith(task, std::move(query));
}

} // namespace hydlac::verify
