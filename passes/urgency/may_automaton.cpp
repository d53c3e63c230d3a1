#include "passes/urgency/may_automaton.h"

#include "passes/urgency/conditions.h"

#include <set>

namespace hydlac::backends {
namespace {

bool isChoice(Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }

std::vector<Symbol> symbolsOf(const Formula &condition, const Assignments &assignments) {
  std::vector<Symbol> symbols = condition.symbols();
  for (const ir::Assignment &each : assignments)
    llvm::append_range(symbols, each.value.symbols());
  return symbols;
}

void separateChoices(MayAutomaton &model, size_t plant) {
  std::vector<Edge> &edges = model.parts[plant].edges;
  const size_t count = edges.size();
  for (size_t index = 0; index < count; ++index) {
    Edge second = edges[index];
    if (llvm::none_of(symbolsOf(second.guard, second.reset), isChoice))
      continue;
    const size_t choosing = addInstantLocation(model, plant, "choosing", Location::Kind::Transient);
    edges[index] = {second.source, choosing, "", forget(second.guard, isChoice), {}, second.origin};
    second.source = choosing;
    edges.push_back(std::move(second));
  }
}

/// Gives `variable` the rate 0 wherever the plant does not read it, if it reads it somewhere.
bool confine(MayAutomaton &model, size_t plant, Symbol variable) {
  Part &part = model.parts[plant];
  std::set<size_t> readers;
  for (size_t index = 0; index < part.locations.size(); ++index)
    if (llvm::is_contained(symbolsOf(part.locations[index].invariant, part.locations[index].flow),
                           variable))
      readers.insert(index);
  for (const Edge &edge : part.edges)
    if (llvm::is_contained(symbolsOf(edge.guard, edge.reset), variable))
      readers.insert(edge.source);
  if (readers.empty() || readers.size() == part.locations.size())
    return false;
  for (size_t index = 0; index < part.locations.size(); ++index)
    if (readers.count(index) == 0)
      part.locations[index].flow.push_back({variable, 0});
  return true;
}

} // namespace

Symbol stopClock(size_t plant) {
  return Symbol::auxiliary("clock_stop" + (plant == 0 ? "" : std::to_string(plant + 1)));
}

void stopTime(MayAutomaton &model, size_t plant, size_t location, Location::Kind kind) {
  Part &part = model.parts[plant];
  const Symbol clock = stopClock(plant);
  if (!llvm::is_contained(part.variables, clock)) {
    part.variables.push_back(clock);
    for (Location &each : part.locations)
      each.flow.push_back({clock, 0});
    for (StateSet &states : model.initial)
      states.condition = states.condition && isZero(clock);
  }
  Location &stopped = part.locations[location];
  for (ir::Assignment &rate : stopped.flow)
    rate.value = rate.target == clock ? 1 : 0;
  stopped.invariant = Formula::compare(clock, Relation::LessEqual);
  stopped.kind = kind;
}

size_t addInstantLocation(MayAutomaton &model, size_t plant, std::string name,
                          Location::Kind kind) {
  Part &part = model.parts[plant];
  const size_t index = part.locations.size();
  while (llvm::any_of(part.locations, [&](const Location &other) { return other.name == name; }))
    name += "_" + std::to_string(index + 1);
  Location location{name};
  for (const Symbol variable : part.variables)
    location.flow.push_back({variable, 0});
  part.locations.push_back(std::move(location));
  stopTime(model, plant, index, kind);
  return index;
}

void funnelInitialSets(MayAutomaton &model, const Formula &hull) {
  const size_t entry = addInstantLocation(model, 0, "entry", Location::Kind::Transient);
  Part &part = model.parts.front();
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
  const size_t failed = addInstantLocation(model, 0, "failed", Location::Kind::Final);
  Part &part = model.parts.front();
  Pruner pruner;
  std::vector<StateSet> forbidden{{{{0, failed}}, {}}};
  for (const StateSet &states : model.forbidden) {
    if (!states.locations.empty())
      forbidden.push_back(states);
    for (size_t index = 0; states.locations.empty() && index < failed; ++index)
      if (part.locations[index].kind == Location::Kind::Lasting &&
          pruner.seemsPossible(states.condition && part.locations[index].invariant))
        part.edges.push_back({index, failed, "", states.condition, {}, "an assertion"});
  }
  model.forbidden = std::move(forbidden);
}

bool confineFreeVariables(MayAutomaton &model) {
  const std::vector<Symbol> free = freeVariablesOf(model);
  bool hasConfined = false;
  for (size_t plant = 0; plant < model.parts.size(); ++plant) {
    if (free.empty() || model.parts[plant].isMonitor)
      continue;
    separateChoices(model, plant);
    for (const Symbol variable : free)
      if (confine(model, plant, variable))
        hasConfined = true;
  }
  return hasConfined;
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
