#include "backends/export/horizon.h"
#include "backends/export/notation.h"
#include "ir/network/shapes.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>
#include <pugixml.hpp>

#include <sstream>

namespace hydlac::backends {
namespace {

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
  explicit SpaceExWriter(const ir::Network &network)
      : network_(network), warnings_(ir::warningsOf(network)),
        notation_(dialect, network, warnings_), variables_(ir::variablesOf(network)),
        free_(ir::freeVariablesOf(network)), system_(notation_.freshName(network.name)) {
    for (const ir::Process &process : network.processes) {
      instances_.push_back(isNetwork() ? notation_.freshName(process.name) : "");
      for (const ir::Transition &transition : process.transitions)
        if (transition.label && labels_.count(network.label(*transition.label)) == 0)
          labels_.emplace(network.label(*transition.label),
                          notation_.freshName(network.label(*transition.label)));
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
    for (const ir::Process &process : network_.processes)
      components.push_back(addComponent(root, process));
    if (isNetwork())
      addNetwork(root, components);
    const std::string settings = configuration(options);

    // Only now is it known whether a constant was rounded.
    std::vector<std::string> lines = preamble(network_, warnings_);
    if (hasStrictBound())
      lines.emplace_back("Some bounds are strict. The scenario phaver keeps them so; supp and stc "
                         "close them, and may then find more runs.");
    root.last_child().prepend_child("note").text() = llvm::join(lines, "\n").c_str();
    std::ostringstream xml;
    document.save(xml, "  ");
    return {xml.str(), "# " + llvm::join(lines, "\n# ") + "\n" + settings, distinct(warnings_)};
  }

private:
  [[nodiscard]] bool isNetwork() const { return !network_.isFlat(); }

  [[nodiscard]] const std::string &nameOf(ir::LabelId label) const {
    return labels_.at(network_.label(label));
  }

  [[nodiscard]] bool hasStrictBound() const {
    for (const ir::Process &process : network_.processes)
      for (const ir::Transition &transition : process.transitions)
        if (ir::hasStrictBound(transition.guard))
          return true;
    const auto isStrict = [](const ir::StatePredicate &states) {
      return ir::hasStrictBound(states.condition);
    };
    return llvm::any_of(network_.initial, isStrict) || llvm::any_of(network_.forbidden, isStrict);
  }

  /// Only phaver gives an uncontrolled variable a new value at a jump, as one that is held still in
  /// some location needs.
  [[nodiscard]] bool needsPhaver() const {
    for (const ir::Process &process : network_.processes)
      for (const ir::Location &location : process.locations)
        for (const ir::Assignment &rate : location.flow)
          if (llvm::is_contained(free_, rate.target))
            return true;
    return false;
  }

  [[nodiscard]] bool hasConstantRates() const {
    return llvm::all_of(network_.processes, [](const ir::Process &process) {
      return llvm::all_of(process.locations, [](const ir::Location &location) {
        return llvm::all_of(location.flow,
                            [](const ir::Assignment &rate) { return rate.value.isConstant(); });
      });
    });
  }

  void warnIfNonlinear() {
    std::string first;
    ir::forEachExpression(network_, [&](const Expr &value, const ir::ExpressionSite &site) {
      if (first.empty() && !ir::hasAffineForm(value))
        first = toString(site);
    });
    if (!first.empty())
      warnings_.push_back(first + " is not affine; SpaceEx itself takes only affine models, "
                                  "but Hyst can read this one");
  }

  std::string conjunction(const Formula &formula) {
    return llvm::join(notation_.comparisons(formula), " & ");
  }

  std::string equations(const std::vector<ir::Assignment> &assignments, const char *sign) {
    std::vector<std::string> texts;
    texts.reserve(assignments.size());
    for (const auto &[target, value] : assignments)
      texts.push_back(notation_.name(target) + sign + notation_.expression(value));
    return llvm::join(texts, " & ");
  }

  void addParameters(pugi::xml_node component, const ir::Process &process) {
    std::set<Symbol> used;
    ir::forEachExpression(process, [&](const Expr &value, const ir::ExpressionSite &) {
      for (const Symbol symbol : value.symbols())
        used.insert(symbol);
    });
    for (const Symbol variable : variables_) {
      const bool isOwn = llvm::is_contained(process.variables, variable);
      if (isOwn || used.count(variable) != 0 || !isNetwork())
        addVariable(component, notation_.name(variable), isOwn);
    }
    std::set<ir::LabelId> declared;
    for (const ir::Transition &transition : process.transitions)
      if (transition.label && declared.insert(*transition.label).second)
        addLabel(component, nameOf(*transition.label));
  }

  pugi::xml_node addComponent(pugi::xml_node root, const ir::Process &process) {
    const std::string id = isNetwork() ? notation_.freshName(process.name + "_template") : system_;
    const pugi::xml_node component = addElement(root, "component", {{"id", id}});
    addParameters(component, process);
    for (const ir::LocationId each : ir::locationIds(process)) {
      const ir::Location &location = process.location(each);
      const pugi::xml_node node =
          addElement(component, "location", {{"id", numberOf(each)}, {"name", location.name}});
      addText(node, "note", noteOn(location));
      addText(node, "invariant", conjunction(location.invariant));
      addText(node, "flow", equations(location.flow, "' == "));
    }
    for (const ir::Transition &transition : process.transitions) {
      const pugi::xml_node node = addElement(
          component, "transition",
          {{"source", numberOf(transition.source)}, {"target", numberOf(transition.target)}});
      if (process.kind == ir::Process::Kind::Plant || !transition.guard.isTrue())
        addText(node, "note", notation_.note(transition, transition.guard));
      addText(node, "label", transition.label ? nameOf(*transition.label) : "");
      addText(node, "guard", conjunction(transition.guard));
      addText(node, "assignment", equations(transition.assignments, " := "));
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

  std::string unionOf(const std::vector<ir::StatePredicate> &sets) {
    std::vector<std::string> options;
    for (const ir::StatePredicate &states : sets) {
      std::vector<std::string> texts;
      for (const ir::LocationRef ref : states.locations)
        texts.push_back("loc(" + instances_[indexOf(ref.process)] +
                        ")==" + network_.location(ref).name);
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
    text += "initially = \"" + unionOf(network_.initial) + "\"\n";
    if (network_.hasAssertions)
      text += "forbidden = \"" + unionOf(network_.forbidden) + "\"\n";
    text +=
        needsPhaver() || hasConstantRates() ? "scenario = \"phaver\"\n" : "scenario = \"supp\"\n";
    text +=
        shown.size() > maxOctagonVariables ? "directions = \"box\"\n" : "directions = \"oct\"\n";
    text += "sampling-time = 0.01\n";
    text += "time-horizon = " + timeHorizon(options) + "\n";
    text += "iter-max = " + std::to_string(edgeHorizon(options)) + "\n";
    text += "output-variables = \"" + llvm::join(shown, ",") + "\"\n";
    return text + "output-format = \"INTV\"\n";
  }

  const ir::Network &network_;
  std::vector<std::string> warnings_;
  Notation notation_;
  std::vector<Symbol> variables_;
  std::vector<Symbol> free_;
  std::string system_;
  std::vector<std::string> instances_;
  /// The file's name for each label in use, by the network's.
  std::map<std::string, std::string> labels_;
};

} // namespace

ExportedModel exportSpaceEx(const ir::Network &network, const ExportOptions &options) {
  return SpaceExWriter(network).write(options);
}

} // namespace hydlac::backends
