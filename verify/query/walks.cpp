#include "verify/query/walks.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/ode/crossing.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "semantics/local_truth.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::verify {
namespace {

using algebra::Crossing;
using algebra::Relation;
using algebra::Truth;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

Formula atTime(const Formula &condition, const Expr &time) {
  return algebra::substituteDefined(condition, [&](Symbol symbol) {
    return symbol == Symbol::elapsed() ? std::optional(time) : std::nullopt;
  });
}

/// The innermost term of `gap` that leaps as time passes.
std::optional<algebra::Break> firstStepOf(const Expr &gap) {
  if (algebra::isPolynomial(gap))
    return std::nullopt;
  for (algebra::Break &at : algebra::breaksOf(gap))
    if (at.isStep() && at.inside.dependsOn(Symbol::elapsed()))
      return std::move(at);
  return std::nullopt;
}

/// Steps from one zero of the condition's surfaces to the next, until the condition holds.
class CrossingWalk {
public:
  CrossingWalk(const Formula &condition, const TimeSpan &span, algebra::Branch &branch)
      : condition_(condition), span_(span), branch_(branch) {}

  std::optional<FirstHit> run() {
    for (; step_ < budgets::crossingsWalked; ++step_) {
      algebra::checkInterrupt();
      if (step_ > 0 && holdsNow())
        return FirstHit{branch_.region(), now_, true};
      std::vector<Expr> blockers;
      if (!isBlocked(condition_, blockers))
        return FirstHit{branch_.region(), now_, false};
      if (!advance(blockers) || hasSeenAPeriod()) {
        if (span_.includesEnd && branch_.holds(atTime(condition_, span_.duration.value())))
          return FirstHit{branch_.region(), span_.duration, true};
        return std::nullopt;
      }
    }
    throwNoClosedForm();
  }

private:
  bool holdsNow() {
    return branch_.holds(condition_.mapComparisons([&](const Formula &comparison) {
      return comparison.difference() == crossed_
                 ? Formula::constant(admits(comparison.relation(), 0))
                 : atTime(comparison, now_);
    }));
  }

  /// Is `formula` false just after now? Then it stays so until one of the surfaces added to
  /// `blockers` is zero.
  bool isBlocked(const Formula &formula, std::vector<Expr> &blockers) {
    if (formula.kind() == Formula::Kind::Compare)
      return isComparisonBlocked(formula, blockers);
    const size_t before = blockers.size();
    const auto isPartBlocked = [&](const Formula &part) { return isBlocked(part, blockers); };
    if (formula.kind() == Formula::Kind::And)
      return llvm::any_of(inOrderOfTrial(formula), isPartBlocked);
    if (!formula.isTrue() && llvm::all_of(formula.parts(), isPartBlocked))
      return true;
    blockers.resize(before);
    return false;
  }

  /// One false part blocks a conjunction. What never changes blocks for good, and an equation is
  /// false the longest; where that has not ended the walk soon, the parts take turns.
  [[nodiscard]] std::vector<Formula> inOrderOfTrial(const Formula &conjunction) const {
    constexpr size_t patience = 4;
    std::vector<Formula> parts = conjunction.parts();
    // Domain conditions stand before the comparisons that need them.
    if (llvm::any_of(parts, [](const Formula &part) { return algebra::guarded(part) != part; }))
      return parts;
    if (step_ >= patience) {
      std::rotate(parts.begin(), parts.begin() + static_cast<ptrdiff_t>(step_ % parts.size()),
                  parts.end());
      return parts;
    }
    const auto rank = [](const Formula &part) {
      if (!llvm::is_contained(part.symbols(), Symbol::elapsed()))
        return 0;
      return part.isEquation() ? 1 : 2;
    };
    llvm::stable_sort(parts, [&](const Formula &a, const Formula &b) { return rank(a) < rank(b); });
    return parts;
  }

  bool isComparisonBlocked(const Formula &comparison, std::vector<Expr> &blockers) {
    const Expr &gap = comparison.difference();
    if (!gap.dependsOn(Symbol::elapsed()))
      return !branch_.holds(comparison);
    if (const std::optional<algebra::Break> step = firstStepOf(gap))
      return isBlockedOnStep(comparison, *step, blockers);
    const Truth truth = truthJustAfterNow(comparison);
    if (truth == Truth::Unknown) {
      if (nextZeroOf(gap).kind != Crossing::Kind::Always)
        throwNoClosedForm();
      return !admits(comparison.relation(), 0);
    }
    if (truth == Truth::False) {
      blockers.push_back(gap);
      for (const Formula &condition : algebra::domainConditions(gap))
        condition.forEachComparison([&](const Formula &edge) {
          if (edge.difference().dependsOn(Symbol::elapsed()))
            blockers.push_back(edge.difference());
        });
    }
    return truth == Truth::False;
  }

  /// Reads `comparison` with the integer part that `step` has just after now, for as long as it
  /// keeps it.
  bool isBlockedOnStep(const Formula &comparison, const algebra::Break &step,
                       std::vector<Expr> &blockers) {
    std::vector<Expr> borders;
    const auto staysOff = [&](Relation side, const algebra::Rational &level) {
      return isBlocked(algebra::byCases(Formula::compare(step.inside, side, level)), borders);
    };
    const std::optional<algebra::Bounds> range =
        fewStepsOver(step.inside.substitute(Symbol::elapsed(), now_), branch_.region());
    if (!range || step.kind != algebra::Break::Kind::Floor)
      throwNoClosedForm();
    algebra::Rational whole = range->lower.floor() - 1;
    while (whole <= range->upper && !staysOff(Relation::GreaterEqual, whole + 1))
      whole += 1;
    if (whole > range->upper || !staysOff(Relation::Less, whole))
      throwNoClosedForm();
    const Expr piece = step.replaceIn(comparison.difference(), whole);
    if (!isBlocked(algebra::byCases(Formula::compare(piece, comparison.relation())), blockers))
      return false;
    llvm::append_range(blockers, borders);
    return true;
  }

  /// Unknown at a kink or a vertical tangent.
  Truth truthJustAfterNow(const Formula &comparison) {
    // The surface that is known to be zero goes the way of its slope.
    const Formula question =
        comparison.difference() == crossed_
            ? Formula::compare(crossed_.derivative(Symbol::elapsed()), comparison.relation())
            : comparison;
    try {
      return semantics::truthJustAfter(question, now_, branch_, algebra::Asking::WhetherZero);
    } catch (const algebra::DomainError &) {
      return Truth::Unknown;
    }
  }

  Crossing zeroAfter(const Expr &gap, const Expr &time) {
    return nextZero(gap, time, branch_,
                    [&](Symbol parameter) { return branch_.region().boundsOf(parameter); });
  }

  /// A wave's zero is written from the time at which the search starts. So that angles over
  /// parameters do not nest, each surface is then followed from its own zeros.
  Crossing nextZeroOf(const Expr &gap) {
    if (now_.isConstant() || gap == crossed_ || gap.coefficientsIn(Symbol::elapsed()) ||
        !algebra::domainConditions(gap).empty())
      return zeroAfter(gap, now_);
    for (Expr &passed = passedZeros_[gap];;) {
      algebra::checkInterrupt();
      Crossing zero = zeroAfter(gap, passed);
      if (zero.kind != Crossing::Kind::At)
        return zero.kind == Crossing::Kind::NotBefore ? zeroAfter(gap, now_) : zero;
      if (branch_.holds(Formula::compare(zero.time, Relation::Greater, now_)))
        return zero;
      passed = zero.time;
    }
  }

  /// Moves to the first zero of `blockers` inside the span; false if there is none.
  bool advance(const std::vector<Expr> &blockers) {
    std::optional<Expr> limit = span_.duration;
    std::optional<Expr> crossed;
    for (const Expr &gap : blockers) {
      const Crossing zero = nextZeroOf(gap);
      const bool isExact = zero.kind == Crossing::Kind::At;
      if (!isExact && zero.kind != Crossing::Kind::NotBefore)
        continue;
      if (!isExact && zero.time == now_)
        throwNoClosedForm();
      if (!limit || branch_.holds(Formula::compare(zero.time, Relation::Less, *limit))) {
        limit = zero.time;
        crossed = isExact ? gap : Expr();
      }
    }
    if (!crossed)
      return false;
    if (crossed->isZero() && ++inexactSteps_ > budgets::inexactStepsWalked)
      throwNoClosedForm();
    now_ = limit.value();
    crossed_ = *crossed;
    return true;
  }

  bool hasSeenAPeriod() {
    constexpr size_t firstLook = 2;
    if (step_ == firstLook)
      period_ = commonPeriod();
    return period_ && branch_.holds(Formula::compare(now_, Relation::Greater, *period_));
  }

  [[nodiscard]] std::optional<Expr> commonPeriod() const {
    // Distinct weights keep the surfaces from cancelling each other.
    Expr all;
    const Expr weight = Symbol::auxiliary("$weight");
    condition_.forEachComparison(
        [&](const Formula &comparison) { all = all * weight + comparison.difference(); });
    return algebra::periodOf(all);
  }

  const Formula &condition_;
  const TimeSpan &span_;
  algebra::Branch &branch_;
  Expr now_;
  /// The surface that is known to be zero now.
  Expr crossed_;
  std::unordered_map<Expr, Expr> passedZeros_;
  size_t step_ = 0;
  size_t inexactSteps_ = 0;
  std::optional<Expr> period_;
};

/// That a value which runs monotonically from `first` to `last`, without taking the former, meets
/// `relation`.
Formula passes(Relation relation, const Expr &first, const Expr &last, bool takesLast) {
  const auto either = [&](Relation side) {
    return Formula::compare(first, side) || Formula::compare(last, side);
  };
  std::vector<Formula> ways;
  if (admits(relation, 1))
    ways.push_back(either(Relation::Greater));
  if (admits(relation, -1))
    ways.push_back(either(Relation::Less));
  if (relation == Relation::Equal)
    ways.push_back(either(Relation::Greater) && either(Relation::Less));
  if (admits(relation, 0) && takesLast)
    ways.push_back(Formula::compare(last, Relation::Equal));
  return Formula::any(std::move(ways));
}

bool isMetBetweenTurns(const Formula &comparison, const TimeSpan &span, algebra::Branch &branch) {
  const Symbol elapsed = Symbol::elapsed();
  const Expr &gap = comparison.difference();
  const Expr slope = gap.derivative(elapsed);
  Expr now;
  for (size_t step = 0;
       step < (span.duration ? budgets::crossingsWalked : budgets::endlessTurnsWalked); ++step) {
    algebra::checkInterrupt();
    const Crossing turn = nextZero(slope, now, branch);
    if (turn.kind == Crossing::Kind::Always)
      return branch.holds(atTime(comparison, now));
    const bool isInside =
        turn.kind != Crossing::Kind::Never &&
        (!span.duration ||
         branch.holds(Formula::compare(turn.time, Relation::Less, *span.duration)));
    if (isInside ? turn.kind == Crossing::Kind::NotBefore : !span.duration)
      break;
    const Expr next = isInside ? turn.time : *span.duration;
    const bool isMet =
        branch.holds(passes(comparison.relation(), gap.substitute(elapsed, now),
                            gap.substitute(elapsed, next), isInside || span.includesEnd));
    if (isMet || !isInside)
      return isMet;
    now = next;
  }
  throwNoClosedForm();
}

} // namespace

void throwNoClosedForm() {
  throw algebra::Undecided(algebra::Undecided::Cause::NoClosedForm,
                           "the time at which the query's condition changes has no closed form");
}

std::optional<FirstHit> walkCrossings(const Formula &condition, const TimeSpan &span,
                                      algebra::Branch &branch) {
  return CrossingWalk(condition, span, branch).run();
}

std::optional<FirstHit> walkTurns(const Formula &condition, const TimeSpan &span,
                                  algebra::Branch &branch) {
  const Formula moving = condition.mapComparisons([&](const Formula &comparison) {
    return comparison.difference().dependsOn(Symbol::elapsed())
               ? comparison
               : Formula::constant(branch.holds(comparison));
  });
  const bool isChoice = moving.kind() == Formula::Kind::Or || moving.isFalse();
  for (const Formula &part : isChoice ? moving.parts() : std::vector{moving}) {
    if (part.kind() == Formula::Kind::And || firstStepOf(part.difference()))
      throwNoClosedForm();
    if (part.isTrue() || isMetBetweenTurns(part, span, branch))
      return FirstHit{branch.region(), std::nullopt, false};
  }
  return std::nullopt;
}

} // namespace hydlac::verify
