#pragma once

#include "semantics/resolver/guard_table.h"

#include <llvm/ADT/ArrayRef.h>

namespace hydlac::semantics::resolver {

/// Sorts the lasting guards of a component by what must be true for them to hold, so that a phase
/// examines only those near the state.
///
/// A guard that needs an equation on left limits sleeps behind that surface, its gate. Others may
/// go into tables, whose surfaces are all watched. The rest are always awake.
class GuardIndex {
public:
  GuardIndex(const RuleTable &rules, size_t indexFrom);

  [[nodiscard]] const FamilyTable &families() const { return families_; }
  /// The lasting rules that never sleep.
  [[nodiscard]] const std::vector<RuleId> &awakeRules() const { return awake_; }
  [[nodiscard]] const std::vector<GuardTable> &tables() const { return tables_; }
  /// The families that have gates and whose form mentions the slot.
  [[nodiscard]] llvm::ArrayRef<FamilyId> familiesOver(Slot slot) const {
    return familiesOver_.lookup(slot);
  }
  [[nodiscard]] bool hasGuards(SurfaceId gate) const { return behind(gate) != nullptr; }

  void addAllBehind(SurfaceId gate, std::vector<RuleId> &awake) const;
  /// Adds the guards behind `gate` that may hold where no value jumps. `valueOf` gives a form's
  /// value.
  void addPossibleBehind(SurfaceId gate,
                         llvm::function_ref<std::optional<Expr>(const Expr &)> valueOf,
                         algebra::Decider &decider, std::vector<RuleId> &awake);
  /// The tables that `addPossibleBehind` has searched for `gate`.
  [[nodiscard]] llvm::ArrayRef<GuardTable> tablesBehind(SurfaceId gate) const;
  /// Adds the gate of `family` that is zero, if any. False unless `numberOf` settles that.
  bool addGateAt(FamilyId family, llvm::function_ref<const algebra::Rational *(Slot)> numberOf,
                 std::vector<SurfaceId> &gates) const;

private:
  struct Sleepers {
    llvm::SmallVector<RuleId, 2> guards;
    /// Made when the gate is first touched.
    std::unique_ptr<std::vector<GuardTable>> tables;
  };
  struct Surface {
    FamilyId family;
    algebra::Rational level;
    /// The guard that sleeps behind it; none for a surface of a table.
    std::optional<RuleId> guard;
  };

  bool findGates(const Formula &guard, ir::Tense tense,
                 llvm::SmallVectorImpl<const Formula *> &gates) const;
  [[nodiscard]] bool isGate(const Formula &comparison, ir::Tense tense) const;
  Surface surfaceOf(const Formula &comparison, std::optional<RuleId> guard);
  FamilyId familyOf(Expr form);
  void arrange(std::vector<Surface> surfaces);
  [[nodiscard]] const Sleepers *behind(SurfaceId gate) const;

  const RuleTable &rules_;
  std::vector<RuleId> awake_;
  std::vector<GuardTable> tables_;
  FamilyTable families_;
  /// By the hash of the form; on a collision, at the next key.
  llvm::DenseMap<size_t, FamilyId> familyByHash_;
  /// For each family, where its levels start in `sleepers_`.
  IdVector<FamilyId, size_t> firstLevel_;
  std::vector<Sleepers> sleepers_;
  IdVector<Slot, std::vector<FamilyId>> familiesOver_;
};

} // namespace hydlac::semantics::resolver
