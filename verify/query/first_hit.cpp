#include "verify/query/first_hit.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/query/walks.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::Region;
using algebra::Relation;
using algebra::Undecided;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

/// Makes each `floor` of parameters a case, since no region can be written with one, or passes the
/// question through an arithmetic, if there is one.
class RewritingBranch final : public algebra::Branch {
public:
  RewritingBranch(algebra::Branch &inner, Arithmetic *arithmetic)
      : inner_(inner), arithmetic_(arithmetic) {}
  bool holds(const Formula &question) override { return inner_.holds(rewritten(question)); }
  bool assume(const Formula &condition) override { return inner_.assume(rewritten(condition)); }
  [[nodiscard]] const Region &region() const override { return inner_.region(); }

private:
  Formula rewritten(const Formula &question) {
    if (arithmetic_ != nullptr)
      return arithmetic_->rewrite(question, inner_);
    return question.mapComparisons(
        [&](const Formula &comparison) { return withoutFloors(comparison); });
  }

  Formula withoutFloors(const Formula &comparison) {
    const Expr &gap = comparison.difference();
    if (algebra::isPolynomial(gap))
      return comparison;
    for (const algebra::Break &at : algebra::breaksOf(gap)) {
      const auto range =
          at.kind == algebra::Break::Kind::Floor ? fewStepsOver(at.inside, region()) : std::nullopt;
      if (!range)
        continue;
      algebra::Rational whole = range->lower.floor();
      while (whole + 1 <= range->upper &&
             inner_.holds(Formula::compare(at.inside, Relation::GreaterEqual, whole + 1)))
        whole += 1;
      try {
        return rewritten(Formula::compare(at.replaceIn(gap, whole), comparison.relation()));
      } catch (const algebra::DomainError &) {
        return Formula::constant(false);
      }
    }
    return comparison;
  }

  algebra::Branch &inner_;
  Arithmetic *arithmetic_;
};

using Walk = std::optional<FirstHit> (*)(const Formula &, const TimeSpan &, algebra::Branch &);

std::optional<FirstHit> standStill(const Formula &condition, const TimeSpan &span,
                                   algebra::Branch &branch) {
  if (!branch.holds(condition))
    return std::nullopt;
  return FirstHit{branch.region(), Expr(), span.isInstant};
}

std::vector<FirstHit> byWalking(Walk walk, const Formula &condition, const TimeSpan &span,
                                const Region &region, Arithmetic *arithmetic) {
  std::vector<FirstHit> hits;
  algebra::forEachBranch(region, [&](algebra::Branch &inner) {
    RewritingBranch branch(inner, arithmetic);
    try {
      if (auto hit = walk(condition, span, branch))
        hits.push_back(std::move(*hit));
    } catch (const algebra::DomainError &) {
      throwNoClosedForm();
    }
  });
  return hits;
}

/// Whether the times of some crossings would be Root atoms over parameters, which are hard to
/// compare.
bool crossesAtRoots(const Formula &condition) {
  bool isPolynomial = true;
  bool isHigh = false;
  condition.forEachComparison([&](const Formula &comparison) {
    const auto polynomial = comparison.difference().coefficientsIn(Symbol::elapsed());
    isPolynomial = isPolynomial && polynomial;
    isHigh = isHigh || (polynomial && polynomial->size() > 3 && comparison.symbols().size() > 1);
  });
  return isPolynomial && isHigh;
}

/// `guarded(condition)`, with smooth cases for each comparison that may meet a kink, a step, a pole
/// or the border of its domain as time passes.
Formula inSmoothCases(const Formula &condition) {
  const auto moves = [](const auto &term) { return term.dependsOn(Symbol::elapsed()); };
  return condition.mapComparisons([&](const Formula &comparison) {
    const Expr &gap = comparison.difference();
    const bool mayBreak =
        !algebra::isPolynomial(gap) &&
        (llvm::any_of(algebra::domainConditions(gap), moves) ||
         llvm::any_of(algebra::breaksOf(gap), [&](const auto &at) { return moves(at.inside); }));
    return mayBreak ? algebra::byCases(comparison) : algebra::guarded(comparison);
  });
}

/// Treats the time as one more unknown, and projects it away.
std::vector<FirstHit> byProjection(const Formula &condition, const TimeSpan &span,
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

TimeSpan TimeSpan::of(const ExactPhase &phase) {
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

std::vector<FirstHit> firstHits(const Formula &condition, const TimeSpan &span,
                                const Region &region, const std::vector<Symbol> &parameters,
                                Arithmetic *arithmetic) {
  if (condition.isFalse())
    return {};
  if (span.isInstant || !llvm::is_contained(condition.symbols(), Symbol::elapsed()))
    return byWalking(standStill, condition, span, region, arithmetic);
  std::vector<FirstHit> hits;
  const auto bySolver = [&] { hits = byProjection(condition, span, region, parameters); };
  const bool projectsFirst = arithmetic == nullptr && crossesAtRoots(condition);
  if (projectsFirst && algebra::succeeds(bySolver))
    return hits;
  const Formula exact = algebra::guarded(condition);
  // Squaring a root away can lose a closed form, so the condition is also tried as it stands.
  const Formula cases = inSmoothCases(condition);
  const auto byCases = [&] { hits = byWalking(walkCrossings, cases, span, region, arithmetic); };
  if (cases != exact && algebra::succeeds(byCases))
    return hits;
  try {
    return byWalking(walkCrossings, exact, span, region, arithmetic);
  } catch (const Undecided &) {
    const auto byTurns = [&] { hits = byWalking(walkTurns, exact, span, region, arithmetic); };
    const bool mayProject = arithmetic == nullptr && !projectsFirst;
    if (!(algebra::succeeds(byTurns) || (mayProject && algebra::succeeds(bySolver))))
      throw;
    return hits;
  }
}

std::optional<algebra::Bounds> boundsOver(const Expr &value, const Region &region) {
  constexpr long bits = 64;
  const auto boxOf = [&](Symbol parameter) { return region.boundsOf(parameter); };
  if (!llvm::all_of(value.symbols(), boxOf))
    return std::nullopt;
  return algebra::encloseOver(
      value, [&](Symbol parameter) { return boxOf(parameter).value(); }, bits);
}

std::optional<algebra::Bounds> fewStepsOver(const Expr &inside, const Region &region) {
  std::optional<algebra::Bounds> range = boundsOver(inside, region);
  if (range && range->upper - range->lower > static_cast<long>(budgets::casesOfAFloor.value()))
    return std::nullopt;
  return range;
}

Region unionOf(const std::vector<FirstHit> &hits) {
  Region all = Region::nothing();
  for (const FirstHit &hit : hits)
    all = all.unitedWith(hit.region);
  return all;
}

Expr timeOfHit(const Formula &condition, const TimeSpan &span, const FirstHit &hit,
               const Expr &start) {
  const Expr &onset = hit.elapsed.value();
  if (hit.isAttained)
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
