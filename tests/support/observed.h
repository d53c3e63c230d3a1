#pragma once

#include "support/compiled.h"
#include "verify/enclosure/handover.h"

#include <gtest/gtest.h>

namespace hydlac::support {

/// A copy of what an observer was shown of one phase.
struct SeenPhase {
  size_t number = 0;
  size_t parent = 0;
  size_t siblings = 0;
  ir::Phase phase;

  [[nodiscard]] const ir::Quantity &value(const std::string &name) const {
    for (const ir::Binding &binding : phase.values)
      if (binding.variable.toString() == name)
        return binding.value;
    throw std::out_of_range(name + " has no value in phase " + std::to_string(number));
  }
};

/// One observer for both executors. A phase's token is its index plus 1.
struct ObservedRun {
  using Steer = std::function<void(const verify::ObservedPhase &, verify::Continuation &)>;

  /// `steer` may change the answer to each phase.
  ObservedRun(const Compiled &model, const verify::RunOptions &options, verify::Handover handover,
              const Steer &steer = nullptr) {
    const auto observe = [&](const verify::ObservedPhase &view) {
      phases.push_back({view.number,
                        view.parent,
                        view.siblings,
                        {view.isInstant, view.startTime(), view.endTime(), view.isEndless,
                         view.values(), view.slices(), view.parameters, view.region, view.dropped(),
                         view.fired(), view.ending, view.reason}});
      verify::Continuation next{phases.size()};
      if (steer)
        steer(view, next);
      return next;
    };
    semantics::System system = model.system();
    verify::execute(system, options,
                    withHandover(system, options, {.handover = handover}, observe, warnings));
  }

  std::vector<SeenPhase> phases;
  std::vector<std::string> warnings;
};

/// `quantity` is the constant `value`, or encloses it to 18 places.
inline testing::AssertionResult isAbout(const ir::Quantity &quantity, const ir::Expr &value) {
  const std::optional<algebra::Bounds> &bounds = quantity.enclosure;
  if (quantity.exact
          ? sign(*quantity.exact - value) == 0
          : bounds && sign(value - bounds->lower) >= 0 && sign(value - bounds->upper) <= 0 &&
                bounds->upper - bounds->lower < algebra::Rational(10).pow(-18))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "it is not " << algebra::toDecimal(value, 20);
}

/// The settings under which each executor does all the work, for a test to run on both.
inline auto bothExecutors() {
  return testing::Values(verify::Handover::Never, verify::Handover::AtOnce);
}
inline std::string executorName(const testing::TestParamInfo<verify::Handover> &test) {
  return test.param == verify::Handover::Never ? "exact" : "enclosure";
}

} // namespace hydlac::support
