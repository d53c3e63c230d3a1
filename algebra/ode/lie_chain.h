// Next to a state, a surface has the sign of its first derivative along the flow that is not zero.
//
// The chain of derivatives closes at one that is a combination of those before it. They then obey a
// linear differential equation, so where all of them are zero they stay zero. It is not enough that
// a derivative vanishes wherever the earlier ones do, as x^2 shows under x' = 1. A chain that
// reaches a limit before it closes leaves the sign unknown, and so does one that meets a pole, a
// step or the border of a root's domain.

#pragma once

#include "algebra/logic/formula.h"

#include <span>

namespace hydlac::algebra {

/// The rate of a symbol along a flow, or nothing if the flow does not determine it.
using RateOf = llvm::function_ref<std::optional<Expr>(Symbol)>;

/// The rate of `value`, if the flow determines it. `rateOf` is not asked about `t` or parameters.
std::optional<Expr> lieDerivative(const Expr &value, RateOf rateOf);

/// The symbols of `value` and all that their rates read in turn, without `t` and parameters.
/// Nothing if one of them has no rate.
std::optional<std::vector<Symbol>> steeringOf(const Expr &value, RateOf rateOf);

/// A flow, and what is known of one state on it.
class LieOracle {
public:
  virtual ~LieOracle() = default;
  /// Nothing if the flow does not determine it.
  virtual std::optional<Expr> rateOf(const Expr &derivative) = 0;
  /// Asked once for each order in turn, from the surface itself on.
  virtual SignSet signsOf(const Expr &derivative) = 0;
  /// True only if that is proved.
  virtual bool isNonzero(const Expr &denominator) = 0;
};

/// Where the chain of a surface ends at one state.
struct LeadingDerivative {
  /// Of the surface just after the state: `Zero` if the chain has closed, `Any` if it has told
  /// nothing, and otherwise without `Zero`.
  SignSet signs = SignSet::Any;
  /// The first derivative that is proved not to be zero, if there is one, and its order.
  Expr derivative;
  size_t order = 0;
  /// How many derivatives, from the surface itself on, are proved to be zero.
  size_t zeros = 0;
};

/// Follows the chain of `surface` at the oracle's state. The flow keeps `conserved` at zero.
LeadingDerivative followLieChain(const Expr &surface, LieOracle &oracle,
                                 std::span<const Expr> conserved = {});

/// What is asked about a derivative that depends on parameters. Each question may split a case.
enum class Asking : uint8_t { Sign, WhetherZero };

/// The same for `gap`, a closed form in `Symbol::elapsed()`, at `time`. Throws `DomainError` where
/// it or a derivative has no value, as at a kink or a vertical tangent.
LeadingDerivative followLieChain(const Expr &gap, const Expr &time, Decider &decider,
                                 Asking asking);

/// How far a chain is followed. A brief one suits a solver, which can do little with long terms.
enum class LieReach : uint8_t { Full, Brief };

/// Is `member`, a derivative of some order, too long for a brief chain to differentiate?
bool isTooLongToFollow(const Expr &member);

/// The chain of a surface at all states at once, which answers with conditions on the state.
class LieChain {
public:
  /// The Lie derivative of an expression, or nothing if the flow does not determine it.
  using Derive = llvm::function_ref<std::optional<Expr>(const Expr &)>;
  /// False only if no state of the flow meets the condition.
  using IsPossible = llvm::function_ref<bool(const Formula &)>;

  /// Each member is simplified where those before it are zero, which gives the smallest conditions.
  /// A root can drain to zero but not rise from it, so for the past it takes the reversed flow.
  static LieChain reduced(const Expr &surface, Derive derive, LieReach reach = LieReach::Full);
  /// Each member is the derivative of the one before. The chain also closes once its members cannot
  /// all be zero except at rest, and it is left open before a member that may have a pole where
  /// they are, or that is past `maxOrder` and not constant there. It is brief.
  static LieChain plain(const Expr &surface, Derive derive, IsPossible isPossible,
                        size_t maxOrder = SIZE_MAX);

  /// The surface, then its derivatives by order, as far as they tell something.
  [[nodiscard]] const std::vector<Expr> &members() const { return members_; }

  /// The surface stands in `relation` to zero on a short open interval after the state, or before
  /// it. Neither holds at a state that is `unsettled`.
  [[nodiscard]] Formula justAfter(Relation relation) const;
  [[nodiscard]] Formula justBefore(Relation relation) const;
  /// The member of this order is the first that is not zero, and it puts the surface on the strict
  /// side `side` just before the state.
  [[nodiscard]] Formula arrivesAtOrder(size_t order, Relation side) const;
  /// The states of which the chain tells nothing.
  [[nodiscard]] Formula unsettled() const;

private:
  explicit LieChain(const Expr &surface) : members_{surface} {}
  [[nodiscard]] Formula blockedAt(size_t order) const;
  [[nodiscard]] Formula vanishesBelow(size_t order) const;
  [[nodiscard]] Formula nearby(Relation relation, bool looksBack) const;

  std::vector<Expr> members_;
  bool isClosed_ = false;
  /// By order, up to one past the last member: where the chain tells nothing if the members before
  /// vanish, as at a pole. Those past its end are false.
  std::vector<Formula> blocked_;
};

} // namespace hydlac::algebra
