#pragma once

#include <string>
#include <utility>
#include <vector>

namespace hydlac::backends {

/// A directed graph to draw with Graphviz.
struct Graph {
  /// Graphviz attributes by name. Values are plain text: quotes and backslashes stay as they are,
  /// and a newline in a label breaks the line.
  using Attributes = std::vector<std::pair<std::string, std::string>>;

  struct Node {
    /// Unique in the graph; it is the label unless one is given.
    std::string name;
    Attributes attributes;
    /// The label of the box drawn around all nodes that give it; empty for none.
    std::string cluster;
  };

  struct Edge {
    std::string from;
    std::string to;
    Attributes attributes;
  };

  std::string name;
  Attributes attributes;
  Attributes nodeDefaults;
  Attributes edgeDefaults;
  std::vector<Node> nodes;
  std::vector<Edge> edges;
};

std::string toDot(const Graph &graph);
/// Lays the graph out. Throws `std::runtime_error` if Graphviz cannot.
std::string toSvg(const Graph &graph);

} // namespace hydlac::backends
