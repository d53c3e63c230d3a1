#pragma once

#include "ir/ids.h"
#include "verify/enclosure/boundary_layer.h"

#include <llvm/ADT/DenseMap.h>

namespace hydlac::verify::enclosure {

/// An index into `SurfaceTable::all()`.
enum class FlowSurfaceId : uint32_t {};

/// An irreducible expression whose sign matters during a flow.
struct Surface {
  /// Reduced.
  Expr gap;
  /// The sign just after the start.
  SignSet initial = SignSet::Any;
  /// If `initial` is not known: a value whose sign would help.
  std::optional<Expr> obstacle;
  /// The Taylor coefficients below this order are zero or of the sign `initial`, and the first
  /// `zeros` of them are zero.
  size_t order = 0;
  size_t zeros = 0;
  /// False if it may have no value at the start. Another comparison must then settle its
  /// conditions.
  bool isDefined = true;
  /// True if `initial` holds for ever.
  bool keepsSign = false;
  /// The elapsed time of its first zero after the start, where that is known exactly.
  std::optional<Expr> root;
};

/// A formula whose comparisons are products of surfaces.
class Condition {
public:
  [[nodiscard]] Truth truth(llvm::function_ref<SignSet(FlowSurfaceId)> signsOf) const;
  void forEachSurface(llvm::function_ref<void(FlowSurfaceId)> visit) const;

private:
  friend class SurfaceTable;

  struct Factors {
    /// The sign of the factors that are no surfaces.
    SignSet unit = SignSet::Positive;
    /// Each surface, and whether its power is even.
    std::vector<std::pair<FlowSurfaceId, bool>> surfaces;
  };

  [[nodiscard]] const Factors &factorsOf(const Formula &comparison) const;

  Formula formula_;
  /// By the address of each difference, which `formula_` keeps alive.
  llvm::SmallDenseMap<const algebra::ExprData *, Factors, 2> factors_;
};

/// The surfaces of all conditions that are followed along one motion. Conditions that share a
/// factor share its surface, so they change at provably the same time.
class SurfaceTable {
public:
  /// The motion keeps each of `conserved` at zero. `layer` is null unless it starts with one.
  SurfaceTable(const FlowSystem &motion, const EnclosureEnvironment &known,
               std::vector<Expr> conserved, const BoundaryLayer *layer);

  /// These two must come before the motion is compacted, and take the original states.
  Condition compile(const Formula &formula);
  /// Throws `NeedsRefinement`.
  [[nodiscard]] bool holdsAtFirst(const Condition &condition) const;
  /// Solves for the zeros that clocks make, and with `solvesQuadratics` exact parabolas.
  void findExactRoots(bool solvesQuadratics);

  [[nodiscard]] const IdVector<FlowSurfaceId, Surface> &all() const { return surfaces_; }
  [[nodiscard]] const std::vector<Expr> &conserved() const { return conserved_; }

private:
  Condition::Factors factorise(const Expr &difference);
  FlowSurfaceId add(const Expr &gap);
  void findDeparture(Surface &surface);

  const FlowSystem &motion_;
  const EnclosureEnvironment &known_;
  const BoundaryLayer *layer_;
  StateEvaluator start_;
  std::vector<Expr> conserved_;
  IdVector<FlowSurfaceId, Surface> surfaces_;
  std::unordered_map<Expr, FlowSurfaceId> ids_;
};

} // namespace hydlac::verify::enclosure
