// Runs the cells of a checkpoint, and shows the runs that are kept to an observer.

#include "verify/enclosure/phase_log.h"
#include "verify/enclosure/refinement.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace enclosure {
namespace {

PhaseLog &logOf(const CellRun &run) { return static_cast<PhaseLog &>(*run.listener); }

void warnOnce(std::vector<std::string> &warnings, const std::string &warning) {
  if (!llvm::is_contained(warnings, warning))
    warnings.push_back(warning);
}

void warnOfFlaws(const CellRun &run, double wantedBits, std::vector<std::string> &warnings) {
  if (run.cell.box.empty() && !run.report.isSetValued && logOf(run).correctBits < wantedBits)
    warnOnce(warnings, "some enclosures have fewer digits than were asked for");
  if (logOf(run).straddlesTimeLimit())
    warnOnce(warnings, "an event whose time cannot be told from the time limit is shown");
}

/// The first phases of all cells are siblings.
void numberSiblings(std::vector<std::vector<EnclosedPhase>> &cells) {
  size_t roots = 0;
  for (std::vector<EnclosedPhase> &phases : cells) {
    std::vector<size_t> children(phases.size() + 1);
    for (EnclosedPhase &phase : phases)
      phase.sibling = phase.parent == 0 ? roots++ : children[phase.parent]++;
    for (EnclosedPhase &phase : phases)
      phase.siblings = children[phase.parent];
  }
  for (std::vector<EnclosedPhase> &phases : cells)
    for (EnclosedPhase &phase : phases)
      if (phase.parent == 0)
        phase.siblings = roots;
}

/// Shows the phases of one cell below `root`, which has its region. False if the observer stops the
/// run.
bool show(std::vector<EnclosedPhase> phases, const Continuation &root, const Checkpoint &from,
          const PhaseObserver &observer) {
  std::vector<Continuation> answers{root};
  for (EnclosedPhase &phase : phases) {
    Continuation next = answers[phase.parent];
    if (!next.stopsPath) {
      phase.parent = next.token;
      phase.region = *next.region;
      phase.parameters = from.parameters;
      next = observer(phase);
      next.region = next.region.value_or(phase.region);
    }
    if (next.stopsRun)
      return false;
    answers.push_back(std::move(next));
  }
  return true;
}

} // namespace
} // namespace enclosure

std::optional<Continuation> enclosePhases(semantics::System &system, const Checkpoint &from,
                                          size_t parent, const RunOptions &options,
                                          const EnclosureOptions &settings,
                                          const PhaseObserver &observer,
                                          std::vector<std::string> &warnings) {
  using namespace enclosure;
  Refinement refinement(system, from, options, settings,
                        [&] { return std::make_unique<PhaseLog>(options); });
  PhaseLog::prepare(refinement.task, options);
  std::vector<CellRun> runs;
  try {
    runs = refinement.cover(budgets::splitsOfARun, budgets::splitsOfARun);
  } catch (const algebra::Unfinished &failure) {
    warnOnce(warnings, failure.what());
    return std::nullopt;
  }
  std::vector<std::vector<EnclosedPhase>> cells;
  for (const CellRun &run : runs) {
    warnOfFlaws(run, refinement.wantedBits(), warnings);
    cells.push_back(logOf(run).takePhases());
  }
  numberSiblings(cells);
  for (size_t k = 0; k < runs.size(); ++k)
    if (!show(std::move(cells[k]), {.token = parent, .region = runs[k].cell.region}, from,
              observer))
      return Continuation{.stopsPath = true, .stopsRun = true};
  return Continuation{.stopsPath = true};
}

} // namespace hydlac::verify
