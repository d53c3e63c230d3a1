#include "verify/query/unroll.h"

#include "algebra/solve/smtlib.h"
#include "ir/automaton/gaps.h"
#include "verify/query/completion.h"
#include "verify/query/findings.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

void addGap(ir::Unrolling &unrolling, const std::string &gap) {
  constexpr size_t mostGaps = 10;
  if (unrolling.gaps.size() < mostGaps && !llvm::is_contained(unrolling.gaps, gap))
    unrolling.gaps.push_back(gap);
}

void addCase(ir::Unrolling &unrolling, const semantics::Property &property, const ExactPhase &phase,
             const PhaseValues &values) {
  const Reading reading = Reading::ofFailure(property, values);
  const TimeSpan span = TimeSpan::of(phase);
  ir::Unrolling::Case next{phase.number, phase.isInstant, reading.sure};
  if (reading.undetermined) {
    next.failure = reading.bounded;
    addGap(unrolling, "the program does not determine " + reading.undetermined.toString() +
                          ", so a solution may give it a value that no run has");
  }
  next.failure =
      phase.region.formula() && (phase.isInstant ? ir::Formula() : span.formula()) && next.failure;
  next.isSolved = !isExactInSmtLib(next.failure) && !reading.undetermined;
  if (next.isSolved)
    next.failure = unionOf(firstHits(reading.sure, span, phase.region, phase.parameters)).formula();
  if (!isExactInSmtLib(next.failure))
    addGap(unrolling, "SMT-LIB has no exponentials, logarithms or angles; they are replaced by "
                      "bounds, so a solution may lie outside the failing region");
  if (!property.isTotal() &&
      satisfiable(ir::Formula::all({phase.region.formula(), span.formula(), !reading.sure,
                                    Reading::ofFailureOrNoValue(property, values).bounded})) !=
          algebra::Truth::False)
    addGap(unrolling,
           "the property may have no real value, so `unsat` does not show that it holds");
  // An instant that is shown again is listed again only if that can add a solution.
  if (!isCompleted(phase) || !next.failure.isFalse())
    unrolling.cases.push_back(std::move(next));
}

} // namespace

ir::Unrolling unroll(semantics::System &system, const Query &query) {
  ir::Unrolling unrolling{system.program, query.text, query.bound};
  const semantics::Property property = propertyOf(query);
  const RunOptions options = runOptionsOf(query);
  InstantCompletion completion(system, options, query.condition);
  semantics::Influence influence(*system.program, query.condition);
  const auto leaveOut = [&](const std::string &reason) {
    addGap(unrolling, "part of a run is left out, so `unsat` does not show safety: " + reason);
  };
  const ExactObserver observer = [&](const ExactPhase &phase) {
    try {
      if (phase.hasValues())
        addCase(unrolling, property, phase, completion.valuesIn(phase));
    } catch (const algebra::Unfinished &failure) {
      leaveOut(failure.what());
    }
    if (!phase.hasValues() || phase.ending == ir::Ending::Zeno)
      leaveOut(reasonOfEnding(*system.program, phase));
    else if (const ir::Symbol free = presumedIn(system, phase, influence))
      leaveOut(ir::describePresumption(free));
    return Continuation();
  };
  execute(system, options, completion.around(observer));
  return unrolling;
}

} // namespace hydlac::verify
