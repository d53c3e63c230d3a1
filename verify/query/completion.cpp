#include "verify/query/completion.h"

#include "ir/results/bindings.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Symbol;

/// The instant before an interval, from the values that the interval starts with. It is told from
/// other phases by having no siblings, not even itself.
class CompletedInstant final : public ExactPhase {
public:
  CompletedInstant(const semantics::System &system, const ExactPhase &next, const Checkpoint &from)
      : next_(next) {
    number = next.number - 1;
    parent = next.parent;
    siblings = 0;
    start = next.start;
    parameters = next.parameters;
    region = next.region;
    for (const ir::ComponentId component : from.parts.ids()) {
      const semantics::Valuation &values = from.parts[component].values;
      for (const semantics::Slot slot : values.ids())
        if (values[slot])
          values_.push_back({system.components[component]->slots()[slot], {values[slot]}});
    }
    ir::sortForTrace(values_);
  }

  [[nodiscard]] std::optional<Expr> valueOf(Symbol symbol) const override {
    if (symbol == Symbol::time())
      return start;
    const auto place =
        llvm::find_if(values_, [&](const ir::Binding &entry) { return entry.variable == symbol; });
    return place == values_.end() ? std::nullopt : place->value.exact;
  }
  [[nodiscard]] std::vector<ir::Binding> closedForms() const override { return values_; }
  [[nodiscard]] ir::ModuleSet dropped() const override { return {}; }
  [[nodiscard]] ir::ModuleSet fired() const override { return {}; }
  [[nodiscard]] const semantics::Resolution &resolution(ir::ComponentId component) const override {
    return next_.resolution(component);
  }
  [[nodiscard]] std::shared_ptr<const semantics::Interval>
  interval(ir::ComponentId) const override {
    return nullptr;
  }
  [[nodiscard]] std::optional<Checkpoint> checkpoint() const override { return std::nullopt; }

private:
  const ExactPhase &next_;
  std::vector<ir::Binding> values_;
};

bool followsNewParameters(const ExactPhase &phase, const RunOptions &options) {
  const auto isNew = [&](Symbol parameter) { return parameter.phase() + 1 == phase.number; };
  return llvm::any_of(phase.parameters, isNew) ||
         llvm::any_of(options.fixedParameters, [&](const auto &at) { return isNew(at.first); });
}

} // namespace

ExactObserver InstantCompletion::around(const ExactObserver &observer) {
  return [&](const ExactPhase &phase) {
    if (!phase.isInstant && !phase.followsSeam &&
        (incomplete_.contains(phase.number - 1) || followsNewParameters(phase, options_)))
      if (const std::optional<Checkpoint> from = phase.checkpoint())
        if (Continuation next = observer(CompletedInstant(system_, phase, *from));
            next.stopsPath || next.stopsRun)
          return next;
    return observer(phase);
  };
}

PhaseValues InstantCompletion::valuesIn(const ExactPhase &phase) {
  if (isCompleted(phase)) {
    const auto first = incomplete_.find(phase.number);
    PhaseValues values = first == incomplete_.end() ? PhaseValues() : first->second;
    values.complete([&](Symbol symbol) { return phase.valueOf(symbol); });
    return values;
  }
  PhaseValues values(system_, phase, symbols_);
  if (values.isIncomplete())
    incomplete_[phase.number] = values;
  else
    incomplete_.erase(phase.number);
  return values;
}

bool isJump(const ExactPhase &phase) {
  return phase.isInstant && !phase.isSeam && phase.number > 1 && !isCompleted(phase);
}

} // namespace hydlac::verify
