#include "passes/automaton/candidate_facts.h"

#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::ModeId;

/// Each costs the mode's jumps anew, so the last takes all premises back.
constexpr size_t maxRevisions = 3;

void CandidateFacts::noteStart(const ir::Start &start) {
  std::vector<ir::Assignment> stateOf;
  for (const ir::Assignment &state : start.reset)
    if (state.value.isConstant())
      initialFacts_.push_back(Formula::compare(state.target, Relation::Equal, state.value));
    else if (state.value.asSymbol())
      stateOf.push_back({state.value.asSymbol(), state.target});
  for (const Formula &bound : start.choiceBounds.conjuncts())
    if (Formula fact = ir::assign(bound, stateOf); !llvm::is_contained(initialFacts_, fact))
      initialFacts_.push_back(std::move(fact));
}

void CandidateFacts::noteEntry(ModeId id, const semantics::Arrival &first) {
  DataFacts guesses = guessDataFacts(component_.mode(id), first, profiles_, component_.declared);
  hasPremises_ |= !guesses.premises.empty();
  llvm::append_range(guesses.others, guesses.premises);
  data_.resize(component_.modes.size());
  data_[id] = {std::move(guesses.others), std::move(guesses.premises)};
}

Formula CandidateFacts::premiseOf(ModeId id) const {
  return Formula::all(data_.lookup(id).premises);
}

bool CandidateFacts::weakenPremise(ModeId id, const std::vector<Formula> &facts) {
  const auto isLost = [&](const Formula &premise) { return !llvm::is_contained(facts, premise); };
  if (llvm::none_of(data_.lookup(id).premises, isLost))
    return false;
  ModeData &data = data_[id];
  llvm::erase_if(data.premises, isLost);
  if (++data.revisions == maxRevisions)
    data.premises.clear();
  return true;
}

std::vector<Expr> CandidateFacts::surfacesOf(ModeId id) const {
  std::vector<Expr> surfaces;
  const auto add = [&](const Expr &surface) {
    if (surfaces.size() < budgets::surfacesWithSides && !llvm::is_contained(surfaces, surface))
      surfaces.push_back(surface);
  };
  for (const ir::Jump &jump : component_.jumps)
    if (jump.source == id && jump.isUrgent)
      add(jump.surface);
  component_.mode(id).invariant.forEachComparison(
      [&](const Formula &part) { add(part.difference()); });
  return surfaces;
}

std::vector<Formula> CandidateFacts::candidatesFor(ModeId id) {
  const Mode &current = component_.mode(id);
  const semantics::ModeFlow flow(current);
  const auto isState = [&](ir::Symbol symbol) {
    return symbol == ir::Symbol::time() ||
           (ir::lookUp(current.flow, symbol) && !ir::lookUp(current.fixed, symbol));
  };
  const std::vector<Expr> own = surfacesOf(id);
  std::vector<Formula> facts;
  for (const Expr &surface : own)
    if (llvm::all_of(surface.symbols(), isState))
      llvm::append_range(facts, semantics::sidesOf(surface));
  for (const Formula &fact : initialFacts_)
    if (llvm::all_of(fact.symbols(), [&](auto s) { return isState(s) && flow.isAtRest(s); }))
      facts.push_back(fact);
  for (const Expr &surface : sharedSurfaces_)
    if (!llvm::is_contained(own, surface) && llvm::all_of(surface.symbols(), isState))
      llvm::append_range(facts, semantics::sidesOf(surface));
  for (const Expr &surface : own)
    if (sharedSurfaces_.size() < budgets::sharedSurfaces &&
        !llvm::is_contained(sharedSurfaces_, surface))
      sharedSurfaces_.push_back(surface);
  for (const Formula &fact : data_.lookup(id).candidates)
    if (!llvm::is_contained(facts, fact))
      facts.push_back(fact);
  return facts;
}

Formula CandidateFacts::worthKeeping(ModeId id, std::vector<Formula> facts) const {
  const std::vector<Expr> own = surfacesOf(id);
  llvm::erase_if(facts, [&](const Formula &fact) {
    return !llvm::is_contained(own, fact.difference()) &&
           !llvm::is_contained(initialFacts_, fact) &&
           !llvm::is_contained(data_.lookup(id).candidates, fact);
  });
  return Formula::all(std::move(facts));
}

} // namespace hydlac::passes
