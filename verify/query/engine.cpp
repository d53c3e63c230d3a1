#include "verify/query/engine.h"

#include "algebra/stop.h"
#include "ir/budgets.h"
#include "ir/results/run_bound.h"
#include "verify/equivalence/bounded.h"
#include "verify/query/deepening.h"
#include "verify/query/draws.h"

namespace hydlac::verify {
namespace {

constexpr size_t firstDepth = 4;

/// In this process, and with no probes.
ir::Verdict followDirectly(const Task &task, const Query &query) {
  semantics::System &system = task.subject->system();
  return query.kind == Query::Kind::Equivalence ? compareRuns(system, task.other->system(), query)
                                                : answer(system, query);
}

ir::Verdict searchAndConclude(const Task &task, const Query &query) {
  if (query.kind == Query::Kind::Equivalence)
    return followDirectly(task, query);
  semantics::System &system = task.subject->system();
  const std::vector<ir::Findings> parts =
      task.searchInParts ? task.searchInParts(query) : std::vector{searchDeepening(system, query)};
  const algebra::Reprieve reprieve;
  return conclude(system, query, parts);
}

std::optional<ir::Verdict> probeRuns(const Task &task, const Query &query, size_t depth) {
  return probe(query, depth, [&](const Query &shallow) { return followDirectly(task, shallow); });
}

/// A stop may come before a search has got to the runs that a smaller bound would show at once.
std::optional<ir::Verdict> witnessAfterStop(const Task &task, const Query &query,
                                            const std::string &reason, size_t checked) {
  constexpr size_t deepest = 256;
  const algebra::Reprieve reprieve;
  for (size_t depth = firstProbeDepth, end = algebra::countedWork() + budgets::workAfterAStop;
       depth <= deepest && algebra::countedWork() < end; depth = nextProbeDepth(depth)) {
    if (depth <= checked)
      continue;
    const algebra::WorkLimit limit(end - algebra::countedWork());
    const std::optional<ir::Verdict> verdict = probeRuns(task, query, depth);
    if (verdict && verdict->witness() != nullptr) {
      ir::Findings found = withRestUndecided(*verdict, reason);
      found.bound = query.bound;
      return ir::Verdict::witnessed(query.kind, std::move(found), *verdict->witness());
    }
    if (!verdict || depth >= query.bound.phases.value_or(SIZE_MAX))
      break;
  }
  return std::nullopt;
}

ir::Verdict followRuns(const Task &task, const Query &query) {
  ir::Verdict verdict = [&] {
    try {
      return searchAndConclude(task, query);
    } catch (const algebra::Unfinished &failure) {
      return ir::Verdict::unknown(query.kind, nothingDecided(task, failure.what(), {.phases = 0}));
    }
  }();
  const auto cause = algebra::stopRequested();
  if (!cause || verdict.answer() != ir::Answer::Unknown)
    return verdict;
  return witnessAfterStop(task, query, algebra::Stopped(*cause).what(),
                          verdict.findings().checked.phases.value_or(0))
      .value_or(verdict);
}

/// The question had no bound, so a witness clears no parameters for good.
ir::Verdict forAllTime(const Task &task, const ir::Verdict &witnessed) {
  ir::Findings found =
      withRestUndecided(witnessed, "the runs of the other parameters go on past this bound");
  return keptToDraws(
      task, ir::Verdict::witnessed(task.query.kind, std::move(found), *witnessed.witness()));
}

/// With no bound the question is about all time, which the default number of phases settles only
/// if every run ends within it.
StepResult followToDefaultBound(const Task &task, Query query) {
  query.bound = ir::orDefault(query.bound);
  ir::Verdict verdict = followRuns(task, query);
  if (verdict.witness() != nullptr)
    return forAllTime(task, verdict);
  if (verdict.proof() == nullptr)
    return keptToDraws(task, std::move(verdict));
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
      return forAllTime(task_, verdict);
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
    return keptToDraws(task, followRuns(task, query));
  });
}

} // namespace

std::optional<ir::Verdict> witnessOfShortRuns(const Task &task) {
  const algebra::Reprieve reprieve;
  const auto attempt = [&](const Query &query, size_t depth, size_t work) {
    const algebra::WorkLimit limit(work);
    return probeRuns(task, query, depth);
  };
  const auto is = [](const std::optional<ir::Verdict> &verdict, auto evidence) {
    return verdict && std::invoke(evidence, *verdict) != nullptr;
  };
  Query query = task.query;
  query.enclosure.handover = Handover::Never;
  std::optional<ir::Verdict> verdict = attempt(query, firstDepth, budgets::workOfASecondCheck);
  if (is(verdict, &ir::Verdict::proof)) {
    verdict = attempt(query, budgets::phasesOfASecondCheck, budgets::workOfASecondCheck);
  } else if (!is(verdict, &ir::Verdict::witness) && task.isForAllTime &&
             query.kind != Query::Kind::Equivalence) {
    // A step of enclosures does far more than a unit of work, and a flow may have no end.
    constexpr size_t unitsInAStep = 20;
    query.enclosure.handover = Handover::WhenNeeded;
    query.bound.time = ir::Expr(1);
    verdict = attempt(query, firstDepth, budgets::workOfASecondCheck / unitsInAStep);
  }
  if (!is(verdict, &ir::Verdict::witness))
    return std::nullopt;
  ir::Findings found = withRestUndecided(*verdict, "only short runs were followed");
  if (!task.isForAllTime)
    found.bound = task.query.bound;
  return keptToDraws(task,
                     ir::Verdict::witnessed(query.kind, std::move(found), *verdict->witness()));
}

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
