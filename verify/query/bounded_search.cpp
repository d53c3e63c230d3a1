#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "ir/automaton/gaps.h"
#include "verify/enclosure/handover.h"
#include "verify/query/completion.h"
#include "verify/query/findings.h"
#include "verify/query/first_hit.h"
#include "verify/query/jump_log.h"
#include "verify/query/reading.h"
#include "verify/query/visited.h"

#include <fmt/core.h>

#include <bit>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Region;
using algebra::Undecided;

/// All that comes before `phase`.
ir::RunBound boundBefore(const ExactPhase &phase) {
  ir::RunBound bound{phase.number - 1, std::nullopt};
  constexpr size_t longestTime = 30;
  if (phase.start.isConstant() && phase.start.atoms().size() <= 2 &&
      toString(phase.start).size() <= longestTime) {
    bound.time = phase.start;
    return bound;
  }
  if (const std::optional<algebra::Bounds> times = boundsOver(phase.start, phase.region))
    bound.time = std::max(algebra::Rational(), (times->lower * 1000).floor() / 1000);
  return bound;
}

/// What a path carries from phase to phase, in an observer's token.
struct PathToken {
  /// In the `JumpLog`.
  uint32_t jumps = 0;
  /// Siblings whose region is their parent's are choices of modules, not cases of the parameters.
  uint16_t regionHash = 0;
  uint16_t choices = 0;
};

/// From this many choices on, runs are too many to list, and those that meet again are joined.
/// Workers and shards part well before, so they agree on the phases that they share.
constexpr uint16_t manyChoices = 13;

/// A Root over parameters in a path's region would slow every later question about it.
bool hasNoRoots(const Region &region) {
  bool hasRoot = false;
  region.formula().forEachComparison([&](const ir::Formula &comparison) {
    for (const algebra::Atom atom : varyingAtoms(comparison.difference()))
      hasRoot = hasRoot || atom.kind() == algebra::Atom::Kind::Root;
  });
  return !hasRoot;
}

/// Tests the query's target in each phase, and lets a path go on only where it has not been met.
class BoundedSearch {
public:
  BoundedSearch(semantics::System &system, const Query &query, const RunOptions &options)
      : system_(system), query_(query), options_(options), property_(propertyOf(query)),
        completion_(system, options, query.condition), influence_(*system.program, query.condition),
        mayLackValue_(query.kind == Query::Kind::Check && !property_.isTotal()), visited_(system),
        findings_(blankFindings(*system.program, query)) {}

  ir::Findings run() && {
    const ExactObserver observer = [&](const ExactPhase &phase) { return observe(phase); };
    query_.explore(system_, options_, completion_.around(observer));
    for (auto &[jumps, region] : behaviours_)
      findings_.behaviours.push_back({jumps, std::move(region)});
    return std::move(findings_);
  }

private:
  Continuation observe(const ExactPhase &phase) {
    if (phase.number == 1) {
      findings_.domain = findings_.domain.unitedWith(phase.region);
      addParameters(findings_, phase.parameters);
    }
    if (!phase.hasValues())
      return failAt(phase, reasonOfEnding(*system_.program, phase), phase.cause);
    if (const auto from = handoverAt(phase, std::nullopt, options_, query_.enclosure.handover))
      return enclose(*from, "enclosures were asked for");
    Continuation next;
    if (const auto breakdown = breakdownOf([&] { next = test(phase); }))
      return failAt(phase, fmt::format("{} ({})", breakdown->reason, placeOf(phase)),
                    breakdown->cause);
    return next;
  }

  Continuation test(const ExactPhase &phase) {
    PathToken path = extended(std::bit_cast<PathToken>(phase.parent), phase);
    if (path.choices == manyChoices && isCovered(phase))
      return {0, true};
    const PhaseValues values = completion_.valuesIn(phase);
    const Reading reading = Reading::ofFailure(property_, values);
    const TimeSpan span = TimeSpan::of(phase);
    const auto hits =
        firstHits(reading.sure, span, phase.region, phase.parameters, query_.arithmetic);
    Continuation next;
    if (!hits.empty()) {
      const Region met = unionOf(hits);
      record(phase, path, met);
      Region unmet = phase.region.without(met);
      bool isEmpty = false;
      if (hasNoRoots(met) && algebra::succeeds([&] { isEmpty = unmet.isEmpty(); }))
        next.region = std::move(unmet);
      // With no parameters there is nothing more to learn.
      if (isEmpty)
        return {0, true, findings_.parameters.empty()};
    }
    const Region &rest = next.region ? *next.region : phase.region;
    if (reading.undetermined)
      noteUndetermined(phase, reading, rest);
    if (mayLackValue_)
      noteLackOfValue(phase, values, rest);
    if (const ir::Symbol free =
            isCompleted(phase) ? ir::Symbol() : presumedIn(system_, phase, influence_))
      giveUp(phase, rest, ir::describePresumption(free) + " " + placeOf(phase));
    if (phase.ending == ir::Ending::Zeno)
      giveUp(phase, rest, reasonOfEnding(*system_.program, phase));
    if (phase.ending == ir::Ending::StepLimit)
      findings_.reachesPhaseBound = true;
    if (isJump(phase))
      path.jumps = static_cast<uint32_t>(log_.extended(path.jumps, phase.fired()));
    path.regionHash = hashOf(rest);
    next.token = std::bit_cast<size_t>(path);
    return next;
  }

  static uint16_t hashOf(const Region &region) {
    return static_cast<uint16_t>(region.formula().hash());
  }

  PathToken extended(PathToken path, const ExactPhase &phase) {
    if (phase.siblings > 1 && path.choices < manyChoices &&
        hashOf(phase.region) == path.regionHash && ++path.choices == manyChoices)
      addWarning(findings_, tooManyRunsWarning);
    return path;
  }

  /// Whether following this phase can add nothing to what is known.
  bool isCovered(const ExactPhase &phase) {
    return !visited_.isNew(phase) ||
           (!phase.isInstant && phase.region.without(findings_.region).formula().isFalse());
  }

  void noteLackOfValue(const ExactPhase &phase, const PhaseValues &values, const Region &rest) {
    const Reading reading = Reading::ofFailureOrNoValue(property_, values);
    const auto hits =
        firstHits(reading.sure, TimeSpan::of(phase), rest, phase.parameters, query_.arithmetic);
    if (!hits.empty())
      giveUp(phase, unionOf(hits), "the property has no real value " + placeOf(phase));
    if (reading.undetermined)
      noteUndetermined(phase, reading, rest);
  }

  void record(const ExactPhase &phase, const PathToken &path, const Region &met) {
    addParameters(findings_, phase.parameters);
    findings_.region = findings_.region.unitedWith(met);
    if (listedJumps_ > mostJumpsInATable)
      return;
    const auto [place, isNew] = behaviours_.try_emplace(log_.jumps(path.jumps), met);
    if (!isNew)
      place->second = place->second.unitedWith(met);
    else if ((listedJumps_ += place->first.size()) > mostJumpsInATable)
      dropTable();
  }

  void dropTable() {
    behaviours_.clear();
    addWarning(findings_, tooLongATableWarning);
  }

  void noteUndetermined(const ExactPhase &phase, const Reading &reading, const Region &rest) {
    const TimeSpan span = TimeSpan::of(phase);
    if (satisfiable(rest.formula() && span.formula() && reading.bounded) == algebra::Truth::False)
      return;
    const auto hits = firstHits(reading.possible, span, rest, phase.parameters, query_.arithmetic);
    if (!hits.empty())
      giveUp(phase, unionOf(hits),
             fmt::format("the program does not determine {} {}", reading.undetermined.toString(),
                         placeOf(phase)));
  }

  void giveUp(const ExactPhase &phase, const Region &region, const std::string &reason) {
    addParameters(findings_, phase.parameters);
    leaveUndecided(findings_, region, reason, boundBefore(phase));
  }

  Continuation failAt(const ExactPhase &phase, const std::string &reason,
                      std::optional<Undecided::Cause> cause) {
    if (const auto from =
            cause ? handoverAt(phase, cause, options_, query_.enclosure.handover) : std::nullopt)
      return enclose(*from, reason);
    giveUp(phase, phase.region, reason);
    return {0, true};
  }

  /// Where the property may have no real value, and is not proved to fail, it is undecided.
  EnclosedGoal encloseFailure(const Checkpoint &from) const {
    const auto search = [&](const ir::Formula &goal) {
      return encloseGoal(system_, from, goal, options_, query_.enclosure);
    };
    if (!mayLackValue_)
      return search(failureOverVariables(property_));
    EnclosedGoal doubtful = search(failureOrNoValueOverVariables(property_));
    if (!doubtful.witness && doubtful.reason.empty())
      return doubtful;
    EnclosedGoal found = search(failureOverVariables(property_));
    const Region open =
        doubtful.met.unitedWith(doubtful.undecided).without(found.met).without(found.undecided);
    bool isEmpty = false;
    if (!breakdownOf([&] { isEmpty = open.isEmpty(); }) && isEmpty)
      return found;
    found.undecided = found.undecided.unitedWith(open);
    found.checked = {from.number - 1};
    if (found.reason.empty())
      found.reason =
          doubtful.witness
              ? fmt::format("the property has no real value in phase {} or later", from.number)
              : doubtful.reason;
    return found;
  }

  Continuation enclose(const Checkpoint &from, const std::string &reason) {
    const EnclosedGoal found = encloseFailure(from);
    addParameters(findings_, from.parameters);
    findings_.reachesPhaseBound = findings_.reachesPhaseBound || found.reachesPhaseBound;
    if (!std::exchange(findings_.usesEnclosures, true))
      addWarning(findings_, handoverWarning(from, reason));
    findings_.region = findings_.region.unitedWith(found.met);
    if (!found.reason.empty())
      leaveUndecided(findings_, found.undecided, found.reason, found.checked);
    return {0, true, found.witness && findings_.parameters.empty()};
  }

  semantics::System &system_;
  const Query &query_;
  const RunOptions &options_;
  semantics::Property property_;
  InstantCompletion completion_;
  semantics::Influence influence_;
  /// A property does not hold where it has no real value, whereas a goal is simply not met there.
  bool mayLackValue_;
  Visited visited_;
  ir::Findings findings_;
  JumpLog log_;
  std::map<std::vector<ir::ModuleSet>, Region> behaviours_;
  size_t listedJumps_ = 0;
};

} // namespace

ir::Findings searchBounded(semantics::System &system, const Query &query) {
  RunOptions options = runOptionsOf(query);
  options.arithmetic = query.arithmetic;
  return BoundedSearch(system, query, options).run();
}

} // namespace hydlac::verify
