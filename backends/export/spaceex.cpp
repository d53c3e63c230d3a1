#include "backends/export/export.h"
#include "backends/export/notation.h"
#include "ir/network/shapes.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>
#include <pugixml.hpp>

#include <sstream>

namespace hydlac::backends {
namespace {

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

  ExportedModel write() {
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
    const std::string settings = configuration();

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

  /// `options` are further sets, already in words.
  std::string unionOf(const std::vector<ir::StatePredicate> &sets,
                      std::vector<std::string> options = {}) {
    for (const ir::StatePredicate &states : sets) {
      std::vector<std::string> texts;
      for (const ir::LocationRef ref : states.locations)
        texts.push_back("loc(" + instances_[indexOf(ref.process)] +
                        ")==" + network_.location(ref).name);
      llvm::append_range(texts, notation_.comparisons(states.condition));
      options.push_back(texts.empty() ? "true" : llvm::join(texts, " & "));
    }
    if (options.size() < 2)
      return options.empty() ? "false" : options.front();
    return "(" + llvm::join(options, ") | (") + ")";
  }

  /// Hyst refuses `false`, and Flow* takes a location that Hyst does not list as wholly forbidden.
  std::string forbidden() {
    const std::string &any = notation_.name(variables_.front());
    std::string nothing = any + " - " + any + " >= 1";
    if (network_.forbidden.empty())
      return nothing;
    std::vector<std::string> harmless;
    if (network_.isFor(ir::Analysis::ThroughHyst) && network_.isFlat())
      for (const ir::LocationId id : ir::locationIds(network_.flat()))
        if (ir::conditionsAt(id, network_.forbidden).empty())
          harmless.push_back("loc()==" + network_.flat().location(id).name + " & " + nothing);
    return unionOf(network_.forbidden, std::move(harmless));
  }

  std::string configuration() {
    const ir::ToolSettings &settings = settingsOf(network_);
    std::string text;
    const auto add = [&](const char *key, const std::string &value) {
      text += key + (" = " + value) + "\n";
    };
    const auto addQuoted = [&](const char *key, const std::string &value) {
      add(key, '"' + value + '"');
    };
    addQuoted("system", system_);
    addQuoted("initially", unionOf(network_.initial));
    if (network_.hasAssertions && network_.forbidden.empty())
      text += "# The invariants rule out every state in which an assertion fails.\n";
    if (network_.hasAssertions)
      addQuoted("forbidden", forbidden());
    addQuoted("scenario", settings.analysis == ir::Analysis::Polyhedra ? "phaver" : "supp");
    addQuoted("directions", settings.isOctagonal ? "oct" : "box");
    for (const Expr &form : settings.directions)
      addQuoted("directions", "{" + notation_.expression(form) + " == 0}");
    add("sampling-time", settingText(settings.step));
    add("time-horizon", settingText(settings.horizon));
    add("iter-max", settings.searchLimit ? std::to_string(*settings.searchLimit) : "-1");
    // SpaceEx crashes when it is to print an input.
    std::vector<std::string> shown;
    for (const ir::Process &process : network_.processes)
      for (const Symbol variable : process.variables)
        shown.push_back(notation_.name(variable));
    addQuoted("output-variables", llvm::join(shown, ","));
    addQuoted("output-format", "INTV");
    return text;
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

ExportedModel exportSpaceEx(const ir::Network &network) { return SpaceExWriter(network).write(); }

} // namespace hydlac::backends
