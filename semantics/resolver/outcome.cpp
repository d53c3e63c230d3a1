// What a closure that has a solution hands on: its values, what it presumes, and what it watches.

#include "algebra/logic/domain.h"
#include "algebra/logic/region.h"
#include "algebra/logic/simplify.h"
#include "semantics/resolver/closure.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

/// Tests each assumed guard again, against the constraints alone. What it switched on may have
/// given its variables a flow, and it is then watched like any other.
void Closure::reviewAssumptions(GroupSolution &outcome) {
  if (applied_.empty())
    return;
  Chooser chooser;
  Store alone(setting_, chooser, constraintsAlone(), continuity_, watched_);
  for (FreeAssumption &applied : applied_) {
    const auto [guard, holds] = applied.assumption;
    const bool follows = alone.isConsistent() && !chooser.hasPicked() &&
                         testGuard(alone, formulaOf(guard)).truth == algebra::truthOf(holds);
    const auto flows = [&](Slot slot) {
      return alone.isState(slot) || (follows && setting_.rules.slots()[slot].order() > 0 &&
                                     alone.isState(antiderivativeOf(slot)));
    };
    // The free values may have been others that were tied to its variables before those flowed.
    const auto isState = [&](Symbol symbol) {
      const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
      return !slot || alone.isState(*slot);
    };
    // A state cannot cross unseen, but an input that holds it on a surface may let it go.
    const bool isWatched = (follows && llvm::all_of(formulaOf(guard).symbols(), isState)) ||
                           (llvm::all_of(applied.free, flows) &&
                            (follows || store().conserved().size() == alone.conserved().size()));
    if (applied.free.empty() && !isWatched)
      for (const Symbol symbol : formulaOf(guard).symbols())
        if (const std::optional<Slot> slot = setting_.rules.slotOf(symbol))
          applied.free.push_back(*slot);
    // What the consequent determines is not to blame, if something else is.
    const auto isDetermined = [&](Slot slot) {
      const std::optional<Expr> value = alone.isConsistent() ? alone.valueOf(slot) : std::nullopt;
      return value && !alone.isState(slot) && !alone.hasUnknown(*value);
    };
    if (isInterval() && !isWatched && !llvm::all_of(applied.free, isDetermined))
      llvm::erase_if(applied.free, isDetermined);
    if (isInterval() && !isWatched)
      llvm::append_range(outcome.presumed, applied.free);
    if (!follows)
      outcome.freeAssumptions.push_back(applied);
  }
}

/// An interval reads `u-` as `u`, which hides what a rule on both an input and its left limit makes
/// of a leap.
void Closure::presumeNoLeap(RuleId id, GroupSolution &outcome) {
  const auto firstOpen = [&](Symbol::Kind kind) -> std::optional<Slot> {
    for (const Symbol mention : setting_.rules.rule(id).source->mentions) {
      if (mention.kind() != kind)
        continue;
      const Slot slot = setting_.rules.requireSlot(mention);
      if (const std::optional<Expr> value = store().valueOf(slot);
          !value || store().hasUnknown(*value))
        return slot;
    }
    return std::nullopt;
  };
  if (const std::optional<Slot> before = firstOpen(Symbol::Kind::LeftLimit);
      before && firstOpen(Symbol::Kind::Variable))
    outcome.presumed.push_back(*before);
}

/// The left limit of an input may lie on a border that the input itself avoids.
void Closure::presumeNoLimitOnBorder(RuleId guard, bool holds, GroupSolution &outcome) {
  const Formula bounds = store().bounds();
  const Formula limits = algebra::closureOf(bounds);
  if (limits == bounds)
    return;
  for (const Symbol mention : setting_.rules.rule(guard).source->mentions) {
    const Slot slot = setting_.rules.requireSlot(mention);
    if (mention.kind() != Symbol::Kind::LeftLimit ||
        !store().hasUnknown(store().valueOf(slot).value_or(setting_.rules.slots()[slot])))
      continue;
    ModuleSet unused;
    const Formula reduced = store().reduce(formulaOf(guard), unused);
    const Formula other = holds ? !reduced : reduced;
    if (algebra::satisfiable(bounds && other) == Truth::False &&
        algebra::satisfiable(limits && other) != Truth::False)
      outcome.presumed.push_back(slot);
    return;
  }
}

/// 0^0 is 1, so a power of 0 leaps where its exponent vanishes, and its left limit is not its
/// value.
void Closure::refusePowersOfZero(const GroupSolution &outcome) {
  const auto moves = [&](Symbol symbol) {
    const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
    return !slot || !store().isState(*slot) || store().valueOf(derivativeOf(*slot)) != Expr();
  };
  for (const auto &entry : outcome.values)
    for (const algebra::Atom atom : algebra::varyingAtoms(entry.second))
      if (atom.kind() == algebra::Atom::Kind::Power &&
          llvm::any_of(atom.exponent().symbols(), moves) &&
          testGuard(store(), Formula::compare(atom.argument(), Relation::Equal)).truth ==
              Truth::True)
        throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                                 "a power of 0 has an exponent that changes");
}

/// A case of a guard may fix an uncertain value. It stays a parameter, with that one value, so that
/// the case says for which parameters it is.
void Closure::keepUncertain(GroupSolution &outcome) {
  for (auto &[slot, value] : outcome.values) {
    const Symbol symbol = setting_.rules.slots()[slot];
    if (!llvm::is_contained(uncertain_, symbol) || llvm::is_contained(outcome.open, symbol) ||
        (setting_.kind == PhaseKind::Start && !setting_.rules.slots().hasDerivative(slot)))
      continue;
    outcome.bounds = outcome.bounds && Formula::compare(symbol, Relation::Equal, value);
    outcome.open.push_back(symbol);
    value = symbol;
  }
}

void Closure::addValues(GroupSolution &outcome) {
  Store &solved = store();
  std::vector<VariableId> variables;
  for (const RuleId id : seen_) {
    const Reach &reach = setting_.rules.reachOf(id);
    for (const auto &entry : isInterval() ? reach.all : reach.present)
      variables.push_back(entry.first);
  }
  llvm::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());

  const auto isMissingLeftLimit = [&](Symbol symbol) {
    return symbol.kind() == Symbol::Kind::LeftLimit && solved.isUnknown(symbol);
  };
  std::vector<Formula> bounds = solved.bounds().conjuncts();
  std::erase_if(bounds, [&](const Formula &part) {
    return llvm::any_of(part.symbols(), isMissingLeftLimit);
  });
  outcome.bounds = Formula::all(std::move(bounds));
  std::vector<Symbol> used = outcome.bounds.symbols();
  for (const VariableId variable : variables)
    for (const Slot slot : setting_.rules.slots().ordersOf(variable)) {
      const std::optional<Expr> value = solved.valueOf(slot);
      if (!value || llvm::any_of(value->symbols(), isMissingLeftLimit))
        continue;
      llvm::append_range(used, value->symbols());
      outcome.values.emplace_back(slot, *value);
      if (solved.isState(slot)) {
        outcome.states.push_back(slot);
        if (!solved.valueOf(derivativeOf(slot)))
          used.push_back(setting_.rules.slots()[derivativeOf(slot)]);
      } else if (solved.isDerived(slot)) {
        outcome.derived.push_back(slot);
      }
    }
  std::unordered_set<Symbol> isOpen(outcome.open.begin(), outcome.open.end());
  for (const Symbol symbol : used)
    if (solved.isUnknown(symbol) && isOpen.insert(symbol).second) {
      outcome.open.push_back(symbol);
      outcome.values.emplace_back(setting_.rules.requireSlot(symbol), symbol);
    }
}

Truth Closure::watch(const Formula &condition, GroupSolution &outcome) {
  const Truth truth = testGuard(store(), condition).truth;
  const Watch watch = watchFor(store(), condition, truth);
  if (!watch.condition.isTrue() && !watch.condition.isFalse())
    outcome.watches.push_back(watch);
  return truth;
}

/// Guards, inequalities and domains of dropped modules cause events too.
void Closure::watch(RuleId id, GroupSolution &outcome) {
  const Formula &formula = formulaOf(id);
  const Rule &rule = setting_.rules.rule(id);
  HYDLAC_ASSERT(rule.source->timing != ir::Timing::Start, "no initial rule reaches an interval");
  if (!rule.isGuard() && isAdopted(id))
    return presumeNoLeap(id, outcome);
  if (!rule.isGuard() && rule.source->relationKind != ir::RelationKind::Bound) {
    for (const Formula &isReal : algebra::realityConditions(formula))
      watch(isReal, outcome);
    return;
  }
  if (rule.isGuard() && rule.source->tense == ir::Tense::Present)
    presumeNoLeap(id, outcome);
  const bool holds = watch(formula, outcome) == Truth::True;
  if (rule.isGuard())
    presumeNoLimitOnBorder(id, holds, outcome);
  if (holds && rule.isGuard() && !isAdopted(id))
    for (const RuleId inner : setting_.rules.block(setting_.rules.bodyOf(id)).rules)
      watch(inner, outcome);
}

GroupSolution Closure::outcome(const std::vector<Formula> &obstacles) {
  GroupSolution outcome = partial_;
  if (setting_.kind == PhaseKind::Instant)
    for (const std::vector<RuleId> *active : {&relations_, &partial_.fired})
      for (const RuleId id : *active)
        for (const Symbol mention : setting_.rules.rule(id).source->mentions) {
          const Slot slot = setting_.rules.requireSlot(mention);
          if (mention.kind() == Symbol::Kind::LeftLimit)
            outcome.read.push_back(slot);
          else if (active == &relations_)
            store().defaultToLeftLimit(slot);
          if (active == &relations_ && setting_.isKnown(slot))
            llvm::erase_value(outcome.presumed, slot);
        }
  reviewAssumptions(outcome);
  addValues(outcome);
  if (!isInterval()) {
    keepUncertain(outcome);
    return outcome;
  }
  for (const RuleId id : seen_)
    watch(id, outcome);
  refusePowersOfZero(outcome);
  if (!dropped_.empty())
    for (const Formula &condition : obstacles)
      watch(condition, outcome);
  llvm::append_range(outcome.watches, store().watches());
  // An input that holds a value on the surface of a `sign` may let it go at any time.
  for (const Watch &piece : store().pieces().watches())
    if (piece.condition.isEquation() && store().isDrivenByInput(piece.condition.difference()))
      for (const Symbol symbol : piece.condition.symbols())
        if (const std::optional<Slot> slot = setting_.rules.slotOf(symbol))
          outcome.presumed.push_back(*slot);
  outcome.integerParts = store().pieces().integerParts();
  outcome.conserved = store().conserved();
  return outcome;
}

} // namespace hydlac::semantics::resolver
