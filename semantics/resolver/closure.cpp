#include "semantics/resolver/closure.h"

#include "algebra/stop.h"
#include "algebra/term/print.h"
#include "semantics/resolver/free_variables.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {

using algebra::Undecided;

bool hasLeftLimits(const Setting &setting, RuleId guard) {
  if (setting.kind == PhaseKind::Start)
    return false;
  return llvm::all_of(setting.rules.rule(guard).source->mentions, [&](Symbol mention) {
    return mention.kind() != Symbol::Kind::LeftLimit ||
           setting.isKnown(setting.rules.requireSlot(mention));
  });
}

std::vector<Slot> freeLeftLimits(const Setting &setting, RuleId guard) {
  std::vector<Slot> free;
  for (const Symbol mention : setting.rules.rule(guard).source->mentions)
    if (mention.kind() == Symbol::Kind::LeftLimit && setting.rules.declarationOf(mention))
      if (const Slot slot = setting.rules.requireSlot(mention); !setting.isKnown(slot))
        free.push_back(slot);
  return free;
}

bool mayBeFreeAtInstant(const SlotTable &slots, Slot slot) {
  return slots[slot].order() == 0 || slots.hasDerivative(slot);
}

Closure::Closure(const Setting &setting, Chooser &chooser, const std::vector<RuleId> &group,
                 const ModuleSet &dropped, const std::vector<Assumption> &assumptions,
                 bool prefersContinuity)
    : setting_(setting), chooser_(chooser), dropped_(dropped), assumptions_(assumptions),
      prefersContinuity_(prefersContinuity) {
  partial_.dropped = dropped;
  for (const RuleId id : group)
    activate(id, {});
}

bool Closure::isAdopted(RuleId id) const {
  return !contains(dropped_, setting_.rules.rule(id).module);
}

ModuleSet Closure::adoptedModules() const {
  ModuleSet adopted;
  for (const RuleId id : seen_)
    if (isAdopted(id))
      insert(adopted, setting_.rules.rule(id).module);
  return adopted;
}

std::vector<Fact> Closure::constraintsAlone() const {
  std::vector<Fact> constraints = facts_;
  for (const size_t index : assumedFacts_)
    constraints[index] = {};
  return constraints;
}

const Formula &Closure::formulaOf(RuleId id) {
  return isInterval() ? setting_.rules.flowingFormula(id) : setting_.rules.rule(id).formula;
}

void Closure::demandContinuity(std::vector<Continuity> &demands, VariableId variable,
                               unsigned order, const ModuleSet &support) const {
  if (setting_.kind == PhaseKind::Start)
    return;
  for (const Slot slot : ordersBelow(variable, order)) {
    const auto found = llvm::find_if(demands, [&](const Continuity &c) { return c.slot == slot; });
    const auto isRequired = [&](ModuleId module) { return !setting_.hierarchy.isOptional(module); };
    // One reason is enough, and one that cannot be dropped saves a fruitless search.
    if (found == demands.end())
      demands.push_back({slot, support});
    else if (llvm::all_of(support, isRequired))
      found->support = support;
  }
}

/// The rules under a dropped guard are watched too, wherever it holds.
void Closure::noteSteps(RuleId id) {
  const Rule &rule = setting_.rules.rule(id);
  if (rule.hasFloor) {
    watched_.steps.push_back(formulaOf(id));
    store_.reset();
  }
  if (rule.isGuard() && !isAdopted(id))
    for (const RuleId inner : setting_.rules.block(setting_.rules.bodyOf(id)).rules)
      noteSteps(inner);
}

void Closure::keepSteadyValues(const Rule &rule) {
  for (const Symbol mention : rule.source->mentions)
    if (const Slot slot = setting_.rules.requireSlot(mention);
        mention.kind() == Symbol::Kind::Variable && setting_.isSteady(slot)) {
      demandContinuity(continuity_, setting_.rules.variableOf(slot), mention.order() + 1, {});
      store_.reset();
    }
}

bool Closure::isFixedAtInstant(const Rule &guard) const {
  return guard.isFixedAtInstant() ||
         (setting_.steady != nullptr && llvm::all_of(guard.source->mentions, [&](Symbol mention) {
            const Slot slot = setting_.rules.requireSlot(mention);
            return mention.kind() == Symbol::Kind::LeftLimit ||
                   (setting_.isSteady(slot) && setting_.isKnown(slot));
          }));
}

void Closure::activate(RuleId id, ModuleSet support) {
  seen_.push_back(id);
  if (isInterval())
    noteSteps(id);
  if (!isAdopted(id))
    return;
  const Rule &rule = setting_.rules.rule(id);
  insert(support, rule.module);
  if (setting_.steady != nullptr)
    keepSteadyValues(rule);
  if (rule.isGuard()) {
    pending_.push_back({id, std::move(support)});
    return;
  }
  for (const Symbol mention : rule.source->mentions)
    if (isInterval() || mention.kind() == Symbol::Kind::Variable)
      demandContinuity(continuity_, setting_.rules.variableOf(setting_.rules.requireSlot(mention)),
                       mention.order(), support);
  relations_.push_back(id);
  facts_.push_back({formulaOf(id), std::move(support)});
  store_.reset();
}

void Closure::activateBlock(BlockId id, const ModuleSet &support) {
  const Block &block = setting_.rules.block(id);
  for (const RuleId rule : block.rules)
    activate(rule, support);
  for (const BlockId always : block.always) {
    const std::vector<BlockId> &earlier = setting_.history.persistent;
    if (std::binary_search(earlier.begin(), earlier.end(), always))
      continue;
    partial_.started.push_back(always);
    activateBlock(always, support);
  }
  for (const BinderId binder : block.binders) {
    partial_.copies.push_back(setting_.rules.copyFor(binder, setting_.history));
    activateBlock(partial_.copies.back(), support);
  }
}

void Closure::fire(const Pending &pending, const ModuleSet &support) {
  ModuleSet whole = pending.support;
  insertAll(whole, support);
  partial_.fired.push_back(pending.guard);
  activateBlock(setting_.rules.bodyOf(pending.guard), whole);
}

Store &Closure::store() {
  if (!store_)
    store_.emplace(setting_, chooser_, facts_, continuity_, watched_);
  return *store_;
}

bool Closure::isSwitchedOff(RuleId guard) {
  if (setting_.kind == PhaseKind::Start)
    return setting_.rules.reachOf(guard).hasLeftLimit;
  return !isInterval() && !hasLeftLimits(setting_, guard);
}

/// Decides the guards that no store can change. True if there was one.
bool Closure::decideFixedGuards() {
  bool decided = false;
  for (Pending &pending : std::exchange(pending_, {})) {
    const Formula &formula = formulaOf(pending.guard);
    const bool isFixed = isInterval() ? formula.symbols().empty()
                                      : isFixedAtInstant(setting_.rules.rule(pending.guard));
    const bool isOff = isSwitchedOff(pending.guard);
    decided = decided || isFixed || isOff;
    if (isOff && setting_.kind == PhaseKind::Instant)
      llvm::append_range(partial_.presumed, freeLeftLimits(setting_, pending.guard));
    if (!isOff && !isFixed)
      pending_.push_back(std::move(pending));
    else if (!isOff && setting_.oracle.holds(formula))
      fire(pending, {});
  }
  return decided;
}

/// The variables of the guard and those that active relations connect to them.
std::vector<VariableId> Closure::variablesAround(RuleId guard) {
  std::vector<VariableId> around;
  for (const Symbol symbol : formulaOf(guard).symbols())
    if (symbol.kind() == Symbol::Kind::Variable)
      around.push_back(setting_.rules.variableOf(setting_.rules.requireSlot(symbol)));
  for (size_t next = 0; next < around.size(); ++next)
    for (const RuleId relation : relations_) {
      const Reach &reach = setting_.rules.reachOf(relation);
      const Orders &orders = isInterval() ? reach.all : reach.present;
      if (llvm::any_of(orders, [&](const auto &entry) { return entry.first == around[next]; }))
        for (const auto &entry : orders)
          if (!llvm::is_contained(around, entry.first))
            around.push_back(entry.first);
    }
  return around;
}

/// The guard's own consequent lends continuity to the constraints around the guard. Refutation
/// comes first, so the guard is off if they contradict that continuity. `plain` is the test
/// without.
GuardTest Closure::test(RuleId guard, GuardTest plain) {
  if (plain.truth == Truth::False)
    return plain;
  const Reach &reach = setting_.rules.reachOf(guard);
  const std::vector<VariableId> around = variablesAround(guard);
  std::vector<Continuity> lent = continuity_;
  for (auto [variable, order] : isInterval() ? reach.lentAll : reach.lentPresent)
    if (llvm::is_contained(around, variable))
      demandContinuity(lent, variable, order, {setting_.rules.rule(guard).module});
  // Without a value to start from, continuity says nothing.
  lent.erase(
      std::remove_if(lent.begin() + static_cast<ptrdiff_t>(continuity_.size()), lent.end(),
                     [&](const Continuity &demand) { return !setting_.isKnown(demand.slot); }),
      lent.end());
  if (lent.size() == continuity_.size())
    return plain;
  // Nothing would check a pick that is made only here, so the guard must agree on all of them.
  std::optional<GuardTest> agreed;
  Chooser trial = chooser_.branch();
  do {
    Store wider(setting_, trial, facts_, lent, watched_);
    if (!wider.isConsistentBeyond(store()))
      continue;
    GuardTest found = plain.truth == Truth::True ? plain : testGuard(wider, formulaOf(guard));
    if (agreed && agreed->truth != found.truth)
      return plain;
    if (agreed)
      insertAll(found.support, agreed->support);
    agreed = std::move(found);
  } while (trial.advance());
  if (agreed)
    return *agreed;
  // An assumption that breaks the continuity refutes itself, not the guard.
  for (trial = chooser_.branch(); !assumedFacts_.empty();) {
    if (Store(setting_, trial, constraintsAlone(), lent, watched_).isConsistentBeyond(store()))
      return plain;
    if (!trial.advance())
      break;
  }
  return {Truth::False};
}

/// Tests every waiting guard against one store. True if any was decided.
bool Closure::decideGuards() {
  std::vector<std::pair<Pending, ModuleSet>> entailed;
  const size_t before = pending_.size();
  for (Pending &pending : std::exchange(pending_, {})) {
    GuardTest plain = testGuard(store(), formulaOf(pending.guard));
    const bool wasOpen = plain.truth == Truth::Unknown;
    GuardTest found = test(pending.guard, std::move(plain));
    if (wasOpen && found.truth == Truth::False)
      offByContinuity_.push_back(pending.guard);
    if (found.truth == Truth::Unknown) {
      pending_.push_back(std::move(pending));
      continue;
    }
    decided_.emplace_back(pending.guard, found.truth == Truth::True);
    if (found.truth == Truth::True)
      entailed.emplace_back(std::move(pending), std::move(found.support));
  }
  const bool decided = pending_.size() < before;
  if (decided)
    llvm::append_range(premises_, store().pickedConditions());
  for (const auto &[pending, support] : entailed)
    fire(pending, support);
  return decided;
}

/// For a resolver that does not presume: was it an input, or does it never flow and has no active
/// constraint that would give it its left limit?
bool Closure::isFreeByDesign(Slot slot) const {
  if (setting_.presumes())
    return false;
  const Symbol symbol = setting_.rules.slots()[slot];
  const auto mentions = [&](RuleId id, Symbol wanted) {
    return llvm::is_contained(setting_.rules.rule(id).source->mentions, wanted);
  };
  const auto readsLeftLimit = [&](RuleId id) { return mentions(id, symbol.leftLimit()); };
  const auto keepsIt = [&](RuleId id) { return mentions(id, symbol) || readsLeftLimit(id); };
  return setting_.wasInput(slot) ||
         (neverFlows(setting_.rules.slots(), slot) && llvm::none_of(relations_, keepsIt) &&
          llvm::none_of(partial_.fired, readsLeftLimit));
}

/// A value that an open guard reads, if only through a definition, and that no waiting consequent
/// could set, does not jump. True if there was one.
bool Closure::preferContinuity() {
  if (!prefersContinuity_ || setting_.kind != PhaseKind::Instant)
    return false;
  RuleTable &rules = setting_.rules;
  const std::vector<Symbol> bounded = store().bounds().symbols();
  const auto readBy = [&](RuleId guard) {
    std::vector<Symbol> symbols = formulaOf(guard).symbols();
    ModuleSet unused;
    llvm::append_range(symbols, store().reduce(formulaOf(guard), unused).symbols());
    return symbols;
  };
  for (const Pending &reader : pending_)
    for (const Symbol symbol : readBy(reader.guard)) {
      if (symbol.kind() != Symbol::Kind::Variable)
        continue;
      const Slot slot = rules.requireSlot(symbol);
      const auto maySet = [&](const Pending &writer) {
        return llvm::is_contained(rules.reachOf(writer.guard).lentPresent,
                                  std::pair(rules.variableOf(slot), symbol.order()));
      };
      if (setting_.isKnown(slot) && !store().valueOf(slot) &&
          !llvm::is_contained(bounded, symbol) && llvm::none_of(pending_, maySet) &&
          !isFreeByDesign(slot)) {
        facts_.push_back({Formula::compare(symbol, Relation::Equal, symbol.leftLimit()), {}});
        if (mayBeFreeAtInstant(rules.slots(), slot))
          partial_.presumed.push_back(slot);
        store_.reset();
        return true;
      }
    }
  return false;
}

/// Uses the next assumption, or names the guards that need one. False if nothing is left to do.
bool Closure::applyAssumption(Result &result) {
  if (assumptions_.empty()) {
    for (const Pending &pending : pending_)
      result.openGuards.push_back(pending.guard);
    return false;
  }
  const RuleId guard = assumptions_.front().first;
  const bool holds = assumptions_.front().second;
  assumptions_.erase(assumptions_.begin());
  const GuardTest found = testGuard(store(), formulaOf(guard));
  const auto waiting = llvm::find_if(pending_, [&](const Pending &p) { return p.guard == guard; });
  if (found.truth != Truth::Unknown || (waiting == pending_.end() && isAdopted(guard)))
    return true;
  // The assumption may be what fails, and then dropping any module could help.
  const ModuleSet everything = adoptedModules();
  llvm::append_range(assumed_, found.remainder.symbols());
  if (!isInterval())
    llvm::append_range(uncertain_, store().bounds().symbols());
  if (setting_.kind == PhaseKind::Start)
    llvm::append_range(uncertain_, found.remainder.symbols());
  FreeAssumption &applied = applied_.emplace_back(FreeAssumption{{guard, holds}});
  for (const Symbol symbol : found.remainder.symbols())
    if (const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
        slot && store().isUnknown(symbol))
      applied.free.push_back(*slot);
  const Formula remainder = store().pieces().withFloors(found.remainder);
  for (const Formula &part : (holds ? remainder : !remainder).conjuncts()) {
    assumedFacts_.push_back(facts_.size());
    facts_.push_back({part, everything});
  }
  store_.reset();
  if (waiting != pending_.end()) {
    const Pending pending = *waiting;
    pending_.erase(waiting);
    if (holds)
      fire(pending, everything);
  }
  return true;
}

/// True if the assumptions leave a free variable only values at which a guard holds that is off.
bool Closure::assumesRefutedGuard() {
  const auto isAssumed = [&](Symbol symbol) {
    return store().isUnknown(symbol) && llvm::is_contained(assumed_, symbol);
  };
  return isInterval() && llvm::any_of(offByContinuity_, [&](RuleId guard) {
           return llvm::any_of(formulaOf(guard).symbols(), isAssumed) &&
                  testGuard(store(), formulaOf(guard)).truth == Truth::True;
         });
}

/// The roots and logarithms of the active relations must be real, also those of open values.
void Closure::requireRealValues() {
  std::vector<Fact> domains;
  for (const Fact &fact : facts_)
    for (const Formula &isReal : algebra::realityConditions(fact.formula))
      if (testGuard(store(), isReal).truth != Truth::True)
        domains.push_back({isReal, fact.support});
  facts_.insert(facts_.end(), domains.begin(), domains.end());
  if (!domains.empty())
    store_.reset();
}

Store &Closure::runOnLeftLimits() {
  while (decideFixedGuards())
    algebra::checkInterrupt();
  return store();
}

Closure::Result Closure::run(const std::vector<Formula> &obstacles) {
  Result result;
  llvm::copy_if(obstacles, std::back_inserter(watched_.steps), algebra::hasFloor);
  const auto conflict = [&](std::optional<size_t> assumptionsUsed = std::nullopt) -> Result {
    return {std::nullopt, store().conflict(), {}, store().obstacles(), assumptionsUsed};
  };
  const size_t given = assumptions_.size();
  do {
    if (!runOnLeftLimits().isConsistent())
      return conflict(given - assumptions_.size());
  } while (decideGuards() || preferContinuity() || applyAssumption(result));
  if (!isInterval()) {
    requireRealValues();
  } else if (result.openGuards.empty() && store().pieces().leavesSteps()) {
    watched_.isComplete = true;
    store_.reset();
  }
  if (store().isConsistent())
    store().finish(!result.openGuards.empty());
  if (!store().isConsistent())
    return conflict();
  if (llvm::any_of(premises_,
                   [&](const Formula &premise) {
                     return testGuard(store(), premise).truth == Truth::False;
                   }) ||
      assumesRefutedGuard())
    return {std::nullopt, adoptedModules()};
  if (setting_.presumes())
    refuseGuardsOnInputs(result.openGuards);
  if (result.openGuards.empty())
    result.outcome = outcome(obstacles);
  return result;
}

/// An assumption holds for a whole interval, but an input may leave it at any time.
void Closure::refuseGuardsOnInputs(const std::vector<RuleId> &open) {
  // A variable that an open guard would let flow is no input. If it stays free, that is presumed.
  const auto awaitsFlow = [&](Symbol symbol) {
    const VariableId variable = setting_.rules.variableOf(setting_.rules.requireSlot(symbol));
    const auto letsFlow = [&](RuleId guard) {
      return llvm::any_of(setting_.rules.reachOf(guard).lentAll, [&](const auto &lent) {
        return lent.first == variable && lent.second > symbol.order();
      });
    };
    return llvm::any_of(open, letsFlow);
  };
  const auto isInput = [&](Symbol symbol) {
    return store().isUnknown(symbol) && !awaitsFlow(symbol) &&
           !llvm::is_contained(assumed_, symbol) &&
           llvm::is_contained(store().bounds().symbols(), symbol);
  };
  for (const RuleId guard : open)
    if (const Formula remainder = test(guard, testGuard(store(), formulaOf(guard))).remainder;
        isInterval() && llvm::any_of(remainder.symbols(), isInput))
      throw Undecided(Undecided::Cause::Unsupported,
                      "an input decides whether " + algebra::toString(remainder) + " holds");
}

} // namespace hydlac::semantics::resolver
