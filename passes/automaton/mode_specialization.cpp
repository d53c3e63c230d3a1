#include "passes/automaton/mode_specialization.h"

#include "algebra/logic/piecewise.h"
#include "ir/program/walk.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Symbol;

constexpr size_t maxPinnedValues = 16;
/// Each kink that is split may double the modes.
constexpr size_t maxKinksSplit = 3;

/// Adds the variables that make a relation between present values nonlinear.
void addNonlinear(const ir::Formula &relation, std::set<Symbol> &states) {
  const auto isPresent = [](Symbol symbol) { return symbol.kind() == Symbol::Kind::Variable; };
  for (const Symbol symbol : relation.symbols()) {
    if (!isPresent(symbol))
      continue;
    const auto coefficients = relation.difference().coefficientsIn(symbol);
    if (!coefficients || coefficients->size() > 2 ||
        llvm::any_of(coefficients->back().symbols(), isPresent))
      states.insert(symbol.withOrder(0));
  }
}

void addKinks(const ir::Formula &relation, std::set<uint32_t> &kinks) {
  for (const algebra::Break &at : algebra::breaksOf(relation.difference()))
    if (!at.isStep())
      kinks.insert(at.atom.id());
}

} // namespace

ModeSpecialization::ModeSpecialization(const ir::Program &program, const ir::Component &component) {
  for (const uint32_t index : component.variables)
    if (program.variables[index].role == ir::Role::Constant)
      states_.insert(program.variables[index].symbol);
  std::set<uint32_t> kinks;
  const auto note = [&](const ir::Constraint &constraint, ir::Placement) {
    if (constraint.kind == ir::Constraint::Kind::Relation) {
      addNonlinear(constraint.formula, states_);
      if (constraint.timing == ir::Timing::Lasting)
        addKinks(constraint.formula, kinks);
    } else if (constraint.kind == ir::Constraint::Kind::Guarded) {
      for (const Symbol symbol : constraint.formula.symbols())
        states_.insert(symbol.present());
    }
  };
  for (const ir::ModuleId id : component.modules)
    ir::forEachConstraint(program.module(id).body, note);
  splitsKinks_ = kinks.size() <= maxKinksSplit;
}

void ModeSpecialization::pinOnlyConstants(const ir::Program &program) {
  std::erase_if(states_, [&](Symbol state) {
    const ir::Variable *variable = ir::findVariable(program.variables, state);
    return variable == nullptr || variable->role != ir::Role::Constant;
  });
}

void ModeSpecialization::record(const ir::Mode &mode) {
  for (const ir::Assignment &state : mode.flow) {
    if (!state.value.isZero() || !pins(state.target))
      continue;
    Usage &usage = usage_[state.target];
    const ir::Expr *value = ir::lookUp(mode.fixed, state.target);
    if (value == nullptr)
      usage.restsUnpinned = true;
    else if (!llvm::is_contained(usage.values, *value))
      usage.values.push_back(*value);
    if (usage.values.size() > (usage.restsUnpinned ? 0 : maxPinnedValues)) {
      states_.erase(state.target);
      isOutdated_ = true;
    }
  }
}

void ModeSpecialization::forgetModes() {
  usage_.clear();
  isOutdated_ = false;
}

} // namespace hydlac::passes
