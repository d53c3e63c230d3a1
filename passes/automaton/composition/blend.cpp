#include "passes/automaton/composition/blend.h"

#include "ir/program/typing.h"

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

/// The coefficients are polynomials of one degree less.
constexpr size_t maxValuesBlended = 4;

/// Relations that take each other's place have the same unknowns, and bound the first alike.
using Purpose = std::pair<std::set<Symbol>, Relation>;

struct Solved {
  Expr value;
  const Constraint *relation = nullptr;
};
using Case = std::map<Purpose, Solved>;

/// The one variable that all guards in `rule` read, if it is so.
Symbol selectorOf(const Constraint &rule) {
  std::set<Symbol> read;
  ir::forEachConstraint(rule, [&](const Constraint &each, ir::Placement) {
    if (each.kind == Constraint::Kind::Guarded)
      llvm::for_each(each.formula.symbols(), [&](Symbol symbol) { read.insert(symbol); });
  });
  return read.size() == 1 ? *read.begin() : Symbol();
}

/// The relations that hold where the variable has `value`.
std::optional<Case> caseOf(const Blend &blend, const Expr &value,
                           const semantics::SymbolSet &unknowns) {
  const std::vector<ir::Assignment> point{{blend.variable, value}};
  Case found;
  for (const semantics::LastingRule &rule : blend.guards)
    for (const auto &[guard, relation] : semantics::relationsOf(*rule.constraint)) {
      const Formula holds = ir::assign(guard, point);
      if (holds.isFalse())
        continue;
      const Formula formula = ir::assign(relation->formula, point);
      std::set<Symbol> own;
      llvm::copy_if(formula.symbols(), std::inserter(own, own.end()),
                    [&](Symbol symbol) { return unknowns.contains(symbol); });
      const auto part =
          own.empty() ? std::nullopt : algebra::linearPart(formula.difference(), *own.begin());
      const algebra::Rational *scale = part ? part->coefficient.asRational() : nullptr;
      if (!holds.isTrue() || scale == nullptr)
        return std::nullopt;
      const Relation side = scale->sign() > 0 ? formula.relation() : mirrored(formula.relation());
      if (!found.emplace(Purpose(own, side), Solved{part->solution(), relation}).second)
        return std::nullopt;
    }
  return found;
}

/// 1 where `variable` is `values[index]`, and 0 where it is another of them.
Expr indicatorOf(Symbol variable, const std::vector<Expr> &values, size_t index) {
  Expr product = 1;
  for (const Expr &other : values)
    if (other != values[index])
      product *= (Expr(variable) - other) / (values[index] - other);
  return product;
}

std::set<Symbol> continuousBy(const Constraint &relation) {
  std::set<Symbol> states;
  semantics::forEachContinuous(relation, [&](Symbol state) { states.insert(state); });
  return states;
}

/// Fills in the relations. False if the cases do not match.
bool interpolate(Blend &blend, const std::vector<Expr> &values,
                 const semantics::SymbolSet &unknowns) {
  std::vector<Case> cases;
  for (const Expr &value : values) {
    std::optional<Case> found = caseOf(blend, value, unknowns);
    if (!found || (!cases.empty() && found->size() != cases[0].size()))
      return false;
    cases.push_back(std::move(*found));
  }
  for (const auto &[purpose, first] : cases[0]) {
    Constraint relation = *first.relation;
    relation.mentions.push_back(blend.variable);
    Expr sum;
    for (size_t index = 0; index < cases.size(); ++index) {
      const auto same = cases[index].find(purpose);
      if (same == cases[index].end() ||
          continuousBy(*same->second.relation) != continuousBy(*first.relation))
        return false;
      sum += same->second.value * indicatorOf(blend.variable, values, index);
      llvm::append_range(relation.mentions, same->second.relation->mentions);
    }
    relation.formula = Formula::compare(*purpose.first.begin(), purpose.second, sum);
    blend.relations.push_back(std::move(relation));
  }
  return true;
}

using Replacements = std::unordered_map<const Constraint *, std::vector<Constraint>>;

void replace(const Constraint &original, Constraint &copy, const Replacements &replacements) {
  if (const auto found = replacements.find(&original); found != replacements.end())
    copy = {.children = found->second, .range = original.range};
  else
    for (size_t index = 0; index < original.children.size(); ++index)
      replace(original.children[index], copy.children[index], replacements);
}

} // namespace

std::vector<Blend> findBlends(const std::vector<semantics::LastingRule> &rules,
                              const semantics::Observers &observers, const HeldFacts &facts) {
  std::map<Symbol, std::vector<semantics::LastingRule>> guards;
  for (size_t index = 0; index < rules.size(); ++index)
    if (const Symbol variable =
            observers.includes[index] ? selectorOf(*rules[index].constraint) : Symbol())
      guards[variable].push_back(rules[index]);
  std::vector<Blend> blends;
  for (auto &[variable, own] : guards) {
    const std::vector<Expr> values = facts.valuesOf(variable);
    Blend blend{variable, values.size(), std::move(own)};
    if (values.size() > 1 && values.size() <= maxValuesBlended &&
        interpolate(blend, values, observers.unknowns))
      blends.push_back(std::move(blend));
  }
  return blends;
}

ir::Program blended(const ir::Program &program, const std::vector<Blend> &blends) {
  Replacements replacements;
  std::set<ir::ModuleId> modules;
  for (const Blend &blend : blends) {
    for (const semantics::LastingRule &guard : blend.guards) {
      replacements[guard.constraint];
      modules.insert(guard.module);
    }
    replacements[blend.guards.front().constraint] = blend.relations;
  }
  ir::Program result = program;
  const ir::VariableIndex variables(program);
  for (const ir::ModuleId id : modules) {
    Constraint &body = result.modules[indexOf(id)].body;
    replace(program.module(id).body, body, replacements);
    ir::storeTypes(body, ir::Timing::Start, [&](Symbol each) { return variables.variable(each); });
  }
  return result;
}

} // namespace hydlac::passes
