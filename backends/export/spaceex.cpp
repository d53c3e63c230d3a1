#include "backends/export/horizon.h"
#include "backends/export/notation.h"

#include <llvm/ADT/StringExtras.h>
#include <pugixml.hpp>

#include <sstream>

namespace hydlac::backends {
namespace {

constexpr size_t maxFlatLocations = 64;
constexpr size_t maxFlatEdges = 1000;
constexpr size_t maxOctagonVariables = 12;

constexpr Dialect dialect{.tool = "SpaceEx",
                          .reserved = "true false loc sin cos tan asin acos atan exp log ln sqrt",
                          .equals = "==",
                          .logarithm = "ln",
                          .takesLeadingUnderscore = true};

void addText(pugi::xml_node parent, const char *element, const std::string &text) {
  if (!text.empty())
    parent.append_child(element).text() = text.c_str();
}

pugi::xml_node addElement(pugi::xml_node parent, const char *name,
                          std::initializer_list<std::pair<const char *, std::string>> attributes) {
  pugi::xml_node element = parent.append_child(name);
  for (const auto &[key, value] : attributes)
    element.append_attribute(key) = value.c_str();
  return element;
}

void addVariable(pugi::xml_node component, const std::string &name, bool isControlled) {
  addElement(component, "param",
             {{"name", name},
              {"type", "real"},
              {"local", "false"},
              {"d1", "1"},
              {"d2", "1"},
              {"dynamics", "any"},
              {"controlled", isControlled ? "true" : "false"}});
}

void addLabel(pugi::xml_node component, const std::string &name) {
  addElement(component, "param", {{"name", name}, {"type", "label"}, {"local", "false"}});
}

class SpaceExWriter {
public:
  SpaceExWriter(MayAutomaton &model, bool needsPhaver)
      : model_(model), needsPhaver_(needsPhaver), notation_(dialect, model),
        variables_(variablesOf(model)), free_(freeVariablesOf(model)),
        system_(notation_.freshName(model.program->name)) {
    for (const Part &part : model.parts) {
      instances_.push_back(isNetwork() ? notation_.freshName(part.name) : "");
      for (const Edge &edge : part.edges)
        if (!edge.label.empty() && labels_.count(edge.label) == 0)
          labels_.emplace(edge.label, notation_.freshName(edge.label));
    }
  }

  ExportedModel write(const ExportOptions &options) {
    warnIfNonlinear();
    pugi::xml_document document;
    pugi::xml_node declaration = document.append_child(pugi::node_declaration);
    declaration.append_attribute("version") = "1.0";
    declaration.append_attribute("encoding") = "UTF-8";
    const pugi::xml_node root =
        addElement(document, "sspaceex",
                   {{"xmlns", "http://www-verimag.imag.fr/xml-namespaces/sspaceex"},
                    {"version", "0.2"},
                    {"math", "SpaceEx"}});
    std::vector<pugi::xml_node> components;
    for (const Part &part : model_.parts)
      components.push_back(addComponent(root, part));
    if (isNetwork())
      addNetwork(root, components);
    const std::string settings = configuration(options);

    // Only now is it known whether a constant was rounded.
    std::vector<std::string> lines = preamble(model_);
    if (hasStrictBound())
      lines.emplace_back("Some bounds are strict. The scenario phaver keeps them so; supp and stc "
                         "close them, and may then find more runs.");
    root.last_child().prepend_child("note").text() = llvm::join(lines, "\n").c_str();
    std::ostringstream xml;
    document.save(xml, "  ");
    return {xml.str(), "# " + llvm::join(lines, "\n# ") + "\n" + settings,
            distinctWarnings(model_)};
  }

private:
  [[nodiscard]] bool isNetwork() const { return model_.parts.size() > 1; }

  [[nodiscard]] bool hasStrictBound() const {
    std::vector<Formula> conditions;
    for (const Part &part : model_.parts)
      for (const Edge &edge : part.edges)
        llvm::append_range(conditions, edge.guard.conjuncts());
    for (const StateSet &states : llvm::concat<const StateSet>(model_.initial, model_.forbidden))
      llvm::append_range(conditions, states.condition.conjuncts());
    return llvm::any_of(conditions, isStrict);
  }

  [[nodiscard]] bool hasConstantRates() const {
    return llvm::all_of(model_.parts, [](const Part &part) {
      return llvm::all_of(part.locations, [](const Location &location) {
        return llvm::all_of(location.flow,
                            [](const ir::Assignment &rate) { return rate.value.isConstant(); });
      });
    });
  }

  void warnIfNonlinear() {
    std::string first;
    forEachExpression(model_, [&](const Expr &value, const std::string &place) {
      if (first.empty() && degreeOf(value).value_or(2) > 1)
        first = place;
    });
    if (!first.empty())
      model_.warnings.push_back(first + " is not affine; SpaceEx itself takes only affine models, "
                                        "but Hyst can read this one");
  }

  std::string conjunction(const Formula &formula) {
    return llvm::join(notation_.comparisons(formula), " & ");
  }

  std::string equations(const Assignments &assignments, const char *sign) {
    std::vector<std::string> texts;
    for (const auto &[target, value] : assignments)
      texts.push_back(notation_.name(target) + sign + notation_.expression(value));
    return llvm::join(texts, " & ");
  }

  void addParameters(pugi::xml_node component, const Part &part) {
    std::set<Symbol> used;
    forEachExpression(part, [&](const Expr &value, const std::string &) {
      for (const Symbol symbol : value.symbols())
        used.insert(symbol);
    });
    for (const Symbol variable : variables_) {
      const bool isOwn = llvm::is_contained(part.variables, variable);
      if (isOwn || used.count(variable) != 0 || !isNetwork())
        addVariable(component, notation_.name(variable), isOwn);
    }
    std::set<std::string> declared{""};
    for (const Edge &edge : part.edges)
      if (declared.insert(edge.label).second)
        addLabel(component, labels_.at(edge.label));
  }

  pugi::xml_node addComponent(pugi::xml_node root, const Part &part) {
    const std::string id = isNetwork() ? notation_.freshName(part.name + "_template") : system_;
    const pugi::xml_node component = addElement(root, "component", {{"id", id}});
    addParameters(component, part);
    for (size_t index = 0; index < part.locations.size(); ++index) {
      const Location &location = part.locations[index];
      const pugi::xml_node node = addElement(
          component, "location", {{"id", std::to_string(index + 1)}, {"name", location.name}});
      addText(node, "invariant", conjunction(location.invariant));
      addText(node, "flow", equations(location.flow, "' == "));
    }
    for (const Edge &edge : part.edges) {
      const pugi::xml_node node = addElement(component, "transition",
                                             {{"source", std::to_string(edge.source + 1)},
                                              {"target", std::to_string(edge.target + 1)}});
      addText(node, "label", edge.label.empty() ? "" : labels_.at(edge.label));
      addText(node, "guard", conjunction(edge.guard));
      addText(node, "assignment", equations(edge.reset, " := "));
    }
    return component;
  }

  void addNetwork(pugi::xml_node root, const std::vector<pugi::xml_node> &components) {
    const pugi::xml_node network = addElement(root, "component", {{"id", system_}});
    for (const Symbol variable : variables_)
      addVariable(network, notation_.name(variable), !llvm::is_contained(free_, variable));
    for (const auto &label : labels_)
      addLabel(network, label.second);
    for (size_t index = 0; index < components.size(); ++index) {
      const pugi::xml_node bind = addElement(
          network, "bind",
          {{"component", components[index].attribute("id").value()}, {"as", instances_[index]}});
      for (const pugi::xml_node parameter : components[index].children("param")) {
        const char *name = parameter.attribute("name").value();
        addElement(bind, "map", {{"key", name}}).text() = name;
      }
    }
  }

  std::string unionOf(const std::vector<StateSet> &sets) {
    std::vector<std::string> options;
    for (const StateSet &states : sets) {
      std::vector<std::string> texts;
      for (const auto &[part, location] : states.locations)
        texts.push_back("loc(" + instances_[part] +
                        ")==" + model_.parts[part].locations[location].name);
      llvm::append_range(texts, notation_.comparisons(states.condition));
      const std::string text = texts.empty() ? "true" : llvm::join(texts, " & ");
      options.push_back(sets.size() > 1 ? "(" + text + ")" : text);
    }
    return options.empty() ? "false" : llvm::join(options, " | ");
  }

  std::string configuration(const ExportOptions &options) {
    std::vector<std::string> shown;
    shown.reserve(variables_.size());
    for (const Symbol variable : variables_)
      shown.push_back(notation_.name(variable));
    std::string text = "system = \"" + system_ + "\"\n";
    text += "initially = \"" + unionOf(model_.initial) + "\"\n";
    if (!model_.program->assertions.empty())
      text += "forbidden = \"" + unionOf(model_.forbidden) + "\"\n";
    text +=
        needsPhaver_ || hasConstantRates() ? "scenario = \"phaver\"\n" : "scenario = \"supp\"\n";
    text +=
        shown.size() > maxOctagonVariables ? "directions = \"box\"\n" : "directions = \"oct\"\n";
    text += "sampling-time = 0.01\n";
    text += "time-horizon = " + timeHorizon(options) + "\n";
    text += "iter-max = " + std::to_string(edgeHorizon(options)) + "\n";
    text += "output-variables = \"" + llvm::join(shown, ",") + "\"\n";
    return text + "output-format = \"INTV\"\n";
  }

  MayAutomaton &model_;
  bool needsPhaver_;
  Notation notation_;
  std::vector<Symbol> variables_;
  std::vector<Symbol> free_;
  std::string system_;
  std::vector<std::string> instances_;
  std::map<std::string, std::string> labels_;
};

} // namespace

ExportedModel exportSpaceEx(const ir::Automaton &automaton, const ExportOptions &options) {
  MayAutomaton model = encodeUrgency(automaton);
  if (std::optional<MayAutomaton> flat = flatten(model, maxFlatLocations, maxFlatEdges))
    model = std::move(*flat);
  simplifyGuards(model);
  // Only phaver gives an uncontrolled variable a new value at a jump.
  const bool needsPhaver = confineFreeVariables(model);
  return SpaceExWriter(model, needsPhaver).write(options);
}

} // namespace hydlac::backends
