#include "passes/urgency/plant.h"

#include "algebra/term/print.h"

#include <set>

namespace hydlac::backends {
namespace {

unsigned highestOrderWritten(const ir::Program &program, Symbol symbol) {
  const auto found = llvm::partition_point(program.variables, [&](const ir::Variable &variable) {
    return variable.symbol.name() < symbol.name();
  });
  return found != program.variables.end() && found->symbol.name() == symbol.name() ? found->order
                                                                                   : 0;
}

/// States, defined variables whose derivative the program uses, and all that assertions mention.
std::vector<Symbol> exportedVariables(const ir::Program &program,
                                      const ir::AutomatonComponent &component) {
  std::set<Symbol> found;
  for (const ir::Mode &mode : component.modes) {
    for (const ir::Assignment &rate : mode.flow)
      found.insert(rate.target);
    for (const auto &[target, value] : mode.definitions)
      if (!value.isConstant() && target.order() < highestOrderWritten(program, target))
        found.insert(target);
  }
  for (const ir::Assertion &assertion : program.assertions)
    for (const Symbol symbol : assertion.condition.symbols())
      if (llvm::is_contained(component.variables, symbol.present()))
        found.insert(symbol.present());
  return {found.begin(), found.end()};
}

/// Has `symbol` a value in some mode?
bool lasts(const ir::Automaton &automaton, Symbol symbol) {
  return symbol == Symbol::time() ||
         llvm::any_of(automaton.components, [&](const ir::AutomatonComponent &component) {
           return llvm::is_contained(component.variables, symbol.present());
         });
}

/// The bounds of a jump always have a solution, so those that no reset depends on say nothing.
void forgetUnusedChoices(ir::Jump &jump) {
  std::vector<Symbol> unused = jump.choices;
  const std::vector<Symbol> assigned = changesSomething(jump.reset).symbols();
  llvm::erase_if(unused, [&](Symbol choice) { return llvm::is_contained(assigned, choice); });
  std::vector<Formula> kept = jump.choiceBounds.conjuncts();
  const auto isUsed = [&](Symbol symbol) {
    return llvm::is_contained(jump.choices, symbol) && !llvm::is_contained(unused, symbol);
  };
  llvm::erase_if(kept, [&](const Formula &bound) {
    return mentionsAny(bound.symbols(), unused) && llvm::none_of(bound.symbols(), isUsed);
  });
  const Formula bounds = Formula::all(std::move(kept));
  if (!mentionsAny(bounds.symbols(), unused))
    jump.choiceBounds = bounds;
}

class PlantMaker {
public:
  PlantMaker(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
             Pruner &pruner, std::vector<std::string> &warnings)
      : automaton_(automaton), program_(*automaton.program), component_(component), pruner_(pruner),
        warnings_(warnings) {}

  Plant make() {
    plant_.variables = exportedVariables(program_, component_);
    plant_.jumpsCompose = component_.jumpsCompose;
    for (const ir::Mode &mode : component_.modes)
      plant_.modes.push_back(completed(mode));
    plant_.violated = static_cast<ir::ModeId>(plant_.modes.size());
    std::string name = "violated";
    while (llvm::any_of(plant_.modes, [&](const ir::Mode &mode) { return mode.name == name; }))
      name += '_';
    plant_.modes.push_back(completed({ir::Mode::Kind::Stuck, name}));
    for (const ir::Start &start : component_.initial) {
      plant_.initial.push_back(start);
      completeStart(plant_.initial.back());
    }
    for (const ir::Jump &jump : component_.jumps) {
      plant_.jumps.push_back(jump);
      completeReset(plant_.jumps.back(), component_.mode(jump.source));
      releaseInputs(plant_.jumps.back());
    }
    for (const ir::Assertion &assertion : program_.assertions)
      watch(assertion.condition);
    forgetUnusedInputs();
    for (ir::Jump &jump : plant_.jumps)
      if (jump.target != plant_.violated)
        forgetUnusedChoices(jump);
    return std::move(plant_);
  }

private:
  [[nodiscard]] ir::Mode completed(const ir::Mode &mode) const {
    const semantics::ModeFlow flow(mode);
    ir::Mode result = mode;
    result.flow.clear();
    for (const Symbol variable : plant_.variables) {
      if (llvm::is_contained(mode.inputs, variable))
        continue;
      // A variable with no value in this mode keeps its last one.
      const Expr value = ir::valueIn(mode, variable).value_or(0);
      if (const std::optional<Expr> rate = flow.rateOf(value)) {
        result.flow.push_back({variable, *rate});
      } else {
        result.inputs.push_back(variable);
        result.inputBounds = result.inputBounds && isZero(value - variable);
      }
    }
    return result;
  }

  static const Expr *knownValue(const ir::Mode &mode, Symbol variable) {
    const Expr *value = lookUp(mode.fixed, variable);
    return value != nullptr ? value : lookUp(mode.definitions, variable);
  }

  void completeReset(ir::Effect &effect, const ir::Mode &source) const {
    const ir::Mode &target = plant_.mode(effect.target);
    Assignments reset;
    for (const ir::Assignment &rate : target.flow) {
      const Symbol variable = rate.target;
      Expr value = assign(Expr(variable), effect.reset);
      if (const Expr *known = knownValue(target, variable))
        value = assign(*known, effect.reset);
      const Expr *before = knownValue(source, variable);
      if (value != Expr(variable) && (before == nullptr || *before != value))
        reset.push_back({variable, value});
    }
    effect.reset = std::move(reset);
  }

  /// A variable that is only bounded in the target need not start there from its last value.
  void releaseInputs(ir::Jump &jump) const {
    for (const Symbol input : plant_.mode(jump.target).inputs)
      if (isOwn(input))
        jump.reset.push_back({input, Symbol::parameter(input.name(), input.order(), 0)});
  }

  void completeStart(ir::Start &start) const {
    completeReset(start, {});
    for (const ir::Assignment &rate : plant_.mode(start.target).flow)
      if (lookUp(start.reset, rate.target) == nullptr)
        start.reset.push_back({rate.target, 0});
  }

  [[nodiscard]] bool isOwn(Symbol symbol) const {
    return llvm::is_contained(plant_.variables, symbol.present());
  }

  /// A comparison of something that has no value does not fail.
  [[nodiscard]] Formula atInstant(const Formula &assertion, const ir::Effect &effect,
                                  bool isStart) const {
    const auto lacksValue = [&](Symbol symbol) {
      if (lookUp(effect.instant, symbol) != nullptr)
        return false;
      return !lasts(automaton_, symbol) || (isStart && isOwn(symbol)) ||
             llvm::is_contained(effect.undefined, symbol);
    };
    return forget(assertion, lacksValue).substitute([&](Symbol symbol) {
      const Expr *value = lookUp(effect.instant, symbol);
      return std::optional(value != nullptr ? *value : Expr(symbol.present()));
    });
  }

  /// Where the assertion fails at the instant, and the state that follows does not show it.
  [[nodiscard]] Formula hiddenFailure(const Formula &assertion, const ir::Effect &effect,
                                      bool isStart) const {
    return !atInstant(assertion, effect, isStart) &&
           assign(duringFlow(automaton_, assertion), effect.reset);
  }

  void watch(const Formula &assertion) {
    const std::vector<Symbol> symbols = assertion.symbols();
    if (llvm::none_of(symbols,
                      [&](Symbol symbol) { return isOwn(symbol) || !lasts(automaton_, symbol); }))
      return;
    for (size_t index = 0; index < component_.initial.size(); ++index) {
      ir::Start start = plant_.initial[index];
      start.choiceBounds = start.choiceBounds && hiddenFailure(assertion, start, true);
      start.target = plant_.violated;
      if (pruner_.isPossible(start.choiceBounds))
        plant_.initial.push_back(std::move(start));
    }
    for (size_t index = 0; index < component_.jumps.size(); ++index) {
      ir::Jump jump = plant_.jumps[index];
      warnOfLimits(assertion, jump);
      jump.choiceBounds = jump.choiceBounds && hiddenFailure(assertion, jump, false);
      jump.target = plant_.violated;
      jump.reset.clear();
      if (pruner_.isPossible(jump.guard && jump.choiceBounds))
        plant_.jumps.push_back(std::move(jump));
    }
    warnOfMissingValues(assertion);
  }

  /// An exported run takes the values that the program only tends to, just before and just after a
  /// jump. Those can fail a strict assertion that the program never fails.
  void warnOfLimits(const Formula &assertion, const ir::Jump &jump) {
    const Formula flowing = duringFlow(automaton_, assertion);
    const Formula onlyJustFails = !flowing && closureOf(flowing);
    const Formula instant = atInstant(assertion, jump, false);
    if (pruner_.isPossible(Formula::all({jump.guard, jump.choiceBounds, instant,
                                         onlyJustFails || assign(onlyJustFails, jump.reset)})))
      warnings_.push_back("the assertion " + toString(assertion) +
                          " is also tested on the limits before and after a jump, so it may be "
                          "found to fail where it does not");
  }

  void warnOfMissingValues(const Formula &assertion) {
    for (const Symbol symbol : duringFlow(automaton_, assertion).symbols())
      for (const ir::Mode &mode : component_.modes)
        if (isOwn(symbol) && mode.kind == ir::Mode::Kind::Flowing && !ir::valueIn(mode, symbol))
          warnings_.push_back("an assertion reads " + symbol.toString() +
                              ", which has no value in mode " + mode.name +
                              "; the export keeps its last value there");
  }

  void forgetUnusedInputs() {
    if (llvm::all_of(plant_.modes, [](const ir::Mode &mode) { return mode.inputs.empty(); }))
      return;
    std::vector<Symbol> used = plant_.variables;
    for (const ir::Mode &mode : plant_.modes)
      for (const ir::Assignment &rate : mode.flow)
        llvm::append_range(used, rate.value.symbols());
    for (const ir::Jump &jump : plant_.jumps)
      llvm::append_range(
          used,
          Formula::all({jump.guard, jump.choiceBounds, changesSomething(jump.reset)}).symbols());
    for (ir::Mode &mode : plant_.modes) {
      if (!mentionsAny(mode.inputs, used)) {
        mode.inputs.clear();
        mode.inputBounds = {};
      }
    }
  }

  const ir::Automaton &automaton_;
  const ir::Program &program_;
  const ir::AutomatonComponent &component_;
  Pruner &pruner_;
  std::vector<std::string> &warnings_;
  Plant plant_;
};

} // namespace

Formula duringFlow(const ir::Automaton &automaton, const Formula &assertion) {
  const Formula lasting =
      forget(assertion, [&](Symbol symbol) { return !lasts(automaton, symbol); });
  return lasting.substitute([](Symbol symbol) { return std::optional<Expr>(symbol.present()); });
}

Plant makePlant(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                Pruner &pruner, std::vector<std::string> &warnings) {
  return PlantMaker(automaton, component, pruner, warnings).make();
}

} // namespace hydlac::backends
