#pragma once

#include "verify/exact/component_state.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::verify::exact {

/// What all cases of a run share about where variables and families are.
class Layout {
public:
  explicit Layout(const semantics::System &system);

  /// The component and the highest slot, not above the symbol's order, of a variable.
  [[nodiscard]] std::optional<std::pair<ComponentId, Slot>> find(Symbol symbol) const;
  [[nodiscard]] std::span<const FamilyId> familiesOver(ComponentId component, Slot slot) const;

  /// A time before which a straight motion does not reach a level of the family, by interval
  /// arithmetic on doubles: infinite if it never does, and nothing if that takes exact arithmetic.
  [[nodiscard]] std::optional<double> earliestCrossing(ComponentId component, FamilyId family,
                                                       const ComponentState &part,
                                                       algebra::DoubleBounds now) const;

private:
  /// A linear form with few levels; `terms` is empty for other families.
  struct LinearFamily {
    llvm::SmallVector<std::pair<Slot, algebra::DoubleBounds>, 2> terms;
    llvm::SmallVector<algebra::DoubleBounds, 1> levels;
  };
  struct Component {
    IdVector<Slot, std::vector<FamilyId>> familiesOver;
    IdVector<FamilyId, LinearFamily> linear;
  };
  static Component describe(const semantics::Dynamics &dynamics);

  const semantics::System &system_;
  IdVector<ComponentId, Component> components_;
  mutable llvm::DenseMap<const void *, ComponentId> componentOf_;
};

/// Bounds for a course without parameters that is linear in time.
std::optional<Line> lineOf(const Motion &motion);

} // namespace hydlac::verify::exact
