#include "algebra/term/print.h"
#include "ir/network/refusal.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"
#include "semantics/resolver/projection.h"

namespace hydlac::passes {
namespace {

using ir::LocationId;

std::vector<Symbol> symbolsOf(const Assignments &assignments) {
  std::vector<Symbol> symbols;
  for (const ir::Assignment &each : assignments)
    llvm::append_range(symbols, each.value.symbols());
  return symbols;
}

/// Those that have no rate in `location`, of the plant's variables and of all that it reads.
std::vector<Symbol> inputsOf(const ir::Process &plant, const ir::Location &location) {
  std::vector<Symbol> inputs = symbolsOf(location.flow);
  llvm::append_range(inputs, plant.variables);
  llvm::append_range(inputs, location.invariant.symbols());
  llvm::sort(inputs);
  inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
  std::erase_if(inputs, [&](Symbol symbol) { return lookUp(location.flow, symbol) != nullptr; });
  return inputs;
}

/// The conjuncts of `conjunction` that have one of `symbols`.
Formula partOn(const Formula &conjunction, const std::vector<Symbol> &symbols) {
  std::vector<Formula> parts = conjunction.conjuncts();
  std::erase_if(parts, [&](const Formula &part) { return !mentionsAny(part.symbols(), symbols); });
  return Formula::all(std::move(parts));
}

class InputSeparator {
public:
  InputSeparator(ir::Network &network, Pruner &pruner)
      : network_(network), plant_(network.flat()), pruner_(pruner),
        free_(ir::freeVariablesOf(network)) {
    for (const ir::Location &location : plant_.locations)
      inputs_.push_back(inputsOf(plant_, location));
  }

  void separate() {
    if (llvm::all_of(inputs_, [](const std::vector<Symbol> &each) { return each.empty(); }))
      return;
    for (const ir::StatePredicate &states : std::exchange(network_.forbidden, {}))
      addForbidden(states);
    for (const Symbol variable : std::vector(plant_.variables))
      if (isOnlyAnInput(variable))
        release(variable);
    for (const ir::Transition &transition : std::exchange(plant_.transitions, {}))
      addTransition(transition);
    for (ir::StatePredicate &states : network_.initial)
      for (const Symbol input : inputsAt(states.locations.front().location))
        if (isOwn(input))
          states.condition = withoutSymbol(states.condition, input) && isZero(input);
    for (const LocationId id : ir::locationIds(plant_))
      standInForOwnInputs(id);
  }

private:
  [[nodiscard]] const std::vector<Symbol> &inputsAt(LocationId id) const {
    return inputs_[indexOf(id)];
  }
  [[nodiscard]] bool isOwn(Symbol symbol) const {
    return llvm::is_contained(plant_.variables, symbol);
  }
  static Formula withoutSymbol(const Formula &conjunction, Symbol symbol) {
    return forget(conjunction, [&](Symbol each) { return each == symbol; });
  }

  std::vector<Formula> withoutSubsets(std::vector<Formula> pieces) {
    for (Formula &slot : pieces) {
      const Formula piece = std::exchange(slot, Formula::constant(false));
      if (pruner_.seemsPossible(piece && !Formula::any(pieces)))
        slot = piece;
    }
    std::erase(pieces, Formula::constant(false));
    return pieces;
  }

  /// The convex pieces of the states in which some values of `inputs` meet `condition`.
  std::vector<Formula> projected(const Formula &condition, const std::vector<Symbol> &inputs) {
    const auto isInput = [&](Symbol symbol) { return llvm::is_contained(inputs, symbol); };
    const Formula rest = forget(condition, isInput);
    try {
      const Formula shadow = semantics::resolver::project(partOn(condition, inputs), isInput);
      return withoutSubsets(
          pruner_.disjuncts(rest && simplify(shadow, algebra::Assumptions(refuter_))));
    } catch (const algebra::Undecided &) {
      network_.warnings.push_back("the condition " + toString(partOn(condition, inputs)) +
                                  " on inputs is taken to hold, so a failure may be reported "
                                  "that the program does not have");
      return {rest};
    }
  }

  [[nodiscard]] Formula boundsAt(LocationId id) const {
    return partOn(plant_.location(id).invariant, inputsAt(id));
  }

  void addForbidden(const ir::StatePredicate &states) {
    const std::vector<Symbol> read = states.condition.symbols();
    if (llvm::none_of(inputs_, [&](const auto &inputs) { return mentionsAny(read, inputs); }))
      return network_.forbidden.push_back(states);
    for (const LocationId id : ir::locationIds(plant_)) {
      // A run that passes through such a location was in the same state in a lasting one.
      if (plant_.location(id).kind == ir::Location::Kind::Transient)
        continue;
      for (const Formula &condition : ir::conditionsAt(id, {states}))
        for (const Formula &piece : projected(condition && boundsAt(id), inputsAt(id)))
          network_.forbidden.push_back({{{ir::soleProcess, id}}, piece});
    }
  }

  /// No location gives it a rate, and nothing keeps its value.
  [[nodiscard]] bool isOnlyAnInput(Symbol variable) const {
    return llvm::all_of(inputs_,
                        [&](const auto &inputs) { return llvm::is_contained(inputs, variable); });
  }

  void release(Symbol variable) {
    std::erase(plant_.variables, variable);
    for (ir::StatePredicate &states : network_.initial)
      states.condition = withoutSymbol(states.condition, variable);
  }

  /// An open value for what `input` is as a transition is taken.
  [[nodiscard]] Symbol lastValueOf(Symbol input) const {
    unsigned phase = 0;
    while (llvm::is_contained(free_, Symbol::parameter(input.name(), input.order(), phase)))
      ++phase;
    return Symbol::parameter(input.name(), input.order(), phase);
  }

  void addTransition(ir::Transition transition) {
    const std::vector<Symbol> &before = inputsAt(transition.source);
    const std::vector<Symbol> &after = inputsAt(transition.target);
    std::erase_if(transition.assignments, [&](const ir::Assignment &each) {
      return llvm::is_contained(after, each.target);
    });
    for (const Symbol input : before)
      if (isOwn(input) && !llvm::is_contained(after, input) &&
          lookUp(transition.assignments, input) == nullptr)
        transition.assignments.push_back({input, input});
    const std::vector<Symbol> stored = symbolsOf(transition.assignments);
    if (!mentionsAny(stored, before) && !mentionsAny(transition.guard.symbols(), before))
      return plant_.transitions.push_back(std::move(transition));

    Assignments lastValues;
    for (const Symbol input : before)
      if (llvm::is_contained(stored, input))
        lastValues.push_back({input, lastValueOf(input)});
    for (ir::Assignment &each : transition.assignments)
      each.value = assign(each.value, lastValues);
    const Formula guard = assign(transition.guard && boundsAt(transition.source), lastValues);
    for (const Formula &piece : projected(guard, before)) {
      transition.guard = piece;
      plant_.transitions.push_back(transition);
    }
  }

  /// A variable that has a rate elsewhere rests here, and a free one is the input.
  void standInForOwnInputs(LocationId id) {
    ir::Location &location = plant_.location(id);
    Assignments standIns;
    for (const Symbol input : inputsAt(id))
      if (isOwn(input))
        standIns.push_back({input, Symbol::auxiliary("input_" + input.toString())});
    for (ir::Assignment &rate : location.flow)
      rate.value = assign(rate.value, standIns);
    location.invariant = assign(location.invariant, standIns);
    location.known = assign(location.known, standIns);
    for (const ir::Assignment &each : standIns)
      location.flow.push_back({each.target, 0});
  }

  ir::Network &network_;
  ir::Process &plant_;
  Pruner &pruner_;
  algebra::Refuter refuter_{1, budgets::urgencyRefutations};
  std::vector<Symbol> free_;
  /// For each location.
  std::vector<std::vector<Symbol>> inputs_;
};

} // namespace

void separateInputs(ir::Network &network, Pruner &pruner) {
  if (network.isFlat())
    InputSeparator(network, pruner).separate();
}

void refuseInputs(const ir::Network &network) {
  for (const ir::Location &location : network.flat().locations)
    if (const std::vector<Symbol> inputs = inputsOf(network.flat(), location); !inputs.empty())
      throw ir::ExportRefused("dReach cannot express the input " + inputs.front().toString() +
                              ", which is only bounded in " + location.name +
                              "; --emit=spaceex can");
}

} // namespace hydlac::passes
