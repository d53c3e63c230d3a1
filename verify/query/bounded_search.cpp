#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "verify/query/completion.h"
#include "verify/query/findings.h"
#include "verify/query/first_hit.h"
#include "verify/query/jump_log.h"
#include "verify/query/reading.h"
#include "verify/query/visited.h"

#include <fmt/core.h>

#include <bit>

namespace hydlac::verify {
namespace {

using algebra::Region;
using algebra::Undecided;

/// All that comes before `phase`.
ir::RunBound boundBefore(const PhaseView &phase) {
  ir::RunBound bound{phase.number - 1, std::nullopt};
  constexpr size_t longestTime = 30;
  if (phase.start.isConstant() && phase.start.atoms().size() <= 2 &&
      toString(phase.start).size() <= longestTime) {
    bound.time = phase.start;
    return bound;
  }
  const auto boxOf = [&](ir::Symbol parameter) { return phase.region.boundsOf(parameter); };
  const std::vector<ir::Symbol> symbols = phase.start.symbols();
  if (std::all_of(symbols.begin(), symbols.end(), boxOf))
    if (const auto times = algebra::encloseOver(
            phase.start, [&](ir::Symbol parameter) { return boxOf(parameter).value(); }, 64))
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

/// Where a property would fail, were each comparison that has no value to count against it.
ir::Formula failureOrNoValue(const Query &query) {
  return query.kind == Query::Kind::Check ? !algebra::guarded(query.condition)
                                          : algebra::guarded(query.condition);
}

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
  BoundedSearch(semantics::System &system, const Query &query)
      : system_(system), query_(query), target_(algebra::guarded(query.target())),
        doubtful_(failureOrNoValue(query)), visited_(system),
        findings_(blankFindings(*system.program, query)) {}

  Continuation observe(const PhaseView &phase) {
    if (phase.number == 1) {
      findings_.domain = findings_.domain.unitedWith(phase.region);
      addParameters(findings_, phase.parameters);
    }
    if (!hasValues(phase))
      return failAt(phase, reasonOfEnding(*system_.program, phase), phase.cause);
    if (const auto from = handoverAt(phase, query_, std::nullopt))
      return enclose(*from, "enclosures were asked for");
    Continuation next;
    if (const auto breakdown = breakdownOf([&] { next = test(phase); }))
      return failAt(phase, fmt::format("{} ({})", breakdown->reason, placeOf(phase)),
                    breakdown->cause);
    return next;
  }

  ir::Findings finish() {
    for (auto &[jumps, region] : behaviours_)
      findings_.behaviours.push_back({jumps, std::move(region)});
    return std::move(findings_);
  }

private:
  Continuation test(const PhaseView &phase) {
    PathToken path = extended(std::bit_cast<PathToken>(phase.parent), phase);
    if (path.choices == manyChoices && isCovered(phase))
      return {0, true};
    const Reading reading(target_, phase);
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
    if (doubtful_ != target_)
      noteLackOfValue(phase, rest);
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

  PathToken extended(PathToken path, const PhaseView &phase) {
    if (phase.siblings > 1 && path.choices < manyChoices &&
        hashOf(phase.region) == path.regionHash && ++path.choices == manyChoices)
      addWarning(findings_, tooManyRunsWarning);
    return path;
  }

  /// Whether following this phase can add nothing to what is known.
  bool isCovered(const PhaseView &phase) {
    return !visited_.isNew(phase) ||
           (!phase.isInstant && phase.region.without(findings_.region).formula().isFalse());
  }

  void noteLackOfValue(const PhaseView &phase, const Region &rest) {
    const auto hits = firstHits(Reading(doubtful_, phase).sure, TimeSpan::of(phase), rest,
                                phase.parameters, query_.arithmetic);
    if (!hits.empty())
      giveUp(phase, unionOf(hits), "the property has no real value " + placeOf(phase));
  }

  void record(const PhaseView &phase, const PathToken &path, const Region &met) {
    addParameters(findings_, phase.parameters);
    const auto [place, isNew] = behaviours_.try_emplace(log_.jumps(path.jumps), met);
    if (!isNew)
      place->second = place->second.unitedWith(met);
    findings_.region = findings_.region.unitedWith(met);
  }

  void noteUndetermined(const PhaseView &phase, const Reading &reading, const Region &rest) {
    const TimeSpan span = TimeSpan::of(phase);
    if (satisfiable(rest.formula() && span.formula() && reading.bounded) == algebra::Truth::False)
      return;
    const auto hits = firstHits(reading.possible, span, rest, phase.parameters, query_.arithmetic);
    if (!hits.empty())
      giveUp(phase, unionOf(hits),
             fmt::format("the program does not determine {} {}", reading.undetermined.toString(),
                         placeOf(phase)));
  }

  void giveUp(const PhaseView &phase, const Region &region, const std::string &reason) {
    addParameters(findings_, phase.parameters);
    leaveUndecided(findings_, region, reason, boundBefore(phase));
  }

  Continuation failAt(const PhaseView &phase, const std::string &reason,
                      std::optional<Undecided::Cause> cause) {
    if (const auto from = cause ? handoverAt(phase, query_, cause) : std::nullopt)
      return enclose(*from, reason);
    giveUp(phase, phase.region, reason);
    return {0, true};
  }

  Continuation enclose(const Checkpoint &from, const std::string &reason) {
    const EnclosedGoal found =
        encloseGoal(system_, from, target_, runOptionsOf(query_), query_.enclosure);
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
  ir::Formula target_;
  ir::Formula doubtful_;
  Visited visited_;
  ir::Findings findings_;
  JumpLog log_;
  std::map<std::vector<ir::ModuleSet>, Region> behaviours_;
};

} // namespace

ir::Findings searchBounded(semantics::System &system, const Query &query) {
  BoundedSearch search(system, query);
  RunOptions options = runOptionsOf(query);
  options.arithmetic = query.arithmetic;
  const Observer observer = [&](const PhaseView &phase) { return search.observe(phase); };
  query.explore(system, options, withCompletedInstants(system, options, observer));
  return search.finish();
}

} // namespace hydlac::verify
