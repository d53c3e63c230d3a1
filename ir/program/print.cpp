#include "ir/program/print.h"

#include "algebra/term/print.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

#include <array>

namespace hydlac::ir {

using algebra::Relation;

ConstraintKind kindOf(const Constraint &relation, Placement placement, bool atInstants) {
  const Formula &formula = relation.formula;
  if (!placement.isLasting)
    return ConstraintKind::Initial;
  if (formula.kind() == Formula::Kind::Compare && formula.relation() != Relation::Equal)
    return ConstraintKind::Bound;
  if (atInstants || llvm::any_of(relation.mentions, isLeftLimit))
    return ConstraintKind::Reset;
  const bool hasDerivative =
      llvm::any_of(relation.mentions, [](Symbol symbol) { return symbol.order() > 0; });
  return hasDerivative ? ConstraintKind::Flow : ConstraintKind::Algebraic;
}

bool looksOnlyBack(const Constraint &guarded) {
  return !guarded.mentions.empty() && llvm::all_of(guarded.mentions, isLeftLimit);
}

std::string_view toString(Role role) {
  static constexpr std::array names{"untyped", "constant",   "parameter", "discrete",
                                    "held",    "continuous", "algebraic", "input"};
  return names.at(static_cast<size_t>(role));
}

namespace {

/// True if `guard` needs an equation over left limits or `t`, as the guard of a jump does.
bool marksInstants(const Formula &guard) {
  if (guard.kind() == Formula::Kind::And)
    return llvm::any_of(guard.parts(), marksInstants);
  if (guard.kind() == Formula::Kind::Or)
    return llvm::all_of(guard.parts(), marksInstants);
  return guard.kind() == Formula::Kind::Compare && guard.relation() == Relation::Equal &&
         llvm::any_of(guard.symbols(), [](Symbol symbol) {
           return isLeftLimit(symbol) || symbol.kind() == Symbol::Kind::Time;
         });
}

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
      constraint(module.body, 1, {}, false);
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

  void constraint(const Constraint &node, size_t depth, Placement placement, bool atInstants) {
    static constexpr std::array kinds{"initial", "flow", "reset", "algebraic", "bound"};
    switch (node.kind) {
    case Constraint::Kind::Relation:
      line(depth,
           fmt::format("{} {}", kinds.at(static_cast<size_t>(kindOf(node, placement, atInstants))),
                       formulaText(node)));
      break;
    case Constraint::Kind::Conjunction:
      break;
    case Constraint::Kind::Always:
      line(depth++, placement.isGuarded ? "from then on" : "always");
      placement.isLasting = true;
      atInstants = false;
      break;
    case Constraint::Kind::Guarded:
      line(depth++, fmt::format("when [{}] {}", looksOnlyBack(node) ? "left limits" : "present",
                                formulaText(node)));
      placement.isGuarded = true;
      atInstants |= marksInstants(node.formula);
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
      constraint(child, depth, placement, atInstants);
  }

  const Program &program_;
  std::string text_;
};

} // namespace

std::string toString(const Program &program) { return Printer(program).print(); }

} // namespace hydlac::ir
