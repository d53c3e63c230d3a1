#include "verify/unrolling.h"

#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

/// Does a jump count in a resting state that is not fixed, or set one to a constant?
bool hasDiscreteData(const ir::AutomatonComponent &component) {
  return llvm::any_of(component.jumps, [&](const ir::Jump &jump) {
    const ir::Mode &target = component.mode(jump.target);
    return llvm::any_of(jump.reset, [&](const ir::Assignment &reset) {
      const ir::Expr *rate = ir::lookUp(target.flow, reset.target);
      return rate != nullptr && rate->isZero() && reset.target.order() == 0 &&
             ir::lookUp(target.fixed, reset.target) == nullptr &&
             (reset.value.isConstant() || reset.value.dependsOn(reset.target));
    });
  });
}

size_t modeCountOf(const ir::Automaton &automaton) {
  size_t count = 0;
  for (const ir::AutomatonComponent &component : automaton.components)
    count += component.modes.size();
  return count;
}

} // namespace

std::optional<ir::Automaton> unrollCounters(Subject &subject) {
  const ir::Automaton &compact = subject.automaton();
  if (llvm::none_of(compact.components, hasDiscreteData))
    return std::nullopt;
  std::optional<ir::Automaton> unrolled = subject.variant(Variant::Unrolled);
  if (unrolled && modeCountOf(*unrolled) <= modeCountOf(compact))
    return std::nullopt;
  return unrolled;
}

} // namespace hydlac::verify
