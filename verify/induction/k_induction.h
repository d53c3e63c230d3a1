#pragma once

#include "semantics/mode_invariants.h"
#include "semantics/property.h"
#include "verify/induction/certificate.h"
#include <unordered_set>

namespace hydlac::verify {

/// Gives the symbols of each step of an argument names of their own.
class StepSymbols {
public:
  /// Symbols of later steps are marked already, and stay as they are.
  template <class ExprOrFormula> ExprOrFormula marked(const ExprOrFormula &term, size_t depth) {
    return term.substitute([&](ir::Symbol symbol) -> std::optional<ir::Expr> {
      if (marked_.count(symbol) != 0)
        return std::nullopt;
      const std::string name = symbol.toString() + "@" + std::to_string(depth);
      return *marked_.insert(ir::Symbol::auxiliary(name)).first;
    });
  }

private:
  std::unordered_set<ir::Symbol> marked_;
};

/// k-induction over jumps: shows that a state is not reached by following every way to it back
/// through up to k stays, in all of which the property is taken to hold. A way that leads back to a
/// start must be refuted there, which is the base case.
class KInduction {
public:
  KInduction(const semantics::InvariantSearch &search, const semantics::Property &property,
             algebra::Refuter &refuter)
      : search_(search), property_(property), refuter_(refuter) {}

  /// True if no state of `goal` is met in a stay in `id`, or at its end, before the property fails.
  bool excludes(ir::ModeId id, const ir::Formula &goal, size_t depth);
  /// The same for a state of `goal` from which `jump` is taken.
  bool excludes(const ir::Jump &jump, const ir::Formula &goal, size_t depth);
  [[nodiscard]] bool excludes(const ir::Start &start, const ir::Formula &goal) const;

  /// All that these answers rest on, when they look back over up to `depth` stays.
  [[nodiscard]] InvariantClaim claim(size_t depth) const;

private:
  /// Relates the state at the entry of a mode to the one later in the stay, whose symbols carry
  /// the mark of `depth`.
  [[nodiscard]] ir::Formula flowOf(ir::ModeId id, size_t depth);
  [[nodiscard]] bool isRefuted(const ir::Formula &formula) const;

  const semantics::InvariantSearch &search_;
  const semantics::Property &property_;
  algebra::Refuter &refuter_;
  StepSymbols symbols_;
  size_t steps_ = 0;
};

} // namespace hydlac::verify
