// A seam is a surface at which a term of an interval changes to another smooth piece. Crossing one
// is no phase unless a guard changes or a value jumps.

#pragma once

#include "semantics/dynamics.h"

namespace hydlac::semantics::resolver {

/// The instant at which nothing of `during` changes.
Instant passThrough(const Interval &during, const SlotTable &slots);

/// True if `next` has the modules and guards of `earlier`.
bool hasSameConstraints(const Resolution &earlier, const Resolution &next);

/// True if, at the state at hand, no value of `during` jumps and each of `guards` keeps its truth.
bool holdsOnSeam(const Interval &during, std::span<const Watch> guards, Oracle &oracle);

/// True if `next` starts with the values that `during` has at the state at hand.
bool goesOnWithoutJump(const Interval &during, const Interval &next, const SlotTable &slots,
                       Oracle &oracle);

} // namespace hydlac::semantics::resolver
