#include "backends/export/may_automaton.h"

#include "backends/export/conditions.h"

#include <set>

namespace hydlac::backends {
namespace {

/// Adds a location to a flat model in which no time passes.
size_t addInstantLocation(MayAutomaton &model, std::string name) {
  Part &part = model.parts.front();
  const Symbol clock = stopClock(0);
  if (!llvm::is_contained(part.variables, clock)) {
    part.variables.push_back(clock);
    for (Location &location : part.locations)
      location.flow.push_back({clock, 0});
    for (StateSet &states : model.initial)
      states.condition = states.condition && isZero(clock);
  }
  while (llvm::any_of(part.locations, [&](const Location &other) { return other.name == name; }))
    name += '_';
  Location location{name};
  for (const Symbol variable : part.variables)
    location.flow.push_back({variable, 0});
  stopTime(location, clock);
  part.locations.push_back(std::move(location));
  return part.locations.size() - 1;
}

} // namespace

Symbol stopClock(size_t component) {
  return Symbol::auxiliary("clock_stop" + (component == 0 ? "" : std::to_string(component + 1)));
}

void stopTime(Location &location, Symbol clock) {
  for (ir::Assignment &rate : location.flow)
    if (rate.target == clock)
      rate.value = 1;
  location.invariant = Formula::compare(clock, Relation::LessEqual);
  location.isFinal = true;
}

void funnelInitialSets(MayAutomaton &model, const Formula &hull) {
  const size_t entry = addInstantLocation(model, "entry");
  Part &part = model.parts.front();
  part.locations[entry].isFinal = false;
  for (const StateSet &states : model.initial)
    part.edges.push_back(
        {entry, states.locations.front().second, "", states.condition, {}, "the start"});
  // The hull may hold states that the program does not have.
  std::vector<StateSet> forbidden;
  for (const StateSet &states : model.forbidden) {
    if (!states.locations.empty())
      forbidden.push_back(states);
    for (size_t index = 0; states.locations.empty() && index < entry; ++index)
      forbidden.push_back({{{0, index}}, states.condition});
  }
  model.forbidden = std::move(forbidden);
  model.initial = {{{{0, entry}}, hull && isZero(stopClock(0))}};
}

void funnelForbiddenSets(MayAutomaton &model) {
  const size_t failed = addInstantLocation(model, "failed");
  Part &part = model.parts.front();
  std::vector<StateSet> forbidden{{{{0, failed}}, {}}};
  for (const StateSet &states : model.forbidden) {
    if (!states.locations.empty())
      forbidden.push_back(states);
    for (size_t index = 0; states.locations.empty() && index < failed; ++index)
      if (!part.locations[index].isFinal)
        part.edges.push_back({index, failed, "", states.condition, {}, "an assertion"});
  }
  model.forbidden = std::move(forbidden);
}

void forEachExpression(const Part &part,
                       llvm::function_ref<void(const Expr &, const std::string &)> visit) {
  const auto visitAll = [&](const Formula &condition, const std::string &conditionPlace,
                            const Assignments &assignments, const std::string &assignmentPlace) {
    for (const ir::Assignment &each : assignments)
      visit(each.value, assignmentPlace);
    condition.forEachComparison(
        [&](const Formula &each) { visit(each.difference(), conditionPlace); });
  };
  for (const Location &location : part.locations)
    visitAll(location.invariant, "the invariant of " + location.name, location.flow,
             "the flow of " + location.name);
  for (const Edge &edge : part.edges)
    visitAll(edge.guard, "the guard of " + edge.origin, edge.reset, "the reset of " + edge.origin);
}

void forEachExpression(const MayAutomaton &model,
                       llvm::function_ref<void(const Expr &, const std::string &)> visit) {
  for (const Part &part : model.parts)
    forEachExpression(part, visit);
  const auto visitAll = [&](const std::vector<StateSet> &sets, const std::string &place) {
    for (const StateSet &states : sets)
      states.condition.forEachComparison(
          [&](const Formula &each) { visit(each.difference(), place); });
  };
  visitAll(model.initial, "the initial set");
  visitAll(model.forbidden, "an assertion");
}

std::vector<Symbol> freeVariablesOf(const MayAutomaton &model) {
  std::set<Symbol> found;
  forEachExpression(model, [&](const Expr &value, const std::string &) {
    for (const Symbol symbol : value.symbols())
      found.insert(symbol);
  });
  for (const Part &part : model.parts)
    for (const Symbol variable : part.variables)
      found.erase(variable);
  return {found.begin(), found.end()};
}

std::vector<Symbol> variablesOf(const MayAutomaton &model) {
  std::vector<Symbol> variables;
  for (const Part &part : model.parts)
    llvm::append_range(variables, part.variables);
  llvm::append_range(variables, freeVariablesOf(model));
  return variables;
}

} // namespace hydlac::backends
