#pragma once

#include "algebra/term/print.h"
#include "ir/automaton/check.h"
#include "ir/automaton/flow_class.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::support {

/// Writes an automaton of one component by hand, with terms as text:
///
///     AutomatonBuilder ball;
///     ball.mode("falling", {{"y", "y'"}, {"y'", "-10"}}, "y > 0");
///     ball.start("falling", {{"y", "5"}, {"y'", "0"}});
///     ball.jump("falling", "falling", "y = 0", {{"y'", "-y'/2"}});
///     ir::Automaton automaton = ball.build();
///
/// A reference that it returns serves to set other fields, and lasts until the next call.
class AutomatonBuilder {
public:
  /// Pairs of a variable and a term.
  using Equations = std::vector<std::pair<std::string, std::string>>;

  static std::vector<ir::Assignment> assignments(const Equations &equations) {
    std::vector<ir::Assignment> result;
    for (const auto &[target, value] : equations)
      result.push_back({algebra::parseExpr(target).asSymbol(), algebra::parseExpr(value)});
    return result;
  }

  ir::ModuleId module(std::string name, std::vector<ir::ConstraintLabel> constraints = {}) {
    const auto id = static_cast<ir::ModuleId>(automaton_.modules.size());
    automaton_.modules.push_back({std::move(name), {}, std::move(constraints)});
    return component_.modules.emplace_back(id);
  }

  /// `flow` gives each state its rate.
  ir::Mode &mode(std::string name, const Equations &flow, std::string_view invariant = "true") {
    return component_.modes.emplace_back(ir::Mode{.name = std::move(name),
                                                  .flow = assignments(flow),
                                                  .invariant = algebra::parseFormula(invariant)});
  }

  /// A mode that ends the run.
  ir::Mode &ending(std::string name, ir::Mode::Kind kind, std::string reason) {
    if (kind == ir::Mode::Kind::Unresolved && !llvm::is_contained(automaton_.gaps, reason))
      automaton_.gaps.push_back(reason);
    return component_.modes.emplace_back(
        ir::Mode{.kind = kind, .name = std::move(name), .reason = std::move(reason)});
  }

  /// A mode that allows any flow.
  void undetermined(std::string name, const std::string &reason) {
    automaton_.approximations.push_back(reason);
    mode(std::move(name), {}).approximations = {reason};
  }

  ir::Start &start(std::string_view target, const Equations &values) {
    return component_.initial.emplace_back(effect(target, values));
  }

  /// The first conjunct of `guard` is the equation of its surface.
  ir::Jump &jump(std::string_view source, std::string_view target, std::string_view guard,
                 const Equations &reset = {}) {
    const ir::Formula condition = algebra::parseFormula(guard);
    return component_.jumps.emplace_back(ir::Jump{
        effect(target, reset), idOf(source), condition.conjuncts().at(0).difference(), condition});
  }

  void assertion(std::string_view condition) {
    automaton_.assertions.push_back({algebra::parseFormula(condition)});
  }

  /// Adds the variables and the classes of the flows. It throws if the result is not well formed.
  [[nodiscard]] ir::Automaton build() const {
    ir::Automaton automaton = automaton_;
    ir::AutomatonComponent &component = automaton.components.emplace_back(component_);
    std::set<ir::Symbol> used;
    for (ir::Mode &mode : component.modes) {
      if (mode.kind == ir::Mode::Kind::Flowing)
        mode.flowClass = ir::flowClassOf(mode);
      used.insert(mode.inputs.begin(), mode.inputs.end());
      for (const auto *list : {&mode.flow, &mode.definitions})
        for (const ir::Assignment &each : *list)
          used.insert(each.target);
    }
    component.variables.assign(used.begin(), used.end());
    std::map<ir::Symbol, unsigned> orders;
    for (const ir::Symbol symbol : used)
      orders[symbol.withOrder(0)] = symbol.order();
    for (const auto &[symbol, order] : orders) {
      automaton.variables.push_back({symbol, order});
      component.declared.push_back(symbol);
    }
    if (const std::vector<std::string> faults = ir::checkAutomaton(automaton); !faults.empty())
      throw std::invalid_argument(faults.front());
    return automaton;
  }

private:
  [[nodiscard]] ir::ModeId idOf(std::string_view name) const {
    const auto found =
        llvm::find_if(component_.modes, [&](const ir::Mode &mode) { return mode.name == name; });
    if (found == component_.modes.end())
      throw std::invalid_argument("no mode " + std::string(name) + " has been added");
    return static_cast<ir::ModeId>(found - component_.modes.begin());
  }

  [[nodiscard]] ir::Effect effect(std::string_view target, const Equations &values) const {
    return {.instant = assignments(values), .reset = assignments(values), .target = idOf(target)};
  }

  ir::Automaton automaton_{.name = "by_hand"};
  ir::AutomatonComponent component_;
};

} // namespace hydlac::support
