#pragma once

#include "semantics/influence.h"
#include "semantics/property.h"
#include "verify/query/phase_values.h"

namespace hydlac::verify {

/// Where a condition is met in one phase. A variable that is only bounded, or free, has every value
/// that it may take.
struct Reading {
  /// Where `property` fails.
  static Reading ofFailure(const semantics::Property &property, const PhaseValues &values);
  /// Where it fails or has no real value.
  static Reading ofFailureOrNoValue(const semantics::Property &property, const PhaseValues &values);

  /// Where some run meets it; over parameters and `Symbol::elapsed()`.
  ir::Formula sure;
  /// The condition with the unknowns left in, and their bounds.
  ir::Formula bounded;
  /// An unknown that could not be eliminated, if any.
  ir::Symbol undetermined;
  /// With `undetermined`: where it is met if each comparison of an unknown goes its way.
  ir::Formula possible;
};

/// A variable that `phase` presumes and that may sway the property of `influence`, if any.
ir::Symbol presumedIn(const semantics::System &system, const ExactPhase &phase,
                      semantics::Influence &influence);

/// The two conditions of `Reading` over the variables themselves, for enclosures to look for.
ir::Formula failureOverVariables(const semantics::Property &property);
ir::Formula failureOrNoValueOverVariables(const semantics::Property &property);

} // namespace hydlac::verify
