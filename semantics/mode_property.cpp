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
  // A run that ends before the instant has no state there. With no start there is no run at all,
  // and nothing should be called safe for that.
  if (source != nullptr && !effect.hasInstant)
    return {};
  const auto valueOf = [&](Symbol symbol) { return valueAtInstant(source, effect, symbol); };
  return property.holds({.valueOf = valueOf, .isInstant = true, .isStart = source == nullptr});
}

} // namespace hydlac::semantics
