#include "passes/urgency/assertions.h"

#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "semantics/property.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::passes {
namespace {

/// Has `symbol` a value in some mode?
bool lasts(const ir::Automaton &automaton, Symbol symbol) {
  return symbol == Symbol::time() ||
         llvm::any_of(automaton.components, [&](const ir::AutomatonComponent &component) {
           return llvm::is_contained(component.variables, symbol.present());
         });
}

/// Whether some state may leave a comparison of `assertion` without a real value.
bool isPartial(const Formula &assertion) {
  constexpr unsigned thoroughness = 1;
  std::vector<Formula> conditions;
  assertion.forEachComparison([&](const Formula &comparison) {
    llvm::append_range(conditions, algebra::domainConditions(comparison.difference()));
  });
  return algebra::satisfiable(!Formula::all(std::move(conditions)), thoroughness) !=
         algebra::Truth::False;
}

/// Other tools know only true and false, so an assertion fails where it has no value.
semantics::Property watched(const Formula &assertion) {
  return semantics::Property(isPartial(assertion) ? algebra::guarded(assertion) : assertion);
}

/// Where a flow does not refute `property`, over the exported variables.
Formula duringFlow(const ir::Automaton &automaton, const semantics::Property &property) {
  const auto valueOf = [&](Symbol symbol) {
    return lasts(automaton, symbol) ? std::optional<Expr>(symbol.present()) : std::nullopt;
  };
  return property.isUnrefuted({.valueOf = valueOf});
}

/// Watches one assertion at the instants of one plant.
class InstantWatcher {
public:
  InstantWatcher(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                 ir::Process &plant, const Formula &assertion, Pruner &pruner)
      : automaton_(automaton), component_(component), plant_(plant), property_(watched(assertion)),
        flowing_(duringFlow(automaton, property_)), pruner_(pruner) {}

  void watch(ir::LocationId violated) {
    if (llvm::none_of(property_.condition().symbols(),
                      [&](Symbol symbol) { return isOwn(symbol) || !lasts(automaton_, symbol); }))
      return;
    for (size_t index = 0; index < component_.initial.size(); ++index) {
      ir::InitialTransition start = plant_.starts[index];
      const Formula instant = atInstant(nullptr, component_.initial[index]);
      start.condition = start.condition && hiddenFailure(instant, start.assignments);
      start.targets.front().location = violated;
      if (pruner_.isPossible(start.condition))
        plant_.starts.push_back(std::move(start));
    }
    for (size_t index = 0; index < component_.jumps.size(); ++index) {
      const ir::Jump &jump = component_.jumps[index];
      ir::Transition transition = plant_.transitions[index];
      const Formula instant = atInstant(&component_.mode(jump.source), jump);
      warnOfLimits(transition, instant);
      transition.choiceBounds =
          transition.choiceBounds && hiddenFailure(instant, transition.assignments);
      if (!pruner_.isPossible(transition.guard && transition.choiceBounds))
        continue;
      transition.target = violated;
      transition.assignments.clear();
      transition.origin = originOf(automaton_, component_, jump, plant_.location(violated).name);
      plant_.transitions.push_back(std::move(transition));
    }
    warnOfMissingValues();
  }

private:
  [[nodiscard]] bool isOwn(Symbol symbol) const {
    return llvm::is_contained(plant_.variables, symbol.present());
  }

  /// Where the instant of `effect` does not refute the assertion. A value that the instant leaves
  /// alone, as all those of other plants, is read from its exported variable.
  [[nodiscard]] Formula atInstant(const ir::Mode *source, const ir::Effect &effect) const {
    const auto valueOf = [&](Symbol symbol) -> std::optional<Expr> {
      if (source == nullptr && symbol.kind() == Symbol::Kind::LeftLimit)
        return std::nullopt;
      if (!isOwn(symbol) && lasts(automaton_, symbol))
        return symbol.present();
      std::optional<Expr> value = semantics::valueAtInstant(source, effect, symbol);
      if (value && source != nullptr && lookUp(effect.instant, symbol) == nullptr &&
          value == semantics::valueDuring(*source, symbol))
        return symbol.present();
      return value;
    };
    return property_.isUnrefuted({.valueOf = valueOf, .isInstant = true});
  }

  /// Where the assertion fails at the instant, and the state that follows does not show it.
  [[nodiscard]] Formula hiddenFailure(const Formula &instant,
                                      const Assignments &assignments) const {
    return !instant && assign(flowing_, assignments);
  }

  /// An exported run takes the values that the program only tends to, just before and just after a
  /// jump. Those can fail a strict assertion that the program never fails.
  void warnOfLimits(const ir::Transition &transition, const Formula &instant) {
    const Formula onlyJustFails = !flowing_ && closureOf(flowing_);
    if (pruner_.isPossible(
            Formula::all({transition.guard, transition.choiceBounds, instant,
                          onlyJustFails || assign(onlyJustFails, transition.assignments)})))
      plant_.warnings.push_back("the assertion " + toString(property_.condition()) +
                                " is also tested on the limits before and after a jump, so it may "
                                "be found to fail where it does not");
  }

  void warnOfMissingValues() {
    for (const Symbol symbol : flowing_.symbols())
      for (const ir::Mode &mode : component_.modes)
        if (isOwn(symbol) && mode.kind == ir::Mode::Kind::Flowing &&
            !semantics::valueDuring(mode, symbol))
          plant_.warnings.push_back("an assertion reads " + symbol.toString() +
                                    ", which has no value in mode " + mode.name +
                                    "; the export keeps its last value there");
  }

  const ir::Automaton &automaton_;
  const ir::AutomatonComponent &component_;
  ir::Process &plant_;
  semantics::Property property_;
  Formula flowing_;
  Pruner &pruner_;
};

/// Jumps that fall on one instant are taken in turn, and an assertion sees the states in between.
bool readsIndependentJumps(const ir::Automaton &automaton, const Formula &assertion) {
  const std::vector<Symbol> symbols = assertion.symbols();
  size_t groups = 0;
  for (const ir::AutomatonComponent &component : automaton.components) {
    std::vector<std::vector<Symbol>> changed;
    for (const ir::Jump &jump : component.jumps) {
      std::vector<Symbol> own = symbols;
      llvm::erase_if(own, [&](Symbol symbol) {
        return lookUp(jump.reset, symbol) == nullptr && lookUp(jump.instant, symbol) == nullptr;
      });
      if (!own.empty() && !llvm::is_contained(changed, own))
        changed.push_back(own);
    }
    groups += component.jumpsCompose ? changed.size() : std::min<size_t>(changed.size(), 1);
  }
  return groups > 1;
}

} // namespace

void watchInstants(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                   ir::Process &plant, ir::LocationId violated, Pruner &pruner) {
  for (const ir::Assertion &assertion : automaton.assertions)
    InstantWatcher(automaton, component, plant, assertion.condition, pruner).watch(violated);
}

void forbidFailures(const ir::Automaton &automaton, ir::Network &network) {
  for (const ir::Assertion &assertion : automaton.assertions) {
    const Formula condition = duringFlow(automaton, watched(assertion.condition));
    network.forbidden.push_back({{}, !condition});
    if (isPartial(assertion.condition))
      network.warnings.push_back("the assertion " + toString(condition) +
                                 " counts as failed where it has no real value");
    for (const Symbol symbol : assertion.condition.symbols())
      if (!lasts(automaton, symbol))
        network.warnings.push_back("an assertion reads " + symbol.toString() +
                                   ", which has a value in no mode; the export tests it only at "
                                   "instants that give it one");
    if (readsIndependentJumps(automaton, condition))
      network.warnings.push_back(
          "the assertion " + toString(condition) +
          " reads variables of independent jumps; where two fall on one "
          "instant, it is tested on each in turn, not on both at once, so a failure may be missed");
  }
}

std::string originOf(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                     const ir::Jump &jump, const std::string &target) {
  const std::vector<std::string> fired = ir::namesOf(automaton, jump.fired);
  return "the jump from " + component.mode(jump.source).name + " to " + target +
         (fired.empty() ? "" : " by " + llvm::join(fired, ", "));
}

} // namespace hydlac::passes
