#include "passes/automaton/mode_specialization.h"

#include "algebra/logic/piecewise.h"
#include "ir/program/walk.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Symbol;

constexpr size_t maxPinnedValues = 16;
/// Of one counter, in modes that flow alike.
constexpr size_t maxCounterValues = 3;
/// With more modes, a state is pinned only if the flow tells its value.
constexpr size_t fewModes = 32;
/// States are given up one by one only for so long, or the time would grow with their square.
constexpr size_t restartsForCounters = 4;
constexpr size_t maxRestarts = 24;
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

size_t hashOfFlow(const ir::Mode &mode) {
  llvm::hash_code hash = llvm::hash_combine(
      mode.inputBounds.hash(), llvm::hash_combine_range(mode.fired.begin(), mode.fired.end()),
      llvm::hash_combine_range(mode.dropped.begin(), mode.dropped.end()));
  for (const ir::Assignment &state : mode.flow)
    hash = llvm::hash_combine(hash, state.target.id(), state.value.hash());
  return hash;
}

/// Returns how many there are then.
size_t addValue(std::vector<ir::Expr> &values, const ir::Expr &value) {
  if (!llvm::is_contained(values, value))
    values.push_back(value);
  return values.size();
}

} // namespace

ModeSpecialization::ModeSpecialization(const ir::Program &program, const ir::Component &component,
                                       Unrolling unrolling)
    : profiles_(profileData(program, component)), unrolling_(unrolling) {
  for (const auto &[state, profile] : profiles_)
    if (profile.stride)
      strides_.add(state, *profile.stride);
  for (const uint32_t index : component.variables)
    if (program.variables[index].role == ir::Role::Constant)
      constants_.insert(program.variables[index].symbol);
  states_ = constants_;
  std::set<uint32_t> kinks;
  const auto note = [&](const ir::Constraint &constraint) {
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
    ir::forEachConstraint(program.module(id).body, [&](const ir::Constraint &each, ir::Placement) {
      note(each);
      if (each.kind == ir::Constraint::Kind::Exists || each.kind == ir::Constraint::Kind::Call)
        creators_.insert(id);
    });
  splitsKinks_ = kinks.size() <= maxKinksSplit;
}

bool ModeSpecialization::isCounter(Symbol state) const {
  const auto found = profiles_.find(state);
  return found != profiles_.end() && found->second.isCounter;
}

void ModeSpecialization::unpin(Symbol state) { isOutdated_ |= states_.erase(state) != 0; }

void ModeSpecialization::record(const ir::Mode &mode) {
  auto pin = mode.fixed.begin();
  for (const ir::Assignment &state : mode.flow) {
    if (!state.value.isZero() || !pins(state.target))
      continue;
    Usage &usage = usage_[state.target];
    // `fixed` is in the order of `flow`.
    if (pin != mode.fixed.end() && pin->target == state.target)
      addValue(usage.values, (pin++)->value);
    else
      usage.restsUnpinned = true;
    if (usage.values.size() > (usage.restsUnpinned ? 0 : maxPinnedValues))
      unpin(state.target);
  }
  if (unrolling_ == Unrolling::Sparing)
    spare(mode);
}

void ModeSpecialization::spare(const ir::Mode &mode) {
  Usages &alike = usageByFlow_[hashOfFlow(mode)];
  std::set<Symbol> spared;
  for (const ir::Assignment &pin : mode.fixed) {
    if (constants_.contains(pin.target))
      continue;
    const size_t count = addValue(alike[pin.target].values, pin.value);
    if (count > 1)
      multipliers_.insert(pin.target);
    if (count > maxCounterValues && isCounter(pin.target))
      spared.insert(pin.target);
  }
  if (!spared.empty() && restarts_ >= restartsForCounters)
    for (const auto &entry : profiles_)
      if (entry.second.isCounter)
        spared.insert(entry.first);
  if (++modeCount_ > fewModes)
    spared.merge(multipliers_);
  for (const Symbol state : spared) {
    hasSpared_ |= pins(state);
    unpin(state);
  }
}

void ModeSpecialization::confirmStrides(const ir::AutomatonComponent &component) {
  if (!isOutdated_)
    isOutdated_ = !strides_.keepPreserved(component);
}

void ModeSpecialization::confirmRecycling(const ir::AutomatonComponent &component) {
  const auto dropsOne = [&](const auto &phase) {
    return llvm::any_of(phase.dropped, [&](ir::ModuleId id) { return creators_.contains(id); });
  };
  if (recyclesCopies() && !isOutdated_ &&
      (llvm::any_of(component.modes, dropsOne) || llvm::any_of(component.jumps, dropsOne))) {
    creators_.clear();
    isOutdated_ = true;
  }
}

void ModeSpecialization::forgetModes() {
  usage_.clear();
  usageByFlow_.clear();
  multipliers_.clear();
  modeCount_ = 0;
  isOutdated_ = false;
  if (++restarts_ == maxRestarts) {
    states_ = constants_;
    strides_ = {};
  }
}

} // namespace hydlac::passes
