#include "verify/enclosure/handover.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

constexpr std::string_view handoverOpening = "going on with enclosures from phase ";

} // namespace

bool enclosuresMayHelp(algebra::Undecided::Cause cause) {
  using Cause = algebra::Undecided::Cause;
  return cause == Cause::NoClosedForm || cause == Cause::TooLarge || cause == Cause::Sign;
}

std::string handoverWarning(const Checkpoint &from, const std::string &reason) {
  const std::string time =
      from.time.isConstant()
          ? " (" + enclosure::describeTime(algebra::Ball::ofConstant(from.time)) + ")"
          : "";
  return std::string(handoverOpening) + std::to_string(from.number) + time + ": " + reason;
}

namespace enclosure {

std::optional<Checkpoint> handOver(const PhaseView &phase, const EnclosureOptions &options,
                                   std::vector<std::string> &warnings) {
  const bool isForced = options.isForced && phase.number == 2;
  if (!isForced &&
      !(phase.ending == ir::Ending::Undecided && phase.cause && enclosuresMayHelp(*phase.cause)))
    return std::nullopt;
  std::optional<Checkpoint> from = phase.checkpoint();
  if (from && llvm::none_of(warnings, [](const std::string &warning) {
        return warning.starts_with(handoverOpening);
      }))
    warnings.push_back(handoverWarning(*from, isForced ? "they were asked for" : phase.reason));
  return from;
}

void warnOnce(std::vector<std::string> &warnings, const std::string &warning) {
  if (!llvm::is_contained(warnings, warning))
    warnings.push_back(warning);
}

void warnIfLoose(const CellRun &attempt, const Refinement &refinement,
                 std::vector<std::string> &warnings) {
  if (attempt.cell.box.empty() && !attempt.report.isSetValued &&
      attempt.watcher->correctBits < refinement.wantedBits())
    warnOnce(warnings, "some enclosures have fewer digits than were asked for");
}

} // namespace enclosure
} // namespace hydlac::verify
