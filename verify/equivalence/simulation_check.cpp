#include "verify/equivalence/simulation_check.h"

#include "algebra/logic/domain.h"
#include "algebra/stop.h"
#include "ir/automaton/gaps.h"
#include "ir/budgets.h"
#include "semantics/mode_invariants.h"
#include "semantics/property.h"
#include "verify/equivalence/compared.h"
#include "verify/induction/product.h"
#include "verify/induction/zeno.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using algebra::Assumptions;
using algebra::Relation;
using ir::Assignment;
using ir::AutomatonComponent;
using ir::Effect;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;
using ModePair = std::pair<ModeId, ModeId>;
/// Why two modes could not be matched.
using Mismatch = std::optional<std::string>;

constexpr unsigned solverThoroughness = 20;

Formula equal(const Expr &a, const Expr &b) { return Formula::compare(a, Relation::Equal, b); }

/// The states of `follower` that `leader` has a value for, with that value. The others are the
/// follower's own, and whatever is proved must hold for all their values.
std::vector<Assignment> sharedStates(const Mode &leader, const Mode &follower) {
  std::vector<Assignment> shared;
  for (const Assignment &state : follower.flow)
    if (const std::optional<Expr> value = ir::valueIn(leader, state.target))
      shared.push_back({state.target, *value});
  for (const Symbol input : follower.inputs)
    if (const std::optional<Expr> value = ir::valueIn(leader, input))
      shared.push_back({input, *value});
  return shared;
}

/// For each state of `leader` that `follower` defines, the state and the follower's value for it.
/// They are equal throughout a stay if they start equal and change alike.
std::vector<Assignment> definedStates(const Mode &leader, const Mode &follower) {
  std::vector<Assignment> defined;
  for (const Assignment &each : follower.definitions)
    if (ir::lookUp(leader.flow, each.target) != nullptr)
      defined.push_back(each);
  return defined;
}

/// A start, a jump or staying in a mode, with the mode that it leaves.
struct SimulationMove {
  const Mode *source;
  Effect effect;
  Formula guard;
  /// If it is a jump of the leader.
  std::optional<ir::JumpId> jump;
};

/// True if both have a value for the same variables, of those for which that matters.
bool haveSameVariables(const std::vector<Symbol> &variables, algebra::Substitution first,
                       algebra::Substitution second, bool isAtTimeZero) {
  return llvm::all_of(variables, [&](Symbol variable) {
    return !mustBeInBoth(variable, isAtTimeZero) ||
           first(variable).has_value() == second(variable).has_value();
  });
}

/// Shows that every run of one component is a run of another.
class Simulation {
public:
  /// Both have `variables`.
  Simulation(const AutomatonComponent &leader, const AutomatonComponent &follower,
             const std::vector<Symbol> &variables)
      : leader_(leader), follower_(follower), variables_(variables),
        refuter_(solverThoroughness, budgets::bisimulationRefutations),
        search_(leader, refuter_, [](ModeId) { return std::vector<Formula>{}; }) {}

  /// Pairs are taken to match until one is found not to; then all is tried again without it.
  Mismatch findMismatch() {
    for (size_t failures = SIZE_MAX; failures != failed_.size();) {
      failures = failed_.size();
      pairs_.clear();
      unseenJumps_.clear();
      if (!startsMatch())
        return obstacle_.empty() ? "the starts do not match" : obstacle_;
      for (size_t next = 0; next < pairs_.size() && failures == failed_.size(); ++next)
        if (const ModePair pair = pairs_[next]; !matches(pair))
          failed_.insert(pair);
    }
    if (mayEndUnseen())
      return "a run of one program may be Zeno where the other has no jumps";
    return std::nullopt;
  }

  [[nodiscard]] const std::vector<ModePair> &pairs() const { return pairs_; }

private:
  bool fail(const std::string &obstacle) {
    if (obstacle_.empty())
      obstacle_ = obstacle;
    return false;
  }

  /// Jumps that the follower does not take end the leader's run alone if they pile up. Those that
  /// reset nothing lie on one smooth motion, and do not.
  [[nodiscard]] bool mayEndUnseen() const {
    const auto resets = [&](ir::JumpId id) { return !leader_.jump(id).reset.empty(); };
    return llvm::any_of(unseenJumps_, resets) &&
           mayBeZeno(search_, {unseenJumps_.begin(), unseenJumps_.end()});
  }

  bool startsMatch() {
    std::vector<SimulationMove> replies;
    for (const ir::Start &start : follower_.initial)
      replies.push_back({nullptr, start, {}});
    return llvm::all_of(leader_.initial, [&](const ir::Start &start) {
      return isAnswered({nullptr, start, semantics::InvariantSearch::premiseOf(start)}, replies,
                        {});
    });
  }

  bool matches(ModePair pair) {
    const Mode &mine = leader_.mode(pair.first);
    const Mode &theirs = follower_.mode(pair.second);
    for (const Mode *mode : {&mine, &theirs})
      if (mode->kind == Mode::Kind::Unresolved)
        return fail("an automaton is incomplete where " + mode->reason);
    const std::string both = " of modes " + mine.name + " and " + theirs.name + " do not match";
    if (mine.kind != theirs.kind || mine.kind == Mode::Kind::Stuck)
      return mine.kind == theirs.kind || fail("only one of the programs may get stuck");
    if (!haveSameVariables(
            variables_, [&](Symbol symbol) { return ir::valueIn(mine, symbol); },
            [&](Symbol symbol) { return ir::valueIn(theirs, symbol); }, false))
      return fail("the free variables" + both);
    const std::vector<Assignment> shared = sharedStates(mine, theirs);
    if (!flowsMatch(mine, theirs, shared))
      return fail("the flows" + both);
    return jumpsMatch(pair, shared) || fail("the jumps" + both);
  }

  /// The leader's motion solves the follower's equations.
  bool flowsMatch(const Mode &mine, const Mode &theirs, const std::vector<Assignment> &shared) {
    const semantics::ModeFlow flow(mine);
    std::vector<Formula> needs{ir::assign(theirs.inputBounds, shared)};
    for (const Assignment &state : theirs.flow)
      if (const Expr *value = ir::lookUp(shared, state.target)) {
        const std::optional<Expr> rate = flow.rateOf(*value);
        if (!rate)
          return false;
        needs.push_back(equal(*rate, ir::assign(state.value, shared)));
      }
    for (const Assignment &defined : theirs.definitions) {
      const std::optional<Expr> value = ir::valueIn(mine, defined.target);
      if (!value)
        continue;
      const Expr gap = *value - ir::assign(defined.value, shared);
      const std::optional<Expr> need =
          ir::lookUp(mine.flow, defined.target) == nullptr ? gap : flow.rateOf(gap);
      if (!need)
        return false;
      needs.push_back(equal(*need, 0));
    }
    const Assumptions inside = Assumptions(refuter_).with(mine.invariant && mine.inputBounds);
    return llvm::all_of(needs, [&](const Formula &need) { return inside.entails(need); });
  }

  bool jumpsMatch(ModePair pair, const std::vector<Assignment> &shared) {
    const Mode &mine = leader_.mode(pair.first);
    const Mode &theirs = follower_.mode(pair.second);
    std::vector<SimulationMove> replies{
        {&theirs, {.target = pair.second}, noJumpFrom(follower_, pair.second)}};
    for (const Jump &jump : follower_.jumps)
      if (jump.source == pair.second)
        replies.push_back({&theirs, jump, jump.guard});
    Formula followed =
        semantics::ModeFlow(theirs).withoutSingularRates().mayHoldBefore(theirs.invariant);
    followed = ir::assign(followed, shared);
    for (const Assignment &defined : definedStates(mine, theirs))
      followed =
          followed && equal(*ir::valueIn(mine, defined.target), ir::assign(defined.value, shared));

    const Formula staying =
        Formula::all({noJumpFrom(leader_, pair.first), mine.invariant, mine.inputBounds, followed});
    if (!isAnswered({&mine, {.target = pair.first}, staying}, replies, shared))
      return false;
    for (const ir::JumpId taken : search_.jumpsTaken()) {
      const Jump &jump = leader_.jump(taken);
      if (jump.source == pair.first &&
          !isAnswered({&mine, jump, search_.premiseOf(jump) && followed, taken}, replies, shared))
        return false;
    }
    return true;
  }

  /// What `reply` needs in order to do the same as `move`, over the leader's symbols.
  [[nodiscard]] Formula agreement(const SimulationMove &move, const SimulationMove &reply,
                                  std::vector<Assignment> shared) const {
    const auto myValue = [&](Symbol symbol) {
      return semantics::valueAtInstant(move.source, move.effect, symbol);
    };
    const auto theirValue = [&](Symbol symbol) {
      return semantics::valueAtInstant(reply.source, reply.effect, symbol);
    };
    if (move.effect.hasInstant != reply.effect.hasInstant)
      return Formula::constant(false);
    // Neither run has the instant, whatever its other components would do there.
    if (!move.effect.hasInstant)
      return ir::assign(algebra::guarded(reply.guard), shared);
    if (!haveSameVariables(variables_, myValue, theirValue, move.source == nullptr))
      return Formula::constant(false);
    const Mode &myTarget = leader_.mode(move.effect.target);
    const Mode &theirTarget = follower_.mode(reply.effect.target);
    const auto myEntry = ir::entryValues(move.source, move.effect, myTarget);
    const auto theirEntry = ir::entryValues(reply.source, reply.effect, theirTarget);

    std::vector<std::pair<Expr, Expr>> values;
    for (const Assignment &state : sharedStates(myTarget, theirTarget))
      if (!llvm::is_contained(theirTarget.inputs, state.target))
        values.emplace_back(ir::assign(state.value, myEntry),
                            ir::assign(Expr(state.target), theirEntry));
    for (const Assignment &defined : definedStates(myTarget, theirTarget))
      values.emplace_back(ir::assign(*ir::valueIn(myTarget, defined.target), myEntry),
                          ir::assign(defined.value, theirEntry));
    for (const Effect *effect : {&move.effect, &reply.effect})
      for (const Assignment &change : effect->instant) {
        const auto mine = myValue(change.target);
        const auto theirs = theirValue(change.target);
        if (mine && theirs && isCompared(change.target))
          values.emplace_back(*mine, *theirs);
      }
    // The follower chooses what the leader has.
    for (const auto &[mine, theirs] : values)
      if (llvm::is_contained(reply.effect.choices, theirs.asSymbol()))
        shared.push_back({theirs.asSymbol(), mine});
    std::vector<Formula> needs{
        ir::assign(algebra::guarded(reply.guard && reply.effect.choiceBounds), shared)};
    for (const auto &[mine, theirs] : values)
      needs.push_back(equal(mine, ir::assign(theirs, shared)));
    return Formula::all(std::move(needs));
  }

  /// The first reply to a jump is to stay.
  bool isAnswered(const SimulationMove &move, const std::vector<SimulationMove> &replies,
                  const std::vector<Assignment> &shared) {
    Assumptions unanswered = Assumptions(refuter_).with(move.guard);
    if (!unanswered.arePossible())
      return true;
    for (const SimulationMove &reply : replies) {
      algebra::checkInterrupt();
      const ModePair next{move.effect.target, reply.effect.target};
      if (failed_.count(next) != 0)
        continue;
      const Formula agrees = agreement(move, reply, shared);
      if (!unanswered.allows(agrees))
        continue;
      if (!llvm::is_contained(pairs_, next))
        pairs_.push_back(next);
      if (move.jump && &reply == &replies.front())
        unseenJumps_.insert(*move.jump);
      if (unanswered.entails(agrees))
        return true;
      unanswered.assume(!agrees);
    }
    return !unanswered.arePossible();
  }

  const AutomatonComponent &leader_;
  const AutomatonComponent &follower_;
  const std::vector<Symbol> &variables_;
  algebra::Refuter refuter_;
  semantics::InvariantSearch search_;
  std::vector<ModePair> pairs_;
  std::set<ModePair> failed_;
  /// The leader's jumps that the follower may answer by staying.
  std::set<ir::JumpId> unseenJumps_;
  std::string obstacle_;
};

/// Adds the pairs of modes that correspond.
Mismatch matchComponents(const AutomatonComponent &first, const AutomatonComponent &second,
                         const std::vector<Symbol> &variables, ir::Bisimulation &bisimulation) {
  if (first.jumpsCompose || second.jumpsCompose)
    return "a component has too many surfaces to be matched";
  Simulation forward(first, second, variables);
  if (Mismatch mismatch = forward.findMismatch())
    return mismatch;
  for (const ModePair &pair : forward.pairs())
    bisimulation.pairs.push_back("mode " + first.mode(pair.first).name + " matches mode " +
                                 second.mode(pair.second).name);
  return Simulation(second, first, variables).findMismatch();
}

/// The components of `own` in sets that no component of `other` cuts across. Those with no
/// variable of the program's go with the first.
std::map<std::vector<Symbol>, ComponentSet> partsOf(const ir::Automaton &own,
                                                    const ir::Automaton &other) {
  std::vector<std::vector<Symbol>> links;
  for (const ir::ComponentId id : other.componentIds())
    links.push_back(variablesOf(other, {id}));
  std::map<std::vector<Symbol>, ComponentSet> parts;
  for (const ComponentSet &set : linkedComponents(own, links))
    llvm::append_range(parts[variablesOf(own, set)], set);
  if (parts.size() > 1 && parts.begin()->first.empty()) {
    const auto idle = parts.extract(parts.begin());
    llvm::append_range(parts.begin()->second, idle.mapped());
  }
  return parts;
}

SimulationCheck matchEachPart(const ir::Automaton &first, const ir::Automaton &second) {
  const auto mine = partsOf(first, second);
  const auto theirs = partsOf(second, first);
  if (!llvm::equal(llvm::make_first_range(mine), llvm::make_first_range(theirs)))
    return {.obstacle = "the programs have different variables"};
  ir::Bisimulation bisimulation;
  for (const auto &[variables, set] : mine)
    if (Mismatch mismatch =
            matchComponents(productOf(first, set), productOf(second, theirs.at(variables)),
                            variables, bisimulation))
      return {.obstacle = std::move(*mismatch)};
  return {std::move(bisimulation)};
}

} // namespace

SimulationCheck checkSimulation(const ir::Automaton &first, const ir::Automaton &second) {
  for (const ir::Automaton *automaton : {&first, &second}) {
    if (!automaton->approximations.empty())
      return {.obstacle = "an automaton is not exact where " + automaton->approximations.front()};
    if (ir::inputsCauseJumps(*automaton))
      return {.obstacle = "jumps that an input brings about at any time are not matched"};
  }
  SimulationCheck result;
  if (const auto failure = algebra::failureOf([&] { result = matchEachPart(first, second); }))
    result.obstacle = failure->what();
  return result;
}

} // namespace hydlac::verify
