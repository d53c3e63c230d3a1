#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

const Expr *lookUp(const std::vector<Assignment> &assignments, Symbol target) {
  const auto found =
      llvm::find_if(assignments, [&](const Assignment &each) { return each.target == target; });
  return found == assignments.end() ? nullptr : &found->value;
}

std::optional<Expr> valueIn(const Mode &mode, Symbol variable) {
  if (const Expr *value = lookUp(mode.fixed, variable))
    return *value;
  if (lookUp(mode.flow, variable) != nullptr || llvm::is_contained(mode.inputs, variable))
    return variable;
  if (const Expr *value = lookUp(mode.definitions, variable))
    return *value;
  return std::nullopt;
}

std::optional<Expr> valueAt(const Mode *source, const Effect &effect, Symbol variable) {
  if (const Expr *value = lookUp(effect.instant, variable))
    return *value;
  if (source == nullptr || llvm::is_contained(effect.undefined, variable))
    return std::nullopt;
  return valueIn(*source, variable);
}

std::vector<Assignment> entryValues(const Mode *source, const Effect &effect, const Mode &target) {
  std::vector<Assignment> values = effect.reset;
  if (source != nullptr)
    for (const Assignment &kept : source->fixed)
      if (lookUp(values, kept.target) == nullptr && lookUp(target.flow, kept.target) != nullptr)
        values.push_back(kept);
  return values;
}

bool doTheSame(const Effect &a, const Effect &b) {
  return a.fired == b.fired && a.dropped == b.dropped && a.instant == b.instant &&
         a.reset == b.reset && a.undefined == b.undefined && a.choiceBounds == b.choiceBounds &&
         a.isSeam == b.isSeam && a.hasInstant == b.hasInstant && a.presumed == b.presumed &&
         a.mayBeSpurious == b.mayBeSpurious;
}

} // namespace hydlac::ir
