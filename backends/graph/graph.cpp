#include "backends/graph/graph.h"

#include <cgraph.h>
#include <gvc.h>

#include <map>
#include <memory>
#include <stdexcept>

namespace hydlac::backends {
namespace {

using GraphHandle = std::unique_ptr<Agraph_t, int (*)(Agraph_t *)>;

/// Graphviz gives backslashes and character entities in labels a meaning of their own.
std::string escaped(const std::string &text) {
  std::string result;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '\\')
      result += "\\\\";
    else if (c == '\n')
      result += "\\n";
    else if (c == '&' && i + 1 < text.size() && text[i + 1] != ' ')
      result += "&amp;";
    else
      result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return result;
}

// cgraph takes `char *` for strings that it only reads, so these pass copies.
void declare(Agraph_t *graph, int kind, std::string name, std::string value) {
  agattr(graph, kind, name.data(), value.data());
}

void setAttributes(void *object, const Graph::Attributes &attributes) {
  std::string unset;
  for (auto [name, value] : attributes)
    agsafeset(object, name.data(), escaped(value).data(), unset.data());
}

Agnode_t *nodeNamed(Agraph_t *graph, const std::string &name) {
  return agnode(graph, escaped(name).data(), 1);
}

int appendText(void *channel, const char *text) {
  static_cast<std::string *>(channel)->append(text);
  return 0;
}

/// Numbers objects in order of creation: cgraph's own ids are addresses, and it writes subgraphs
/// in order of id.
class Numbering {
public:
  ~Numbering() {
    for (char *name : names_)
      if (name != nullptr)
        agstrfree(nullptr, name);
  }

  static Agiddisc_t discipline() {
    Agiddisc_t result = AgIdDisc;
    result.open = [](Agraph_t *, Agdisc_t *) -> void * { return new Numbering; };
    result.close = [](void *self) { delete static_cast<Numbering *>(self); };
    result.map = [](void *self, int, char *name, IDTYPE *id, int create) {
      return static_cast<Numbering *>(self)->find(name, *id, create != 0) ? 1L : 0L;
    };
    result.free = [](void *, int, IDTYPE) {};
    result.print = [](void *self, int, IDTYPE id) {
      const auto &names = static_cast<Numbering *>(self)->names_;
      return id < names.size() ? names[id] : nullptr;
    };
    return result;
  }

private:
  bool find(char *name, IDTYPE &id, bool create) {
    if (name == nullptr) {
      id = names_.size();
      names_.push_back(nullptr);
      return true;
    }
    if (!create && ids_.count(name) == 0)
      return false;
    const auto [entry, isNew] = ids_.emplace(name, names_.size());
    // cgraph reads a header in front of each name, so the copy must be one of its own.
    if (isNew)
      names_.push_back(agstrdup(nullptr, name));
    id = entry->second;
    return true;
  }

  std::map<std::string, IDTYPE> ids_;
  std::vector<char *> names_{nullptr};
};

GraphHandle build(const Graph &graph) {
  static Agiddisc_t ids = Numbering::discipline();
  static Agiodisc_t output{nullptr, appendText, [](void *) { return 0; }};
  static Agdisc_t discipline{&AgMemDisc, &ids, &output};
  GraphHandle root(agopen(escaped(graph.name).data(), Agdirected, &discipline), agclose);
  declare(root.get(), AGNODE, "label", "\\N");
  setAttributes(root.get(), graph.attributes);
  for (const auto &[name, value] : graph.nodeDefaults)
    declare(root.get(), AGNODE, name, escaped(value));
  for (const auto &[name, value] : graph.edgeDefaults)
    declare(root.get(), AGEDGE, name, escaped(value));

  std::map<std::string, Agraph_t *> clusters{{"", root.get()}};
  for (const Graph::Node &node : graph.nodes) {
    Agraph_t *&cluster = clusters[node.cluster];
    if (cluster == nullptr) {
      cluster = agsubg(root.get(), ("cluster_" + std::to_string(clusters.size() - 1)).data(), 1);
      setAttributes(cluster, {{"label", node.cluster}});
    }
    setAttributes(nodeNamed(cluster, node.name), node.attributes);
  }
  for (const Graph::Edge &edge : graph.edges) {
    Agnode_t *from = nodeNamed(root.get(), edge.from);
    Agnode_t *to = nodeNamed(root.get(), edge.to);
    setAttributes(agedge(root.get(), from, to, nullptr, 1), edge.attributes);
  }
  return root;
}

} // namespace

std::string toDot(const Graph &graph) {
  std::string text;
  agwrite(build(graph).get(), &text);
  return text;
}

std::string toSvg(const Graph &graph) {
  const std::unique_ptr<GVC_t, int (*)(GVC_t *)> context(gvContext(), gvFreeContext);
  const GraphHandle root = build(graph);
  if (gvLayout(context.get(), root.get(), "dot") != 0)
    throw std::runtime_error("Graphviz has no 'dot' layout; is the package graphviz installed?");
  char *data = nullptr;
  unsigned length = 0;
  const int status = gvRenderData(context.get(), root.get(), "svg", &data, &length);
  std::string text = status == 0 ? std::string(data, length) : std::string();
  gvFreeRenderData(data);
  gvFreeLayout(context.get(), root.get());
  if (status != 0)
    throw std::runtime_error("Graphviz could not render SVG");
  return text;
}

} // namespace hydlac::backends
