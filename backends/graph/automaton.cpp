#include "backends/automaton.h"
#include "backends/text/automaton_wording.h"

namespace hydlac::backends {
namespace {

constexpr size_t labelWidth = 40;
constexpr size_t maxLinesPerEntry = 8;

/// Breaks a long formula at spaces, so that one label does not stretch the whole drawing.
std::vector<std::string> folded(const std::vector<std::string> &lines) {
  std::vector<std::string> result;
  for (std::string_view rest : lines) {
    size_t space = 0;
    while ((space = rest.find(' ', labelWidth + labelWidth / 2)) != std::string_view::npos) {
      result.emplace_back(rest.substr(0, space));
      rest.remove_prefix(space + 1);
    }
    result.emplace_back(rest);
  }
  return result;
}

std::vector<std::string> linesOf(Entry entry) {
  const bool isFormula = entry.heading == "when" || entry.heading == "invariant";
  const bool speaksForItself = entry.heading == "flow" || entry.heading == "set" ||
                               entry.heading == "where" || entry.heading == "reason";
  if (!speaksForItself)
    entry.items.front().insert(0, entry.heading + " ");
  std::vector<std::string> lines = folded(wrapped(entry.items, isFormula ? " &" : ",", labelWidth));
  if (lines.size() > maxLinesPerEntry) {
    lines.resize(maxLinesPerEntry);
    lines.back() = "...";
  }
  return lines;
}

std::string labelOf(const std::vector<Entry> &entries, std::string_view margin) {
  std::string label;
  for (const Entry &entry : entries)
    for (const std::string &line : linesOf(entry))
      label.append(label.empty() ? "" : "\n").append(margin).append(line).append(margin);
  return label;
}

const char *fillOf(ir::Mode::Kind kind) {
  constexpr const char *fills[] = {"#eef4fb", "#fde8e6", "#fff4d6"};
  return fills[static_cast<size_t>(kind)];
}

void addComponent(Graph &graph, const ir::Automaton &automaton, size_t number) {
  const ir::AutomatonComponent &component = automaton.components[number];
  const std::string cluster =
      automaton.components.size() > 1 ? "component " + std::to_string(number + 1) : "";
  for (size_t index = 0; index < component.modes.size(); ++index) {
    const ir::Mode &mode = component.modes[index];
    graph.nodes.push_back(
        {mode.name,
         {{"id", elementId("mode", number, index)},
          {"label", mode.name + "\n" + labelOf(describeMode(automaton, mode), "")},
          {"fillcolor", fillOf(mode.kind)}},
         cluster});
  }
  const auto addEdge = [&](const std::string &from, const std::string &id, const ir::Effect &effect,
                           const std::vector<Entry> &entries) {
    // The margin keeps the text off the line.
    const std::string label = labelOf(entries, "  ");
    graph.edges.push_back(
        {from, component.mode(effect.target).name, {{"id", id}, {"label", label}}});
  };
  for (size_t index = 0; index < component.initial.size(); ++index) {
    const std::string id = elementId("start", number, index);
    graph.nodes.push_back(
        {id, {{"shape", "point"}, {"width", "0.12"}, {"fillcolor", "black"}}, cluster});
    addEdge(id, id, component.initial[index], describeStart(automaton, component.initial[index]));
  }
  for (size_t index = 0; index < component.jumps.size(); ++index) {
    const ir::Jump &jump = component.jumps[index];
    addEdge(component.mode(jump.source).name, elementId("jump", number, index), jump,
            describeJump(automaton, jump));
    if (!jump.isUrgent)
      graph.edges.back().attributes.emplace_back("style", "dashed");
  }
}

} // namespace

std::string elementId(std::string_view kind, size_t component, size_t index) {
  return std::string(kind) + "-" + std::to_string(component) + "-" + std::to_string(index);
}

Graph automatonGraph(const ir::Automaton &automaton) {
  Graph graph;
  graph.name = automaton.name;
  graph.attributes = {{"fontname", "Helvetica"}, {"nodesep", "0.4"}, {"pad", "0.2"}};
  std::vector<Entry> faults{{"incomplete:", automaton.gaps},
                            {"inexact:", automaton.approximations}};
  std::erase_if(faults, [](const Entry &entry) { return entry.items.empty(); });
  if (!faults.empty())
    graph.attributes.emplace_back("label", labelOf(faults, ""));
  graph.nodeDefaults = {{"shape", "box"},
                        {"style", "rounded,filled"},
                        {"margin", "0.2,0.1"},
                        {"fontname", "Helvetica"},
                        {"fontsize", "13"}};
  graph.edgeDefaults = {{"fontname", "Helvetica"}, {"fontsize", "12"}, {"color", "#44546a"}};
  for (size_t number = 0; number < automaton.components.size(); ++number)
    addComponent(graph, automaton, number);
  return graph;
}

} // namespace hydlac::backends
