#include "verify/query/conclusion.h"

#include "algebra/logic/domain.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/query/box_approximation.h"
#include "verify/query/findings.h"
#include "verify/query/replay.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using algebra::Region;

bool isProvedEmpty(const Region &region) {
  return region.formula().isFalse() || satisfiable(region.formula()) == algebra::Truth::False;
}

/// One point, or in epsilon mode several with ever smaller infinitesimals.
std::vector<algebra::Point> pointsToTry(const Region &region, const Query &query,
                                        const std::vector<ir::Symbol> &parameters) {
  std::vector<algebra::Point> points;
  for (const long digits : {3, 9, 27}) {
    const algebra::Rational size = algebra::Rational(10).pow(-digits);
    Region small = region;
    for (const ir::Symbol parameter : parameters)
      if (llvm::is_contained(query.infinitesimals, parameter.name()))
        small = small.restrictedTo(ir::Formula::compare(ir::Expr(parameter) * parameter,
                                                        algebra::Relation::Less, size * size));
    if (auto point = small.sample(parameters))
      points.push_back(std::move(*point));
    if (query.infinitesimals.empty())
      break;
  }
  return points;
}

/// The behaviours with few jumps are tried first, as their witnesses are short.
std::optional<ir::Witness> findWitness(semantics::System &system, const Query &query,
                                       const ir::Findings &found) {
  std::optional<ir::Witness> witness;
  const auto tryPointOf = [&](const Region &region, const std::vector<ir::ModuleSet> *hint) {
    algebra::succeeds([&] {
      for (const algebra::Point &point : pointsToTry(region, query, found.parameters))
        if (!witness)
          witness = replay(system, query, point, hint);
    });
  };
  if (!found.parameters.empty())
    for (size_t row = 0;
         !witness && row < std::min(budgets::behavioursReplayed.value(), found.behaviours.size());
         ++row)
      tryPointOf(found.behaviours[row].region, &found.behaviours[row].jumps);
  if (!witness)
    tryPointOf(found.region, nullptr);
  return witness;
}

/// The fewest phases within which a probe has a witness, if the search ended on one.
std::optional<size_t> depthOfProbes(const Query &query, const std::vector<ir::Findings> &parts) {
  std::optional<size_t> depth;
  for (const ir::Findings &part : parts)
    if (part.bound.phases && part.bound.phases != query.bound.phases)
      depth = std::min(*part.bound.phases, depth.value_or(SIZE_MAX));
  return depth;
}

/// A replay goes depth first too, so it starts within `depth`. A run with more phases may then
/// still meet the target at an earlier time.
void findShallowWitness(semantics::System &system, Query query, const ir::Findings &found,
                        size_t depth, std::optional<ir::Witness> &witness) {
  const std::optional<size_t> phases = std::exchange(query.bound.phases, depth);
  witness = findWitness(system, query, found);
  if (!witness || !witness->time.exact)
    return;
  query.bound = {phases, witness->time.exact};
  const auto replayUpToWitness = [&] {
    const algebra::WorkLimit limit(budgets::workAfterAStop);
    return replay(system, query, witness->parameters, nullptr);
  };
  if (std::optional<ir::Witness> other = replayUpToWitness();
      other && other->time.exact && algebra::trySign(*other->time.exact - *query.bound.time) == -1)
    witness = std::move(other);
}

void withdrawRegion(ir::Findings &found, const std::string &reason) {
  leaveUndecided(found, found.region, reason, {0, std::nullopt});
  found.region = Region::nothing();
  found.behaviours.clear();
}

Region regionOf(const ir::Witness &witness) {
  ir::Formula there;
  for (const auto &[parameter, value] : witness.parameters)
    there = there && ir::Formula::compare(parameter, algebra::Relation::Equal, value);
  return Region().restrictedTo(there);
}

/// Replaces the regions that have no exact bounds by boxes that keep the claims true.
void makePrintable(ir::Findings &found, const std::optional<ir::Witness> &witness) {
  const std::vector<ir::Symbol> &parameters = found.parameters;
  if (const auto boxes = boxesIfNeeded(found.undecided, found.domain, parameters))
    found.undecided = boxes->outer;
  if (const auto boxes = boxesIfNeeded(found.region, found.domain, parameters)) {
    found.region = boxes->inner.unitedWith(regionOf(witness.value()));
    found.usesEnclosures = true;
    leaveUndecided(found, boxes->outer, "exact bounds for the border of the region were not found",
                   found.bound);
  }
  if (llvm::any_of(found.behaviours, [&](const ir::Behaviour &row) {
        return !algebra::succeeds([&] { (void)row.region.cells(parameters); });
      }))
    found.behaviours.clear();
}

/// A table is whole or left out. Parts that are each short enough may be too long together.
void settleTable(ir::Findings &found) {
  size_t jumps = 0;
  for (const ir::Behaviour &row : found.behaviours)
    jumps += row.jumps.size();
  if (jumps > mostJumpsInATable)
    addWarning(found, tooLongATableWarning);
  for (const char *warning : {tooManyRunsWarning, tooLongATableWarning}) {
    if (llvm::is_contained(found.warnings, warning))
      found.behaviours.clear();
    if (found.parameters.empty() || found.region.formula().isFalse())
      std::erase(found.warnings, warning);
  }
}

void settle(semantics::System &system, const Query &query, ir::Findings &found,
            std::optional<size_t> probeDepth, std::optional<ir::Witness> &witness) {
  settleTable(found);
  if (!found.region.formula().isFalse()) {
    if (probeDepth)
      findShallowWitness(system, query, found, *probeDepth, witness);
    if (!witness)
      witness = findWitness(system, query, found);
    if (!witness)
      withdrawRegion(found, "a run that meets the condition could not be replayed");
  }
  // Without parameters a search ends at its first finding, which need not be the witness.
  if (found.parameters.empty())
    found.behaviours.clear();
  makePrintable(found, witness);
  found.undecided = found.undecided.without(found.region);
  if (isProvedEmpty(found.undecided)) {
    found.undecided = Region::nothing();
    found.reason.clear();
    found.checked = {};
  }
  if (!witness && found.reason.empty() && isProvedEmpty(found.domain))
    leaveUndecided(found, Region(), "the program has no run", {0, std::nullopt});
}

/// Bounds that there was no time to find cannot be printed either.
void keepOnlyWitness(ir::Findings &found, const std::optional<ir::Witness> &witness,
                     const std::string &reason) {
  if (found.region.formula().isFalse() && !found.reason.empty())
    return;
  found.behaviours.clear();
  found.region = witness ? regionOf(*witness) : Region::nothing();
  // With no parameters, a witness leaves nothing open.
  const bool isSettled = witness && found.parameters.empty();
  found.undecided = isSettled ? Region::nothing() : found.domain;
  found.reason = isSettled ? "" : reason;
  found.checked = isSettled ? ir::RunBound() : ir::RunBound{.phases = 0};
}

} // namespace

ir::Findings joinFindings(const ir::Program &program, const Query &query,
                          const std::vector<ir::Findings> &parts) {
  ir::Findings all = blankFindings(program, query);
  std::map<std::pair<size_t, std::vector<ir::ModuleSet>>, Region> rows;
  for (const ir::Findings &part : parts) {
    addParameters(all, part.parameters);
    all.domain = all.domain.unitedWith(part.domain);
    all.region = all.region.unitedWith(part.region);
    if (!part.reason.empty())
      leaveUndecided(all, part.undecided, part.reason, part.checked);
    all.reachesPhaseBound = all.reachesPhaseBound || part.reachesPhaseBound;
    all.usesEnclosures = all.usesEnclosures || part.usesEnclosures;
    for (const std::string &warning : part.warnings)
      addWarning(all, warning);
    for (const ir::Behaviour &row : part.behaviours) {
      const auto [place, isNew] = rows.try_emplace({row.jumps.size(), row.jumps}, row.region);
      if (!isNew)
        place->second = place->second.unitedWith(row.region);
    }
  }
  for (auto &[key, region] : rows)
    all.behaviours.push_back({key.second, std::move(region)});
  return all;
}

ir::Verdict conclude(semantics::System &system, const Query &query,
                     const std::vector<ir::Findings> &parts) {
  ir::Findings found = joinFindings(*system.program, query, parts);
  std::optional<ir::Witness> witness;
  try {
    settle(system, query, found, depthOfProbes(query, parts), witness);
  } catch (const algebra::Unfinished &failure) {
    const algebra::Reprieve reprieve;
    keepOnlyWitness(found, witness, failure.what());
  }
  for (const ir::Symbol parameter : found.parameters)
    if (llvm::is_contained(query.infinitesimals, parameter.name()))
      found.infinitesimals.push_back(parameter);
  if (witness)
    return ir::Verdict::witnessed(query.kind, std::move(found), std::move(*witness));
  if (found.reachesPhaseBound && found.bound.time)
    addWarning(found, "some runs use up their phases before the time limit, and are followed "
                      "no further");
  if (const auto search = ir::ExhaustiveSearch::of(found))
    return ir::Verdict::proved(query.kind, std::move(found), *search);
  return ir::Verdict::unknown(query.kind, std::move(found));
}

ir::Verdict answer(semantics::System &system, const Query &query) {
  return conclude(system, query, {searchBounded(system, query)});
}

} // namespace hydlac::verify
