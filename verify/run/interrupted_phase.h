#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// Stands for all that a stop request kept an executor from finding at one place of a path.
class InterruptedPhase final : public ExactPhase {
public:
  /// In the place of the first phase.
  explicit InterruptedPhase(const algebra::Stopped &stop);
  /// In the place of `phase`.
  InterruptedPhase(const ExactPhase &phase, const algebra::Stopped &stop);
  /// In the place of the phases that follow `phase`, for which its observer returned `next`.
  InterruptedPhase(const ExactPhase &phase, const Continuation &next, const algebra::Stopped &stop);

  [[nodiscard]] std::optional<ir::Expr> valueOf(ir::Symbol /*symbol*/) const override {
    return std::nullopt;
  }
  [[nodiscard]] std::vector<ir::Binding> closedForms() const override { return {}; }
  [[nodiscard]] ir::ModuleSet dropped() const override { return {}; }
  [[nodiscard]] ir::ModuleSet fired() const override { return {}; }
  [[nodiscard]] const semantics::Resolution &resolution(ir::ComponentId component) const override;
  [[nodiscard]] std::shared_ptr<const semantics::Interval>
  interval(ir::ComponentId /*component*/) const override {
    return nullptr;
  }
  [[nodiscard]] std::optional<Checkpoint> checkpoint() const override { return std::nullopt; }
};

} // namespace hydlac::verify
