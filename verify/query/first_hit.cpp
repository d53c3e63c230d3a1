#include "verify/query/first_hit.h"

#include "algebra/logic/domain.h"
#include "algebra/stop.h"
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
