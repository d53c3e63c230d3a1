#include "ir/program/walk.h"
#include "passes/program/passes.h"

#include <boost/graph/edge_list.hpp>
#include <boost/graph/incremental_components.hpp>
#include <boost/pending/disjoint_sets.hpp>

#include <set>

namespace hydlac::passes {

namespace {

using ir::ModuleId;
using Edges = std::vector<std::pair<size_t, size_t>>;

constexpr uint32_t none = UINT32_MAX;

// The vertices of the graph are the modules, then the variables.
size_t vertexOf(ModuleId id) { return static_cast<size_t>(id); }

void addSharedVariables(const ir::Program &program, Edges &edges) {
  const ir::VariableIndex index(program);
  const size_t firstVariable = program.modules.size();
  std::vector<size_t> lastUser(program.variables.size(), none);
  for (size_t module = 0; module < program.modules.size(); ++module)
    ir::forEachMention(program.modules[module].body,
                       [&](ir::Symbol symbol, const ir::Constraint &) {
                         const std::optional<uint32_t> variable = index.find(symbol);
                         if (variable && std::exchange(lastUser[*variable], module) != module)
                           edges.emplace_back(module, firstVariable + *variable);
                       });
  for (const ir::Formula &conjunct : program.assumption.conjuncts()) {
    std::optional<uint32_t> previous;
    for (const ir::Symbol symbol : conjunct.symbols())
      if (const std::optional<uint32_t> variable = index.find(symbol)) {
        edges.emplace_back(firstVariable + previous.value_or(*variable), firstVariable + *variable);
        previous = variable;
      }
  }
}

/// A required module is never dropped, so being below it ties a module to nothing.
void addPriorities(const ir::Program &program, Edges &edges) {
  const std::vector<bool> isOptional = ir::optionalModules(program);
  for (const ir::Priority &priority : program.priorities) {
    const size_t hub = vertexOf(priority.weaker.front());
    const size_t before = edges.size();
    for (const ModuleId stronger : priority.stronger)
      if (isOptional[vertexOf(stronger)])
        edges.emplace_back(hub, vertexOf(stronger));
    if (edges.size() > before)
      for (const ModuleId weaker : priority.weaker)
        edges.emplace_back(hub, vertexOf(weaker));
  }
}

/// For each vertex, one that stands for its connected part.
std::vector<size_t> connectedParts(size_t vertexCount, const Edges &edges) {
  boost::edge_list<Edges::const_iterator> graph(edges.begin(), edges.end());
  boost::disjoint_sets_with_storage<> sets(vertexCount);
  boost::incremental_components(graph, sets);
  std::vector<size_t> parts(vertexCount);
  for (size_t vertex = 0; vertex < vertexCount; ++vertex)
    parts[vertex] = sets.find_set(vertex);
  return parts;
}

/// Joins the parts in which nothing can happen, if there are many: each would be an automaton.
void joinConstantParts(const ir::Program &program, std::vector<size_t> &parts) {
  const auto partOf = [&](size_t variable) { return parts[program.modules.size() + variable]; };
  std::set<size_t> constant;
  for (size_t variable = 0; variable < program.variables.size(); ++variable)
    if (program.variables[variable].role == ir::Role::Constant)
      constant.insert(partOf(variable));
  if (constant.size() <= fewConstants)
    return;
  for (size_t variable = 0; variable < program.variables.size(); ++variable)
    if (program.variables[variable].role != ir::Role::Constant)
      constant.erase(partOf(variable));
  for (size_t module = 0; module < program.modules.size(); ++module)
    ir::forEachConstraint(program.modules[module].body, [&](const ir::Constraint &constraint,
                                                            ir::Placement placement) {
      if (placement.isLasting && constraint.kind == ir::Constraint::Kind::Guarded)
        constant.erase(parts[module]);
    });
  if (constant.size() > fewConstants)
    for (size_t &part : parts)
      part = constant.contains(part) ? *constant.begin() : part;
}

/// Puts each part without variables beside a module that it is ranked against.
void placeParts(const ir::Program &program, const std::vector<size_t> &parts,
                std::vector<uint32_t> &componentOfPart) {
  for (const ir::Priority &priority : program.priorities) {
    uint32_t host = none;
    for (const ir::ModuleSet *side : {&priority.weaker, &priority.stronger})
      for (const ModuleId id : *side)
        host = std::min(host, componentOfPart[parts[vertexOf(id)]]);
    for (const ir::ModuleSet *side : {&priority.weaker, &priority.stronger})
      for (const ModuleId id : *side)
        if (uint32_t &component = componentOfPart[parts[vertexOf(id)]]; component == none)
          component = host;
  }
}

/// Components are numbered by their first variable.
void fillComponents(ir::Program &program, const std::vector<size_t> &parts) {
  std::vector<ir::Component> &components = program.components;
  components.clear();
  std::vector<uint32_t> componentOfPart(parts.size(), none);
  for (uint32_t variable = 0; variable < program.variables.size(); ++variable) {
    uint32_t &component = componentOfPart[parts[program.modules.size() + variable]];
    if (component == none) {
      component = static_cast<uint32_t>(components.size());
      components.emplace_back();
    }
    components[component].variables.push_back(variable);
  }
  if (components.empty())
    components.emplace_back();
  placeParts(program, parts, componentOfPart);
  const auto componentOf = [&](size_t module) -> ir::Component & {
    const uint32_t component = componentOfPart[parts[module]];
    return components[component == none ? 0 : component];
  };
  for (size_t module = 0; module < program.modules.size(); ++module)
    componentOf(module).modules.push_back(static_cast<ModuleId>(module));
  for (uint32_t priority = 0; priority < program.priorities.size(); ++priority)
    for (const ModuleId id : program.priorities[priority].weaker) {
      std::vector<uint32_t> &own = componentOf(vertexOf(id)).priorities;
      if (own.empty() || own.back() != priority)
        own.push_back(priority);
    }
}

} // namespace

void splitComponents(ir::Program &program) {
  Edges edges;
  addSharedVariables(program, edges);
  addPriorities(program, edges);
  std::vector<size_t> parts =
      connectedParts(program.modules.size() + program.variables.size(), edges);
  joinConstantParts(program, parts);
  fillComponents(program, parts);
}

void keepOneComponent(ir::Program &program) {
  fillComponents(program, std::vector<size_t>(program.modules.size() + program.variables.size()));
}

} // namespace hydlac::passes
