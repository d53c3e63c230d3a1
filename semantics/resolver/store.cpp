#include "semantics/resolver/store.h"

#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/local_truth.h"
#include "semantics/resolver/projection.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

using algebra::Undecided;

bool isEquation(const Formula &formula) {
  return formula.kind() == Formula::Kind::Compare && formula.relation() == Relation::Equal;
}

/// For products of squares and of sums such as 1 + x^2.
bool holdsEvidently(const Formula &comparison) {
  if (comparison.kind() != Formula::Kind::Compare)
    return false;
  const algebra::Factorization parts = algebra::factor(comparison.difference());
  const auto isNotNegative = [&](const std::pair<Expr, long> &part) {
    return (!part.first.isConstant() && algebra::isEvidentlyNonzero(part.first)) ||
           (part.second % 2 == 0 && algebra::admits(comparison.relation(), 0));
  };
  const std::optional<int> side = algebra::trySign(parts.unit);
  return side && algebra::admits(comparison.relation(), *side) &&
         llvm::all_of(parts.factors, isNotNegative);
}

} // namespace

std::vector<Formula> realityConditions(const Formula &formula) {
  std::vector<Formula> conditions;
  formula.forEachComparison([&](const Formula &comparison) {
    llvm::append_range(conditions, algebra::domainConditions(comparison.difference()));
  });
  std::erase_if(conditions, holdsEvidently);
  return conditions;
}

Store::Store(const Setting &setting, Chooser &chooser, const std::vector<Fact> &facts,
             const std::vector<Continuity> &continuity)
    : setting_(setting), continuity_(continuity),
      solver_([this](Symbol symbol) { return rankOf(symbol); }, setting.oracle, chooser) {
  try {
    solve(facts);
  } catch (const algebra::DomainError &) {
    // A relation with no real value does not hold.
    conflict_.emplace();
    for (const Fact &fact : facts)
      insertAll(*conflict_, fact.support);
    for (const Continuity &demand : continuity)
      insertAll(*conflict_, demand.support);
  }
}

bool Store::isState(Slot slot) const {
  const auto isIt = [&](const auto &entry) { return entry.first == setting_.rules.slots()[slot]; };
  return isContinuous(slot) && std::none_of(defined_.begin(), defined_.end(), isIt);
}

bool Store::isContinuous(Slot slot) const {
  return isInterval() && std::any_of(continuity_.begin(), continuity_.end(),
                                     [&](const Continuity &demand) { return demand.slot == slot; });
}

int Store::rankOf(Symbol symbol) const {
  const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
  if (!slot || isContinuous(*slot))
    return -1;
  // A left limit that does not exist constrains nothing, so it is the first to be eliminated.
  if (symbol.kind() == Symbol::Kind::LeftLimit)
    return setting_.isKnown(*slot) ? -1 : 2 * EquationSolver::unboundedRank;
  // What the program bounds directly stays open, and so becomes the parameter.
  const bool isBounded = std::find(bounded_.begin(), bounded_.end(), symbol) != bounded_.end();
  return static_cast<int>(std::min(symbol.order(), 999U)) +
         (isBounded ? 0 : EquationSolver::unboundedRank);
}

void Store::addFact(const Formula &formula, const ModuleSet &support) {
  // At an instant, a root that is not real shows when its value is computed.
  for (const Formula &isReal : realityConditions(formula))
    if (isInterval() || isReal.relation() == Relation::NotEqual)
      inequalities_.push_back({isReal, support});
  if (isEquation(formula))
    solver_.add(formula.difference(), support);
  else if (!formula.isTrue())
    inequalities_.push_back({formula, support});
}

void Store::solve(const std::vector<Fact> &facts) {
  std::vector<Formula> bounds;
  for (const Fact &fact : facts)
    if (!isEquation(fact.formula))
      bounds.push_back(fact.formula);
  const Formula allBounds = Formula::all(std::move(bounds));
  bounded_ = allBounds.symbols();
  solver_.setBounds(allBounds);
  if (!isInterval())
    for (const Continuity &demand : continuity_)
      if (const Symbol symbol = setting_.rules.slots()[demand.slot]; setting_.isKnown(demand.slot))
        solver_.add(Expr(symbol) - symbol.leftLimit(), demand.support);
  for (const Fact &fact : facts)
    addFact(fact.formula, fact.support);

  std::vector<Fact> closed;
  for (;;) {
    solver_.solve();
    const std::vector<Derived> residuals = solver_.takeResiduals();
    if (residuals.empty())
      break;
    for (const Derived &residual : residuals)
      keepAtZero(residual, closed);
  }
  for (const Derived &equation : solver_.unsolved())
    open_.push_back({Formula::compare(equation.value, Relation::Equal), equation.support});
  for (Fact fact : inequalities_) {
    fact.formula = reduce(fact.formula, fact.support);
    if (hasUnknown(fact.formula)) {
      open_.push_back(std::move(fact));
      continue;
    }
    const auto [surely, possibly] = certainty(fact.formula, fact.support);
    if (surely != possibly) {
      unsettled_.push_back(fact);
      surely_.push_back(surely);
    }
    if (isInterval() && !fact.formula.isTrue())
      watched_.push_back(fact.formula);
    closed.push_back({possibly, fact.support});
  }
  for (Fact &fact : closed)
    if (!defined_.empty())
      fact.formula = reduce(fact.formula, fact.support);
  check(closed);
}

/// Where `zero` fixes a state that has no value to start from, that is a definition, not a test.
bool Store::defineUnstartedState(const Expr &zero) {
  ModuleSet support;
  const Expr equation = defined_.empty() ? zero : reduce(zero, support);
  for (const Symbol symbol : equation.symbols()) {
    const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
    if (!slot || setting_.isKnown(*slot) || !isState(*slot))
      continue;
    const std::optional<algebra::LinearPart> part = algebra::linearPart(equation, symbol);
    if (part && part->coefficient.asRational() != nullptr) {
      defined_.emplace_back(symbol, part->solution());
      return true;
    }
  }
  return false;
}

/// An equation without unknowns. In an interval it must hold at the start, and its derivative too.
void Store::keepAtZero(const Derived &residual, std::vector<Fact> &closed) {
  const Expr value =
      isInterval() ? zeros_.reduce(residual.value).value_or(residual.value) : residual.value;
  if (value.isZero())
    return;
  ModuleSet support = residual.support;
  if (isInterval()) {
    for (const Continuity &demand : continuity_)
      if (residual.value.dependsOn(setting_.rules.slots()[demand.slot]))
        insertAll(support, demand.support);
    if (value != residual.value)
      for (const Fact &earlier : closed)
        insertAll(support, earlier.support);
  }
  if (!isInterval() || !defineUnstartedState(value))
    closed.push_back({Formula::compare(value, Relation::Equal), support});
  if (!isInterval() || value.isConstant())
    return;
  if (conserved_.size() > continuity_.size() + budgets::spareDerivatives)
    throw Undecided(Undecided::Cause::Unsupported, "cannot tell whether the flow keeps " +
                                                       algebra::toString(conserved_[0]) + " at 0");
  conserved_.push_back(value);
  zeros_.add(value);
  const auto formalRate = [&](Symbol symbol) -> Expr {
    if (const std::optional<Slot> slot = setting_.rules.slotOf(symbol))
      return setting_.rules.slots()[derivativeOf(*slot)];
    return symbol == Symbol::time() ? 1 : 0;
  };
  solver_.add(value.derivative(formalRate), support);
}

/// Conditions with the same support are one question, so that a compiler has few ways to go.
void Store::check(const std::vector<Fact> &closed) {
  std::vector<Fact> questions;
  for (const Fact &fact : closed) {
    auto same = std::find_if(questions.begin(), questions.end(),
                             [&](const Fact &other) { return other.support == fact.support; });
    if (same == questions.end())
      same = questions.insert(same, Fact{{}, fact.support});
    same->formula = same->formula && fact.formula;
    if (same->formula.isFalse()) {
      conflict_ = fact.support;
      return;
    }
  }
  for (const Fact &question : questions)
    if (!setting_.oracle.holds(question.formula)) {
      conflict_ = question.support;
      return;
    }
}

bool Store::hasUnknown(const Formula &formula) const {
  bool found = false;
  formula.forEachComparison(
      [&](const Formula &comparison) { found = found || hasUnknown(comparison.difference()); });
  return found;
}

bool Store::isDerived(Slot slot) const {
  return isInterval() && setting_.rules.slots()[slot].order() > 0 &&
         !isContinuous(antiderivativeOf(slot)) &&
         solver_.solutionFor(setting_.rules.slots()[slot]) == nullptr;
}

std::optional<Expr> Store::rateOf(Symbol state, ModuleSet &support) {
  const Slot slot = setting_.rules.requireSlot(state);
  if (!isState(slot))
    return std::nullopt;
  for (const Continuity &demand : continuity_)
    if (demand.slot == slot)
      insertAll(support, demand.support);
  Expr rate = reduce(Expr(setting_.rules.slots()[derivativeOf(slot)]), support);
  return hasUnknown(rate) ? std::nullopt : std::optional(std::move(rate));
}

Expr Store::reduce(const Expr &value, ModuleSet &support) {
  Expr plain = solver_.reduce(value, support);
  if (!isInterval())
    return plain;
  for (const auto &[symbol, definition] : defined_)
    plain = plain.substitute(symbol, definition);
  return plain.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
    if (!slot || !isDerived(*slot))
      return std::nullopt;
    return algebra::lieDerivative(reduce(setting_.rules.slots()[antiderivativeOf(*slot)], support),
                                  [&](Symbol inner) { return rateOf(inner, support); });
  });
}

Formula Store::reduce(const Formula &formula, ModuleSet &support) {
  return formula.mapComparisons([&](const Formula &comparison) {
    return Formula::compare(reduce(comparison.difference(), support), comparison.relation());
  });
}

std::optional<Expr> Store::valueOf(Slot slot) {
  const Symbol symbol = setting_.rules.slots()[slot];
  ModuleSet support;
  Expr value = reduce(Expr(symbol), support);
  return value.asSymbol() == symbol && !isState(slot) ? std::nullopt : std::optional(value);
}

Certainty Store::certaintyOfComparison(const Formula &reduced, ModuleSet &support) {
  if (hasUnknown(reduced.difference()))
    return {Formula::constant(false), Formula::constant(true)};
  if (!isInterval())
    return {reduced, reduced};
  const LocalTruth nearby =
      justAfter(reduced, [&](Symbol state) { return rateOf(state, support); });
  return {nearby.holds, nearby.holds || nearby.unsettled};
}

Certainty Store::certainty(const Formula &reduced, ModuleSet &support) {
  if (reduced.kind() == Formula::Kind::Compare)
    return certaintyOfComparison(reduced, support);
  llvm::SmallDenseMap<const Formula *, Certainty, 8> parts;
  reduced.forEachComparison(
      [&](const Formula &part) { parts[&part] = certaintyOfComparison(part, support); });
  return {reduced.mapComparisons([&](const Formula &part) { return parts[&part].surely; }),
          reduced.mapComparisons([&](const Formula &part) { return parts[&part].possibly; })};
}

Fact Store::hypotheses() const {
  Fact given;
  for (const std::vector<Fact> *facts : {&open_, &unsettled_})
    for (const Fact &fact : *facts) {
      given.formula = given.formula && fact.formula;
      insertAll(given.support, fact.support);
    }
  return given;
}

Formula Store::bounds() const {
  std::vector<Formula> parts;
  parts.reserve(open_.size());
  for (const Fact &fact : open_)
    parts.push_back(fact.formula);
  return Formula::all(std::move(parts));
}

void Store::finish() {
  // An inequality on a state whose rate is open restricts that rate, and stays watched.
  const bool hasOpenRate = llvm::any_of(continuity_, [&](const Continuity &demand) {
    ModuleSet unused;
    return isState(demand.slot) && !rateOf(setting_.rules.slots()[demand.slot], unused);
  });
  for (const Formula &settled : surely_)
    if (!hasOpenRate && !setting_.oracle.holds(settled))
      throw Undecided(Undecided::Cause::Unsupported,
                      "cannot tell whether an inequality goes on holding at its boundary");
  if (open_.empty())
    return;
  ModuleSet support;
  for (const Fact &fact : open_)
    insertAll(support, fact.support);
  const Formula solvable = project(bounds(), [&](Symbol symbol) { return isUnknown(symbol); });
  if (!setting_.oracle.holds(certainty(solvable, support).possibly))
    conflict_ = support;
  else if (isInterval() && !solvable.isTrue())
    watched_.push_back(solvable);
}

void Store::defaultToLeftLimit(Slot slot) {
  const Symbol symbol = setting_.rules.slots()[slot];
  if (!setting_.isKnown(slot) || solver_.solutionFor(symbol) != nullptr)
    return;
  const std::vector<Symbol> constrained = bounds().symbols();
  if (std::find(constrained.begin(), constrained.end(), symbol) == constrained.end())
    solver_.add(Expr(symbol) - symbol.leftLimit(), {});
}

} // namespace hydlac::semantics::resolver
