// Near the time at which jumps pile up, a run takes only those that it takes infinitely often. So
// jumps that cannot be among them are set aside, and what only they change counts as constant,
// until none is left or no rule applies.

#include "verify/induction/zeno.h"

#include "algebra/logic/simplify.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "verify/induction/zeno_tail.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::JumpId;
using ir::ModeId;
using ir::Symbol;
using semantics::Arrival;
using semantics::singularitiesOf;

/// How many rates of a surface are examined where a stay starts on it.
constexpr size_t maxRatesExamined = 3;

Formula isNearZero(const Expr &value) {
  // Any positive number would do.
  constexpr long closeness = 1'000'000'000;
  return Formula::compare(value * closeness, Relation::Less, 1) &&
         Formula::compare(value * closeness, Relation::Greater, -1);
}

/// Where jumps compose, each is judged as if it were taken alone. That is right if the mode stays,
/// and only one event changes the course of each surface.
bool actAlone(const semantics::InvariantSearch &search, const std::vector<JumpId> &jumps) {
  const ir::AutomatonComponent &component = search.component();
  const auto flows = [](const ir::Mode &mode) { return mode.kind == ir::Mode::Kind::Flowing; };
  if (llvm::count_if(component.modes, flows) > 1)
    return false;
  std::map<std::string, std::set<ir::EventId>> writers;
  for (const JumpId id : jumps)
    for (const ir::Assignment &change : component.jump(id).reset)
      writers[change.target.name()].insert(component.jump(id).event);
  return llvm::all_of(jumps, [&](JumpId id) {
    const Jump &jump = component.jump(id);
    std::set<std::string> steering;
    search.flowIn(jump.source).addSteering(jump.surface.symbols(), steering);
    std::set<ir::EventId> events;
    for (const std::string &name : steering)
      events.insert(writers[name].begin(), writers[name].end());
    return !jump.guard.isFalse() && events.size() <= 1;
  });
}

/// How fast a run can take a given set of jumps, while it takes no others.
class Pace {
public:
  Pace(const semantics::InvariantSearch &search, const std::vector<JumpId> &jumps,
       algebra::Refuter &refuter)
      : search_(search), component_(search.component()), jumps_(jumps),
        tail_(search, jumps, refuter) {}

  /// The jumps that are on a surface which is met finitely often, or that lead nowhere.
  [[nodiscard]] std::set<JumpId> rareJumps() const {
    std::unordered_map<Expr, std::vector<JumpId>> bySurface;
    std::set<JumpId> rare;
    for (const JumpId id : jumps_) {
      bySurface[component_.jump(id).surface].push_back(id);
      if (tail_.modes().count(component_.jump(id).target) == 0)
        rare.insert(id);
    }
    if (!rare.empty())
      return rare;
    for (const auto &[surface, own] : bySurface)
      if (isAnalytic(surface) || isTimer(surface, own) || isSlowAfterEachTurn(surface, own))
        rare.insert(own.begin(), own.end());
    return rare;
  }

  /// The jumps that are on no cycle in which each may follow the last as soon as one likes.
  [[nodiscard]] std::set<JumpId> jumpsOffQuickCycles() const {
    std::map<JumpId, std::vector<JumpId>> quickSuccessors;
    for (const JumpId first : jumps_) {
      std::vector<JumpId> &successors = quickSuccessors[first];
      for (const JumpId next : jumps_)
        if (component_.jump(next).source == component_.jump(first).target &&
            !isSlow(first, component_.jump(next)))
          successors.push_back(next);
    }
    std::set<JumpId> peeled;
    for (size_t count = SIZE_MAX; count != peeled.size();) {
      count = peeled.size();
      for (const auto &[first, successors] : quickSuccessors)
        if (llvm::all_of(successors, [&](JumpId next) { return peeled.count(next) != 0; }))
          peeled.insert(first);
    }
    return peeled;
  }

private:
  /// A function of affine flows that no jump resets is analytic in time, and so comes to zero
  /// finitely often.
  [[nodiscard]] bool isAnalytic(const Expr &surface) const {
    const auto isTime = [](Symbol symbol) { return symbol == Symbol::time(); };
    const std::optional<std::vector<Symbol>> steering = tail_.steeringOf(surface);
    return steering && singularitiesOf(surface).isFalse() &&
           llvm::all_of(*steering, [&](Symbol symbol) {
             const std::optional<Expr> rate = search_.flowIn(*tail_.modes().begin()).rateOf(symbol);
             return tail_.jumpsResetting(symbol).empty() && rate &&
                    singularitiesOf(*rate).isFalse() && tail_.isAffine(*rate, isTime);
           });
  }

  /// Is `surface` further from zero after `arrival` than some positive constant of the run?
  [[nodiscard]] bool startsAway(const Arrival &arrival, const Expr &surface) const {
    const Expr gap = ir::assign(surface, arrival.values);
    const algebra::PuncturedInterval span = arrival.premise.spanOf(gap);
    return (span.lower && span.lower->value > 0) || (span.upper && span.upper->value < 0) ||
           (tail_.isFixed(arrival, gap) &&
            arrival.premise.entails(Formula::compare(gap, Relation::NotEqual)));
  }

  /// A stay that starts on `surface` comes back only after the rate of that has been zero (Rolle's
  /// theorem). Does that take some positive constant of the run?
  [[nodiscard]] bool isSlowToTurn(const Arrival &arrival, const Expr &surface, ModeId id) const {
    // These all start at zero.
    std::vector<Expr> rates{surface};
    while (rates.size() <= maxRatesExamined && singularitiesOf(rates.back()).isFalse()) {
      const std::optional<Expr> rate = search_.flowIn(id).rateOf(rates.back());
      if (!rate || !singularitiesOf(*rate).isFalse())
        return false;
      // Then the surface is either zero all along or never again, and no jump is taken on it.
      if (search_.flowIn(id).rateOf(*rate) == Expr() ||
          llvm::any_of(rates, [&](const Expr &lower) { return (*rate / lower).isConstant(); }))
        return true;
      if (!tail_.hasBoundedRate(*rate, id))
        return false;
      const Expr speed = ir::assign(*rate, arrival.values);
      if (startsAway(arrival, *rate) || !arrival.premise.allows(isNearZero(speed)))
        return true;
      // Of finitely many speeds only 0 is left to examine.
      if (!tail_.isFixed(arrival, speed) && !tail_.isFixedByEnergy(arrival, speed))
        return false;
      rates.push_back(*rate);
    }
    return false;
  }

  /// A stay that starts on `surface` never comes back if that is linear in the one state in it that
  /// moves, and this state steers itself, with no inputs that can turn it round on the surface.
  [[nodiscard]] bool isOneWay(const Arrival &arrival, const Expr &surface, ModeId id) const {
    const ir::Mode &mode = component_.mode(id);
    const auto isInput = [&](Symbol symbol) { return llvm::is_contained(mode.inputs, symbol); };
    const auto movingIn = [&](const Expr &value) {
      std::vector<Symbol> symbols = value.symbols();
      llvm::erase_if(symbols,
                     [&](Symbol s) { return isInput(s) || search_.flowIn(id).isAtRest(s); });
      return symbols;
    };
    const std::vector<Symbol> own = movingIn(surface);
    const std::optional<Expr> rate = search_.flowIn(id).rateOf(surface);
    if (!rate || own.size() != 1 || !surface.derivative(own.front()).isConstant() ||
        (!movingIn(*rate).empty() && movingIn(*rate) != own) || !tail_.isSmoothIn(id, *rate))
      return false;
    if (llvm::none_of(rate->symbols(), isInput))
      return true;
    if (!llvm::all_of(mode.inputBounds.symbols(), isInput) ||
        !llvm::all_of(mode.inputs, [&](Symbol input) { return tail_.staysBounded(input); }))
      return false;
    const auto later = [&](Symbol symbol) {
      return isInput(symbol) ? std::optional<Expr>(Symbol::auxiliary("later " + symbol.toString()))
                             : std::nullopt;
    };
    const auto mayHave = [&](Relation sign) {
      const Formula turn = algebra::closureOf(mode.inputBounds) && Formula::compare(*rate, sign);
      return arrival.premise.allows(ir::assign(turn.substitute(later), arrival.values));
    };
    return !mayHave(Relation::GreaterEqual) || !mayHave(Relation::LessEqual);
  }

  /// If `first` ends on `surface`, does the flow need some positive constant of the run to be back?
  [[nodiscard]] bool isSlowToComeBack(JumpId first, const Expr &surface) const {
    const Jump &jump = component_.jump(first);
    // Jumps that compose follow each other in no time.
    return (!component_.jumpsCompose || jump.surface == surface) &&
           (isOneWay(tail_.arrivalBy(first), surface, jump.target) ||
            isSlowToTurn(tail_.arrivalBy(first), surface, jump.target));
  }

  /// Does the flow that follows `first` need some positive constant of the run to meet `surface`?
  [[nodiscard]] bool isSlowToMeet(JumpId first, const Expr &surface) const {
    const Arrival &arrival = tail_.arrivalBy(first);
    if (startsAway(arrival, surface))
      return tail_.hasBoundedRate(surface, component_.jump(first).target);
    return arrival.premise.reduce(ir::assign(surface, arrival.values)).isZero() &&
           isSlowToComeBack(first, surface);
  }

  /// The same by cases, for a jump in a corner, whose guard leaves open which wall it is at.
  [[nodiscard]] bool isSlowToMeetInEachCase(JumpId first, const Expr &surface) const {
    const Arrival &arrival = tail_.arrivalBy(first);
    const Expr gap = ir::assign(surface, arrival.values);
    return tail_.hasBoundedRate(surface, component_.jump(first).target) &&
           !arrival.premise.allows(isNearZero(gap) && Formula::compare(gap, Relation::NotEqual)) &&
           isSlowToComeBack(first, surface);
  }

  /// A surface that is approached at a bounded speed, and that is put away by the jumps on it and
  /// by all that move it, takes its time whatever happens in between.
  [[nodiscard]] bool isTimer(const Expr &surface, std::vector<JumpId> restarts) const {
    for (const Symbol symbol : surface.symbols())
      llvm::append_range(restarts, tail_.jumpsResetting(symbol));
    return llvm::all_of(restarts,
                        [&](JumpId id) { return startsAway(tail_.arrivalBy(id), surface); }) &&
           llvm::all_of(tail_.modes(),
                        [&](ModeId id) { return tail_.hasBoundedRate(surface, id); });
  }

  /// So does a surface that moves alike in all modes, and is slow to be met after each jump on it
  /// and each that changes its course.
  [[nodiscard]] bool isSlowAfterEachTurn(const Expr &surface, std::vector<JumpId> restarts) const {
    const std::optional<std::vector<Symbol>> steering = tail_.steeringOf(surface);
    if (!steering)
      return false;
    for (const Symbol symbol : *steering)
      llvm::append_range(restarts, tail_.jumpsResetting(symbol));
    // The bounds of one mode say nothing of the others that a run passes on the way.
    const auto isTame = [&](Symbol symbol) {
      const std::optional<Expr> rate = search_.flowIn(*tail_.modes().begin()).rateOf(symbol);
      return rate && singularitiesOf(*rate).isFalse() && tail_.staysBounded(symbol);
    };
    return singularitiesOf(surface).isFalse() &&
           (tail_.modes().size() == 1 || llvm::all_of(*steering, isTame)) &&
           llvm::all_of(restarts, [&](JumpId id) {
             return isSlowToMeet(id, surface) || isSlowToMeetInEachCase(id, surface);
           });
  }

  /// Is the time from `first` to `next` at least some positive constant of the run?
  [[nodiscard]] bool isSlow(JumpId first, const Jump &next) const {
    const std::optional<Expr> rate = search_.flowIn(next.source).rateOf(next.surface);
    if (!rate)
      return false;
    const std::vector<Symbol> own = tail_.varyingIn(next.surface);
    const std::vector<Symbol> steering = tail_.varyingIn(*rate);
    const bool isLinear = own.size() == 1 && next.surface.derivative(own.front()).isConstant();
    if (!singularitiesOf(*rate).isFalse() || (!steering.empty() && !(isLinear && steering == own)))
      return isSlowToMeet(first, next.surface);
    // Such a surface is approached monotonically, so a stay that starts on it never comes back.
    const Arrival &arrival = tail_.arrivalBy(first);
    return tail_.isFixed(arrival, ir::assign(next.surface, arrival.values)) ||
           startsAway(arrival, next.surface);
  }

  const semantics::InvariantSearch &search_;
  const ir::AutomatonComponent &component_;
  const std::vector<JumpId> &jumps_;
  Tail tail_;
};

} // namespace

bool reachesUndetermined(const semantics::InvariantSearch &search) {
  const ir::AutomatonComponent &component = search.component();
  return llvm::any_of(IdRange<ModeId>(component.modes.size()), [&](ModeId id) {
    return component.mode(id).isUndetermined() && search.reaches(id);
  });
}

bool mayBeZeno(const semantics::InvariantSearch &search, std::vector<JumpId> jumps) {
  // Inputs may bring jumps about at any pace, and the undetermined mode does not show them.
  const ir::AutomatonComponent &component = search.component();
  const bool compose = component.jumpsCompose;
  if (reachesUndetermined(search) || (compose && !actAlone(search, jumps)) ||
      llvm::any_of(jumps, [&](JumpId id) { return !component.jump(id).isUrgent; }))
    return true;
  // A proof that goes on with `search` must not find its allowance spent.
  algebra::Refuter refuter(1, budgets::inductionRefutations);
  while (!jumps.empty()) {
    const Pace pace(search, jumps, refuter);
    std::set<JumpId> finite;
    algebra::succeeds([&] {
      finite = pace.rareJumps();
      if (finite.empty() && !compose && jumps.size() <= budgets::jumpsExaminedForZeno)
        finite = pace.jumpsOffQuickCycles();
    });
    if (finite.empty())
      return true;
    llvm::erase_if(jumps, [&](JumpId id) { return finite.count(id) != 0; });
  }
  return false;
}

bool mayBeZeno(const ir::Automaton &automaton) {
  return !automaton.isComplete() ||
         llvm::any_of(automaton.components, [](const ir::AutomatonComponent &component) {
           algebra::Refuter refuter(1, budgets::inductionRefutations);
           const semantics::InvariantSearch search(
               component, refuter, [](ModeId) { return std::vector<ir::Formula>{}; });
           return mayBeZeno(search, search.jumpsTaken());
         });
}

} // namespace hydlac::verify
