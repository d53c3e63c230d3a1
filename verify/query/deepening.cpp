#include "verify/query/deepening.h"

#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/query/conclusion.h"
#include "verify/query/findings.h"
#include "verify/query/frontier.h"

#include <algorithm>
#include <set>

namespace hydlac::verify {
namespace {

using algebra::countedWork;
using algebra::Stopped;

/// After a stop, so many phases are shown to say which cases are open. With more, all are.
constexpr size_t mostPhasesAfterAStop = 1000;

/// Runs that have drawn parameters in so many phases are likely to go on doing so.
constexpr size_t manyDraws = 3;

size_t drawsBefore(const ExactPhase &phase) {
  std::set<unsigned> draws;
  for (const ir::Symbol parameter : phase.parameters)
    if (parameter.phase() > 1)
      draws.insert(parameter.phase());
  return draws.size();
}

class DeepeningSearch {
public:
  DeepeningSearch(semantics::System &system, const Query &query) : system_(system), query_(query) {}

  ir::Findings run() && {
    ir::Findings found = search();
    limit_.reset();
    if (!stop_ && !isSettled())
      return found;
    const algebra::Reprieve reprieve;
    if (isSettled())
      return withRestUndecided(*witnessed_, "the search ended at its first witness");
    if (isAbandoned_) {
      found.undecided = algebra::Region::nothing();
      leaveUndecided(found, hasDomain_ ? found.domain : algebra::Region(), Stopped(*stop_).what(),
                     {frontier_.phases()});
    }
    return witnessed_ ? withWitness(std::move(found)) : found;
  }

private:
  ir::Findings search() {
    Query watched = query_;
    watched.explore = [&](semantics::System &system, const RunOptions &options,
                          const ExactObserver &observer) {
      const auto abandonIf = [&](bool isOver) { return isAbandoned_ = isAbandoned_ || isOver; };
      try {
        query_.explore(system, options, [&](const ExactPhase &phase) {
          Continuation next = observe(phase, observer);
          next.stopsRun |= isSettled() || abandonIf(phasesAfterStop_ > mostPhasesAfterAStop);
          return next;
        });
      } catch (const Stopped &) {
        abandonIf(true);
        stop_ = algebra::stopRequested().value_or(Stopped::Cause::WorkLimit);
      }
    };
    return searchBounded(system_, watched);
  }

  Continuation observe(const ExactPhase &phase, const ExactObserver &observer) {
    if (witnessed_ && !algebra::stopRequested())
      limitWork(phase);
    Continuation next = frontier_.watch(phase, observer);
    deepest_ = std::max(deepest_, phase.number);
    hasDomain_ |= phase.number == 1 && phase.sibling + 1 == phase.siblings;
    if ((stop_ = algebra::stopRequested()))
      ++phasesAfterStop_;
    else if (!witnessed_ && !next.stopsRun)
      probeOnCredit();
    return next;
  }

  /// With no parameters there is no region to find.
  [[nodiscard]] bool isSettled() const {
    return witnessed_ && witnessed_->findings().parameters.empty();
  }

  void probeOnCredit() {
    const size_t searchWork = countedWork() - start_ - probeWork_;
    // The series of epsilon mode belong to one search.
    if (searchWork < budgets::workBeforeProbes || query_.arithmetic != nullptr)
      return;
    while (depth_ <= frontier_.phases())
      depth_ = nextProbeDepth(depth_);
    const size_t credit = searchWork / budgets::workPerUnitOfProbes;
    while (!witnessed_ && depth_ < deepest_ && probeWork_ + expectedWork_ < credit) {
      const algebra::WorkLimit limit(credit - probeWork_);
      if (!probeDeeper())
        return;
    }
  }

  /// False if the probe was stopped.
  bool probeDeeper() {
    const size_t before = countedWork();
    std::vector<algebra::Region> cutShort;
    std::optional<ir::Verdict> verdict = probe(query_, depth_, [&](Query shallow) {
      shallow.explore = [&](semantics::System &system, const RunOptions &options,
                            const ExactObserver &observer) {
        execute(system, options, [&](const ExactPhase &phase) {
          if (phase.ending == ir::Ending::StepLimit)
            cutShort.push_back(phase.region);
          return observer(phase);
        });
      };
      return answer(system_, shallow);
    });
    const size_t work = countedWork() - before;
    probeWork_ += work;
    expectedWork_ = 2 * work + 1;
    const bool isWhole = verdict && !algebra::stopRequested();
    if (verdict && verdict->witness() != nullptr && (isWhole || !witnessed_)) {
      witnessed_ = std::move(verdict);
      cutShort_ = std::move(cutShort);
    }
    if (isWhole)
      depth_ = nextProbeDepth(depth_);
    return isWhole;
  }

  /// Each new parameter multiplies the cost of a region, so runs that keep drawing them cannot be
  /// followed far. Much of that cost passes no safe point, and is counted here.
  void limitWork(const ExactPhase &phase) {
    const bool isFarFromBound = query_.bound.phases.value_or(SIZE_MAX) / 2 > deepest_;
    const size_t draws = isFarFromBound ? drawsBefore(phase) : 0;
    const size_t budget =
        draws >= manyDraws ? budgets::workForARegionOfDraws : budgets::workForARegion;
    if (budget < budget_)
      limit_.emplace(budget_ = budget);
    algebra::checkInterruptAfter(draws * draws * draws);
  }

  /// What the search found is of use only if it has drawn no more parameters than a probe, since
  /// each of them makes the regions harder to write.
  ir::Findings withWitness(ir::Findings found) {
    const std::vector<ir::Symbol> &known = witnessed_->findings().parameters;
    if (std::includes(known.begin(), known.end(), found.parameters.begin(),
                      found.parameters.end())) {
      ir::Findings shallow = witnessed_->findings();
      shallow.reason.clear();
      Query query = query_;
      query.bound = shallow.bound;
      return joinFindings(*system_.program, query, {std::move(found), std::move(shallow)});
    }
    if (stop_ == Stopped::Cause::WorkLimit) {
      const algebra::WorkLimit limit(budget_ / 2);
      // Deeper ones would have regions too long to read.
      const size_t last = std::min(deepest_, 2 * witnessed_->findings().bound.phases.value_or(0));
      while (depth_ <= last && probeDeeper()) {
      }
    }
    ir::Findings shallow = withRestUndecided(*witnessed_, Stopped(*stop_).what());
    if (const std::optional<algebra::Region> open = openPartOf(shallow))
      shallow.undecided = *open;
    return shallow;
  }

  /// What `shallow` leaves undecided, without the runs that the probe followed to their end.
  /// Nothing if its bounds are not found soon, or if enclosures followed runs out of sight.
  [[nodiscard]] std::optional<algebra::Region> openPartOf(const ir::Findings &shallow) const {
    if (shallow.usesEnclosures)
      return std::nullopt;
    try {
      const algebra::WorkLimit limit(budgets::workForARegionOfDraws);
      algebra::Region open = witnessed_->findings().undecided;
      for (const algebra::Region &region : cutShort_) {
        algebra::checkInterrupt();
        open = open.unitedWith(region);
      }
      open = open.without(shallow.region);
      (void)open.cells(shallow.parameters);
      return open;
    } catch (const algebra::Unfinished &) {
      return std::nullopt;
    }
  }

  semantics::System &system_;
  const Query &query_;
  Frontier frontier_;
  size_t deepest_ = 0;
  /// Whether the last case of the first phase was seen.
  bool hasDomain_ = false;
  std::optional<Stopped::Cause> stop_;
  size_t phasesAfterStop_ = 0;
  /// The search ended without listing its open cases.
  bool isAbandoned_ = false;

  size_t start_ = countedWork();
  size_t depth_ = firstProbeDepth;
  size_t probeWork_ = 0;
  size_t expectedWork_ = 0;
  /// The deepest probe that has a witness.
  std::optional<ir::Verdict> witnessed_;
  /// The regions of its runs that used up their phases.
  std::vector<algebra::Region> cutShort_;
  size_t budget_ = SIZE_MAX;
  std::optional<algebra::WorkLimit> limit_;
};

} // namespace

// Small steps, since the runs may double with every jump.
size_t nextProbeDepth(size_t depth) { return depth + 2 * std::max<size_t>(1, depth / 8); }

std::optional<ir::Verdict> probe(Query query, size_t depth,
                                 llvm::function_ref<ir::Verdict(const Query &)> search) {
  query.bound.phases = std::min(depth, query.bound.phases.value_or(depth));
  try {
    ir::Verdict verdict = search(query);
    if (verdict.witness() != nullptr || !algebra::stopRequested())
      return verdict;
  } catch (const algebra::Unfinished &) {
    return std::nullopt;
  }
  return std::nullopt;
}

ir::Findings withRestUndecided(const ir::Verdict &verdict, const std::string &reason) {
  ir::Findings found = verdict.findings();
  // A comparison ends with the shorter of two runs, so it cannot tell that both have ended.
  const bool goesOn = found.reachesPhaseBound || verdict.answer() == ir::Answer::Different;
  if (!goesOn || found.parameters.empty())
    return found;
  found.undecided = found.domain;
  try {
    found.undecided = found.domain.without(found.region);
    if (found.undecided.isEmpty())
      return verdict.findings();
  } catch (const algebra::Unfinished &) {
    // What is undecided may be overstated.
  }
  if (found.reason.empty()) {
    found.reason = reason;
    found.checked = {found.bound.phases};
  }
  return found;
}

ir::Findings searchDeepening(semantics::System &system, const Query &query) {
  return DeepeningSearch(system, query).run();
}

} // namespace hydlac::verify
