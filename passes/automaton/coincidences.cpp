#include "passes/automaton/coincidences.h"

#include "ir/program_walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

Coincidences::Coincidences(const ir::Program &program, const ir::Stay &stay,
                           const std::vector<Expr> &surfaces)
    : program_(program), stay_(stay), surfaces_(surfaces),
      isSurface_(surfaces.begin(), surfaces.end()), footprints_(surfaces.size()) {
  for (size_t index = 0; index < surfaces.size(); ++index)
    stay.addSteering(surfaces[index].symbols(), footprints_[index].names);
}

Formula Coincidences::apart(size_t surface, const Formula &question) {
  const Expr &own = surfaces_[surface];
  bool asksAboutOwn = false;
  question.forEachComparison(
      [&](const Formula &part) { asksAboutOwn |= part.difference() == own; });
  return question.mapComparisons([&](const Formula &part) {
    const Expr &other = part.difference();
    const bool isTest = admits(part.relation(), -1) == admits(part.relation(), 1);
    if (!isTest || other == own || isSurface_.count(other) == 0)
      return part;
    // A guard that needs both surfaces shows in the jumps of neither. One over `t` may have no
    // variable to share.
    if (asksAboutOwn) {
      stay_.addSteering(other.symbols(), footprints_[surface].names);
      footprints_[surface].affectsAll |= other.dependsOn(Symbol::time());
    }
    return Formula::constant(admits(part.relation(), 1));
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
  stay_.addSteering(symbols, footprint.names);
  footprint.affectsAll = footprint.affectsAll || jump.target != jump.source;
}

bool Coincidences::interact(const Footprint &a, const Footprint &b) const {
  return a.affectsAll || b.affectsAll || llvm::any_of(a.names, [&](const std::string &name) {
           return b.names.count(name) != 0 &&
                  (changed_.count(name) != 0 || !stay_.isAtRest(Symbol::variable(name)));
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
