#include "algebra/ode/lie_chain.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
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

/// Nothing for a step of a moving value, too.
std::optional<Expr> rateIfSmooth(const Expr &value, LieChain::Derive derive) {
  std::optional<Expr> rate;
  succeeds([&] { rate = derive(value); });
  return rate;
}

/// Where `radical`, a root of a multiple of `member`, drives that member toward zero, as a drain
/// does. It cannot take the member off zero then, although it is not Lipschitz.
Formula restores(const Expr &rate, Atom radical, const Expr &member) {
  const Expr &radicand = radical.argument();
  const std::optional<Expr> weight = radicand.hasDenominator() || member.hasDenominator()
                                         ? std::nullopt
                                         : divideExactly(radicand, member);
  std::vector<Formula> parts;
  for (const auto &[exponent, coefficient] : rate.powersOf(radical)) {
    if (!weight || llvm::is_contained(varyingAtoms(coefficient), radical))
      return Formula::constant(false);
    if (!exponent.isZero())
      parts.push_back(Formula::compare(coefficient * *weight, Relation::Less));
  }
  return Formula::all(std::move(parts));
}

/// Where `rate` may stray from its value on `zeros` by more than a multiple of them, so that the
/// flow may leave them although that value is zero. A kink does no such thing.
Formula roughPlaces(Expr rate, const Expr &member, const ZeroSet &zeros) {
  bool hasKinks = false;
  const auto isKink = [](const Break &at) { return !at.isStep(); };
  for (std::vector<Break> breaks; llvm::any_of(breaks = breaksOf(rate), isKink); hasKinks = true) {
    const Break &kink = *llvm::find_if(breaks, isKink);
    try {
      rate = kink.replaceIn(rate, kink.inside);
    } catch (const DomainError &) {
      return {};
    }
  }
  std::vector<Formula> places;
  for (const Atom atom : varyingAtoms(rate)) {
    const bool isRoot = atom.kind() == Atom::Kind::Base;
    if ((!isRoot && atom.kind() != Atom::Kind::ArcSin && atom.kind() != Atom::Kind::Power) ||
        zeros.restrict(atom.argument()) == atom.argument())
      continue;
    const Expr &inside = atom.argument();
    if (atom.kind() == Atom::Kind::ArcSin)
      places.push_back(Formula::compare(inside * inside, Relation::Equal, 1));
    else if (!isEvidentlyNonzero(inside))
      places.push_back(Formula::compare(inside, Relation::Equal) &&
                       (hasKinks || !isRoot ? Formula() : !restores(rate, atom, member)));
  }
  return Formula::any(std::move(places));
}

/// For a number times one radical, the same with the radicand, which has that sign and is smoother.
std::optional<Expr> withoutRadical(const Expr &value) {
  const std::vector<Product> terms = value.terms();
  if (terms.size() != 1 || value.hasDenominator() || terms[0].powers.size() != 1 ||
      terms[0].powers[0].atom.kind() != Atom::Kind::Base || value.isConstant())
    return std::nullopt;
  return terms[0].coefficient * terms[0].powers[0].atom.argument();
}

/// A brief chain may end with a member that it does not differentiate, unless that is far too long.
bool isTooLongToKeep(const Expr &member) {
  return isTooLongToFollow(member) && member.termCount() > 2 * budgets::briefLieTerms;
}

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

std::optional<std::vector<Symbol>> steeringOf(const Expr &value, RateOf rateOf) {
  std::vector<Symbol> steering;
  const auto add = [&](const Expr &term) {
    for (const Symbol symbol : term.symbols())
      if (symbol.kind() != Symbol::Kind::Time && symbol.kind() != Symbol::Kind::Parameter &&
          !llvm::is_contained(steering, symbol))
        steering.push_back(symbol);
  };
  add(value);
  for (size_t next = 0; next < steering.size(); ++next) {
    const std::optional<Expr> rate = rateOf(steering[next]);
    if (!rate)
      return std::nullopt;
    add(*rate);
  }
  return steering;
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

bool isTooLongToFollow(const Expr &member) {
  return member.termCount() > budgets::briefLieTerms && !isLinear(member);
}

LieChain LieChain::reduced(const Expr &surface, Derive derive, LieReach reach) {
  LieChain chain(surface);
  const auto block = [&](size_t order, const Formula &places) {
    if (places.isFalse())
      return;
    chain.blocked_.resize(std::max(chain.blocked_.size(), order + 1), Formula::constant(false));
    chain.blocked_[order] = chain.blocked_[order] || places;
  };
  const auto moves = [&](const Expr &inside) { return rateIfSmooth(inside, derive) != Expr(); };
  if (!isPolynomial(surface))
    block(0, leapsOf(surface, moves));
  ZeroSet zeros;
  size_t nonlinear = 0;
  while (!chain.members_.back().isConstant()) {
    const Expr last = chain.members_.back();
    const size_t order = chain.members_.size();
    if (reach == LieReach::Brief && order > 1 && isTooLongToFollow(last))
      return chain;
    const std::optional<Expr> rate = rateIfSmooth(last, derive);
    if (!rate)
      return chain;
    if (!rate->isConstant() && !zeros.add(last))
      ++nonlinear;
    std::optional<Expr> next = rate->isConstant() ? rate : zeros.restrict(*rate);
    if (!next)
      return chain;
    if (!next->isConstant() && zeros.generates(*next))
      next = Expr();
    if (!isPolynomial(*rate)) {
      block(order, leapsOf(*rate, moves));
      if (!next->isConstant() || next->isZero())
        block(next->isZero() ? order : order + 1, roughPlaces(*rate, last, zeros));
    }
    if (next->isZero())
      break;
    if (!next->isConstant() &&
        (nonlinear > budgets::maxNonlinearLieMembers || hasOutgrown(*next, surface)))
      return chain;
    if (reach == LieReach::Brief && order > 1 && isTooLongToKeep(*next))
      return chain;
    // A radicand is no multiple of the members before it, so its chain starts afresh.
    if (std::optional<Expr> radicand = withoutRadical(*next)) {
      next = std::move(radicand);
      zeros = {};
      ++nonlinear;
    }
    chain.members_.push_back(*next);
  }
  chain.isClosed_ = true;
  return chain;
}

LieChain LieChain::plain(const Expr &surface, Derive derive, IsPossible isPossible,
                         size_t maxOrder) {
  LieChain chain(surface);
  const auto allVanish = [&] { return chain.vanishesBelow(chain.members_.size()); };
  ZeroSet zeros;
  size_t nonlinear = 0;
  // The last member, simplified where those before it are zero.
  Expr last = surface;
  while (!last.isConstant() && isPossible(allVanish())) {
    if (chain.members_.size() > 1 && isTooLongToFollow(chain.members_.back()))
      return chain;
    const std::optional<Expr> rate = derive(chain.members_.back());
    if (!rate ||
        (rate->hasDenominator() &&
         isPossible(allVanish() && Formula::compare(rate->denominator(), Relation::Equal))))
      return chain;
    if (!rate->isConstant() && !zeros.add(last))
      ++nonlinear;
    const std::optional<Expr> next = rate->isConstant() ? rate : zeros.reduce(*rate);
    if (!next)
      return chain;
    if (next->isZero() ||
        (!next->isConstant() &&
         (zeros.generates(*next) || !isPossible(allVanish() && mayMove(surface, derive)))))
      break;
    if (!next->isConstant() &&
        (chain.members_.size() > maxOrder || nonlinear > budgets::maxNonlinearLieMembers ||
         hasOutgrown(*rate, surface)))
      return chain;
    chain.members_.push_back(*rate);
    last = *next;
  }
  chain.isClosed_ = true;
  return chain;
}

Formula LieChain::blockedAt(size_t order) const {
  return order < blocked_.size() ? blocked_[order] : Formula::constant(false);
}

Formula LieChain::vanishesBelow(size_t order) const {
  std::vector<Formula> zeros;
  zeros.reserve(order);
  for (size_t lower = 0; lower < order; ++lower)
    zeros.push_back(Formula::compare(members_[lower], Relation::Equal));
  return Formula::all(std::move(zeros));
}

Formula LieChain::nearby(Relation relation, bool looksBack) const {
  HYDLAC_ASSERT(!looksBack || blocked_.empty(), "the past of a rough flow needs its own chain");
  const SignSet sides = admittedBy(relation) & ~SignSet::Zero;
  Formula holds =
      isClosed_ && admits(relation, 0) ? !blockedAt(members_.size()) : Formula::constant(false);
  for (size_t order = members_.size(); order-- > 0;) {
    holds = Formula::compare(members_[order], Relation::Equal) && holds;
    if (sides != SignSet::None) {
      const Relation side = looksBack ? backward(admitting(sides), order) : admitting(sides);
      holds = Formula::compare(members_[order], side) || holds;
    }
    if (order < blocked_.size())
      holds = !blocked_[order] && holds;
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
  if (isClosed_ && blocked_.empty())
    return Formula::constant(false);
  Formula open = isClosed_ ? blockedAt(members_.size()) : Formula();
  for (size_t order = members_.size(); order-- > 0;)
    open = blockedAt(order) || (Formula::compare(members_[order], Relation::Equal) && open);
  return open;
}

} // namespace hydlac::algebra
