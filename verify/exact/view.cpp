#include "verify/exact/view.h"
#include "ir/program/local_name.h"
#include "ir/results/bindings.h"
#include "semantics/implicit_values.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {
namespace {

/// The range of an open symbol that is bounded by constants alone.
std::optional<algebra::Range> rangeOf(Symbol symbol, const Formula &bounds) {
  std::vector<Formula> own = bounds.conjuncts();
  std::erase_if(own, [&](const Formula &part) { return part.symbols() != std::vector{symbol}; });
  if (own.empty())
    return std::nullopt;
  const std::vector<algebra::Cell> cells =
      algebra::Region().restrictedTo(Formula::all(std::move(own))).cells({symbol});
  if (cells.empty())
    return std::nullopt;
  return algebra::Range{symbol, cells.front()[0].lower, cells.back()[0].upper};
}

} // namespace

CaseView::CaseView(const Case &state, const Run &run) : state_(state), run_(run) {
  isInstant = state.isInstant;
  isSeam = state.isInstant && state.isSeam;
  number = state.number;
  depth = state.depth;
  followsSeam = !state.isInstant && state.seams > 0;
  parent = state.parent;
  sibling = state.sibling;
  siblings = state.siblings;
  ending = state.ending;
  mayHoldTimeLimit = ending == ir::Ending::TimeLimit;
  start = state.epoch + state.now.time;
  if (!state.isInstant && hasValues()) {
    if (state.end)
      duration = state.end->since(state.now.time);
    isEndless = !state.end && state.ending == ir::Ending::TimeLimit;
  }
  parameters = state.parameters;
  region = state.region;
  reason = state.reason;
  cause = state.cause;
}

std::optional<Expr> CaseView::valueOf(Symbol symbol) const {
  return hasValues() ? run_.valueOf(state_, symbol) : std::nullopt;
}

const semantics::Resolution &CaseView::resolution(ComponentId component) const {
  static const semantics::Resolution nothing;
  const ComponentState &part = state_.parts[component];
  if (part.instant() && !part.instant()->isSeam)
    return *part.instant();
  return part.interval() ? *part.interval() : nothing;
}

std::shared_ptr<const semantics::Interval> CaseView::interval(ComponentId component) const {
  return state_.parts[component].interval();
}

void CaseView::addValues(ComponentId component, std::vector<ir::Binding> &bindings) const {
  const ComponentState &part = state_.parts[component];
  const semantics::SlotTable &slots = part.dynamics().slots();
  const semantics::Resolution &resolved = resolution(component);
  for (const Slot slot : resolved.values.ids()) {
    // HyLaGI shows orders that no active constraint mentions in the first interval only.
    if (!part.instant() && number != 2 && llvm::is_contained(part.interval()->derived, slot))
      continue;
    if (ir::LocalName::isIntegerPart(slots[slot]))
      continue;
    ir::Quantity quantity;
    quantity.exact = isInstant ? part.value(slot, state_.now, state_.epoch)
                               : part.course(slot, state_.now, state_.epoch);
    if (!quantity.exact && llvm::is_contained(resolved.open, slots[slot]))
      quantity.range = rangeOf(slots[slot], resolved.bounds);
    if (quantity.exact || quantity.range)
      bindings.push_back({slots[slot], std::move(quantity)});
  }
}

std::vector<ir::Binding> CaseView::closedForms() const {
  std::vector<ir::Binding> bindings;
  if (hasValues())
    for (const ComponentId component : state_.parts.ids())
      addValues(component, bindings);
  ir::sortForTrace(bindings);
  return bindings;
}

ir::ModuleSet CaseView::unionOf(ir::ModuleSet semantics::Resolution::*set) const {
  ir::ModuleSet all;
  if (hasValues())
    for (const ComponentId component : state_.parts.ids())
      llvm::append_range(all, resolution(component).*set);
  llvm::sort(all);
  return all;
}

ir::ModuleSet CaseView::dropped() const { return unionOf(&semantics::Resolution::dropped); }

ir::ModuleSet CaseView::fired() const {
  return ending == ir::Ending::Inconsistency ? state_.conflict
                                             : unionOf(&semantics::Resolution::fired);
}

std::optional<Checkpoint> CaseView::checkpoint() const {
  const auto isImplicit = [](const ComponentState &part) {
    return part.instant() && !semantics::ImplicitValues(*part.instant()).empty();
  };
  if (number == 1 ? !hasValues() || llvm::none_of(state_.parts, isImplicit)
                  : isInstant && ending != ir::Ending::Undecided)
    return std::nullopt;
  Checkpoint point{isInstant, number, start, parameters, region, {}};
  for (const ComponentState &part : state_.parts) {
    Checkpoint::Component &saved = point.parts.emplace_back();
    const bool hasMovedOn = !isInstant && !part.instant() && part.startedAt(depth);
    if (!isInstant || number == 1)
      saved.instant = hasMovedOn ? part.previousInstant() : part.instant();
    saved.interval = hasMovedOn ? part.previousInterval() : part.interval();
    for (const Slot slot : part.dynamics().slots().ids())
      saved.values.push_back(isInstant && number > 1
                                 ? part.leftLimit(slot, state_.now, state_.epoch)
                             : hasMovedOn ? part.valueAtStart(slot, state_.now, state_.epoch)
                                          : part.value(slot, state_.now, state_.epoch));
  }
  return point;
}

} // namespace hydlac::verify::exact
