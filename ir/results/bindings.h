#pragma once

#include "ir/results/trace.h"

namespace hydlac::ir {

/// The order of a phase's values: by derivative order, then by name.
inline bool comesFirstInTrace(Symbol a, Symbol b) {
  return a.order() != b.order() ? a.order() < b.order() : a < b;
}
void sortForTrace(std::vector<Binding> &values);
/// Where `variable` is in the sorted `values`, or belongs.
std::vector<Binding>::iterator placeAmong(std::vector<Binding> &values, Symbol variable);

/// Widens `all` to hold `part`.
void widen(algebra::Bounds &all, const algebra::Bounds &part);
/// The same for each variable of two sorted states. A value stays exact if both agree on it, and
/// stays enclosed if both enclose it.
void widen(std::vector<Binding> &all, std::vector<Binding> part);

} // namespace hydlac::ir
