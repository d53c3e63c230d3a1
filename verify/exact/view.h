#pragma once

#include "verify/exact/case.h"

namespace hydlac::verify::exact {

/// Shows a case's current phase to an observer.
class CaseView final : public ExactPhase {
public:
  CaseView(const Case &state, const Run &run);

  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const override;
  [[nodiscard]] std::vector<ir::Binding> closedForms() const override;
  [[nodiscard]] ir::ModuleSet dropped() const override;
  [[nodiscard]] ir::ModuleSet fired() const override;
  [[nodiscard]] const semantics::Resolution &resolution(ComponentId component) const override;
  [[nodiscard]] std::shared_ptr<const semantics::Interval>
  interval(ComponentId component) const override;
  [[nodiscard]] std::optional<Checkpoint> checkpoint() const override;

private:
  [[nodiscard]] ir::ModuleSet unionOf(ir::ModuleSet semantics::Resolution::*set) const;
  void addValues(ComponentId component, std::vector<ir::Binding> &bindings) const;

  const Case &state_;
  const Run &run_;
};

} // namespace hydlac::verify::exact
