// Slots: where the value of each variable, at each order, is kept.
#pragma once

#include "algebra/term/expr.h"
#include "ir/ids.h"

#include <optional>

namespace hydlac::semantics {

/// An index into a `SlotTable`: one variable at one order.
enum class Slot : uint32_t {};

/// The same variable one order up. Not for its highest order.
constexpr Slot derivativeOf(Slot slot) { return successorOf(slot); }
/// The same variable one order down. Not for order 0.
constexpr Slot antiderivativeOf(Slot slot) { return Slot{indexOf(slot) - 1}; }
/// The slots of orders 0 to `order - 1`, where `variable` is that of order 0.
constexpr IdRange<Slot> ordersBelow(Slot variable, unsigned order) { return {variable, order}; }

/// The symbol of each slot of a component. The orders of a variable follow each other, from 0 up.
class SlotTable : public IdVector<Slot, algebra::Symbol> {
public:
  /// The slot of the same variable at order 0.
  [[nodiscard]] Slot variableOf(Slot slot) const {
    return Slot{indexOf(slot) - (*this)[slot].order()};
  }
  /// False for the highest order of a variable.
  [[nodiscard]] bool hasDerivative(Slot slot) const {
    const Slot next = successorOf(slot);
    return covers(next) && (*this)[next].order() > 0;
  }
  /// All slots of the variable that has order 0 at `variable`.
  [[nodiscard]] IdRange<Slot> ordersOf(Slot variable) const {
    Slot highest = variable;
    while (hasDerivative(highest))
      highest = derivativeOf(highest);
    return ordersBelow(variable, (*this)[highest].order() + 1);
  }
};

/// A value for each slot, where it has one. Slots past the end have none, as `lookup` says.
using Valuation = IdVector<Slot, std::optional<algebra::Expr>>;

/// A flag for each slot.
using SlotFlags = IdVector<Slot, bool>;

} // namespace hydlac::semantics
