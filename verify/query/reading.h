#pragma once

#include "semantics/property.h"
#include "verify/run/executor.h"

namespace hydlac::verify {

/// Where a property fails in one phase. Each formula is over parameters and `Symbol::elapsed()`.
struct Reading {
  Reading(const semantics::Property &property, const ExactPhase &phase);

  /// Whatever the free variables are.
  ir::Formula sure;
  /// A free variable that the property needs, if any.
  ir::Symbol undetermined;
  /// With `undetermined`: where it fails if each comparison of a free variable goes against it, and
  /// where it fails over those variables themselves, within the bounds that the program puts on
  /// them.
  ir::Formula possible;
  ir::Formula bounded;
};

/// Where `property` fails or has no real value in `phase`, whatever the free variables are.
ir::Formula failureOrNoValue(const semantics::Property &property, const ExactPhase &phase);

/// `Reading::sure` and `failureOrNoValue` over the variables themselves, for enclosures to look
/// for.
ir::Formula failureOverVariables(const semantics::Property &property);
ir::Formula failureOrNoValueOverVariables(const semantics::Property &property);

} // namespace hydlac::verify
