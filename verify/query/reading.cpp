#include "verify/query/reading.h"

namespace hydlac::verify {
namespace {

using ir::Formula;
using ir::Symbol;

/// A phase as a property reads it.
class PhaseValues {
public:
  explicit PhaseValues(const ExactPhase &phase) : phase_(phase) {}

  std::optional<ir::Expr> operator()(Symbol symbol) const { return phase_.valueOf(symbol); }
  /// Valid for as long as this is.
  [[nodiscard]] semantics::StateValues state() const {
    return {*this, phase_.isInstant, phase_.number == 1 && phase_.ending != ir::Ending::None};
  }

private:
  const ExactPhase &phase_;
};

constexpr auto itself = [](Symbol symbol) { return std::optional<ir::Expr>(symbol); };

} // namespace

Reading::Reading(const semantics::Property &property, const ExactPhase &phase) {
  const PhaseValues values(phase);
  std::tie(sure, undetermined) = property.failsAndFree(values.state());
  if (!undetermined)
    return;
  possible = property.mayFail(values.state());
  bounded = property.failsOverFree(values.state());
  for (const ir::Binding &binding : phase.closedForms())
    if (const auto &range = binding.value.range)
      bounded = bounded && formulaOf(algebra::Range{binding.variable, range->lower, range->upper});
}

Formula failureOrNoValue(const semantics::Property &property, const ExactPhase &phase) {
  return property.failsOrIsUndefined(PhaseValues(phase).state());
}

Formula failureOverVariables(const semantics::Property &property) {
  return property.fails({itself});
}

Formula failureOrNoValueOverVariables(const semantics::Property &property) {
  return property.failsOrIsUndefined({itself});
}

} // namespace hydlac::verify
