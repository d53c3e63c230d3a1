#include "passes/automaton/composition/held_facts.h"

#include "semantics/composition.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using algebra::Relation;
using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

constexpr size_t maxValuesListed = 64;

/// For each variable that jumps alone change and that a guard reads, the equations with a number
/// that the rules have for it.
std::map<Symbol, std::vector<Formula>>
valuesWritten(const std::vector<semantics::LastingRule> &rules,
              const ir::VariableIndex &variables) {
  const auto isHeld = [&](Symbol symbol) {
    const ir::Variable *variable = variables.variable(symbol);
    return variable != nullptr && symbol.order() == 0 &&
           (variable->role == ir::Role::Discrete || variable->role == ir::Role::Held);
  };
  std::map<Symbol, std::vector<Formula>> values;
  std::set<Symbol> tested;
  const auto note = [&](const Constraint &each, ir::Placement) {
    if (llvm::none_of(each.mentions, isHeld))
      return;
    each.formula.forEachComparison([&](const Formula &comparison) {
      const algebra::Offset offset = algebra::offsetOf(comparison.difference());
      const Symbol symbol = offset.form.asSymbol();
      if (!symbol || !isHeld(symbol) || comparison.relation() != mirrored(comparison.relation()))
        return;
      if (each.kind == Constraint::Kind::Guarded)
        tested.insert(symbol.present());
      values[symbol.present()].push_back(
          Formula::compare(symbol.present(), Relation::Equal, offset.level));
    });
  };
  for (const semantics::LastingRule &rule : rules)
    ir::forEachConstraint(*rule.constraint, note);
  std::erase_if(values, [&](const auto &entry) { return !tested.contains(entry.first); });
  return values;
}

/// With no repeats, and with the numbers in order.
Formula oneOf(std::vector<Formula> equations) {
  llvm::sort(equations, [](const Formula &a, const Formula &b) {
    return algebra::offsetOf(a.difference()).level < algebra::offsetOf(b.difference()).level;
  });
  equations.erase(std::unique(equations.begin(), equations.end()), equations.end());
  return equations.size() <= maxValuesListed ? Formula::any(std::move(equations)) : Formula();
}

} // namespace

Formula knownAfter(const ir::Effect &effect, const std::vector<Symbol> &variables) {
  std::vector<Formula> parts;
  std::vector<ir::Assignment> drawn;
  for (const auto &[target, value] : effect.instant) {
    if (!llvm::is_contained(variables, target))
      continue;
    if (value.isConstant())
      parts.push_back(Formula::compare(target, Relation::Equal, value));
    else if (llvm::is_contained(effect.choices, value.asSymbol()))
      drawn.push_back({value.asSymbol(), target});
  }
  for (const Formula &bound : effect.choiceBounds.conjuncts())
    if (llvm::all_of(bound.symbols(), [&](Symbol each) { return ir::lookUp(drawn, each); }))
      parts.push_back(ir::assign(bound, drawn));
  return Formula::all(std::move(parts));
}

HeldFacts::HeldFacts(const std::vector<semantics::LastingRule> &rules,
                     const ir::VariableIndex &variables,
                     const std::vector<const ir::Start *> &starts) {
  std::vector<Symbol> parameters;
  for (const ir::Assignment &state : starts.front()->reset)
    if (state.target.order() == 0 && variables.variable(state.target)->role == ir::Role::Parameter)
      parameters.push_back(state.target);
  std::vector<Formula> ranges;
  ranges.reserve(starts.size());
  for (const ir::Start *start : starts)
    ranges.push_back(knownAfter(*start, parameters));
  for (const Formula &range : Formula::any(std::move(ranges)).conjuncts())
    add(range);

  for (auto &[variable, equations] : valuesWritten(rules, variables)) {
    bool isListed = true;
    for (const ir::Start *start : starts) {
      const Expr *value = ir::lookUp(start->reset, variable);
      isListed = isListed && value != nullptr && value->asRational() != nullptr;
      if (isListed)
        equations.push_back(Formula::compare(variable, Relation::Equal, *value));
    }
    if (isListed)
      add(oneOf(std::move(equations)));
  }
}

void HeldFacts::add(const Formula &fact) {
  for (const Symbol symbol : fact.symbols())
    factsOn_[symbol].push_back(facts_.size());
  facts_.push_back(fact);
}

Formula HeldFacts::about(const std::vector<Symbol> &symbols) const {
  std::vector<Formula> found;
  for (const Symbol symbol : symbols)
    if (const auto entry = factsOn_.find(symbol.present()); entry != factsOn_.end())
      for (const size_t index : entry->second)
        found.push_back(facts_[index]);
  return Formula::all(std::move(found));
}

std::vector<Expr> HeldFacts::valuesOf(Symbol variable) const {
  std::vector<Expr> values;
  const Formula fact = about({variable});
  bool isList = fact.kind() != Formula::Kind::And;
  fact.forEachComparison([&](const Formula &part) {
    const algebra::Offset offset = algebra::offsetOf(part.difference());
    isList = isList && part.relation() == Relation::Equal && offset.form.asSymbol() == variable;
    values.emplace_back(offset.level);
  });
  return isList ? values : std::vector<Expr>();
}

Formula HeldFacts::spelledOut(const Formula &condition, const algebra::Assumptions &given) const {
  std::vector<Formula> parts;
  for (const Symbol variable : condition.symbols())
    for (const Expr &value : valuesOf(variable))
      if (Formula equation = Formula::compare(variable, Relation::Equal, value);
          !given.allows(condition && !equation))
        parts.push_back(std::move(equation));
  return parts.empty() ? condition : Formula::all(std::move(parts)) && condition;
}

bool HeldFacts::dropBroken(const ir::AutomatonComponent &component, algebra::Refuter &refuter) {
  std::set<size_t> broken;
  for (const ir::Mode &mode : component.modes) {
    if (mode.kind != ir::Mode::Kind::Flowing || mode.isUndetermined())
      continue;
    const semantics::ModeFlow flow(mode);
    for (const auto &[variable, indices] : factsOn_)
      if (!flow.isAtRest(variable))
        broken.insert(indices.begin(), indices.end());
  }
  for (const ir::Jump &jump : component.jumps)
    for (const auto &[target, value] : jump.instant) {
      const auto entry = factsOn_.find(target);
      if (jump.isBinding || entry == factsOn_.end())
        continue;
      const algebra::Assumptions before = algebra::Assumptions(refuter).with(
          Formula::all({about(value.symbols()), semantics::dueAt(jump), jump.choiceBounds}));
      for (const size_t index : entry->second)
        if (facts_[index].symbols().size() > 1 ||
            !before.entails(facts_[index].substitute(
                [&, &value = value](Symbol) { return std::optional(value); })))
          broken.insert(index);
    }
  for (const size_t index : broken) {
    for (const Symbol symbol : facts_[index].symbols())
      if (llvm::erase_value(factsOn_[symbol], index); factsOn_[symbol].empty())
        factsOn_.erase(symbol);
    facts_[index] = {};
  }
  return !broken.empty();
}

} // namespace hydlac::passes
