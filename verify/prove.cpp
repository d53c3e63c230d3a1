#include "verify/prove.h"

#include "verify/equivalence/bounded.h"
#include "verify/equivalence/simulation_check.h"
#include "verify/folding/phase_graph.h"
#include "verify/induction/induction.h"
#include "verify/query/first_hit.h"
#include "verify/query/query.h"
#include "verify/query/reading.h"

namespace hydlac::verify {
namespace {

using ir::Answer;
using ir::Verdict;

constexpr size_t firstPhaseBound = 4;
constexpr size_t maxPhasesChecked = 2048;
constexpr size_t maxPhasesCompared = 64;
constexpr size_t phasesFolded = 32;
/// No round of the search is begun that is expected to resolve more phases than this.
constexpr double maxWorkOfARound = 20'000;

size_t phasesResolved(const semantics::System &system) {
  size_t count = 0;
  for (const auto &component : system.components)
    count += component->statistics().phases;
  return count;
}

/// Runs `round` with doubling phase bounds while it says true and the next round looks affordable.
void deepen(const semantics::System &system, size_t maxPhases,
            llvm::function_ref<bool(size_t)> round) {
  double lastWork = 0;
  for (size_t phases = firstPhaseBound; phases <= maxPhases; phases *= 2) {
    const size_t before = phasesResolved(system);
    if (!round(phases))
      return;
    const auto work = static_cast<double>(phasesResolved(system) - before);
    // Where runs branch, the growth of one round is squared in the next.
    const double growth = lastWork == 0 ? 1 : work / lastWork;
    if (work * growth * growth > maxWorkOfARound)
      return;
    lastWork = work;
  }
}

Verdict proved(const Subject &subject, Answer answer, std::string method,
               std::vector<std::string> invariant = {}) {
  return {{.program = subject.system.program},
          answer,
          std::nullopt,
          std::move(method),
          std::move(invariant)};
}

/// `last` is the last bounded answer, and `checked` the largest bound that had a good one.
Verdict unknown(const Subject &subject, std::string obstacle, const Verdict &last,
                const ir::RunBound &checked) {
  if (!last.reason.empty() && last.reason != obstacle)
    obstacle += "; the search for a counterexample ended because " + last.reason;
  return {{.program = subject.system.program,
           .undecided = algebra::Region(),
           .reason = std::move(obstacle),
           .checked = checked}};
}

bool holdsInFoldedRuns(semantics::System &system, const ir::Formula &property) {
  const auto holdsThroughout = [&](const PhaseView &phase) {
    const Reading failure(!property, phase);
    return !failure.undetermined &&
           firstHits(failure.sure, TimeSpan::of(phase), phase.region, phase.parameters).empty();
  };
  try {
    return proveByFolding(system, {.bound = {.phases = phasesFolded}}, property, holdsThroughout);
  } catch (const algebra::Unfinished &) {
    return false;
  }
}

/// What runs can show once induction has failed.
Verdict searchRuns(const Subject &subject, const ir::Formula &property,
                   const std::string &obstacle) {
  Verdict last;
  ir::RunBound checked{.phases = 0};
  bool isFolded = false;
  deepen(subject.system, maxPhasesChecked, [&](size_t phases) {
    last = answer(subject.system, {.condition = property, .bound = {.phases = phases}});
    if (last.answer != Answer::Holds || !last.reachesPhaseBound)
      return false;
    checked = last.bound;
    isFolded = phases == phasesFolded && holdsInFoldedRuns(subject.system, property);
    return !isFolded;
  });
  if (last.answer == Answer::Violated)
    return last;
  if (last.answer != Answer::Holds || (last.reachesPhaseBound && !isFolded))
    return unknown(subject, obstacle, last, checked);
  Verdict verdict = proved(subject, Answer::Holds,
                           isFolded ? "the phase graph closes, and no phase breaks the property"
                                    : "every run was followed through its last phase");
  verdict.warnings = last.warnings;
  if (isFolded)
    verdict.warnings.emplace_back(zenoWarning);
  return verdict;
}

} // namespace

Verdict prove(const Subject &subject, const ir::Formula &property) {
  try {
    Induction induction = proveByInduction(subject.automaton, property);
    if (!induction.isProof())
      return searchRuns(subject, property, induction.obstacle);
    const std::string method = induction.depth == 0
                                   ? "an inductive invariant"
                                   : std::to_string(induction.depth) + "-induction over jumps";
    Verdict verdict = proved(subject, Answer::Holds, method, std::move(induction.invariant));
    verdict.warnings = std::move(induction.warnings);
    return verdict;
  } catch (const algebra::Unfinished &error) {
    return unknown(subject, error.what(), {}, {.phases = 0});
  }
}

Verdict proveEquivalent(const Subject &first, const Subject &second) {
  ir::RunBound checked{.phases = 0};
  try {
    SimulationCheck matching = checkSimulation(first.automaton, second.automaton);
    if (matching.isProof())
      return proved(first, Answer::Equivalent, "each automaton can follow the other",
                    std::move(matching.pairs));
    Verdict last;
    deepen(first.system, maxPhasesCompared, [&](size_t phases) {
      last = compareRuns(first.system, second.system, {.bound = {.phases = phases}});
      if (last.answer == Answer::Equivalent)
        checked = last.bound;
      return last.answer == Answer::Equivalent;
    });
    return last.answer == Answer::Different ? last
                                            : unknown(first, matching.obstacle, last, checked);
  } catch (const algebra::Unfinished &error) {
    return unknown(first, error.what(), {}, checked);
  }
}

} // namespace hydlac::verify
