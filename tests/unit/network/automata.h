#pragma once

#include "algebra/term/print.h"
#include "passes/urgency/pipeline.h"

#include <algorithm>

namespace hydlac::support {

inline ir::Expr expr(std::string_view text) { return algebra::parseExpr(text); }
inline ir::Formula formula(std::string_view text) { return algebra::parseFormula(text); }
inline ir::Symbol variable(std::string_view name) { return ir::Symbol::variable(name); }

/// A jump from the first mode to itself, where `surface` is zero and `condition` holds.
inline ir::Jump jumpOn(std::string_view surface, std::vector<ir::Assignment> reset,
                       const ir::Formula &condition = {}) {
  ir::Jump jump;
  jump.surface = expr(surface);
  jump.guard = ir::Formula::compare(jump.surface, algebra::Relation::Equal) && condition;
  jump.instant = reset;
  jump.reset = std::move(reset);
  return jump;
}

/// One mode, `run`, in which each variable of `flow` starts from 0.
inline ir::AutomatonComponent oneMode(const std::vector<ir::Assignment> &flow,
                                      std::vector<ir::Jump> jumps,
                                      const ir::Formula &invariant = {}) {
  ir::AutomatonComponent component;
  component.modes.push_back({.name = "run", .flow = flow, .invariant = invariant});
  component.jumps = std::move(jumps);
  ir::Start &start = component.initial.emplace_back();
  for (const ir::Assignment &rate : flow) {
    component.variables.push_back(rate.target);
    start.reset.push_back({rate.target, 0});
  }
  start.instant = start.reset;
  std::sort(component.variables.begin(), component.variables.end());
  return component;
}

inline ir::Automaton automatonOf(std::vector<ir::AutomatonComponent> components,
                                 const std::vector<std::string> &assertions = {}) {
  ir::Automaton automaton{.name = "model", .components = std::move(components)};
  for (const std::string &assertion : assertions)
    automaton.assertions.push_back({formula(assertion)});
  return automaton;
}

/// Rises at rate 1, and falls back to 0 at 4.
inline ir::AutomatonComponent sawtooth(const std::string &name = "x") {
  return oneMode({{variable(name), 1}}, {jumpOn(name + " - 4", {{variable(name), 0}})},
                 formula(name + " < 4"));
}

/// x rises for ever, and n counts its passing 4. Runs are on both sides of that surface.
inline ir::AutomatonComponent counter() {
  return oneMode({{variable("n"), 0}, {variable("x"), 1}},
                 {jumpOn("x - 4", {{variable("n"), expr("n + 1")}})});
}

/// The sawtooth, but it falls back to 5 - 2c for any c with 1 < c <= 2.
inline ir::AutomatonComponent openSawtooth() {
  const ir::Symbol choice = ir::Symbol::parameter("x", 0, 0);
  ir::AutomatonComponent component = sawtooth();
  ir::Jump &jump = component.jumps.front();
  jump = jumpOn("x - 4", {{variable("x"), 5 - 2 * ir::Expr(choice)}});
  jump.choices = {choice};
  jump.choiceBounds = formula("1 < c <= 2").substitute([&](ir::Symbol) { return choice; });
  return component;
}

inline ir::Network after(std::string_view pass, const ir::Automaton &automaton,
                         passes::ExportTarget target = passes::ExportTarget::SpaceEx) {
  return passes::encodeUrgency(automaton, target, {}, pass);
}

} // namespace hydlac::support
