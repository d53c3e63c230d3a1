#include "ir/automaton/check.h"

#include "ir/automaton/flow_class.h"
#include "ir/automaton/values.h"
#include "ir/checker.h"
#include "ir/program/local_name.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <unordered_set>

namespace hydlac::ir {
namespace {

class AutomatonChecker : Checker {
public:
  AutomatonChecker(const Automaton &automaton, CheckDepth depth)
      : automaton_(automaton), depth_(depth) {}

  std::vector<std::string> run() {
    for (const AutomatonComponent &component : automaton_.components)
      checkComponent(component);
    return std::move(faults);
  }

private:
  void requireScope(const std::vector<Symbol> &symbols, const Mode *mode,
                    const std::vector<Symbol> &choices = {}) {
    for (const Symbol symbol : symbols)
      if (symbol != Symbol::time() && !llvm::is_contained(choices, symbol) &&
          (mode == nullptr || valueIn(*mode, symbol) != Expr(symbol)))
        report("uses " + symbol.toString() + ", which is not in scope");
  }

  void checkModules(const ModuleSet &modules) {
    require(llvm::is_sorted(modules), "has unsorted modules");
    require(modules.empty() || indexOf(modules.back()) < automaton_.modules.size(),
            "has a module that the automaton lacks");
  }

  void checkComponent(const AutomatonComponent &component) {
    turnTo("a component");
    require(!component.initial.empty(), "has no start");
    checkModules(component.modules);
    if (depth_ == CheckDepth::Terms) {
      require(llvm::is_sorted(component.variables), "has unsorted variables");
      for (const Symbol symbol : component.declared)
        require(findVariable(automaton_.variables, symbol) != nullptr,
                "declares a variable that the automaton lacks");
      for (const Symbol symbol : component.variables)
        require(LocalName::names(symbol) ||
                    std::binary_search(component.declared.begin(), component.declared.end(),
                                       symbol.withOrder(0)),
                "uses a variable that it does not declare");
    }
    for (const Mode &mode : component.modes)
      checkMode(component, mode);
    turnTo("a start");
    for (const Start &start : component.initial)
      checkEffect(component, nullptr, start);
    for (const Jump &jump : component.jumps)
      checkJump(component, jump);
  }

  void checkMode(const AutomatonComponent &component, const Mode &mode) {
    turnTo("mode ", mode.name);
    const auto isWordCharacter = [](char c) { return llvm::isAlnum(c) || c == '_'; };
    require(!mode.name.empty() && llvm::all_of(mode.name, isWordCharacter), "has a bad name");
    require(mode.kind == Mode::Kind::Flowing || !mode.reason.empty(), "gives no reason");
    require(mode.kind != Mode::Kind::Unresolved || !automaton_.isComplete(),
            "is unresolved but not listed as a gap");
    require(!mode.isUndetermined() || !automaton_.approximations.empty(),
            "is undetermined but not listed as an approximation");
    checkModules(mode.dropped);
    checkModules(mode.fired);
    if (depth_ == CheckDepth::Tables)
      return;
    require(names_.insert(mode.name).second, "has the name of another");
    for (const auto *list : {&mode.flow, &mode.definitions})
      for (const Assignment &each : *list) {
        if (!std::binary_search(component.variables.begin(), component.variables.end(),
                                each.target))
          report("has the unlisted variable " + each.target.toString());
        requireScope(each.value.symbols(), &mode);
      }
    for (const Assignment &each : mode.fixed) {
      const Expr *rate = lookUp(mode.flow, each.target);
      if (rate == nullptr || !rate->isZero() || !each.value.isConstant())
        report("does not hold " + each.target.toString() + " fixed");
    }
    requireScope(mode.invariant.symbols(), &mode);
    requireScope(mode.inputBounds.symbols(), &mode);
    if (mode.flowClass == FlowClass::Unknown)
      return;
    if (const FlowClass actual = flowClassOf(mode); actual != mode.flowClass)
      report("has the class " + std::string(toString(mode.flowClass)) + " but is " +
             std::string(toString(actual)));
  }

  void checkEffect(const AutomatonComponent &component, const Mode *source, const Effect &effect) {
    checkModules(effect.dropped);
    checkModules(effect.fired);
    if (!require(indexOf(effect.target) < component.modes.size(), "has no target") ||
        depth_ == CheckDepth::Tables)
      return;
    requireScope(effect.choiceBounds.symbols(), source, effect.choices);
    for (const auto *list : {&effect.instant, &effect.reset})
      for (const Assignment &each : *list)
        requireScope(each.value.symbols(), source, effect.choices);
    for (const Assignment &state : component.mode(effect.target).flow)
      if (lookUp(effect.reset, state.target) == nullptr &&
          (source == nullptr || lookUp(source->flow, state.target) == nullptr))
        report("gives " + state.target.toString() + " no value");
  }

  void checkJump(const AutomatonComponent &component, const Jump &jump) {
    turnTo("a jump");
    if (!require(indexOf(jump.source) < component.modes.size(), "has no source"))
      return;
    const Mode &source = component.mode(jump.source);
    turnTo("a jump from ", source.name);
    require(source.kind == Mode::Kind::Flowing, "leaves a mode that ends the run");
    require(!source.isUndetermined(), "leaves the undetermined mode");
    require(jump.guard.isFalse() || jump.isUrgent != jump.surface.isZero(),
            "is urgent without a surface, or the reverse");
    checkEffect(component, &source, jump);
    if (depth_ == CheckDepth::Tables)
      return;
    const Formula onSurface = Formula::compare(jump.surface, algebra::Relation::Equal);
    require(!jump.isUrgent || jump.guard.isFalse() ||
                llvm::is_contained(jump.guard.conjuncts(), onSurface),
            "is not on its surface");
    requireScope((jump.guard || jump.joins).symbols(), &source);
    require(component.jumpsCompose || (jump.joins.isFalse() && jump.kept.empty()),
            "is for a component whose jumps compose");
  }

  const Automaton &automaton_;
  CheckDepth depth_;
  std::unordered_set<std::string_view> names_;
};

} // namespace

std::vector<std::string> checkAutomaton(const Automaton &automaton, CheckDepth depth) {
  return AutomatonChecker(automaton, depth).run();
}

} // namespace hydlac::ir
