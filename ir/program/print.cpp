#include "ir/program/print.h"

#include "algebra/term/print.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

#include <array>

namespace hydlac::ir {

std::string_view toString(Role role) {
  static constexpr std::array names{"untyped", "constant",   "parameter", "discrete",
                                    "held",    "continuous", "algebraic", "input"};
  return names.at(static_cast<size_t>(role));
}

std::string_view toString(RelationKind kind) {
  static constexpr std::array names{"untyped", "initial", "flow", "reset", "algebraic", "bound"};
  return names.at(static_cast<size_t>(kind));
}

std::string_view toString(Tense tense) {
  static constexpr std::array names{"untyped", "time", "left limits", "present"};
  return names.at(static_cast<size_t>(tense));
}

namespace {

template <typename Range, typename Name> std::string joined(const Range &items, const Name &name) {
  std::string text;
  for (const auto &item : items)
    text += (text.empty() ? "" : ", ") + name(item);
  return text;
}

/// The formula, and the symbols that were written in it but cancelled.
std::string formulaText(const Constraint &constraint) {
  std::vector<Symbol> kept = constraint.formula.symbols();
  llvm::sort(kept);
  std::vector<Symbol> cancelled;
  for (const Symbol symbol : constraint.mentions)
    if (!std::binary_search(kept.begin(), kept.end(), symbol))
      cancelled.push_back(symbol);
  std::string text = algebra::toString(constraint.formula);
  if (!cancelled.empty())
    text += " (mentions " + joined(cancelled, [](Symbol s) { return s.toString(); }) + ")";
  return text;
}

class Printer {
public:
  explicit Printer(const Program &program) : program_(program) {}

  std::string print() {
    line(0, "program " + program_.name);
    for (const Variable &variable : program_.variables)
      line(0, fmt::format("variable {}: {}{}{}", variable.symbol.name(), toString(variable.role),
                          variable.order > 0 ? fmt::format(", order {}", variable.order) : "",
                          variable.isLocal ? ", local" : ""));
    const std::vector<bool> isOptional = optionalModules(program_);
    for (size_t index = 0; index < program_.modules.size(); ++index) {
      const Module &module = program_.modules[index];
      line(0, "module " + module.name + (isOptional[index] ? ": optional" : ": required"));
      constraint(module.body, 1, false);
    }
    for (const Priority &priority : program_.priorities)
      line(0, "priority " + names(priority.weaker) + " << " + names(priority.stronger));
    for (const Assertion &assertion : program_.assertions)
      line(0, "assert " + algebra::toString(assertion.condition));
    if (!program_.assumption.isTrue())
      line(0, "assume " + algebra::toString(program_.assumption));
    for (const Component &component : program_.components)
      line(0, "component " + names(component.modules) + " over {" +
                  joined(component.variables,
                         [&](uint32_t index) { return program_.variables[index].symbol.name(); }) +
                  "}");
    return std::move(text_);
  }

private:
  void line(size_t depth, const std::string &content) {
    text_.append(2 * depth, ' ').append(content).push_back('\n');
  }

  [[nodiscard]] std::string names(const ModuleSet &modules) const {
    return "{" + joined(modules, [&](ModuleId id) { return program_.module(id).name; }) + "}";
  }

  void constraint(const Constraint &node, size_t depth, bool isGuarded) {
    switch (node.kind) {
    case Constraint::Kind::Relation:
      line(depth, fmt::format("{} {}", toString(node.relationKind), formulaText(node)));
      break;
    case Constraint::Kind::Conjunction:
      break;
    case Constraint::Kind::Always:
      line(depth++, isGuarded ? "from then on" : "always");
      break;
    case Constraint::Kind::Guarded:
      line(depth++, fmt::format("when [{}] {}", toString(node.tense), formulaText(node)));
      isGuarded = true;
      break;
    case Constraint::Kind::Exists:
      line(depth++, "exists " + node.local.name());
      break;
    case Constraint::Kind::Call:
      line(depth, "call " + node.definition->name() + "(" +
                      joined(node.arguments, [](const Expr &e) { return algebra::toString(e); }) +
                      ")");
      break;
    }
    for (const Constraint &child : node.children)
      constraint(child, depth, isGuarded);
  }

  const Program &program_;
  std::string text_;
};

} // namespace

std::string toString(const Program &program) { return Printer(program).print(); }

} // namespace hydlac::ir
