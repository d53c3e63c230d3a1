#include "verify/query/draws.h"

#include "algebra/logic/domain.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/query/findings.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Region;

/// What the runs of a program allow.
struct Draws {
  /// At time 0.
  Region starts = Region::nothing();
  /// Along some whole run.
  Region runs = Region::nothing();
};

/// Adds nothing for a program that makes none of the `wanted` draws.
void addDraws(Draws &all, semantics::System &system, const RunOptions &options,
              const std::vector<ir::Symbol> &wanted) {
  Draws own = all;
  bool makesOne = false;
  execute(system, options, [&](const ExactPhase &phase) {
    algebra::checkInterrupt();
    if (phase.number == 1)
      own.starts = own.starts.unitedWith(phase.region);
    if (phase.ending != ir::Ending::None || phase.isEndless) {
      own.runs = own.runs.unitedWith(phase.region);
      makesOne |= llvm::any_of(
          wanted, [&](ir::Symbol draw) { return llvm::is_contained(phase.parameters, draw); });
    }
    return Continuation();
  });
  algebra::checkInterrupt();
  if (makesOne)
    all = std::move(own);
}

/// The part of the domain of `found` in which each of the `drawn` values is one that a run draws.
Region drawableIn(const Task &task, const ir::Findings &found,
                  const std::vector<ir::Symbol> &drawn) {
  RunOptions options = runOptionsOf(task.query);
  options.bound = {0, found.bound.time};
  for (const ir::Symbol parameter : drawn)
    options.bound.phases = std::max<size_t>(*options.bound.phases, parameter.phase());
  Draws draws;
  for (const Subject *subject : {task.subject, task.other})
    if (subject != nullptr)
      addDraws(draws, subject->system(), options, drawn);
  // Of two programs, the one that does not draw may have starts that the other lacks.
  const Region others = found.domain.without(draws.starts);
  const Region drawable = found.domain.restrictedTo(draws.runs.formula());
  return others.isEmpty() ? drawable : drawable.unitedWith(others);
}

/// Throws `Unfinished` unless each region that results has bounds that can be written.
ir::Findings restrictedTo(ir::Findings found, const Region &domain) {
  const auto restrict = [&](Region &region) {
    region = region.restrictedTo(domain.formula());
    if (region.cells(found.parameters).empty())
      region = Region::nothing();
  };
  restrict(found.domain);
  restrict(found.region);
  restrict(found.undecided);
  for (ir::Behaviour &behaviour : found.behaviours)
    restrict(behaviour.region);
  return found;
}

} // namespace

ir::Verdict keptToDraws(const Task &task, ir::Verdict verdict) {
  std::vector<ir::Symbol> drawn = verdict.findings().parameters;
  llvm::erase_if(drawn, [](ir::Symbol parameter) { return parameter.phase() <= 1; });
  // The series of epsilon mode belong to one search.
  if (drawn.empty() || verdict.proof() != nullptr || task.query.arithmetic != nullptr)
    return verdict;
  const ir::Witness *witness = verdict.witness();
  ir::Findings found;
  try {
    const algebra::Reprieve reprieve;
    const algebra::WorkLimit limit(budgets::workForARegionOfDraws);
    found = restrictedTo(verdict.findings(), drawableIn(task, verdict.findings(), drawn));
    if (witness != nullptr && !algebra::holdsAt(found.region.formula(), witness->parameters))
      return verdict;
  } catch (const algebra::Unfinished &) {
    return verdict;
  }
  if (witness == nullptr)
    return ir::Verdict::unknown(task.query.kind, std::move(found));
  if (found.undecided.formula().isFalse() && !verdict.findings().undecided.formula().isFalse()) {
    found.reason.clear();
    found.checked = {};
  }
  return ir::Verdict::witnessed(task.query.kind, std::move(found), *witness);
}

} // namespace hydlac::verify
