#pragma once

#include "verify/enclosure/arc.h"

namespace hydlac::verify::enclosure {

/// The state at which a course ends, as expressions again.
class Landing {
public:
  /// At `fraction` of `arc`, which starts `elapsed` after its course. `duration` is the time since
  /// the course began, if it is known exactly.
  Landing(const Arc &arc, const Ball &elapsed, const TaylorModel &fraction,
          const std::optional<Expr> &duration);

  /// The reduced `gap` is zero here. If it can be solved for a state, that fixes the state.
  void putOn(const Expr &gap);
  /// Must follow every `putOn`.
  void learn(const Expr &reduced, Signs signs);
  /// `path` moved to this state.
  [[nodiscard]] Path arrive(Path path);

private:
  [[nodiscard]] Expr valueOf(const Expr &reduced) const;

  const Course &course_;
  Knowledge known_;
  Ball duration_;
  std::unordered_map<Symbol, Expr> values_;
  /// The states whose value is an unknown of their own.
  std::vector<Symbol> free_;
  std::vector<Expr> zeros_;
};

} // namespace hydlac::verify::enclosure
