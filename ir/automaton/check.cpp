#include "ir/automaton/check.h"

#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace hydlac::ir {
namespace {

class Checker {
public:
  std::vector<std::string> faults;

  void check(const AutomatonComponent &component) {
    place_ = "a component";
    require(!component.initial.empty(), "has no start");
    require(llvm::is_sorted(component.variables), "has unsorted variables");
    for (const Mode &mode : component.modes)
      checkMode(component, mode);
    for (const Start &start : component.initial) {
      place_ = "a start";
      checkEffect(component, nullptr, start);
    }
    for (const Jump &jump : component.jumps)
      checkJump(component, jump);
  }

private:
  void require(bool condition, const std::string &fault) {
    if (!condition)
      faults.push_back(place_ + " " + fault);
  }

  void requireScope(const std::vector<Symbol> &symbols, const Mode *mode,
                    const std::vector<Symbol> &choices = {}) {
    for (const Symbol symbol : symbols)
      if (symbol != Symbol::time() && !llvm::is_contained(choices, symbol) &&
          (mode == nullptr || valueIn(*mode, symbol) != Expr(symbol)))
        require(false, "uses " + symbol.toString() + ", which is not in scope");
  }

  void checkMode(const AutomatonComponent &component, const Mode &mode) {
    place_ = "mode " + mode.name;
    const auto isWordCharacter = [](char c) { return llvm::isAlnum(c) || c == '_'; };
    require(!mode.name.empty() && llvm::all_of(mode.name, isWordCharacter), "has a bad name");
    require(names_.insert(mode.name).second, "has the name of another");
    require(mode.kind == Mode::Kind::Flowing || !mode.reason.empty(), "gives no reason");
    require(llvm::is_sorted(mode.dropped) && llvm::is_sorted(mode.fired), "has unsorted modules");
    for (const auto *list : {&mode.flow, &mode.definitions})
      for (const Assignment &each : *list) {
        require(
            std::binary_search(component.variables.begin(), component.variables.end(), each.target),
            "has the unlisted variable " + each.target.toString());
        requireScope(each.value.symbols(), &mode);
      }
    for (const Assignment &each : mode.fixed) {
      const Expr *rate = lookUp(mode.flow, each.target);
      require(rate != nullptr && rate->isZero() && each.value.isConstant(),
              "does not hold " + each.target.toString() + " fixed");
    }
    requireScope((mode.invariant && mode.inputBounds).symbols(), &mode);
  }

  void checkEffect(const AutomatonComponent &component, const Mode *source, const Effect &effect) {
    requireScope(effect.choiceBounds.symbols(), source, effect.choices);
    for (const auto *list : {&effect.instant, &effect.reset})
      for (const Assignment &each : *list)
        requireScope(each.value.symbols(), source, effect.choices);
    if (static_cast<size_t>(effect.target) >= component.modes.size())
      return require(false, "has no target");
    for (const Assignment &state : component.mode(effect.target).flow)
      require(lookUp(effect.reset, state.target) != nullptr ||
                  (source != nullptr && lookUp(source->flow, state.target) != nullptr),
              "gives " + state.target.toString() + " no value");
  }

  void checkJump(const AutomatonComponent &component, const Jump &jump) {
    place_ = "a jump";
    if (static_cast<size_t>(jump.source) >= component.modes.size())
      return require(false, "has no source");
    const Mode &source = component.mode(jump.source);
    place_ = "a jump from " + source.name;
    require(source.kind == Mode::Kind::Flowing, "leaves a mode that ends the run");
    const Formula onSurface = Formula::compare(jump.surface, algebra::Relation::Equal);
    require(llvm::is_contained(jump.guard.conjuncts(), onSurface), "is not on its surface");
    requireScope(jump.guard.symbols(), &source);
    checkEffect(component, &source, jump);
  }

  std::string place_;
  std::set<std::string> names_;
};

} // namespace

std::vector<std::string> checkAutomaton(const Automaton &automaton) {
  Checker checker;
  bool hasUnresolved = false;
  for (const AutomatonComponent &component : automaton.components) {
    checker.check(component);
    for (const Mode &mode : component.modes)
      hasUnresolved = hasUnresolved || mode.kind == Mode::Kind::Unresolved;
  }
  if (hasUnresolved && automaton.isComplete())
    checker.faults.emplace_back("an unresolved mode is not listed as a gap");
  return std::move(checker.faults);
}

} // namespace hydlac::ir
