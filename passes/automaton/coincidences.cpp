#include "passes/automaton/coincidences.h"

#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

namespace {

bool isTest(const Formula &comparison) {
  return admits(comparison.relation(), -1) == admits(comparison.relation(), 1);
}

} // namespace

Coincidences::Coincidences(const ir::Program &program, const semantics::ModeFlow &flow,
                           const std::vector<Expr> &surfaces)
    : program_(program), flow_(flow), surfaces_(surfaces),
      isSurface_(surfaces.begin(), surfaces.end()), footprints_(surfaces.size()) {
  for (size_t index = 0; index < surfaces.size(); ++index)
    flow.addSteering(surfaces[index].symbols(), footprints_[index].names);
}

Formula Coincidences::atEnd(size_t surface, const Formula &invariant) const {
  std::vector<Formula> parts;
  Formula known = invariant.mapComparisons([&](const Formula &part) {
    if (part.difference() == surfaces_[surface] || isSurface_.count(part.difference()) == 0)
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

Formula Coincidences::apart(size_t surface, const Formula &question) {
  const Expr &own = surfaces_[surface];
  const auto isOther = [&](const Formula &part) {
    return part.difference() != own && isSurface_.count(part.difference()) != 0;
  };
  // A guard that needs two surfaces shows in the jumps of neither.
  bool asksAboutOwn = false;
  question.forEachComparison(
      [&](const Formula &part) { asksAboutOwn |= part.difference() == own; });
  question.forEachComparison([&](const Formula &part) {
    if (asksAboutOwn && isOther(part)) {
      flow_.addSteering(part.symbols(), footprints_[surface].names);
      footprints_[surface].affectsAll |= part.difference().dependsOn(Symbol::time());
    }
  });
  return question.mapComparisons([&](const Formula &part) {
    return isTest(part) && isOther(part) ? Formula::constant(admits(part.relation(), 1)) : part;
  });
}

void Coincidences::noteJump(size_t surface, const ir::Jump &jump) {
  std::vector<Symbol> symbols = (jump.guard && jump.choiceBounds).symbols();
  for (const auto *modules : {&jump.fired, &jump.dropped})
    for (const ir::ModuleId id : *modules)
      ir::forEachMention(program_.module(id).body, [&](Symbol mention, const ir::Constraint &) {
        symbols.push_back(mention.present());
      });
  for (const auto *list : {&jump.instant, &jump.reset})
    for (const ir::Assignment &change : *list) {
      changed_.insert(change.target.name());
      symbols.push_back(change.target);
      llvm::append_range(symbols, change.value.symbols());
      // Moving a variable can put the state on any surface that has it.
      for (const Expr &other : surfaces_)
        if (other.dependsOn(change.target))
          llvm::append_range(symbols, other.symbols());
    }
  for (const Symbol lost : jump.undefined) {
    changed_.insert(lost.name());
    symbols.push_back(lost);
  }
  Footprint &footprint = footprints_[surface];
  flow_.addSteering(symbols, footprint.names);
  footprint.affectsAll = footprint.affectsAll || jump.target != jump.source;
}

bool Coincidences::interact(const Footprint &a, const Footprint &b) const {
  return a.affectsAll || b.affectsAll || llvm::any_of(a.names, [&](const std::string &name) {
           return b.names.count(name) != 0 &&
                  (changed_.count(name) != 0 || !flow_.isAtRest(Symbol::variable(name)));
         });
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
