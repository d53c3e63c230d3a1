#include "passes/automaton/coincidences.h"

#include "algebra/logic/domain.h"
#include "ir/program/walk.h"
#include "semantics/property.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

namespace {

bool isTest(const Formula &comparison) {
  return admits(comparison.relation(), -1) == admits(comparison.relation(), 1);
}

bool mayChange(const ir::Program &program, Symbol symbol) {
  const ir::Variable *variable = ir::findVariable(program.variables, symbol.withOrder(0));
  return variable == nullptr ||
         (variable->role != ir::Role::Constant && variable->role != ir::Role::Parameter);
}

} // namespace

Coincidences::Coincidences(const ir::Program &program, const ir::ModuleSet &modules, ir::Mode mode,
                           const semantics::ModeFlow &flow, const std::vector<Expr> &surfaces)
    : program_(program), mode_(std::move(mode)), flow_(flow), surfaces_(surfaces),
      footprints_(surfaces.size()) {
  for (size_t index = 0; index < surfaces.size(); ++index) {
    indexOf_.emplace(surfaces[index], index);
    flow.addSteering(surfaces[index].symbols(), footprints_[index].names);
  }
  for (const ir::ModuleId id : modules)
    addRules(program.module(id).body, true,
             llvm::is_contained(mode_.fired, id) || llvm::is_contained(mode_.dropped, id));
  // The resolver also watches surfaces that no rule spells out, such as a pivot.
  for (Footprint &footprint : footprints_)
    footprint.affectsAll = footprint.rules.empty();
}

void Coincidences::addRules(const Constraint &constraint, bool mayBeActive, bool guardsMayHold) {
  using Kind = Constraint::Kind;
  createsRules_ = createsRules_ || constraint.kind == Kind::Exists;
  if (mayBeActive && constraint.timing != ir::Timing::Start &&
      (constraint.kind == Kind::Guarded || constraint.kind == Kind::Relation))
    addRule(&constraint);
  // A persistent consequent outlives its guard.
  if (constraint.kind == Kind::Always)
    mayBeActive = true;
  else if (constraint.kind == Kind::Guarded)
    mayBeActive = mayBeActive && guardsMayHold;
  for (const Constraint &child : constraint.children)
    addRules(child, mayBeActive, guardsMayHold);
}

void Coincidences::addRule(Rule rule) {
  const bool isGuard = rule->kind == Constraint::Kind::Guarded;
  // A relation also keeps the lower orders continuous.
  for (const Symbol mention : rule->mentions)
    for (unsigned order = isGuard ? mention.order() : 0; order <= mention.order(); ++order)
      readers_[mention.present().withOrder(order)].push_back(rule);
  ir::forEachConstraint(*rule, [&](const Constraint &part, ir::Placement) {
    if (part.kind == Constraint::Kind::Guarded || part.relationKind == ir::RelationKind::Bound)
      part.formula.forEachComparison([&](const Formula &comparison) {
        for (const size_t surface : bordersOf(comparison))
          coverRule(rule, footprints_[surface]);
      });
  });
}

Expr Coincidences::differenceIn(const Formula &comparison) const {
  const auto valueOf = [&](Symbol symbol) { return semantics::valueDuring(mode_, symbol); };
  return algebra::substituteDefined(comparison, valueOf).difference();
}

/// One that is not smooth may change its truth on any surface of its variables.
std::vector<size_t> Coincidences::bordersOf(const Formula &comparison) const {
  const Expr difference = differenceIn(comparison);
  if (algebra::isPolynomial(comparison.difference()) && algebra::isPolynomial(difference)) {
    const auto found = indexOf_.find(difference);
    return found == indexOf_.end() ? std::vector<size_t>() : std::vector{found->second};
  }
  std::vector<Symbol> moving = difference.symbols();
  llvm::erase_if(moving, [&](Symbol symbol) { return flow_.isAtRest(symbol); });
  std::vector<size_t> borders;
  for (size_t index = 0; index < surfaces_.size(); ++index)
    if (llvm::any_of(moving, [&](Symbol symbol) { return surfaces_[index].dependsOn(symbol); }))
      borders.push_back(index);
  return borders;
}

Formula Coincidences::atEnd(size_t surface, const Formula &invariant) const {
  std::vector<Formula> parts;
  Formula known = invariant.mapComparisons([&](const Formula &part) {
    if (part.difference() == surfaces_[surface] || indexOf_.count(part.difference()) == 0)
      return flow_.mayHoldBefore(part);
    // `apart` answers tests for equality, so the solver need not hear of them.
    if (isTest(part))
      return Formula();
    parts.push_back(Formula::compare(part.difference(), algebra::Relation::NotEqual));
    return part;
  });
  parts.push_back(std::move(known));
  return Formula::all(std::move(parts));
}

Formula Coincidences::apart(size_t surface, const Formula &question) const {
  return question.mapComparisons([&](const Formula &part) {
    const bool isOther =
        part.difference() != surfaces_[surface] && indexOf_.count(part.difference()) != 0;
    return isTest(part) && isOther ? Formula::constant(admits(part.relation(), 1)) : part;
  });
}

/// What differs from its left limit, at the instant or just after it.
Coincidences::Symbols Coincidences::changesOf(const ir::Jump &jump) const {
  Symbols changes(jump.undefined.begin(), jump.undefined.end());
  for (const auto *list : {&jump.instant, &jump.reset})
    for (const ir::Assignment &change : *list)
      changes.insert(change.target);
  for (const ir::Assignment &defined : mode_.definitions)
    if (llvm::any_of(jump.reset,
                     [&](const auto &reset) { return defined.value.dependsOn(reset.target); }))
      changes.insert(defined.target);
  return changes;
}

/// True if `guard` needs another surface that `changes` do not move. It is then in that surface's
/// footprint, and false wherever that is not zero.
bool Coincidences::staysFalse(Rule guard, size_t surface, const Symbols &changes) const {
  const auto isChanged = [&](Symbol symbol) { return changes.count(symbol.present()) != 0; };
  const auto truthOf = [&](const Formula &comparison) {
    if (comparison.relation() != algebra::Relation::Equal ||
        llvm::any_of(comparison.symbols(), isChanged))
      return algebra::Truth::Unknown;
    const auto found = indexOf_.find(differenceIn(comparison));
    const bool isOff = found != indexOf_.end() && found->second != surface;
    return isOff ? algebra::Truth::False : algebra::Truth::Unknown;
  };
  return guard->kind == Constraint::Kind::Guarded &&
         guard->formula.truth(truthOf) == algebra::Truth::False;
}

void Coincidences::cover(const Constraint &constraint, bool mayComeOrGo, Footprint &footprint) {
  std::vector<Symbol> symbols;
  ir::forEachMention(constraint, [&](Symbol mention, const Constraint &part) {
    symbols.push_back(mention.present());
    if (mayComeOrGo && part.kind == Constraint::Kind::Relation &&
        part.timing != ir::Timing::Start && !ir::isLeftLimit(mention) &&
        mayChange(program_, mention))
      contested_.insert(mention.name());
  });
  flow_.addSteering(symbols, footprint.names);
}

void Coincidences::coverRule(Rule rule, Footprint &footprint) {
  if (footprint.rules.insert(rule).second)
    cover(*rule, rule->kind == Constraint::Kind::Guarded, footprint);
}

/// An equation on states alone binds their rates as well.
void Coincidences::coverConserved(const Symbols &changes, Footprint &footprint) const {
  for (const Formula &part : mode_.invariant.conjuncts()) {
    if (part.kind() != Formula::Kind::Compare || part.relation() != algebra::Relation::Equal)
      continue;
    std::set<std::string> names;
    flow_.addSteering(part.symbols(), names);
    if (llvm::any_of(changes, [&](Symbol change) { return names.count(change.name()) != 0; }))
      footprint.names.merge(names);
  }
}

void Coincidences::noteJump(size_t surface, const ir::Jump &jump) {
  Footprint &footprint = footprints_[surface];
  footprint.affectsAll = footprint.affectsAll || jump.target != jump.source || createsRules_;
  for (const ir::ModuleId id : jump.fired)
    cover(program_.module(id).body, false, footprint);
  for (const ir::ModuleId id : jump.dropped)
    cover(program_.module(id).body, true, footprint);

  std::vector<Symbol> symbols = (jump.guard && jump.choiceBounds).symbols();
  for (const auto *list : {&jump.instant, &jump.reset})
    for (const ir::Assignment &change : *list)
      llvm::append_range(symbols, change.value.symbols());
  const Symbols changes = changesOf(jump);
  for (const Symbol change : changes) {
    contested_.insert(change.name());
    symbols.push_back(change);
    // Moving a variable can put the state on any surface that has it.
    for (const Expr &other : surfaces_)
      if (other.dependsOn(change))
        llvm::append_range(symbols, other.symbols());
    for (const Rule reader : readers_[change])
      if (!staysFalse(reader, surface, changes))
        coverRule(reader, footprint);
  }
  flow_.addSteering(symbols, footprint.names);
  coverConserved(changes, footprint);
}

bool Coincidences::interact(const Footprint &a, const Footprint &b) const {
  const auto isSharedRule = [&](Rule rule) { return b.rules.count(rule) != 0; };
  const auto isSharedVariable = [&](const std::string &name) {
    return b.names.count(name) != 0 &&
           (contested_.count(name) != 0 || !flow_.isAtRest(Symbol::variable(name)));
  };
  return a.affectsAll || b.affectsAll || llvm::any_of(a.names, isSharedVariable) ||
         llvm::any_of(a.rules, isSharedRule);
}

std::vector<Formula> Coincidences::interactions() const {
  std::vector<Expr> forms;
  std::vector<Formula> equations;
  for (const Expr &surface : surfaces_) {
    forms.push_back(algebra::offsetOf(surface).form);
    equations.push_back(Formula::compare(surface, algebra::Relation::Equal));
  }
  std::vector<Formula> result;
  for (size_t first = 0; first < surfaces_.size(); ++first) {
    std::vector<Formula> others;
    for (size_t second = first + 1; second < surfaces_.size(); ++second)
      if (forms[first] != forms[second] && interact(footprints_[first], footprints_[second]))
        others.push_back(equations[second]);
    result.push_back(Formula::any(std::move(others)));
  }
  return result;
}

} // namespace hydlac::passes
