#include "verify/query/meeting.h"

#include "algebra/crossing.h"
#include "algebra/interrupt.h"
#include "algebra/motion/zero_free.h"
#include "algebra/regions/domain.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Crossing;
using algebra::Region;
using algebra::Relation;
using algebra::Undecided;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

constexpr size_t maxCrossings = 20'000;
/// Steps to times before which a surface is only known not to be crossed.
constexpr size_t maxInexactSteps = 48;

Formula atTime(const Formula &condition, const Expr &time) {
  return algebra::substituteDefined(condition, [&](Symbol symbol) {
    return symbol == Symbol::elapsed() ? std::optional(time) : std::nullopt;
  });
}

[[noreturn]] void giveUp() {
  throw Undecided(Undecided::Cause::NoClosedForm,
                  "the time at which the query's condition changes has no closed form");
}

/// Steps from one zero of the condition's surfaces to the next, until the condition holds.
class CrossingWalk {
public:
  CrossingWalk(const Formula &condition, const TimeSpan &span, algebra::Branch &branch)
      : condition_(condition), span_(span), branch_(branch) {}

  std::optional<Meeting> run() {
    for (; step_ < maxCrossings; ++step_) {
      algebra::checkInterrupt();
      if (step_ > 0 && holdsNow())
        return Meeting{branch_.region(), now_, true};
      std::vector<Expr> blockers;
      if (holdsJustAfter(condition_, blockers))
        return Meeting{branch_.region(), now_, false};
      if (!advance(blockers) || hasSeenAPeriod()) {
        if (span_.includesEnd && branch_.holds(atTime(condition_, span_.duration.value())))
          return Meeting{branch_.region(), span_.duration, true};
        return std::nullopt;
      }
    }
    giveUp();
  }

private:
  bool holdsNow() {
    return branch_.holds(condition_.mapComparisons([&](const Formula &comparison) {
      return comparison.difference() == crossed_
                 ? Formula::constant(admits(comparison.relation(), 0))
                 : atTime(comparison, now_);
    }));
  }

  /// If it does not, it stays false until one of the surfaces added to `blockers` is zero.
  bool holdsJustAfter(const Formula &formula, std::vector<Expr> &blockers) {
    if (formula.kind() == Formula::Kind::Compare)
      return comparisonHoldsJustAfter(formula, blockers);
    const size_t before = blockers.size();
    const auto partHolds = [&](const Formula &part) { return holdsJustAfter(part, blockers); };
    if (formula.kind() == Formula::Kind::And)
      return llvm::all_of(inOrderOfTrial(formula), partHolds);
    if (!formula.isTrue() && llvm::none_of(formula.parts(), partHolds))
      return false;
    blockers.resize(before);
    return true;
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
      return part.kind() == Formula::Kind::Compare && part.relation() == Relation::Equal ? 1 : 2;
    };
    llvm::stable_sort(parts, [&](const Formula &a, const Formula &b) { return rank(a) < rank(b); });
    return parts;
  }

  bool comparisonHoldsJustAfter(const Formula &comparison, std::vector<Expr> &blockers) {
    const Expr &gap = comparison.difference();
    if (!gap.dependsOn(Symbol::elapsed()))
      return branch_.holds(comparison);
    const auto leading = algebra::motion::leadingDerivative(
        gap == crossed_ ? gap.derivative(Symbol::elapsed()) : gap, now_, branch_);
    if (!leading) {
      if (nextZeroOf(gap).kind != Crossing::Kind::Always)
        giveUp();
      return admits(comparison.relation(), 0);
    }
    const bool above = admits(comparison.relation(), 1);
    const bool holds =
        above == admits(comparison.relation(), -1)
            ? above
            : branch_.holds(Formula::compare(leading->substitute(Symbol::elapsed(), now_),
                                             Relation::Greater)) == above;
    if (!holds) {
      blockers.push_back(gap);
      for (const Formula &edge : algebra::domainConditions(gap))
        if (edge.difference().dependsOn(Symbol::elapsed()))
          blockers.push_back(edge.difference());
    }
    return holds;
  }

  Crossing nextZeroOf(const Expr &gap) {
    return nextZero(gap, now_, branch_,
                    [&](Symbol parameter) { return branch_.region().boundsOf(parameter); });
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
        giveUp();
      if (!limit || branch_.holds(Formula::compare(zero.time, Relation::Less, *limit))) {
        limit = zero.time;
        crossed = isExact ? gap : Expr();
      }
    }
    if (!crossed)
      return false;
    if (crossed->isZero() && ++inexactSteps_ > maxInexactSteps)
      giveUp();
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
  size_t step_ = 0;
  size_t inexactSteps_ = 0;
  std::optional<Expr> period_;
};

/// Passes each question through an arithmetic, if there is one.
class RewritingBranch final : public algebra::Branch {
public:
  RewritingBranch(algebra::Branch &inner, Arithmetic *arithmetic)
      : inner_(inner), arithmetic_(arithmetic) {}
  bool holds(const Formula &question) override { return inner_.holds(rewritten(question)); }
  bool assume(const Formula &condition) override { return inner_.assume(rewritten(condition)); }
  [[nodiscard]] const Region &region() const override { return inner_.region(); }

private:
  Formula rewritten(const Formula &question) {
    return arithmetic_ == nullptr ? question : arithmetic_->rewrite(question, inner_);
  }
  algebra::Branch &inner_;
  Arithmetic *arithmetic_;
};

std::vector<Meeting> byCrossings(const Formula &condition, const TimeSpan &span,
                                 const Region &region, Arithmetic *arithmetic) {
  const bool varies = !span.isInstant && llvm::is_contained(condition.symbols(), Symbol::elapsed());
  std::vector<Meeting> meetings;
  algebra::forEachBranch(region, [&](algebra::Branch &inner) {
    RewritingBranch branch(inner, arithmetic);
    try {
      if (!varies && branch.holds(condition))
        meetings.push_back({branch.region(), Expr(), span.isInstant});
      if (auto meeting = varies ? CrossingWalk(condition, span, branch).run() : std::nullopt)
        meetings.push_back(std::move(*meeting));
    } catch (const algebra::DomainError &) {
      giveUp();
    }
  });
  return meetings;
}

/// Treats the time as one more unknown, and projects it away.
std::vector<Meeting> byProjection(const Formula &condition, const TimeSpan &span,
                                  const Region &region, const std::vector<Symbol> &parameters) {
  const Region times = region.restrictedTo(span.formula()).restrictedTo(condition);
  if (times.isEmpty())
    return {};
  if (!llvm::any_of(times.formula().symbols(),
                    [&](Symbol name) { return llvm::is_contained(parameters, name); })) {
    const algebra::Bound first = times.cells({Symbol::elapsed()}).at(0)[0].lower.value();
    return {{region, first.value, first.closed}};
  }
  std::vector<Formula> cells;
  for (const algebra::Cell &cell : times.cells(parameters))
    cells.push_back(formulaOf(cell));
  return {{region.restrictedTo(Formula::any(std::move(cells))), std::nullopt, false}};
}

} // namespace

TimeSpan TimeSpan::of(const PhaseView &phase) {
  return {phase.isInstant, phase.duration,
          !phase.isInstant && phase.duration && phase.ending == ir::Ending::TimeLimit};
}

Formula TimeSpan::formula() const {
  if (isInstant)
    return Formula::compare(Symbol::elapsed(), Relation::Equal);
  algebra::Range range{Symbol::elapsed(), algebra::Bound{0, false}, std::nullopt};
  if (duration)
    range.upper = {*duration, includesEnd};
  return formulaOf(range);
}

std::vector<Meeting> firstMeetings(const Formula &condition, const TimeSpan &span,
                                   const Region &region, const std::vector<Symbol> &parameters,
                                   Arithmetic *arithmetic) {
  if (condition.isFalse())
    return {};
  try {
    return byCrossings(algebra::guarded(condition), span, region, arithmetic);
  } catch (const Undecided &failure) {
    std::vector<Meeting> meetings;
    if (failure.stopsRun() || arithmetic != nullptr ||
        !algebra::succeeds([&] { meetings = byProjection(condition, span, region, parameters); }))
      throw;
    return meetings;
  }
}

Region unionOf(const std::vector<Meeting> &meetings) {
  Region all = Region::nothing();
  for (const Meeting &meeting : meetings)
    all = all.unitedWith(meeting.region);
  return all;
}

Expr timeOfMeeting(const Formula &condition, const TimeSpan &span, const Meeting &meeting,
                   const Expr &start) {
  const Expr &onset = meeting.elapsed.value();
  if (meeting.isAttained)
    return onset;
  for (algebra::Rational width = 2;; width /= 2) {
    algebra::checkInterrupt();
    const Formula soon = Formula::compare(Symbol::time(), Relation::Greater, start + onset) &&
                         Formula::compare(Symbol::time(), Relation::Less, start + onset + width);
    const Expr time = Region().restrictedTo(soon).sample({Symbol::time()}).value()[0].second;
    if (algebra::holdsAt(span.formula() && condition, {{Symbol::elapsed(), time - start}}))
      return time - start;
  }
}

} // namespace hydlac::verify
