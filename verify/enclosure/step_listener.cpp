#include "verify/enclosure/step_listener.h"

namespace hydlac::verify::enclosure {

void StepListener::measure(const ir::Quantity &quantity) {
  if (!quantity.enclosure || quantity.exact)
    return;
  const Ball width(quantity.enclosure->upper - quantity.enclosure->lower);
  const Ball value(*quantity.enclosure);
  // A value that may be zero has no leading digit, so its decimal places count.
  const double size = isStrict(value.signs()) ? value.log2Magnitude() : 0;
  correctBits = std::min(correctBits, size - width.log2Magnitude());
}

} // namespace hydlac::verify::enclosure
