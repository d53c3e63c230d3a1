#include "ir/results/bindings.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {
namespace {

void widenValue(Quantity &all, const Quantity &part) {
  if (all.exact != part.exact)
    all.exact.reset();
  if (all.enclosure && part.enclosure)
    widen(*all.enclosure, *part.enclosure);
  else
    all.enclosure.reset();
}

} // namespace

void sortForTrace(std::vector<Binding> &values) {
  std::sort(values.begin(), values.end(), [](const Binding &a, const Binding &b) {
    return comesFirstInTrace(a.variable, b.variable);
  });
}

std::vector<Binding>::iterator placeAmong(std::vector<Binding> &values, Symbol variable) {
  return llvm::partition_point(
      values, [&](const Binding &each) { return comesFirstInTrace(each.variable, variable); });
}

void widen(algebra::Bounds &all, const algebra::Bounds &part) {
  all = {std::min(all.lower, part.lower), std::max(all.upper, part.upper)};
}

void widen(std::vector<Binding> &all, std::vector<Binding> part) {
  for (Binding &binding : part) {
    const auto place = placeAmong(all, binding.variable);
    if (place != all.end() && place->variable == binding.variable)
      widenValue(place->value, binding.value);
    else
      all.insert(place, std::move(binding));
  }
}

} // namespace hydlac::ir
