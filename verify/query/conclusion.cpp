#include "algebra/logic/domain.h"
#include "verify/query/box_approximation.h"
#include "verify/query/findings.h"
#include "verify/query/replay.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using algebra::Region;

ir::Verdict joined(const ir::Program &program, const Query &query,
                   const std::vector<ir::Findings> &parts) {
  ir::Verdict all{blankFindings(program, query)};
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
                                       const ir::Verdict &verdict) {
  constexpr size_t mostRows = 4;
  std::optional<ir::Witness> witness;
  const auto tryPointOf = [&](const Region &region, const std::vector<ir::ModuleSet> *hint) {
    algebra::succeeds([&] {
      for (const algebra::Point &point : pointsToTry(region, query, verdict.parameters))
        if (!witness)
          witness = replay(system, query, point, hint);
    });
  };
  if (!verdict.parameters.empty())
    for (size_t row = 0; !witness && row < std::min(mostRows, verdict.behaviours.size()); ++row)
      tryPointOf(verdict.behaviours[row].region, &verdict.behaviours[row].jumps);
  if (!witness)
    tryPointOf(verdict.region, nullptr);
  return witness;
}

void withdrawRegion(ir::Verdict &verdict, const std::string &reason) {
  leaveUndecided(verdict, verdict.region, reason, {0, std::nullopt});
  verdict.region = Region::nothing();
  verdict.behaviours.clear();
}

Region regionOf(const ir::Witness &witness) {
  ir::Formula there;
  for (const auto &[parameter, value] : witness.parameters)
    there = there && ir::Formula::compare(parameter, algebra::Relation::Equal, value);
  return Region().restrictedTo(there);
}

/// Replaces the regions that have no exact bounds by boxes that keep the verdict's claims true.
void makePrintable(ir::Verdict &verdict) {
  const std::vector<ir::Symbol> &parameters = verdict.parameters;
  if (const auto boxes = boxesIfNeeded(verdict.undecided, verdict.domain, parameters))
    verdict.undecided = boxes->outer;
  if (const auto boxes = boxesIfNeeded(verdict.region, verdict.domain, parameters)) {
    verdict.region = boxes->inner.unitedWith(regionOf(verdict.witness.value()));
    verdict.usesEnclosures = true;
    leaveUndecided(verdict, boxes->outer,
                   "exact bounds for the border of the region were not found", verdict.bound);
  }
  if (llvm::any_of(verdict.behaviours, [&](const ir::Behaviour &row) {
        return !algebra::succeeds([&] { (void)row.region.cells(parameters); });
      }))
    verdict.behaviours.clear();
}

void settle(semantics::System &system, const Query &query, ir::Verdict &verdict) {
  if (llvm::is_contained(verdict.warnings, tooManyRunsWarning))
    verdict.behaviours.clear();
  if (verdict.parameters.empty() || verdict.region.formula().isFalse())
    std::erase(verdict.warnings, tooManyRunsWarning);
  if (!verdict.region.formula().isFalse()) {
    verdict.witness = findWitness(system, query, verdict);
    if (!verdict.witness)
      withdrawRegion(verdict, "a run that meets the condition could not be replayed");
  }
  // Without parameters a search ends at its first finding, which need not be the witness.
  if (verdict.parameters.empty())
    verdict.behaviours.clear();
  makePrintable(verdict);
  verdict.undecided = verdict.undecided.without(verdict.region);
  if (isProvedEmpty(verdict.undecided)) {
    verdict.undecided = Region::nothing();
    verdict.reason.clear();
    verdict.checked = {};
  }
  if (!verdict.witness && verdict.reason.empty() && isProvedEmpty(verdict.domain))
    leaveUndecided(verdict, Region(), "the program has no run", {0, std::nullopt});
}

} // namespace

ir::Verdict conclude(semantics::System &system, const Query &query,
                     const std::vector<ir::Findings> &parts) {
  ir::Verdict verdict = joined(*system.program, query, parts);
  try {
    settle(system, query, verdict);
  } catch (const algebra::Unfinished &failure) {
    // Bounds that there was no time to find here cannot be printed either.
    if (!verdict.region.formula().isFalse()) {
      withdrawRegion(verdict, failure.what());
      verdict.undecided = verdict.domain;
    }
    if (verdict.witness)
      verdict.region = regionOf(*verdict.witness);
  }
  const bool isCheck = query.kind == Query::Kind::Check;
  if (verdict.witness)
    verdict.answer = isCheck ? ir::Answer::Violated : ir::Answer::Reachable;
  else if (verdict.reason.empty())
    verdict.answer = isCheck ? ir::Answer::Holds : ir::Answer::Unreachable;
  if (!verdict.witness && verdict.reachesPhaseBound && verdict.bound.time)
    addWarning(verdict, "some runs use up their phases before the time limit, and are followed "
                        "no further");
  return verdict;
}

ir::Verdict answer(semantics::System &system, const Query &query) {
  return conclude(system, query, {searchBounded(system, query)});
}

} // namespace hydlac::verify
