#include "verify/equivalence/bounded.h"

#include "ir/automaton/gaps.h"
#include "ir/results/bindings.h"
#include "verify/equivalence/compared.h"
#include "verify/equivalence/inclusion.h"
#include "verify/query/findings.h"

#include <algorithm>
#include <set>

namespace hydlac::verify {
namespace {

using algebra::Rational;
using algebra::Region;
using ir::Expr;
using ir::Symbol;

std::set<Symbol> globalsOf(const ir::Program &program) {
  std::set<Symbol> globals;
  for (const ir::Variable &variable : program.variables)
    if (!variable.isLocal && isCompared(variable.symbol))
      globals.insert(variable.symbol);
  return globals;
}

Expr valueAt(const Expr &value, const Expr &time) { return value.substitute(Symbol::time(), time); }

/// A simple rational time soon after the departure, at which its variable differs.
std::optional<Expr> timeOfDifference(const Departure &departure, const ir::Phase &phase) {
  if (!departure.isJustAfter || (!departure.otherValue && departure.chosen.empty()))
    return departure.time;
  const auto own = std::find_if(phase.values.begin(), phase.values.end(), [&](const auto &binding) {
    return binding.variable == departure.variable;
  });
  constexpr long bits = 256;
  const Rational low = algebra::enclose(departure.time, bits).upper;
  Rational high = low + 2;
  for (const auto &end : {phase.end ? phase.end->exact : std::nullopt, departure.otherEnd})
    if (end && !(*end == departure.time))
      high = std::min(high, algebra::enclose(*end, bits).lower);
  for (int tries = 0; tries < 32 && low < high; ++tries) {
    high = algebra::simplestBetween(low, high);
    if (!departure.chosen.empty() ||
        algebra::trySign(valueAt(*own->value.exact - *departure.otherValue, high)).value_or(0) != 0)
      return high;
  }
  return std::nullopt;
}

std::vector<ir::WitnessStep> jumpsUpTo(const ir::Trace &trace, uint32_t phase) {
  std::vector<ir::WitnessStep> steps;
  // Children come after their parent, so one backward pass finds the ancestors.
  for (uint32_t index = phase + 1; index-- > 0;) {
    const ir::Phase &each = trace.phases[index];
    if (index != phase && std::count(each.children.begin(), each.children.end(), phase) == 0)
      continue;
    phase = index;
    if (each.isInstant && !each.start.exact->isZero() && each.ending != ir::Ending::Inconsistency)
      steps.push_back({each.start, each.fired});
  }
  std::reverse(steps.begin(), steps.end());
  return steps;
}

/// One program, with its recorded run, held against the other.
struct Direction {
  semantics::System &system;
  const RecordedRun &own;
  const RecordedRun &other;
  const ir::Trace &run = own.trace;
  Inclusion inclusion = checkInclusion(own, other);

  /// A run of its own that is missing may differ, and one of the other may match.
  void allowForMissingRuns(Symbol ownFree, Symbol otherFree) {
    if (!ownFree && !otherFree)
      return;
    if (otherFree)
      inclusion.departures.clear();
    inclusion.reason = ir::describePresumption(otherFree ? otherFree : ownFree);
    inclusion.undecided = Region();
  }

  /// A proved difference says more than a doubt, and a doubt more than agreement.
  [[nodiscard]] int weight() const {
    return !inclusion.departures.empty() ? 2 : !inclusion.reason.empty() ? 1 : 0;
  }

  /// Runs the program again at one point of the first departure.
  [[nodiscard]] std::optional<ir::Witness> replay(RunOptions options) const {
    const Departure &chosen = inclusion.departures.front();
    const auto point = chosen.region.sample(run.phases[chosen.phase].parameters);
    if (!point)
      return std::nullopt;
    options.fixedParameters = *point;
    const RecordedRun replayed = recordRun(system, options);
    const ir::Trace &fixed = replayed.trace;
    std::optional<Departure> first;
    for (const Departure &departure : checkInclusion(replayed, other).departures)
      if (departure.time.isConstant() &&
          (!first || algebra::sign(departure.time - first->time) < 0))
        first = departure;
    const auto time = first ? timeOfDifference(*first, fixed.phases[first->phase]) : std::nullopt;
    if (!time)
      return std::nullopt;
    ir::Witness witness{*point,
                        {*time},
                        fixed.phases[first->phase].values,
                        jumpsUpTo(fixed, first->phase),
                        first->variable};
    for (ir::Binding &binding : witness.values)
      if (binding.value.exact)
        binding.value = {valueAt(*binding.value.exact, *time)};
    for (const auto &[variable, value] : first->chosen) {
      const auto place = ir::placeAmong(witness.values, variable);
      if (place == witness.values.end() || place->variable != variable)
        witness.values.insert(place, {variable, {value}});
      else
        place->value = {value};
    }
    if (first->otherValue)
      witness.otherValue = {valueAt(*first->otherValue, *time)};
    if (!(*time == first->time))
      witness.partingTime = {first->time};
    return witness;
  }

  void addRegionsTo(ir::Findings &found) const {
    for (const uint32_t root : run.roots) {
      addParameters(found, run.phases[root].parameters);
      found.domain = found.domain.unitedWith(run.phases[root].region);
    }
    for (const Departure &departure : inclusion.departures) {
      addParameters(found, run.phases[departure.phase].parameters);
      found.region = found.region.unitedWith(departure.region);
    }
    found.undecided = found.undecided.unitedWith(inclusion.undecided);
  }
};

/// Without a replay, the region of `found` becomes undecided.
std::optional<ir::Witness> confirm(ir::Findings &found, const Direction &direction,
                                   const RunOptions &options) {
  std::string failure = "a difference was found, but not replayed";
  std::optional<ir::Witness> witness;
  try {
    witness = direction.replay(options);
  } catch (const algebra::Unfinished &error) {
    failure += std::string(": ") + error.what();
  }
  if (witness) {
    found.program = direction.system.program;
    found.undecided = found.undecided.without(found.region);
  } else {
    found.reason = failure;
    found.undecided = found.undecided.unitedWith(std::exchange(found.region, Region::nothing()));
  }
  return witness;
}

} // namespace

std::optional<Symbol> unsharedVariable(const ir::Program &first, const ir::Program &second) {
  const std::set<Symbol> own = globalsOf(first);
  const std::set<Symbol> other = globalsOf(second);
  std::vector<Symbol> unshared;
  std::set_symmetric_difference(own.begin(), own.end(), other.begin(), other.end(),
                                std::back_inserter(unshared));
  return unshared.empty() ? std::nullopt : std::optional(unshared.front());
}

ir::Verdict compareRuns(semantics::System &first, semantics::System &second, const Query &query) {
  RunOptions options = runOptionsOf(query);
  options.followAll = true;
  const RecordedRun firstRun = recordRun(first, options);
  const RecordedRun secondRun = recordRun(second, options);
  Direction forward{first, firstRun, secondRun};
  Direction backward{second, secondRun, firstRun};
  forward.allowForMissingRuns(firstRun.presumed, secondRun.presumed);
  backward.allowForMissingRuns(secondRun.presumed, firstRun.presumed);
  const bool isReversed = backward.weight() > forward.weight();
  const Direction &lead = isReversed ? backward : forward;
  const Direction &rest = isReversed ? forward : backward;

  ir::Findings found = blankFindings(*first.program, query);
  found.reason = lead.inclusion.reason.empty() ? rest.inclusion.reason : lead.inclusion.reason;
  found.reachesPhaseBound = lead.inclusion.reachesPhaseBound || rest.inclusion.reachesPhaseBound;
  lead.addRegionsTo(found);
  if (lead.inclusion.sharesParameters && rest.inclusion.sharesParameters)
    rest.addRegionsTo(found);
  else if (!rest.inclusion.departures.empty())
    found.warnings.push_back("the programs have different parameters, so the region covers only "
                             "the trajectories of " +
                             lead.system.program->name);
  constexpr auto kind = ir::QuestionKind::Equivalence;
  if (auto witness =
          lead.inclusion.departures.empty() ? std::nullopt : confirm(found, lead, options)) {
    if (isReversed)
      found.warnings.push_back("the witness is a trajectory of " + second.program->name);
    return ir::Verdict::witnessed(kind, std::move(found), std::move(*witness));
  }
  if (const auto search = ir::ExhaustiveSearch::of(found))
    return ir::Verdict::proved(kind, std::move(found), *search);
  if (found.reason.empty())
    leaveUndecided(found, Region(), "the programs have no run", {0, std::nullopt});
  return ir::Verdict::unknown(kind, std::move(found));
}

} // namespace hydlac::verify
