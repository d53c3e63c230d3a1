#pragma once

#include "ir/program/walk.h"

namespace hydlac::ir {

enum class ConstraintKind : uint8_t {
  Initial,   ///< Holds at time 0 only.
  Flow,      ///< An equation for a derivative.
  Reset,     ///< An equation for the instant of a jump.
  Algebraic, ///< An equation between present values.
  Bound,     ///< An inequality.
};

/// `atInstants` says that a guard above `relation` waits for an equation between left limits.
ConstraintKind kindOf(const Constraint &relation, Placement placement, bool atInstants);

/// True for a guard over left limits alone, whose truth is fixed before modules are chosen.
bool looksOnlyBack(const Constraint &guarded);

std::string_view toString(Role role);

/// The typed IR: variables with roles, constraints with kinds, guards with tenses, priorities,
/// assertions and components.
std::string toString(const Program &program);

} // namespace hydlac::ir
