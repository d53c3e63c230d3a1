#include "verify/enclosure/handover.h"

#include "verify/enclosure/path.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using Cause = algebra::Undecided::Cause;

constexpr std::string_view handoverOpening = "going on with enclosures from phase ";

bool enclosuresMayHelp(Cause cause) {
  return cause == Cause::NoClosedForm || cause == Cause::TooLarge || cause == Cause::Sign;
}

bool isAskedFor(const ExactPhase &phase, Handover handover) {
  return handover == Handover::AtOnce && phase.number == 2;
}

bool isHandoverWarning(const std::string &warning) { return warning.starts_with(handoverOpening); }

} // namespace

std::optional<Checkpoint> handoverAt(const ExactPhase &phase, std::optional<Cause> failure,
                                     const RunOptions &options, Handover handover) {
  // Enclosures know no other arithmetic, so epsilon mode ends where exact algebra does.
  if (handover == Handover::Never || options.arithmetic != nullptr)
    return std::nullopt;
  // The first instant has a checkpoint only if it has values that exact algebra cannot find.
  const bool isNeeded = phase.number == 1 || (failure && enclosuresMayHelp(*failure));
  return isNeeded || isAskedFor(phase, handover) ? phase.checkpoint() : std::nullopt;
}

std::string handoverWarning(const Checkpoint &from, const std::string &reason) {
  const std::string time =
      from.time.isConstant()
          ? " (" + enclosure::describeTime(algebra::Ball::ofConstant(from.time)) + ")"
          : "";
  return std::string(handoverOpening) + std::to_string(from.number) + time + ": " + reason;
}

std::string reasonToHandOver(const ExactPhase &phase, Handover handover) {
  if (phase.number == 1)
    return "an equation has no solution in closed form";
  return isAskedFor(phase, handover) ? "they were asked for" : phase.reason;
}

ExactObserver withHandover(semantics::System &system, const RunOptions &options,
                           const EnclosureOptions &settings, PhaseObserver observer,
                           std::vector<std::string> &warnings) {
  return [&system, options, settings, observer = std::move(observer),
          &warnings](const ExactPhase &phase) {
    const auto from = handoverAt(phase, phase.cause, options, settings.handover);
    if (!from)
      return observer(phase);
    if (llvm::none_of(warnings, isHandoverWarning))
      warnings.push_back(handoverWarning(*from, reasonToHandOver(phase, settings.handover)));
    const std::optional<Continuation> next =
        enclosePhases(system, *from, phase.parent, options, settings, observer, warnings);
    return next ? *next : observer(phase);
  };
}

} // namespace hydlac::verify
