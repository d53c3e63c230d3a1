#include "verify/query/reading.h"

#include "algebra/logic/domain.h"

namespace hydlac::verify {

using ir::Formula;
using ir::Symbol;

Reading::Reading(const Formula &condition, const PhaseView &phase) {
  // If the run ends at time 0, no interval follows to give a free variable its parameter.
  const bool needsValues =
      !phase.isInstant || (phase.number == 1 && phase.ending != ir::Ending::None);
  const auto read = [&](bool ifAbsent) {
    return condition.mapComparisons([&](const Formula &comparison) {
      Symbol absent;
      const Formula image = algebra::substituteDefined(comparison, [&](Symbol symbol) {
        std::optional<ir::Expr> value = phase.valueOf(symbol);
        if (!value)
          absent = symbol;
        return value;
      });
      if (absent && needsValues && !undetermined)
        undetermined = absent;
      return absent ? Formula::constant(ifAbsent) : image;
    });
  };
  sure = read(false);
  if (!undetermined)
    return;
  possible = read(true);
  bounded =
      algebra::substituteDefined(condition, [&](Symbol symbol) { return phase.valueOf(symbol); });
  for (const ir::Binding &binding : phase.values())
    if (const auto &range = binding.value.range)
      bounded = bounded && formulaOf(algebra::Range{binding.variable, range->lower, range->upper});
}

} // namespace hydlac::verify
