#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/enclosure/goal_tracker.h"
#include "verify/enclosure/refinement.h"

namespace hydlac::verify {
namespace enclosure {
namespace {

/// Enough for most verdicts; where it is not, the precision rises.
constexpr long searchBits = 44;

const GoalTracker &trackerOf(const CellRun &attempt) {
  return static_cast<const GoalTracker &>(*attempt.listener);
}

EnclosedGoal nothingKnown(const Checkpoint &from, const algebra::Unfinished &failure) {
  return {.undecided = from.region, .reason = failure.what(), .checked = {from.number - 1}};
}

class GoalSearch {
public:
  GoalSearch(semantics::System &system, const Checkpoint &from, const Formula &goal,
             const RunOptions &options, const EnclosureOptions &settings, Choice choice)
      : from_(from), onceFound_(settings.outlinesFinely ? budgets::splitsForAFineBorder
                                                        : budgets::splitsForABorder),
        refinement_(system, from, options, settings, [this, &system] {
          return std::make_unique<GoalTracker>(*system.program, refinement_.task.goal);
        }) {
    refinement_.firstBits = searchBits;
    refinement_.task.forks = true;
    refinement_.task.choice = choice;
    // Runs whose times are uncertain are followed a little past the limit.
    refinement_.task.goal =
        options.bound.time ? goal && Formula::compare(Symbol::time(), algebra::Relation::LessEqual,
                                                      *options.bound.time)
                           : goal;
  }

  /// True if the goal is undecided where the program leaves values open.
  bool mayDependOnChoices = false;

  EnclosedGoal run() {
    std::vector<CellRun> attempts;
    try {
      attempts = refinement_.cover(budgets::splitsForAGoal, onceFound_);
    } catch (const algebra::Unfinished &failure) {
      // A region that has no box still has points.
      result_ = nothingKnown(from_, failure);
      probe(ParameterCell{from_.region});
    }
    findWitness(attempts);
    for (const CellRun &attempt : attempts) {
      const Truth truth = trackerOf(attempt).result();
      result_.reachesPhaseBound = result_.reachesPhaseBound || trackerOf(attempt).reachesPhaseBound;
      if (truth == Truth::True && result_.witness)
        result_.met = result_.met.unitedWith(attempt.cell.region);
      else if (truth != Truth::False)
        leaveUndecided(attempt);
    }
    if (probed_) {
      result_.met = result_.met.unitedWith(*probed_);
      result_.undecided = result_.undecided.without(*probed_);
    }
    return result_;
  }

private:
  /// Runs one point of `cell` on its own. True if that gives a witness.
  bool probe(const ParameterCell &cell, bool isKnownToMeet = false) {
    algebra::Point parameters;
    const std::optional<ParameterCell> point =
        algebra::stopRequested() || ++probes_ > budgets::witnessProbes
            ? std::nullopt
            : cell.sample(from_, parameters);
    if (!point)
      return false;
    if (!isKnownToMeet && !trackerOf(refinement_.attempt(*point)).witness)
      return false;
    // The values of a witness get all the digits that were asked for.
    refinement_.firstBits = LONG_MAX;
    result_.witness = trackerOf(refinement_.attempt(*point)).witness;
    refinement_.firstBits = searchBits;
    if (!result_.witness)
      return false;
    result_.witness->parameters = std::move(parameters);
    if (!isKnownToMeet)
      probed_ = point->region;
    return true;
  }

  /// Where no cell meets the goal as a whole, single points may; extremes are likeliest to.
  void findWitness(const std::vector<CellRun> &attempts) {
    std::vector<const ParameterCell *> open;
    for (const CellRun &attempt : attempts) {
      const Truth truth = trackerOf(attempt).result();
      if (truth == Truth::True && probe(attempt.cell, true))
        return;
      if (truth == Truth::Unknown && !attempt.cell.box.empty())
        open.push_back(&attempt.cell);
    }
    if (open.empty())
      return;
    for (const ParameterCell *cell : {open.front(), open.back(), open[open.size() / 2]}) {
      if (probe(*cell))
        return;
      for (const ParameterCell &corner : cell->corners())
        if (probe(corner))
          return;
      if (open.size() == 1)
        return;
    }
  }

  void leaveUndecided(const CellRun &attempt) {
    const GoalTracker &tracker = trackerOf(attempt);
    mayDependOnChoices = mayDependOnChoices || attempt.report.isSetValued;
    const bool isFirst = result_.reason.empty();
    result_.undecided = result_.undecided.unitedWith(attempt.cell.region);
    if (isFirst)
      result_.reason = tracker.reason.empty() ? "no point could be replayed" : tracker.reason;
    const bool isKnown = tracker.earliestTime.isFinite();
    const size_t phases = (isKnown ? tracker.earliestPhase : from_.number) - 1;
    const algebra::Rational time = isKnown ? roundedDown(tracker.earliestTime) : 0;
    if (isFirst || phases < *result_.checked.phases)
      result_.checked.phases = phases;
    if (isFirst || time < earliest_)
      result_.checked.time = earliest_ = time;
  }

  static algebra::Rational roundedDown(const Ball &time) {
    constexpr int digits = 6;
    const algebra::Rational lower = std::max(algebra::Rational(0), time.bounds().lower);
    return *algebra::Rational::parse(toDecimal(lower, digits, algebra::Rounding::Down));
  }

  const Checkpoint &from_;
  budgets::Splitting onceFound_;
  Refinement refinement_;
  EnclosedGoal result_;
  algebra::Rational earliest_;
  std::optional<algebra::Region> probed_;
  size_t probes_ = 0;
};

/// Where not every choice of open values meets the goal, the highest or the lowest may.
void tryExtremeChoices(semantics::System &system, Checkpoint from, const Formula &goal,
                       const RunOptions &options, const EnclosureOptions &settings,
                       EnclosedGoal &result) {
  for (const Choice choice : {Choice::Highest, Choice::Lowest}) {
    from.region = result.undecided;
    if (algebra::stopRequested() || from.region.isEmpty())
      return;
    EnclosedGoal more = GoalSearch(system, from, goal, options, settings, choice).run();
    if (!more.witness)
      continue;
    result.met = result.met.unitedWith(more.met);
    result.undecided = result.undecided.without(more.met);
    if (!result.witness)
      result.witness = std::move(more.witness);
  }
}

} // namespace
} // namespace enclosure

EnclosedGoal encloseGoal(semantics::System &system, const Checkpoint &from, const ir::Formula &goal,
                         const RunOptions &options, const EnclosureOptions &settings) {
  try {
    enclosure::GoalSearch search(system, from, goal, options, settings, enclosure::Choice::Every);
    EnclosedGoal result = search.run();
    if (search.mayDependOnChoices)
      enclosure::tryExtremeChoices(system, from, goal, options, settings, result);
    return result;
  } catch (const algebra::Unfinished &failure) {
    return enclosure::nothingKnown(from, failure);
  }
}

} // namespace hydlac::verify
