#include "backends/graph/phase_graph.h"

#include "algebra/term/print.h"
#include "backends/json/values.h"
#include "backends/text/values.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace hydlac::backends {
namespace {

using nlohmann::json;

/// Longer lines would make a drawing too wide to read; the JSON form has them whole.
constexpr size_t maxLabelWidth = 72;

bool isOpen(const ir::PhaseGraph &graph, uint32_t index) {
  return std::count(graph.open.begin(), graph.open.end(), index) != 0;
}

std::string nameOf(const ir::PhaseGraph &graph, uint32_t index) {
  return (graph.tree.phases[index].isInstant ? "PP " : "IP ") + std::to_string(index + 1);
}

std::string labelOf(const ir::PhaseGraph &graph, uint32_t index, const Display &display) {
  const ir::Phase &phase = graph.tree.phases[index];
  std::string label = nameOf(graph, index);
  const auto add = [&](const std::string &line) {
    label += "\n" + (line.size() > maxLabelWidth ? line.substr(0, maxLabelWidth) + "..." : line);
  };
  if (phase.start.exact)
    add((phase.isInstant ? "at t = " : "from t = ") + algebra::toString(*phase.start.exact));
  for (const ir::Binding &binding : phase.values)
    if (display.shows(binding.variable))
      add(binding.variable.toString() + " " + quantityText(binding.value, display));
  if (!phase.parameters.empty())
    for (const std::string &line : regionLines(phase.region, phase.parameters, display))
      add(line);
  if (!phase.dropped.empty())
    add("drops " + moduleList(*graph.tree.program, phase.dropped));
  if (phase.isEndless)
    add("lasts for ever");
  else if (phase.ending != ir::Ending::None)
    add(endingText(phase.ending, phase.reason));
  return label;
}

json valueJson(const ir::Quantity &value) {
  if (value.exact)
    return {{"unique_value", hydatFormula(*value.exact)}};
  return value.range ? rangeJson(*value.range) : json::object();
}

json nodeJson(const ir::PhaseGraph &graph, uint32_t index, const Display &display) {
  const ir::Phase &phase = graph.tree.phases[index];
  json node{{"id", index + 1},
            {"type", phase.isInstant ? "PP" : "IP"},
            {"dropped", sortedNames(*graph.tree.program, phase.dropped)},
            {"variables", json::object()},
            {"open", isOpen(graph, index)}};
  if (phase.start.exact)
    node["start_time"] = hydatFormula(*phase.start.exact);
  if (phase.end && phase.end->exact)
    node["end_time"] = hydatFormula(*phase.end->exact);
  else if (phase.isEndless)
    node["end_time"] = "Infinity";
  for (const ir::Binding &binding : phase.values)
    if (display.shows(binding.variable))
      node["variables"][binding.variable.toString()] = valueJson(binding.value);
  if (const auto *cells = display.regions->cellsOf(phase.region, phase.parameters))
    node["region"] = cellsJson(*cells);
  else
    node["condition"] = algebra::toString(phase.region.formula(), algebra::Syntax::Hydat);
  if (phase.ending != ir::Ending::None)
    node["state"] = stateName(phase.ending);
  return node;
}

void forEachEdge(const ir::PhaseGraph &graph,
                 llvm::function_ref<void(uint32_t from, uint32_t to, bool isFold)> visit) {
  for (uint32_t index = 0; index < graph.tree.phases.size(); ++index)
    for (const uint32_t child : graph.tree.phases[index].children)
      visit(index, child, false);
  for (const ir::PhaseGraph::Fold &fold : graph.folds)
    visit(fold.from, fold.to, true);
}

} // namespace

std::string phaseGraphSummary(const ir::PhaseGraph &graph) {
  if (graph.isClosed())
    return "the phase graph is closed";
  const uint32_t first = graph.open.front();
  const ir::Phase &phase = graph.tree.phases[first];
  const bool endsWell = phase.ending == ir::Ending::None || phase.ending == ir::Ending::TimeLimit;
  return "the phase graph is not closed at " + nameOf(graph, first) + ": " +
         (endsWell && !phase.reason.empty() ? phase.reason
                                            : endingText(phase.ending, phase.reason));
}

Graph drawPhaseGraph(const ir::PhaseGraph &graph, const Display &display) {
  Graph drawing;
  drawing.name = graph.tree.program->name;
  drawing.attributes = {
      {"label", phaseGraphSummary(graph)}, {"labelloc", "t"}, {"fontname", "Helvetica"}};
  drawing.nodeDefaults = {{"shape", "box"}, {"fontname", "Helvetica"}, {"fontsize", "11"}};
  for (uint32_t index = 0; index < graph.tree.phases.size(); ++index) {
    Graph::Node node{nameOf(graph, index), {{"label", labelOf(graph, index, display)}}};
    if (!graph.tree.phases[index].isInstant)
      node.attributes.emplace_back("style", "rounded");
    if (isOpen(graph, index))
      node.attributes.emplace_back("color", "red");
    drawing.nodes.push_back(std::move(node));
  }
  forEachEdge(graph, [&](uint32_t from, uint32_t to, bool isFold) {
    drawing.edges.push_back({nameOf(graph, from), nameOf(graph, to), {}});
    if (isFold)
      drawing.edges.back().attributes.emplace_back("style", "dashed");
  });
  return drawing;
}

std::string phaseGraphJson(const ir::PhaseGraph &graph, const Display &display) {
  json result{{"nodes", json::array()}, {"edges", json::array()}, {"closed", graph.isClosed()}};
  for (uint32_t index = 0; index < graph.tree.phases.size(); ++index)
    result["nodes"].push_back(nodeJson(graph, index, display));
  forEachEdge(graph, [&](uint32_t from, uint32_t to, bool isFold) {
    result["edges"].push_back({{"from", from + 1}, {"to", to + 1}, {"fold", isFold}});
  });
  if (!graph.isClosed())
    result["reason"] = phaseGraphSummary(graph);
  return dumpJson(result, 2);
}

} // namespace hydlac::backends
