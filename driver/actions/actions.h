#pragma once

#include "driver/invocation.h"
#include "ir/automaton/automaton.h"
#include "verify/enclosure/enclosure.h"
#include "verify/exact/epsilon.h"

namespace hydlac::driver {

// Each action adds what it makes to the outputs. `emit` starts from a program that is parsed, and
// the others from one that is lowered.

ExitStatus emit(Invocation &invocation);
ExitStatus simulate(Invocation &invocation);
ExitStatus stateAt(Invocation &invocation);
ExitStatus checkOrReach(Invocation &invocation);
ExitStatus prove(Invocation &invocation);
ExitStatus compare(Invocation &invocation);
ExitStatus foldPhases(Invocation &invocation);
void emitSmt2(Invocation &invocation);

// Steps that several actions share.

/// Prints the warnings about the model, too.
ir::Automaton compile(Invocation &invocation, const ir::Program &program);
/// The program has assertions.
ir::Verdict checkAssertions(Invocation &invocation, const ir::RunBound &bound);
/// Null without `-e`.
std::unique_ptr<verify::EpsilonMode> epsilonMode(const Invocation &invocation);
verify::EnclosureOptions enclosureOptions(const Invocation &invocation);
/// Every case within `bound`, with no assertion as an event.
ir::Trace traceForPicture(Invocation &invocation, const ir::RunBound &bound);

/// What an action has at hand for `--report`; the rest is computed.
struct Results {
  const ir::Automaton *automaton = nullptr;
  const ir::Trace *trace = nullptr;
  const ir::Verdict *verdict = nullptr;
  /// For what is computed, if not `-p` and `-t`.
  std::optional<ir::RunBound> bound;
};

// These do nothing unless their option is given.

void addReport(Invocation &invocation, Results results);
void addPlotOfRun(Invocation &invocation, const ir::RunBound &bound);

} // namespace hydlac::driver
