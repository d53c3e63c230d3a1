#include "verify/induction/checker.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "algebra/term/print.h"
#include "ir/budgets.h"
#include "semantics/composition.h"
#include "semantics/mode_flow.h"
#include "semantics/mode_property.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::verify {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;
using semantics::ModeFlow;
using Kind = Obligation::Kind;

/// More than the search has, since a proof is lost if one of its steps is not confirmed.
constexpr unsigned solverThoroughness = 20;

Formula sign(const Expr &value, Relation relation) { return Formula::compare(value, relation); }

/// A comparison with no value fails.
Formula breachOf(const Formula &fact) { return !algebra::guarded(fact); }

/// `condition` at the ends of a stretch on which it holds, as far as continuity alone tells.
Formula atEnds(const Formula &condition, const ModeFlow &flow) {
  return condition.mapComparisons([&](const Formula &part) {
    const Expr &value = part.difference();
    const bool mayLeap = !flow.isContinuous(value) || !algebra::domainConditions(value).empty();
    return mayLeap && !flow.isAtRest(value) ? Formula() : algebra::closureOf(part);
  });
}

/// What several obligations have in common.
struct Context {
  Kind kind;
  std::string place;
  Formula premise;
  algebra::Assumptions assumptions;
};

/// A way into a mode.
struct Entry {
  /// Null for a start.
  const Jump *jump;
  const ir::Effect &effect;
  /// The states of the target, over those that are left and the choices.
  std::vector<ir::Assignment> values;
};

/// Each step assumes that the claim and the property held at all earlier times of the run.
class Checker {
public:
  Checker(const ir::AutomatonComponent &component, const InvariantClaim &claim,
          const Formula &property)
      : component_(component), claim_(claim), property_(property),
        refuter_(solverThoroughness, 2 * budgets::inductionRefutations) {
    for (const ModeId id : claim.modes.ids()) {
      const ModeFlow flow(component.mode(id));
      flows_.push_back(claim.modes[id].avoidsSingularities ? flow : flow.withoutSingularRates());
    }
    for (const ir::Start &start : component.initial)
      entries_.push_back({nullptr, start, start.reset});
    jumpsOn_.resize(component.modes.size());
    for (const Jump &jump : component.jumps) {
      if (!claim.modes[jump.source].isReached)
        continue;
      if (!component.jumpsCompose || jump.isBinding)
        entries_.push_back(entryBy(jump));
      if (jump.isUrgent)
        jumpsOn_[jump.source][jump.surface].push_back(&jump);
    }
  }

  InvariantCheck run() && {
    std::vector<ModeId> stays;
    for (const ModeId id : claim_.modes.ids())
      if (claim_.modes[id].isReached && component_.mode(id).kind == Mode::Kind::Flowing)
        stays.push_back(id);
    const bool isConfirmed =
        llvm::all_of(entries_, [&](const Entry &entry) { return establishes(entry); }) &&
        llvm::all_of(stays, [&](ModeId id) { return jointJumpsKeepAll(id); }) &&
        llvm::all_of(stays, [&](ModeId id) { return flowKeepsFacts(id); }) &&
        llvm::all_of(stays, [&](ModeId id) { return isSafeDuring(id); }) &&
        llvm::all_of(taken_, [&](const Entry *entry) { return isSafeAt(*entry); });
    HYDLAC_ASSERT(isConfirmed != result_.objection.has_value(), "a rejection has its reason");
    return std::move(result_);
  }

private:
  bool object(const std::string &what, const std::string &place) {
    result_.objection = what + " " + place;
    return false;
  }

  [[nodiscard]] Entry entryBy(const Jump &jump) const {
    return {&jump, jump,
            ir::entryValues(&component_.mode(jump.source), jump, component_.mode(jump.target))};
  }

  Context contextOf(Kind kind, std::string place, const Formula &premise) {
    return {kind, std::move(place), premise, algebra::Assumptions(refuter_).with(premise)};
  }

  /// Records the obligation if it is valid.
  bool excludes(const Context &context, const Formula &failure) {
    if (failure.isFalse())
      return true;
    if (context.assumptions.allows(failure) && context.assumptions.arePossible())
      return false;
    result_.obligations.push_back({context.kind, context.place, context.premise, failure});
    return true;
  }

  bool isImpossible(Kind kind, const std::string &place, const Formula &state) {
    return excludes(contextOf(kind, place, state), {});
  }

  [[nodiscard]] std::string placeOf(ModeId id) const {
    return "in mode " + component_.mode(id).name;
  }
  [[nodiscard]] std::string placeOf(const Entry &entry) const {
    return entry.jump == nullptr
               ? "at time 0"
               : "at a jump from mode " + component_.mode(entry.jump->source).name;
  }

  [[nodiscard]] Formula knownIn(ModeId id) const {
    return Formula::all(claim_.modes[id].facts) && component_.mode(id).invariant;
  }

  /// A premise may always be weakened; among many surfaces the solver needs that.
  [[nodiscard]] Formula narrowed(const Formula &known, ModeId id,
                                 const std::vector<Symbol> &symbols) const {
    return component_.jumpsCompose ? flows_[id].partAbout(known, symbols) : known;
  }

  [[nodiscard]] Formula premiseOf(const Entry &entry) const {
    if (entry.jump == nullptr)
      return sign(Symbol::time(), Relation::Equal) && entry.effect.choiceBounds;
    const ModeId source = entry.jump->source;
    const std::vector<Symbol> tested = semantics::symbolsReadBy(*entry.jump);
    // Where a jump is not urgent none is due, so `flowKeepsFacts` covers that very state.
    return Formula::all({semantics::dueAt(*entry.jump), entry.effect.choiceBounds,
                         entry.jump->isUrgent ? Formula() : knownIn(source),
                         sign(Symbol::time(), Relation::Greater),
                         algebra::closureOf(component_.mode(source).inputBounds),
                         flows_[source].mayHoldBefore(narrowed(knownIn(source), source, tested))});
  }

  Context contextOf(const Entry &entry) {
    return contextOf(entry.jump == nullptr ? Kind::Start : Kind::Jump, placeOf(entry),
                     premiseOf(entry));
  }

  /// `failure` is over the states of the target.
  bool excludesAfter(const Entry &entry, const Context &context, const Formula &failure) {
    try {
      return excludes(context, ir::assign(failure, entry.values));
    } catch (const algebra::DomainError &) {
      return false;
    }
  }

  /// The entry is never taken, or the facts of its target hold just after it.
  bool establishes(const Entry &entry) {
    const Context context = contextOf(entry);
    if (excludes(context, {}))
      return true;
    taken_.push_back(&entry);
    return startsWithFacts(entry.effect.target, context.place, [&](const Formula &failure) {
      return excludesAfter(entry, context, failure);
    });
  }

  bool startsWithFacts(ModeId id, const std::string &place,
                       llvm::function_ref<bool(const Formula &)> excludesOnEntry) {
    if (!claim_.modes[id].isReached)
      return object("that no run enters mode " + component_.mode(id).name, place);
    const ModeFlow whole(component_.mode(id));
    const bool startsSmoothly = excludesOnEntry(whole.singularities());
    if (!startsSmoothly && claim_.modes[id].avoidsSingularities)
      return object("that the flow starts smoothly", place);
    const ModeFlow &flow = startsSmoothly && !whole.singularities().isFalse() ? whole : flows_[id];
    for (const Formula &fact : claim_.modes[id].facts) {
      const Formula failure = breachOf(fact);
      if (!excludesOnEntry(atEnds(failure, flow)) && !excludesOnEntry(flow.mayHoldAfter(failure)))
        return object(algebra::toString(fact), place);
    }
    return true;
  }

  /// Jumps that compose are checked all at once, as one jump for each condition.
  bool jointJumpsKeepAll(ModeId source) {
    if (!component_.jumpsCompose || component_.mode(source).isUndetermined())
      return true;
    const semantics::JointJumps jumps(component_, source);
    const std::string place = "at a jump from mode " + component_.mode(source).name;
    for (const ModeId target : jumps.targets()) {
      const auto excludesOnEntry = [&](const Formula &failure) {
        const Jump joint = jumps.towards(target, failure.symbols());
        const Entry entry = entryBy(joint);
        return excludesAfter(entry, contextOf(entry), failure);
      };
      if (excludesOnEntry({}))
        continue;
      if (component_.mode(target).kind == Mode::Kind::Unresolved)
        return object("that no run enters mode " + component_.mode(target).name, place);
      if (!startsWithFacts(target, place, excludesOnEntry))
        return false;
    }
    return llvm::all_of(property_.condition().conjuncts(), [&](const Formula &part) {
      const Jump joint = jumps.instantOf(part.symbols());
      const Formula holds =
          holdsAtInstant(&component_.mode(source), joint, semantics::Property(part));
      return isUnreachable(entryBy(joint), !holds, 0) || object("the property", place);
    });
  }

  /// The guard of no urgent jump holds inside a stay. Those on the borders of `fact` matter.
  [[nodiscard]] Formula noJumpOnBordersOf(const Formula &fact, ModeId id) const {
    std::vector<Formula> parts;
    fact.forEachComparison([&](const Formula &border) {
      const auto found = jumpsOn_[id].find(border.difference());
      if (found != jumpsOn_[id].end() && found->second.size() <= budgets::guardsAssumed)
        for (const Jump *jump : found->second)
          parts.push_back(breachOf(jump->guard));
    });
    return Formula::all(std::move(parts));
  }

  /// There is no first time in a stay at which a fact fails, nor a last one before it does.
  bool flowKeepsFacts(ModeId id) {
    const ModeFlow &flow = flows_[id];
    const Formula known = knownIn(id);
    if (claim_.modes[id].avoidsSingularities &&
        !excludes(contextOf(Kind::Flow, placeOf(id), atEnds(known, flow)), flow.singularities()))
      return object("that the flow stays smooth", placeOf(id));
    std::optional<Context> inside;
    for (const Formula &fact : claim_.modes[id].facts) {
      const std::vector<Symbol> symbols = fact.symbols();
      if (llvm::all_of(symbols, [&](Symbol symbol) { return flow.isAtRest(symbol); }))
        continue;
      if (!inside || component_.jumpsCompose)
        inside = contextOf(Kind::Flow, placeOf(id),
                           narrowed(component_.mode(id).invariant, id, symbols) &&
                               flow.mayHoldBefore(narrowed(known, id, symbols)));
      const Formula stays = noJumpOnBordersOf(fact, id);
      const Formula failure = breachOf(fact);
      if (!isSmooth(fact, flow) || !excludes(*inside, failure && stays) ||
          !excludes(*inside, fact && flow.mayHoldAfter(failure) && stays))
        return object(algebra::toString(fact), placeOf(id));
    }
    return true;
  }

  /// Derivatives tell nothing of other facts.
  static bool isSmooth(const Formula &fact, const ModeFlow &flow) {
    bool hasKink = false;
    fact.forEachComparison([&](const Formula &part) {
      hasKink = hasKink || (!flow.isAtRest(part.difference()) &&
                            !semantics::singularitiesOf(part.difference()).isFalse());
    });
    return !hasKink;
  }

  bool isSafeDuring(ModeId id) {
    const Mode &mode = component_.mode(id);
    const Formula failure =
        Formula::all({!holdsDuring(mode, property_), knownIn(id), mode.inputBounds,
                      sign(Symbol::time(), Relation::Greater)});
    return isUnreachable(id, failure, claim_.depth) || object("the property", placeOf(id));
  }

  [[nodiscard]] const Mode *sourceOf(const Entry &entry) const {
    return entry.jump == nullptr ? nullptr : &component_.mode(entry.jump->source);
  }

  bool isSafeAt(const Entry &entry) {
    const bool isUnresolved = component_.mode(entry.effect.target).kind == Mode::Kind::Unresolved;
    const Formula failure =
        isUnresolved ? Formula() : !holdsAtInstant(sourceOf(entry), entry.effect, property_);
    return isUnreachable(entry, failure, claim_.depth) || object("the property", placeOf(entry));
  }

  /// No run takes `entry` from a state of `goal`.
  bool isUnreachable(const Entry &entry, const Formula &goal, size_t depth) {
    if (goal.isFalse())
      return true;
    if (entry.jump == nullptr)
      return isImpossible(Kind::Implication, placeOf(entry), premiseOf(entry) && goal);
    const ModeId source = entry.jump->source;
    const Formula wasSafe =
        flows_[source].mayHoldBefore(impliedDuring(*sourceOf(entry), property_));
    return isUnreachable(source, Formula::all({premiseOf(entry), goal, wasSafe}), depth);
  }

  /// No stay in `id` has a state of `goal`, or ends at one: there is no such state, or no entry
  /// leads to one.
  bool isUnreachable(ModeId id, const Formula &goal, size_t depth) {
    if (isImpossible(Kind::Implication, placeOf(id), goal))
      return true;
    if (depth == 0 || component_.jumpsCompose || ++steps_ > 2 * budgets::inductionSteps)
      return false;
    const Formula leadsToGoal = later(goal, depth) && stayIn(id, depth);
    return llvm::all_of(taken_, [&](const Entry *entry) {
      return entry->effect.target != id ||
             isUnreachable(*entry,
                           ir::assign(leadsToGoal, entry->values) &&
                               holdsAtInstant(sourceOf(*entry), entry->effect, property_),
                           depth - 1);
    });
  }

  /// `term` at the end of the stay that is looked back over at `depth`.
  template <class ExprOrFormula> ExprOrFormula later(const ExprOrFormula &term, size_t depth) {
    return term.substitute([&](Symbol symbol) -> std::optional<Expr> {
      if (laterSymbols_.count(symbol) != 0)
        return std::nullopt;
      return *laterSymbols_
                  .insert(Symbol::auxiliary(symbol.toString() + "@" + std::to_string(depth)))
                  .first;
    });
  }

  /// Relates the state on entering `id` to a `later` one. A claim that is not confirmed is unused.
  Formula stayIn(ModeId id, size_t depth) {
    const Mode &mode = component_.mode(id);
    const Context inside = contextOf(Kind::Flow, placeOf(id), knownIn(id));
    const auto change = [&](const Expr &value) { return later(value, depth) - value; };
    const Expr duration = change(Symbol::time());
    std::vector<Formula> parts{sign(duration, Relation::Greater)};
    for (const ir::Assignment &state : mode.flow) {
      const Expr *motion = ir::lookUp(claim_.modes[id].motions, state.target);
      if (motion != nullptr && solves(*motion, state.target, id, inside))
        parts.push_back(Formula::compare(later(Expr(state.target), depth), Relation::Equal,
                                         motion->substitute(Symbol::elapsed(), duration)));
      else
        parts.push_back(trendOf(state.target, id, inside, depth));
    }
    for (const Expr &quantity : claim_.modes[id].conserved) {
      const std::optional<Expr> rate = ModeFlow(mode).rateOf(quantity);
      if (rate && semantics::singularitiesOf(quantity).isFalse() &&
          excludes(inside, sign(*rate, Relation::NotEqual)))
        parts.push_back(sign(change(quantity), Relation::Equal));
    }
    return Formula::all(std::move(parts));
  }

  /// It starts at `state`, and waiting changes it as much as starting later does.
  bool solves(const Expr &motion, Symbol state, ModeId id, const Context &inside) {
    const std::optional<std::vector<Expr>> series = motion.coefficientsIn(Symbol::elapsed());
    if (!series || series->empty() || series->front() != Expr(state))
      return false;
    for (size_t degree = 1; degree <= series->size(); ++degree) {
      const std::optional<Expr> rate = flows_[id].rateOf((*series)[degree - 1]);
      const Expr next =
          degree < series->size() ? (*series)[degree] * static_cast<long>(degree) : Expr();
      if (!rate || !excludes(inside, sign(*rate - next, Relation::NotEqual)))
        return false;
    }
    return true;
  }

  /// A state moves as the sign of its rate says. If it steers itself alone, that sign stays.
  Formula trendOf(Symbol state, ModeId id, const Context &inside, size_t depth) {
    const std::optional<Expr> rate = flows_[id].rateOf(state);
    if (!rate)
      return {};
    const Expr change = later(Expr(state), depth) - state;
    for (const Relation side :
         {Relation::Greater, Relation::Less, Relation::GreaterEqual, Relation::LessEqual})
      if (excludes(inside, !sign(*rate, side)))
        return sign(change, side);
    if (llvm::any_of(rate->symbols(),
                     [&](Symbol s) { return s != state && !flows_[id].isAtRest(s); }))
      return {};
    std::vector<Formula> cases;
    for (const Relation side : {Relation::Greater, Relation::Less, Relation::Equal})
      cases.push_back(
          Formula::all({sign(*rate, side), sign(change, side), sign(later(*rate, depth), side)}));
    return Formula::any(std::move(cases));
  }

  const ir::AutomatonComponent &component_;
  const InvariantClaim &claim_;
  const semantics::Property property_;
  algebra::Refuter refuter_;
  /// With the rates whose derivatives can be trusted throughout a stay.
  IdVector<ModeId, ModeFlow> flows_;
  IdVector<ModeId, std::unordered_map<Expr, std::vector<const Jump *>>> jumpsOn_;
  /// The starts and the jumps from modes that are reached, and those of them that are possible.
  std::vector<Entry> entries_;
  std::vector<const Entry *> taken_;
  std::unordered_set<Symbol> laterSymbols_;
  size_t steps_ = 0;
  InvariantCheck result_;
};

} // namespace

InvariantCheck checkInvariant(const ir::AutomatonComponent &component, const InvariantClaim &claim,
                              const Formula &property) {
  HYDLAC_ASSERT(claim.modes.size() == component.modes.size(), "a claim is about every mode");
  return Checker(component, claim, property).run();
}

} // namespace hydlac::verify
