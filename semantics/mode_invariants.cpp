#include "semantics/mode_invariants.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "algebra/stop.h"
#include "ir/budgets.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {
namespace {

using algebra::Assumptions;
using algebra::Relation;

/// Holds at each end of a stretch of `flow` on which `condition` holds.
Formula limitsOf(const Formula &condition, const ModeFlow &flow) {
  return condition.mapComparisons([&](const Formula &part) {
    const bool hasLimit = flow.isContinuous(part.difference()) &&
                          algebra::domainConditions(part.difference()).empty();
    return hasLimit || flow.isAtRest(part.difference()) ? algebra::closureOf(part) : Formula();
  });
}

} // namespace

std::vector<Formula> sidesOf(const Expr &difference) {
  std::vector<Formula> sides;
  for (const Relation side :
       {Relation::Greater, Relation::Less, Relation::GreaterEqual, Relation::LessEqual})
    sides.push_back(Formula::compare(difference, side));
  return sides;
}

bool Arrival::allows(const Formula &condition) const {
  try {
    return premise.allows(assign(condition, values));
  } catch (const algebra::DomainError &) {
    return true;
  }
}

InvariantSearch::InvariantSearch(const AutomatonComponent &component, algebra::Refuter &refuter,
                                 const Candidates &candidates, ModeUnfolder *unfolder)
    : component_(component), refuter_(refuter), unfolder_(unfolder) {
  for (const Start &start : component.initial) {
    if (unfolder_ != nullptr && !reaches(start.target))
      unfolder_->unfold(start.target, arrivalBy(start));
    reach(start.target, candidates);
    enter(start.target, arrivalBy(start));
  }
  while (!queue_.empty()) {
    const ModeId id = queue_.front();
    queue_.pop_front();
    at(id).isQueued = false;
    revise(id);
    do
      dropWhatTheFlowBreaks(id);
    while (revise(id));
    for (const JumpId jump : at(id).jumps)
      follow(jump, candidates);
    if (component.jumpsCompose && !component.mode(id).isUndetermined())
      followJointly(id, candidates);
  }
}

bool InvariantSearch::reaches(ModeId id) const {
  return indexOf(id) < modes_.size() && at(id).isReached;
}

std::vector<JumpId> InvariantSearch::jumpsTaken() const {
  std::vector<JumpId> taken;
  for (size_t index = 0; index < component_.jumps.size(); ++index)
    if (const auto id = idAt<JumpId>(index); takes(id))
      taken.push_back(id);
  return taken;
}

bool InvariantSearch::takes(JumpId id) const {
  return indexOf(id) < isTaken_.size() && isTaken_[indexOf(id)];
}

Formula InvariantSearch::allKnownOf(ModeId id) const {
  return Formula::all(at(id).facts) && component_.mode(id).invariant;
}

void InvariantSearch::listNewJumps() {
  modes_.resize(component_.modes.size());
  for (size_t index = isTaken_.size(); index < component_.jumps.size(); ++index) {
    const auto added = idAt<JumpId>(index);
    const Jump &jump = component_.jump(added);
    at(jump.source).jumps.push_back(added);
    if (jump.isUrgent)
      at(jump.source).jumpsOn[jump.surface].push_back(added);
  }
  isTaken_.resize(component_.jumps.size());
}

bool InvariantSearch::revise(ModeId id) {
  if (unfolder_ == nullptr || !unfolder_->revise(id, at(id).facts))
    return false;
  for (const JumpId outdated : std::exchange(at(id).jumps, {}))
    isTaken_[indexOf(outdated)] = false;
  at(id).jumpsOn.clear();
  listNewJumps();
  return true;
}

void InvariantSearch::reach(ModeId id, const Candidates &candidates) {
  if (reaches(id))
    return;
  std::vector<Formula> facts = candidates(id);
  listNewJumps();

  ModeFacts &known = at(id);
  known.isReached = true;
  known.flow.emplace(component_.mode(id));
  if (component_.mode(id).kind != Mode::Kind::Flowing)
    return;
  if (component_.jumpsCompose)
    known.joint = std::make_unique<JointJumps>(component_, id);
  // Derivatives decide the future only of facts that are smooth everywhere.
  llvm::erase_if(facts, [&](const Formula &fact) {
    bool isSmooth = true;
    fact.forEachComparison([&](const Formula &part) {
      isSmooth = isSmooth && (known.flow->isAtRest(part.difference()) ||
                              singularitiesOf(part.difference()).isFalse());
    });
    return !isSmooth;
  });
  known.facts = std::move(facts);
  enqueue(id);
}

void InvariantSearch::enqueue(ModeId id) {
  if (!std::exchange(at(id).isQueued, true))
    queue_.push_back(id);
}

/// Among many events, each question needs only what is known of its own variables.
Formula InvariantSearch::partAround(const Formula &known, ModeId id,
                                    const std::vector<Symbol> &symbols) const {
  return component_.jumpsCompose ? flowIn(id).partAbout(known, symbols) : known;
}

Formula InvariantSearch::premiseOf(const Start &start) {
  return Formula::compare(Symbol::time(), Relation::Equal) && start.choiceBounds;
}

Formula InvariantSearch::premiseOf(const Jump &jump) const {
  const Formula known = partAround(allKnownOf(jump.source), jump.source, symbolsReadBy(jump));
  // The stay could have gone on where a jump is not urgent, so all still holds there.
  return Formula::all({dueAt(jump), jump.choiceBounds, jump.isUrgent ? Formula() : known,
                       Formula::compare(Symbol::time(), Relation::Greater),
                       algebra::closureOf(component_.mode(jump.source).inputBounds),
                       flowIn(jump.source).mayHoldBefore(known)});
}

Arrival InvariantSearch::arrivalBy(const Start &start) const {
  return {Assumptions(refuter_).with(premiseOf(start)), start.reset};
}

Arrival InvariantSearch::arrivalBy(const Jump &jump) const {
  return {Assumptions(refuter_).with(premiseOf(jump)),
          entryValues(&component_.mode(jump.source), jump, component_.mode(jump.target))};
}

void InvariantSearch::enter(ModeId id, const Arrival &arrival) {
  enter(id, [&](const Formula &condition) { return arrival.allows(condition); });
}

/// `allows` tells whether a condition on the states may hold as the mode is entered.
void InvariantSearch::enter(ModeId id, llvm::function_ref<bool(const Formula &)> allows) {
  ModeFacts &known = at(id);
  if (!known.flow->singularities().isFalse() && allows(known.flow->singularities())) {
    known.flow = known.flow->withoutSingularRates();
    enqueue(id);
  }
  const size_t count = known.facts.size();
  llvm::erase_if(known.facts, [&](const Formula &fact) {
    // The cheap tests first: most facts hold strictly, or fail, at the entry itself.
    const Formula failure = !algebra::guarded(fact);
    return allows(limitsOf(failure, *known.flow)) && allows(known.flow->mayHoldAfter(failure));
  });
  if (known.facts.size() != count)
    enqueue(id);
}

void InvariantSearch::follow(JumpId id, const Candidates &candidates) {
  algebra::checkInterrupt();
  const ModeId target = component_.jump(id).target;
  const auto hasNothingToLose = [&] {
    return at(target).facts.empty() && flowIn(target).singularities().isFalse();
  };
  if (takes(id) && hasNothingToLose())
    return;
  Arrival arrival = arrivalBy(component_.jump(id));
  if (!takes(id) && !arrival.premise.arePossible())
    return;
  isTaken_[indexOf(id)] = true;
  // This may add jumps, so no reference to one is held across it.
  if (unfolder_ != nullptr && !reaches(target)) {
    unfolder_->unfold(target, arrival);
    arrival = arrivalBy(component_.jump(id));
  }
  reach(target, candidates);
  if (!component_.jumpsCompose || component_.jump(id).isBinding)
    enter(target, arrival);
}

void InvariantSearch::followJointly(ModeId source, const Candidates &candidates) {
  const JointJumps &jumps = jointJumpsFrom(source);
  for (const ModeId target : jumps.targets()) {
    algebra::checkInterrupt();
    if (!arrivalBy(jumps.towards(target, {})).premise.arePossible())
      continue;
    reach(target, candidates);
    enter(target, [&](const Formula &condition) {
      return arrivalBy(jumps.towards(target, condition.symbols())).allows(condition);
    });
  }
}

Formula InvariantSearch::noJumpAt(ModeId id, const Formula &fact) const {
  std::vector<Formula> parts;
  fact.forEachComparison([&](const Formula &comparison) {
    const auto found = at(id).jumpsOn.find(comparison.difference());
    if (found == at(id).jumpsOn.end() || found->second.size() > budgets::guardsAssumed)
      return;
    for (const JumpId jump : found->second)
      parts.push_back(!algebra::guarded(component_.jump(jump).guard));
  });
  const Formula noJump = Formula::all(std::move(parts));
  return unfolder_ == nullptr ? noJump : unfolder_->tighten(id, noJump);
}

/// At the first time in a stay at which a fact fails or is about to, all facts held just before,
/// the mode's invariant holds and no guard does. A fact stays if no such state exists.
void InvariantSearch::dropWhatTheFlowBreaks(ModeId id) {
  ModeFacts &known = at(id);
  const Formula &invariant = component_.mode(id).invariant;
  for (size_t count = SIZE_MAX; count != known.facts.size();) {
    count = known.facts.size();
    if (!known.flow->singularities().isFalse() && Assumptions(refuter_)
                                                      .with(limitsOf(allKnownOf(id), *known.flow))
                                                      .allows(known.flow->singularities()))
      known.flow = known.flow->withoutSingularRates();
    const ModeFlow &flow = *known.flow;
    const Formula before = allKnownOf(id);
    std::optional<Assumptions> inside;
    std::vector<Formula> kept;
    for (const Formula &fact : known.facts) {
      if (llvm::all_of(fact.symbols(), [&](Symbol symbol) { return flow.isAtRest(symbol); })) {
        kept.push_back(fact);
        continue;
      }
      if (!inside || component_.jumpsCompose) {
        inside = Assumptions(refuter_).with(partAround(invariant, id, fact.symbols()));
        inside->assume(flow.mayHoldBefore(partAround(before, id, fact.symbols())));
      }
      const Formula noJump = noJumpAt(id, fact);
      if (!inside->allows(!fact && noJump) &&
          !inside->allows(fact && flow.mayHoldAfter(!fact) && noJump))
        kept.push_back(fact);
    }
    known.facts = std::move(kept);
  }
}

} // namespace hydlac::semantics
