#include "semantics/mode_property.h"

namespace hydlac::semantics {

using ir::Formula;
using ir::Symbol;

Formula holdsDuring(const ir::Mode &mode, const Property &property) {
  return property.holds({[&](Symbol symbol) { return valueDuring(mode, symbol); }});
}

Formula impliedDuring(const ir::Mode &mode, const Property &property) {
  return !property.failsOrIsUndefined({[&](Symbol symbol) { return valueDuring(mode, symbol); }});
}

Formula holdsAtInstant(const ir::Mode *source, const ir::Effect &effect, const Property &property) {
  const auto valueOf = [&](Symbol symbol) { return valueAtInstant(source, effect, symbol); };
  return property.holds({.valueOf = valueOf, .isInstant = true, .isStart = source == nullptr});
}

Formula mayFailOnEntering(const ir::Mode &target, const ir::Mode *source, const ir::Effect &effect,
                          const Property &property) {
  const bool mayBeUnsolved =
      target.kind == ir::Mode::Kind::Stuck && effect.instant.empty() && effect.fired.empty();
  if (!mayBeUnsolved)
    return !holdsAtInstant(source, effect, property);
  const auto valueOf = [&](Symbol symbol) { return valueAtInstant(source, effect, symbol); };
  return property.failsOrIsUndefined({.valueOf = valueOf, .isInstant = true});
}

} // namespace hydlac::semantics
