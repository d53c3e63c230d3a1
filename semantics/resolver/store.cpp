#include "semantics/resolver/store.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/region.h"
#include "algebra/ode/inflow.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/resolver/projection.h"

#include <llvm/ADT/STLExtras.h>
#include <map>

namespace hydlac::semantics::resolver {
namespace {

using algebra::Undecided;

bool hasEquation(const Formula &formula) {
  bool found = false;
  formula.forEachComparison([&](const Formula &part) { found = found || part.isEquation(); });
  return found;
}

/// The derivative inside an interval, where a step is constant.
Expr rateBetweenSteps(const Expr &value, llvm::function_ref<Expr(Symbol)> rate, size_t depth = 0) {
  const std::vector<algebra::Break> breaks = algebra::breaksOf(value);
  const auto step = llvm::find_if(llvm::reverse(breaks), std::mem_fn(&algebra::Break::isStep));
  if (step == breaks.rend())
    return value.derivative(rate);
  const Symbol held = Symbol::auxiliary("step" + std::to_string(depth));
  return rateBetweenSteps(step->replaceIn(value, held), rate, depth + 1)
      .substitute(held, Expr(step->atom));
}

} // namespace

Store::Store(const Setting &setting, Chooser &chooser, const std::vector<Fact> &facts,
             const std::vector<Continuity> &continuity, const Watched &watched)
    : setting_(setting), continuity_(continuity), chooser_(chooser), solvability_(setting, chooser),
      solver_([this](Symbol symbol) { return rankOf(symbol); }, solvability_, chooser),
      oracle_(setting.oracle, pieces_.integerParts()) {
  if (isInterval())
    for (const Continuity &demand : continuity_)
      continuityOf_.try_emplace(indexOf(demand.slot), &demand);
  try {
    solve(facts, watched);
  } catch (const algebra::DomainError &) {
    // A relation with no real value does not hold.
    conflict_ = supportOfAll(facts);
  }
}

ModuleSet Store::supportOfAll(const std::vector<Fact> &facts) const {
  ModuleSet support;
  for (const Fact &fact : facts)
    insertAll(support, fact.support);
  for (const Continuity &demand : continuity_)
    insertAll(support, demand.support);
  return support;
}

bool Store::isState(Slot slot) const {
  const auto isIt = [&](const auto &entry) { return entry.first == setting_.rules.slots()[slot]; };
  return isContinuous(slot) && std::none_of(defined_.begin(), defined_.end(), isIt);
}

const Continuity *Store::demandFor(Slot slot) const { return continuityOf_.lookup(indexOf(slot)); }

int Store::rankOf(Symbol symbol) const {
  const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
  if (!slot || isContinuous(*slot) || ir::LocalName::isIntegerPart(symbol))
    return -1;
  // A left limit that does not exist constrains nothing, so it is the first to be eliminated.
  if (symbol.kind() == Symbol::Kind::LeftLimit)
    return setting_.isKnown(*slot) ? -1 : 2 * EquationSolver::unboundedRank;
  // What the program bounds directly stays open, and so becomes the parameter.
  return static_cast<int>(std::min(symbol.order(), 999U)) +
         (bounded_.contains(symbol) ? 0 : EquationSolver::unboundedRank);
}

void Store::addFact(const Formula &formula, const ModuleSet &support) {
  // At an instant the closure adds the others, once it is known which values stay open.
  for (const Formula &isReal : algebra::realityConditions(formula))
    if (isInterval() || isReal.relation() == Relation::NotEqual)
      inequalities_.push_back({isReal, support});
  if (formula.isEquation())
    solver_.add(formula.difference(), support);
  else if (!formula.isTrue())
    inequalities_.push_back({formula, support});
}

void Store::solve(const std::vector<Fact> &facts, const Watched &watched) {
  std::vector<Formula> bounds;
  for (const Fact &fact : facts)
    if (!fact.formula.isEquation())
      bounds.push_back(fact.formula);
  const Formula allBounds = Formula::all(std::move(bounds));
  for (const Symbol symbol : allBounds.symbols())
    bounded_.insert(symbol);
  solver_.setBounds(allBounds);
  if (!isInterval())
    for (const Continuity &demand : continuity_)
      if (const Symbol symbol = setting_.rules.slots()[demand.slot]; setting_.isKnown(demand.slot))
        solver_.add(Expr(symbol) - symbol.leftLimit(), demand.support);
  for (const Fact &fact : facts)
    addFact(fact.formula, fact.support);

  std::vector<Fact> closed;
  solveEquations(closed);
  if (isInterval() && !choosePieces(watched)) {
    conflict_ = supportOfAll(facts);
    return;
  }
  llvm::append_range(doubts_, pieces_.doubts());
  if (isInterval() && oracle_.guesses())
    wholeSupport_ = supportOfAll(facts);
  for (Fact &fact : closed)
    if (!defined_.empty() || !pieces_.watches().empty())
      fact.formula = reduce(fact.formula, fact.support);
  for (Expr &zero : conserved_)
    zero = pieces_.apply(zero);
  for (const Derived &equation : solver_.unsolved())
    open_.push_back(
        {Formula::compare(pieces_.apply(equation.value), Relation::Equal), equation.support});
  if (!open_.empty())
    findImplicitValues(allBounds, watched);
  for (const Fact &fact : inequalities_)
    addInequality(fact, false, closed);
  for (const Watch &condition : sideConditions_) {
    const size_t watchCount = watches_.size();
    addInequality({condition.condition, solver_.questionSupport()}, condition.isSeam, closed);
    // Such a condition is no part of the model, so it is not shown where it cannot change.
    ModuleSet unused;
    if (llvm::all_of(condition.condition.symbols(), [&](Symbol symbol) {
          return symbol != Symbol::time() && rateOf(symbol, unused) == Expr();
        }))
      watches_.resize(watchCount);
  }
  for (const Watch &watch : pieces_.watches())
    watches_.push_back({algebra::byCases(watch.condition), true, watch.isSeam});
  check(closed);
}

void Store::solveEquations(std::vector<Fact> &closed) {
  for (;;) {
    solver_.solve();
    for (Watch &condition : solvability_.takeConditions()) {
      if (condition.condition.isEquation())
        solver_.add(condition.condition.difference(), solver_.questionSupport());
      else
        sideConditions_.push_back(std::move(condition));
    }
    const std::vector<Derived> residuals = solver_.takeResiduals();
    if (residuals.empty())
      return;
    for (const Derived &residual : residuals)
      keepAtZero(residual, closed);
  }
}

/// False if no piece agrees with its own flow.
bool Store::choosePieces(const Watched &watched) {
  ModuleSet unused;
  const auto rate = [&](Symbol state) { return rateOf(state, unused); };
  const auto isOpen = [&](const Expr &value) { return hasUnknown(value); };
  Pieces::Terms terms{.rateOf = rate, .hasUnknown = isOpen, .isComplete = watched.isComplete};
  const auto add = [&](const Expr &term, std::vector<Expr> &list) {
    if (!algebra::isPolynomial(term))
      list.push_back(term);
  };
  const SlotTable &slots = setting_.rules.slots();
  solver_.forEachSolution([&](Symbol symbol, const Expr &value) {
    const Slot slot = setting_.rules.requireSlot(symbol);
    const bool isRate = symbol.order() > 0 && isContinuous(antiderivativeOf(slot));
    if (!algebra::isPolynomial(value))
      add(reduce(Expr(symbol), unused),
          isRate || slots.hasDerivative(slot) ? terms.differentiated : terms.others);
  });
  const auto addComparisons = [&](const Formula &formula) {
    formula.forEachComparison([&](const Formula &comparison) {
      try {
        if (!algebra::isPolynomial(comparison.difference()))
          add(reduce(comparison.difference(), unused), terms.others);
      } catch (const algebra::DomainError &) {
        return; // It is false throughout.
      }
    });
  };
  for (const Derived &equation : solver_.unsolved())
    add(equation.value, terms.others);
  for (const Expr &zero : conserved_)
    add(zero, terms.differentiated);
  for (const Fact &fact : inequalities_)
    addComparisons(fact.formula);
  for (const Watch &condition : sideConditions_)
    addComparisons(condition.condition);
  llvm::for_each(watched.steps, addComparisons);
  if (terms.differentiated.empty() && terms.others.empty())
    return true;
  std::optional<Pieces> chosen = Pieces::choose(setting_, chooser_, terms);
  if (chosen)
    pieces_ = std::move(*chosen);
  return chosen.has_value();
}

/// No piece is chosen for a step of a value that is not solved for.
void Store::refuseImplicitSteps(const Watched &watched) {
  const auto check = [&](const Expr &term) {
    ModuleSet unused;
    for (const algebra::Break &at : algebra::breaksOf(solver_.reduce(term, unused)))
      if (at.isStep() && llvm::any_of(at.inside.symbols(),
                                      [&](Symbol symbol) { return implicit_.determines(symbol); }))
        throw Undecided(Undecided::Cause::Unsupported,
                        "cannot tell when " + algebra::toString(Expr(at.atom)) + " steps");
  };
  solver_.forEachSolution([&](Symbol, const Expr &value) { check(value); });
  for (const Formula &formula : watched.steps)
    formula.forEachComparison([&](const Formula &part) { check(part.difference()); });
}

void Store::findImplicitValues(const Formula &allBounds, const Watched &watched) {
  const ImplicitValues found(
      bounds(), [&](Symbol symbol) { return isUnknown(symbol); },
      [&](Symbol symbol) { return !isInterval() && bounded_.contains(symbol); });
  const Formula condition = algebra::byCases(found.condition());
  for (const Fact &fact : open_)
    insertAll(implicitSupport_, fact.support);
  if (hasUnknown(condition)
          ? isInterval() || algebra::satisfiable(allBounds && !condition) != algebra::Truth::False
          : !algebra::ask(oracle_, certainty(condition, implicitSupport_).surely))
    return;
  implicit_ = found;
  if (isInterval() && !implicit_.empty())
    refuseImplicitSteps(watched);
  if (isInterval() && !condition.isTrue())
    watches_.push_back({condition, true});
}

void Store::addInequality(Fact fact, bool isSeam, std::vector<Fact> &closed) {
  if (isInterval())
    demands_.push_back(fact);
  fact.formula = reduce(fact.formula, fact.support);
  if (hasUnknown(fact.formula))
    return open_.push_back(std::move(fact));
  const auto [surely, possibly] = certainty(fact.formula, fact.support);
  if (surely != possibly) {
    unsettled_.push_back(fact);
    const auto rate = [&](Symbol state) { return rateOf(state, fact.support); };
    surely_.push_back(surely ||
                      implicit_.eliminate(algebra::whereOnlyFed(fact.formula, rate), false));
  }
  if (isInterval() && !fact.formula.isTrue())
    watches_.push_back({fact.formula, true, isSeam});
  closed.push_back({possibly, fact.support});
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
  Expr value = residual.value;
  if (isInterval()) {
    // The derivative of a kink has a pole, so being a multiple of a zero does not make it vanish.
    if (algebra::breaksOf(value).empty())
      value = zeros_.restrict(value).value_or(value);
    else
      demands_.push_back({Formula::compare(value, Relation::Equal), residual.support});
    // The derivative of a root says nothing where the root is zero.
    const Formula plain = algebra::byCases(Formula::compare(value, Relation::Equal));
    if (!algebra::isPolynomial(value) && plain.isEquation())
      value = plain.difference();
    else if (!algebra::isPolynomial(value) && !hasEquation(plain))
      return inequalities_.push_back({plain, residual.support});
  }
  if (value.isZero() || (isInterval() && isKeptAlready(value)))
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
  if (isLeftToGuess(value))
    return doubts_.push_back(Formula::compare(value, Relation::Equal));
  if (hasRunOutOfDerivatives())
    throw Undecided(Undecided::Cause::Unsupported, "cannot tell whether the flow keeps " +
                                                       algebra::toString(conserved_[0]) + " at 0");
  conserved_.push_back(value);
  zeros_.add(value);
  const auto formalRate = [&](Symbol symbol) -> Expr {
    if (const std::optional<Slot> slot = setting_.rules.slotOf(symbol))
      return setting_.rules.slots()[derivativeOf(*slot)];
    return symbol == Symbol::time() ? 1 : 0;
  };
  solver_.add(rateBetweenSteps(value, formalRate), support);
}

/// Conditions with the same support are one question, so that a compiler has few ways to go.
void Store::check(const std::vector<Fact> &closed) {
  std::vector<Fact> questions;
  std::map<ModuleSet, size_t> bySupport;
  for (const Fact &fact : closed) {
    const auto [same, isNew] = bySupport.try_emplace(fact.support, questions.size());
    Fact &question =
        isNew ? questions.emplace_back(Fact{{}, fact.support}) : questions[same->second];
    question.formula = question.formula && fact.formula;
    if (question.formula.isFalse()) {
      conflict_ = fact.support;
      return;
    }
  }
  for (const Fact &question : questions)
    if (!oracle_.holds(question.formula)) {
      conflict_ = question.support;
      return;
    }
}

void Store::finish(bool awaitsSplit) {
  doubtBoundaries();
  if (!doubts_.empty())
    requireAnalyticFlow();
  refuseSingularStart();
  // Each side of the split has these doubts again.
  if (!doubts_.empty() && !(awaitsSplit && setting_.guessesOnce))
    guess();
  if (!isConsistent())
    return;
  if (open_.empty())
    return;
  ModuleSet support;
  for (const Fact &fact : open_)
    insertAll(support, fact.support);
  solvable_ =
      project(implicit_.without(bounds()), [&](Symbol symbol) { return isUnknown(symbol); });
  if (!oracle_.holds(certainty(solvable_, support).possibly))
    conflict_ = support;
  else if (isInterval() && !solvable_.isTrue())
    watches_.push_back({solvable_, true});
}

std::vector<Formula> Store::obstacles() const {
  std::vector<Formula> conditions;
  if (isInterval())
    conditions.push_back(pieces_.withFloors(solvable_));
  for (const Watch &side : sideConditions_)
    conditions.push_back(side.condition);
  for (const Fact &fact : demands_) {
    if (!std::includes(conflict().begin(), conflict().end(), fact.support.begin(),
                       fact.support.end()))
      continue;
    ModuleSet unused;
    const Formula onStates = algebra::substituteDefined(
        fact.formula, [&](Symbol symbol) { return solver_.reduce(symbol, unused); });
    if (!hasUnknown(onStates) && onStates != fact.formula)
      conditions.push_back(algebra::byCases(onStates));
    else if (fact.formula.isEquation())
      conditions.push_back(algebra::byCases(fact.formula));
  }
  return conditions;
}

void Store::defaultToLeftLimit(Slot slot) {
  const Symbol symbol = setting_.rules.slots()[slot];
  if (!setting_.isKnown(slot) || solver_.solutionFor(symbol) != nullptr)
    return;
  if (!bounds().dependsOn(symbol))
    solver_.add(Expr(symbol) - symbol.leftLimit(), {});
}

} // namespace hydlac::semantics::resolver
