// Inside an interval every term is smooth: each kink and step that the flow moves is replaced by
// the piece that holds just after the start, and the interval ends where that piece does.

#pragma once

#include "algebra/logic/piecewise.h"
#include "algebra/ode/lie_chain.h"
#include "semantics/resolver/setting.h"

namespace hydlac::semantics::resolver {

/// One side of each break that is split.
class Pieces {
public:
  /// The terms of an interval, over its states, `t` and what is still unknown.
  struct Terms {
    /// Here kinks are split too. Elsewhere they stay, since a closed form can carry one.
    std::vector<Expr> differentiated;
    std::vector<Expr> others;
    algebra::RateOf rateOf;
    llvm::function_ref<bool(const Expr &)> hasUnknown;
    /// No constraint is to come, so a step is split even if its course is not known.
    bool isComplete = false;
  };

  /// The pieces that agree with the flow that they give; nothing if there are none. If there are
  /// several ways, `chooser` picks. Throws `Undecided` for a step whose side cannot be told,
  /// unless the oracle guesses.
  static std::optional<Pieces> choose(const Setting &setting, Chooser &chooser, const Terms &terms);

  [[nodiscard]] Expr apply(Expr value) const;
  /// `formula` with `floor` for each integer part, so that it means the same under other pieces.
  [[nodiscard]] Formula withFloors(Formula formula) const;
  [[nodiscard]] const std::vector<Watch> &watches() const { return watches_; }
  [[nodiscard]] const std::vector<IntegerPart> &integerParts() const { return integerParts_; }
  /// What must hold just after the start for these to be the pieces, and is left to a guess.
  [[nodiscard]] const std::vector<Formula> &doubts() const { return doubts_; }
  /// True if a step was left as it is, because nothing says yet how it moves.
  [[nodiscard]] bool leavesSteps() const { return leavesSteps_; }

private:
  friend class PieceSearch;

  std::vector<std::pair<algebra::Break, Expr>> replacements_;
  std::vector<Watch> watches_;
  std::vector<IntegerPart> integerParts_;
  /// What must hold just after the start, for the breaks that the state is on.
  std::vector<Formula> departures_;
  std::vector<Formula> doubts_;
  bool leavesSteps_ = false;
};

} // namespace hydlac::semantics::resolver
