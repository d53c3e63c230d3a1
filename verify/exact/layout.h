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
  [[nodiscard]] std::optional<std::pair<size_t, Slot>> find(Symbol symbol) const;
  [[nodiscard]] std::span<const uint32_t> familiesOver(size_t component, Slot slot) const;

  /// A time before which a straight motion does not reach a level of the family, by interval
  /// arithmetic on doubles: infinite if it never does, and nothing if that takes exact arithmetic.
  [[nodiscard]] std::optional<double> earliestCrossing(size_t component, uint32_t family,
                                                       const ComponentState &part,
                                                       algebra::DoubleBounds now) const;

private:
  /// A linear form with few levels; `terms` is empty for other families.
  struct LinearFamily {
    llvm::SmallVector<std::pair<Slot, algebra::DoubleBounds>, 2> terms;
    llvm::SmallVector<algebra::DoubleBounds, 1> levels;
  };
  struct Component {
    std::vector<std::vector<uint32_t>> familiesOver;
    std::vector<LinearFamily> linear;
  };
  static Component describe(const semantics::Dynamics &dynamics);

  const semantics::System &system_;
  std::vector<Component> components_;
  mutable llvm::DenseMap<const void *, size_t> componentOf_;
};

/// Bounds for a course without parameters that is linear in time.
std::optional<Line> lineOf(const Motion &motion);

} // namespace hydlac::verify::exact
