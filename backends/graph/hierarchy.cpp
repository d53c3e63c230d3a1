#include "backends/graph/hierarchy.h"

#include "backends/graph/graph.h"
#include "ir/program/walk.h"

#include <set>

namespace hydlac::backends {

std::string hierarchyDot(const ir::Program &program) {
  Graph graph{.name = program.name,
              .attributes = {{"rankdir", "BT"}},
              .nodeDefaults = {{"shape", "box"}, {"fontname", "Helvetica"}}};
  const std::vector<bool> isOptional = ir::optionalModules(program);
  for (size_t index = 0; index < program.modules.size(); ++index)
    graph.nodes.push_back(
        {program.modules[index].name, {{"style", isOptional[index] ? "dashed" : "solid"}}});

  std::set<std::pair<ir::ModuleId, ir::ModuleId>> drawn;
  for (size_t index = 0; index < program.priorities.size(); ++index) {
    const ir::Priority &priority = program.priorities[index];
    if (priority.weaker.size() == 1 || priority.stronger.size() == 1) {
      for (const ir::ModuleId weaker : priority.weaker)
        for (const ir::ModuleId stronger : priority.stronger)
          if (drawn.emplace(weaker, stronger).second)
            graph.edges.push_back({program.module(weaker).name, program.module(stronger).name});
      continue;
    }
    // Many below many meet in a point, so the arrows grow with the sum and not the product.
    const std::string junction = "<< " + std::to_string(index + 1);
    graph.nodes.push_back({junction, {{"shape", "point"}}});
    for (const ir::ModuleId weaker : priority.weaker)
      graph.edges.push_back({program.module(weaker).name, junction, {{"arrowhead", "none"}}});
    for (const ir::ModuleId stronger : priority.stronger)
      graph.edges.push_back({junction, program.module(stronger).name});
  }
  return toDot(graph);
}

} // namespace hydlac::backends
