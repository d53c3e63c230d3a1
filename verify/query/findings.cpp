#include "verify/query/findings.h"

#include "ir/results/ending.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {

ir::Findings blankFindings(const ir::Program &program, const Query &query) {
  ir::Findings findings;
  findings.program = &program;
  findings.question = query.text;
  findings.bound = query.bound;
  findings.domain = algebra::Region::nothing();
  return findings;
}

RunOptions runOptionsOf(const Query &query) {
  RunOptions options;
  options.bound = query.bound;
  options.includesLastInstant = true;
  return options;
}

semantics::Property propertyOf(const Query &query) { return semantics::Property(!query.target()); }

void addParameters(ir::Findings &findings, const std::vector<ir::Symbol> &parameters) {
  std::vector<ir::Symbol> all;
  std::set_union(findings.parameters.begin(), findings.parameters.end(), parameters.begin(),
                 parameters.end(), std::back_inserter(all));
  findings.parameters = std::move(all);
}

void leaveUndecided(ir::Findings &findings, const algebra::Region &region,
                    const std::string &reason, const ir::RunBound &checked) {
  findings.undecided = findings.undecided.unitedWith(region);
  ir::RunBound &known = findings.checked;
  if (findings.reason.empty()) {
    findings.reason = reason;
    known = checked;
    return;
  }
  if (std::tie(checked.phases, reason) < std::tie(known.phases, findings.reason))
    findings.reason = reason;
  known.phases = std::min(known.phases, checked.phases);
  const auto order =
      known.time && checked.time ? algebra::trySign(*checked.time - *known.time) : std::nullopt;
  if (!order)
    known.time.reset();
  else if (*order < 0)
    known.time = checked.time;
}

void addWarning(ir::Findings &findings, const std::string &warning) {
  const auto place = llvm::lower_bound(findings.warnings, warning);
  if (place == findings.warnings.end() || *place != warning)
    findings.warnings.insert(place, warning);
}

std::string placeOf(const ExactPhase &phase) {
  if (!phase.start.isConstant())
    return fmt::format("in phase {}", phase.number);
  return fmt::format("in phase {}, at t = {}", phase.number, algebra::toDecimal(phase.start, 6));
}

std::string reasonOfEnding(const ir::Program &program, const ExactPhase &phase) {
  if (phase.ending != ir::Ending::Inconsistency || !phase.reason.empty())
    return phase.reason;
  return ir::describeConflict(program, phase.fired(), placeOf(phase), ir::ConflictWording::Verdict);
}

} // namespace hydlac::verify
