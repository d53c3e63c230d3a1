#include "algebra/ode/lie_chain.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/solve/elimination.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::algebra {
namespace {

/// Derivatives along a nonlinear flow grow fast. One has outgrown the chain when it is past its
/// budget, and past this multiple of the surface's.
constexpr size_t maxDerivativeGrowth = 4;

bool hasOutgrown(const Expr &derivative, const Expr &surface) {
  const size_t size = derivative.size();
  return size > budgets::lieDerivativeSize && size > maxDerivativeGrowth * surface.size();
}

/// Holds wherever `surface`, or something that steers it, may leave its value. A polynomial flow
/// has one solution from each state, so it never leaves a point at which all those rates are zero.
Formula mayMove(const Expr &surface, LieChain::Derive derive) {
  std::vector<Formula> moves;
  std::vector<Symbol> steering = surface.symbols();
  for (size_t next = 0; next < steering.size(); ++next) {
    const std::optional<Expr> rate = derive(steering[next]);
    if (!rate || rate->hasDenominator() || !isPolynomial(*rate))
      return {};
    moves.push_back(Formula::compare(*rate, Relation::NotEqual));
    for (const Symbol symbol : rate->symbols())
      if (!llvm::is_contained(steering, symbol))
        steering.push_back(symbol);
  }
  return Formula::any(std::move(moves));
}

/// Is `derivative` one of `zeros` times a factor that is bounded near the oracle's state?
bool isMultiple(const Expr &derivative, std::span<const Expr> zeros, LieOracle &oracle) {
  const auto divides = [&](const Expr &zero) {
    return !zero.isZero() && divideExactly(derivative.numerator(), zero.numerator()).has_value();
  };
  return llvm::any_of(zeros, divides) &&
         (!derivative.hasDenominator() || oracle.isNonzero(derivative.denominator()));
}

class ClosedFormOracle final : public LieOracle {
public:
  ClosedFormOracle(const Expr &time, Decider &decider, Asking asking)
      : time_(time), decider_(decider), asking_(asking) {}

  std::optional<Expr> rateOf(const Expr &derivative) override {
    return derivative.derivative(Symbol::elapsed());
  }

  SignSet signsOf(const Expr &derivative) override {
    const Expr value = derivative.substitute(Symbol::elapsed(), time_);
    if (asking_ == Asking::Sign)
      return signSetOf(decider_.signOf(value));
    return ask(decider_, value, Relation::NotEqual) ? ~SignSet::Zero : SignSet::Zero;
  }

  bool isNonzero(const Expr &denominator) override {
    return ask(decider_, denominator.substitute(Symbol::elapsed(), time_), Relation::NotEqual);
  }

private:
  const Expr &time_;
  Decider &decider_;
  Asking asking_;
};

/// Seen backward in time, a derivative of odd order has the opposite sign.
Relation backward(Relation relation, size_t order) {
  return order % 2 == 0 ? relation : mirrored(relation);
}

} // namespace

std::optional<Expr> lieDerivative(const Expr &value, RateOf rateOf) {
  bool isKnown = true;
  Expr rate = value.derivative([&](Symbol symbol) -> Expr {
    if (symbol.kind() == Symbol::Kind::Time || symbol.kind() == Symbol::Kind::Parameter)
      return symbol.kind() == Symbol::Kind::Time ? 1 : 0;
    const std::optional<Expr> own = rateOf(symbol);
    isKnown = isKnown && own.has_value();
    return own.value_or(0);
  });
  return isKnown ? std::optional(std::move(rate)) : std::nullopt;
}

LeadingDerivative followLieChain(const Expr &surface, LieOracle &oracle,
                                 std::span<const Expr> conserved) {
  llvm::SmallVector<Expr, 4> zeros;
  // The signs that the first of the derivatives so far that is not zero may have.
  SignSet leading = SignSet::Zero;
  std::optional<Expr> derivative = surface;
  for (size_t order = 0; derivative; ++order) {
    const SignSet signs = oracle.signsOf(*derivative);
    leading = leading | signs;
    if (!isWithin(SignSet::Zero, signs))
      return {leading & ~SignSet::Zero, std::move(*derivative), order, zeros.size()};
    if (leading == SignSet::Zero) {
      if (derivative->isZero() || isMultiple(*derivative, conserved, oracle) ||
          isMultiple(*derivative, {zeros.data(), zeros.size()}, oracle))
        return {.signs = SignSet::Zero, .zeros = zeros.size()};
      zeros.push_back(*derivative);
    }
    if (leading == SignSet::Any || order == budgets::lieOrder || hasOutgrown(*derivative, surface))
      break;
    derivative = oracle.rateOf(*derivative);
  }
  return {.zeros = zeros.size()};
}

LeadingDerivative followLieChain(const Expr &gap, const Expr &time, Decider &decider,
                                 Asking asking) {
  ClosedFormOracle oracle(time, decider, asking);
  return followLieChain(gap, oracle);
}

LieChain LieChain::reduced(const Expr &surface, Derive derive) { return {surface, derive, {}}; }

LieChain LieChain::plain(const Expr &surface, Derive derive, IsPossible isPossible) {
  return {surface, derive, isPossible};
}

LieChain::LieChain(const Expr &surface, Derive derive, IsPossible isPossible) : members_{surface} {
  ZeroSet zeros;
  size_t nonlinear = 0;
  // The last member, simplified where those before it are zero.
  Expr last = surface;
  while (!last.isConstant() && (!isPossible || isPossible(vanishesBelow(members_.size())))) {
    const std::optional<Expr> rate = derive(members_.back());
    if (!rate || (isPossible && rate->hasDenominator() &&
                  isPossible(vanishesBelow(members_.size()) &&
                             Formula::compare(rate->denominator(), Relation::Equal))))
      return;
    if (!rate->isConstant() && !zeros.add(last))
      ++nonlinear;
    const std::optional<Expr> next = rate->isConstant() ? rate : zeros.reduce(*rate);
    if (!next)
      return;
    if (next->isZero()) {
      if (!isPossible && rate->hasDenominator() && !isEvidentlyNonzero(rate->denominator()))
        poles_ = Formula::compare(rate->denominator(), Relation::Equal);
      break;
    }
    if (isPossible && !next->isConstant() &&
        !isPossible(vanishesBelow(members_.size()) && mayMove(surface, derive)))
      break;
    const Expr &member = isPossible ? *rate : *next;
    if (!next->isConstant() &&
        (nonlinear > budgets::maxNonlinearLieMembers || hasOutgrown(member, surface)))
      return;
    members_.push_back(member);
    last = *next;
  }
  isClosed_ = true;
}

Formula LieChain::vanishesBelow(size_t order) const {
  std::vector<Formula> zeros;
  zeros.reserve(order);
  for (size_t lower = 0; lower < order; ++lower)
    zeros.push_back(Formula::compare(members_[lower], Relation::Equal));
  return Formula::all(std::move(zeros));
}

Formula LieChain::nearby(Relation relation, bool looksBack) const {
  const SignSet sides = admittedBy(relation) & ~SignSet::Zero;
  Formula holds = isClosed_ && admits(relation, 0) ? !poles_ : Formula::constant(false);
  for (size_t order = members_.size(); order-- > 0;) {
    holds = Formula::compare(members_[order], Relation::Equal) && holds;
    if (sides != SignSet::None) {
      const Relation side = looksBack ? backward(admitting(sides), order) : admitting(sides);
      holds = Formula::compare(members_[order], side) || holds;
    }
  }
  return holds;
}

Formula LieChain::justAfter(Relation relation) const { return nearby(relation, false); }

Formula LieChain::justBefore(Relation relation) const { return nearby(relation, true); }

Formula LieChain::arrivesAtOrder(size_t order, Relation side) const {
  if (order >= members_.size())
    return Formula::constant(false);
  return vanishesBelow(order) && Formula::compare(members_[order], backward(side, order));
}

Formula LieChain::unsettled() const {
  if (isClosed_ && poles_.isFalse())
    return poles_;
  const Formula flat = vanishesBelow(members_.size());
  return isClosed_ ? flat && poles_ : flat;
}

} // namespace hydlac::algebra
