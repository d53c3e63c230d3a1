#include "passes/automaton/mode_table.h"

#include "ir/automaton/flow_class.h"
#include "ir/budgets.h"
#include "semantics/local_truth.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/Hashing.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/iterator.h>

namespace hydlac::passes {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;

constexpr size_t fewInstants = 8;

/// An open value of one of the `alternatives` that has the same modules as another.
template <class Resolutions> Symbol choosingInput(const Resolutions &alternatives) {
  for (const semantics::Resolution &own : alternatives) {
    const auto hasSameModules = [&](const semantics::Resolution &other) {
      return &other != &own && other.dropped == own.dropped;
    };
    if (!own.open.empty() && llvm::any_of(alternatives, hasSameModules))
      return own.open.front();
  }
  return {};
}

/// An input with no bounds that a rate depends on.
Symbol unboundedSteering(const semantics::Interval &interval) {
  for (const Symbol input : interval.open) {
    const auto isSteered = [&](semantics::Slot state) {
      return interval.values[derivativeOf(state)].value_or(0).dependsOn(input);
    };
    if (!interval.bounds.dependsOn(input) && llvm::any_of(interval.states, isSteered))
      return input;
  }
  return {};
}

size_t hashOf(const Situation &situation) {
  llvm::hash_code hash(0);
  for (const std::optional<Expr> &value : situation.interval->values)
    if (value)
      hash = llvm::hash_combine(hash, value->hash());
  for (const ir::Assignment &pin : situation.pinned)
    hash = llvm::hash_combine(hash, pin.value.hash());
  return hash;
}

/// Valuations differ in length as `\x.` adds slots.
bool haveSameValues(const semantics::Valuation &a, const semantics::Valuation &b) {
  const auto [restOfA, restOfB] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
  const auto isMissing = [](const std::optional<Expr> &value) { return !value; };
  return std::all_of(restOfA, a.end(), isMissing) && std::all_of(restOfB, b.end(), isMissing);
}

bool areAlike(const semantics::Interval &a, const semantics::Interval &b) {
  return a.history == b.history && a.dropped == b.dropped && a.fired == b.fired &&
         a.states == b.states && a.gates == b.gates && a.conserved == b.conserved &&
         a.bounds == b.bounds && a.presumed.empty() == b.presumed.empty() &&
         haveSameValues(a.values, b.values) &&
         std::is_permutation(a.watches.begin(), a.watches.end(), b.watches.begin(),
                             b.watches.end());
}

/// The resolver also lists a gate as resting when it cannot tell.
bool isSettled(const Formula &condition, const semantics::ModeFlow &flow) {
  const auto isMissing = [](Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; };
  const auto rateOf = [&](Symbol symbol) { return flow.rateOf(symbol); };
  return llvm::none_of(condition.symbols(), isMissing) &&
         semantics::justAfter(condition, rateOf).unsettled.isFalse();
}

} // namespace

ir::AutomatonComponent emptyComponent(const ir::Program &program, const ir::Component &component) {
  ir::AutomatonComponent result{.modules = component.modules};
  for (const uint32_t index : component.variables)
    result.declared.push_back(program.variables[index].symbol);
  return result;
}

ModeId ModeTable::add(Situation situation, Mode mode) {
  situations_.push_back(std::move(situation));
  component_.modes.push_back(std::move(mode));
  return static_cast<ModeId>(situations_.size() - 1);
}

ModeId ModeTable::flowing(Situation situation) {
  const size_t hash = hashOf(situation);
  for (const auto &entry : llvm::make_range(byHash_.equal_range(hash))) {
    const Situation &known = situationOf(entry.second);
    if (known.pinned == situation.pinned && areAlike(*known.interval, *situation.interval))
      return entry.second;
  }
  const Mode unexplored{.kind = Mode::Kind::Unresolved, .reason = "no run gets here"};
  return byHash_.emplace(hash, add(std::move(situation), unexplored))->second;
}

ModeId ModeTable::ending(Mode mode) {
  for (const ModeId id : endings_) {
    const Mode &known = component_.mode(id);
    if (known.kind == mode.kind && known.fired == mode.fired && known.reason == mode.reason)
      return id;
  }
  return endings_.emplace_back(add({}, std::move(mode)));
}

ModeId ModeTable::stuck(const ir::ModuleSet &conflict) {
  return ending(
      {.kind = Mode::Kind::Stuck, .fired = conflict, .reason = "no set of modules is consistent"});
}

ModeId ModeTable::unresolved(const std::string &reason) {
  return ending({.kind = Mode::Kind::Unresolved, .reason = reason});
}

ModeId ModeTable::undetermined(const std::string &reason) {
  if (!undetermined_)
    undetermined_ =
        add({}, describe({std::make_shared<const semantics::Interval>(dynamics_.requiredFlow())}));
  std::vector<std::string> &reasons = component_.modes[indexOf(*undetermined_)].approximations;
  if (!llvm::is_contained(reasons, reason))
    reasons.push_back(reason);
  return *undetermined_;
}

Symbol
ModeTable::undeterminedBy(std::span<const std::shared_ptr<const semantics::Interval>> intervals) {
  if (dynamics_.presumes())
    return {};
  Symbol input;
  for (const auto &interval : intervals)
    for (const Symbol free : interval->presumed) {
      const std::optional<semantics::Slot> slot = dynamics_.slotOf(free);
      const bool hasLostItsFlow = slot && dynamics_.slots().hasDerivative(*slot) &&
                                  !llvm::is_contained(interval->states, *slot);
      if (hasLostItsFlow || treatment_ != InputTreatment::Throughout)
        return free;
      input = free;
    }
  if (!input) {
    input = choosingInput(llvm::make_pointee_range(intervals));
    const auto definesIt = [&](const auto &each) { return !llvm::is_contained(each->open, input); };
    casesAtAnEdge_ += input && llvm::any_of(intervals, definesIt) ? 1 : 0;
  }
  casesUpToInputs_ += input ? 1 : 0;
  if (treatment_ != InputTreatment::Hardly)
    return {};
  return input ? input : unboundedSteering(*intervals.front());
}

Symbol ModeTable::undeterminedBy(std::span<const semantics::Instant> instants) {
  if (dynamics_.presumes() || instants.size() <= fewInstants)
    return {};
  const Symbol input = choosingInput(instants);
  casesUpToInputs_ += input ? 1 : 0;
  return treatment_ == InputTreatment::Hardly ? input : Symbol();
}

bool ModeTable::hasTooManyCasesUpToInputs() const {
  return casesUpToInputs_ > budgets::casesUpToInputs || casesAtAnEdge_ > budgets::casesAtAnEdge;
}

bool ModeTable::awaitsInputs(ModeId id) const {
  return !dynamics_.presumes() && !situationOf(id).interval->presumed.empty();
}

SymbolicState ModeTable::stateIn(ModeId id) const { return stateIn(situationOf(id)); }

SymbolicState ModeTable::stateIn(const Situation &situation) const {
  semantics::Valuation values = situation.interval->values;
  for (std::optional<Expr> &value : values)
    if (value)
      value = ir::assign(ir::assign(*value, situation.pinned), situation.implied);
  return {dynamics_, std::move(values), Symbol::time(), 0};
}

Mode ModeTable::describe(ModeId id) const { return describe(situationOf(id)); }

Mode ModeTable::describe(const Situation &situation) const {
  HYDLAC_ASSERT(situation.interval != nullptr, "only a mode that flows is described");
  const semantics::Interval &interval = *situation.interval;
  const SymbolicState state = stateIn(situation);
  Mode mode{.fixed = situation.pinned,
            .inputs = interval.open,
            .inputBounds = state.evaluate(interval.bounds),
            .dropped = interval.dropped,
            .fired = interval.fired,
            .firedGuards = interval.firedGuards};
  llvm::append_range(mode.fixed, situation.implied);
  for (const semantics::Slot slot : state.values().ids()) {
    const Symbol symbol = dynamics_.slots()[slot];
    if (llvm::is_contained(interval.states, slot)) {
      const Expr *rate = state.valueOf(derivativeOf(slot));
      HYDLAC_ASSERT(rate != nullptr, "a state has a rate, if only an open one");
      mode.flow.push_back({symbol, *rate});
    } else if (state.valueOf(slot) != nullptr && !llvm::is_contained(interval.open, symbol)) {
      mode.definitions.push_back({symbol, *state.valueOf(slot)});
    }
  }
  std::vector<Formula> invariant;
  for (const semantics::Watch &watch : interval.watches)
    invariant.push_back(watch.holds ? watch.condition : !watch.condition);
  for (const Expr &zero : interval.conserved)
    invariant.push_back(Formula::compare(zero, algebra::Relation::Equal));
  const semantics::ModeFlow flow(mode);
  for (const semantics::SurfaceId &gate : interval.gates) {
    const semantics::SurfaceFamily &family = dynamics_.families()[gate.family];
    const Formula rests = state.evaluate(
        Formula::compare(family.form, algebra::Relation::Equal, family.level(gate.level)));
    if (isSettled(rests, flow))
      invariant.push_back(rests);
  }
  mode.invariant = state.evaluate(Formula::all(std::move(invariant)));
  mode.flowClass = ir::flowClassOf(mode);
  return mode;
}

} // namespace hydlac::passes
