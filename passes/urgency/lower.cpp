#include "ir/program/walk.h"
#include "passes/automaton/composition/sequence.h"
#include "passes/urgency/assertions.h"
#include "passes/urgency/passes.h"
#include "semantics/mode_flow.h"

#include <set>

namespace hydlac::passes {
namespace {

/// A plant has the modes of its component as its first locations.
ir::LocationId locationOf(ir::ModeId mode) { return static_cast<ir::LocationId>(mode); }

unsigned highestOrderWritten(const ir::Automaton &automaton, Symbol symbol) {
  const ir::Variable *variable = ir::findVariable(automaton.variables, symbol);
  return variable == nullptr ? 0 : variable->order;
}

/// States, defined variables whose derivative the program uses, and all that assertions mention.
std::vector<Symbol> exportedVariables(const ir::Automaton &automaton,
                                      const ir::AutomatonComponent &component) {
  std::set<Symbol> found;
  for (const ir::Mode &mode : component.modes) {
    for (const ir::Assignment &rate : mode.flow)
      found.insert(rate.target);
    for (const auto &[target, value] : mode.definitions)
      if (!value.isConstant() && target.order() < highestOrderWritten(automaton, target))
        found.insert(target);
  }
  for (const ir::Assertion &assertion : automaton.assertions)
    for (const Symbol symbol : assertion.condition.symbols())
      if (llvm::is_contained(component.variables, symbol.present()))
        found.insert(symbol.present());
  return {found.begin(), found.end()};
}

const Expr *knownValue(const ir::Mode &mode, Symbol variable) {
  const Expr *value = lookUp(mode.fixed, variable);
  return value != nullptr ? value : lookUp(mode.definitions, variable);
}

/// The bounds of a jump always have a solution, so those that no assignment depends on say nothing.
void forgetUnusedChoices(ir::Transition &transition, const std::vector<Symbol> &choices) {
  std::vector<Symbol> unused = choices;
  const std::vector<Symbol> assigned = changesSomething(transition.assignments).symbols();
  llvm::erase_if(unused, [&](Symbol choice) { return llvm::is_contained(assigned, choice); });
  std::vector<Formula> kept = transition.choiceBounds.conjuncts();
  const auto isUsed = [&](Symbol symbol) {
    return llvm::is_contained(choices, symbol) && !llvm::is_contained(unused, symbol);
  };
  llvm::erase_if(kept, [&](const Formula &bound) {
    return mentionsAny(bound.symbols(), unused) && llvm::none_of(bound.symbols(), isUsed);
  });
  const Formula bounds = Formula::all(std::move(kept));
  if (!mentionsAny(bounds.symbols(), unused))
    transition.choiceBounds = bounds;
}

void forgetUnusedInputs(ir::Process &plant) {
  if (llvm::all_of(plant.locations, [](const ir::Location &each) { return each.inputs.empty(); }))
    return;
  std::vector<Symbol> used = plant.variables;
  for (const ir::Location &location : plant.locations)
    for (const ir::Assignment &rate : location.flow)
      llvm::append_range(used, rate.value.symbols());
  for (const ir::Transition &each : plant.transitions)
    llvm::append_range(
        used, Formula::all({each.guard, each.choiceBounds, changesSomething(each.assignments)})
                  .symbols());
  for (ir::Location &location : plant.locations) {
    if (!mentionsAny(location.inputs, used)) {
      location.inputs.clear();
      location.invariant = {};
    }
  }
}

/// Adds one component to the network.
class PlantLowering {
public:
  PlantLowering(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                ir::Network &network)
      : automaton_(automaton), component_(component), network_(network),
        id_(network.add({.name = nextName(network),
                         .variables = exportedVariables(automaton, component),
                         .transitionsCompose = component.jumpsCompose})),
        plant_(network.process(id_)) {}

  void lower(Pruner &pruner) {
    for (const ir::Mode &mode : component_.modes)
      addLocation(mode, mode.kind == ir::Mode::Kind::Unresolved);
    for (const ir::Start &start : component_.initial)
      addStart(start);
    for (const ir::Jump &jump : component_.jumps)
      addTransition(jump);
    if (network_.hasAssertions)
      watchInstants(automaton_, component_, plant_, addViolatedLocation(), pruner);
    forgetUnusedInputs(plant_);
    for (size_t index = 0; index < component_.jumps.size(); ++index)
      forgetUnusedChoices(plant_.transitions[index], component_.jumps[index].choices);
  }

private:
  static std::string nextName(const ir::Network &network) {
    const size_t number = network.processes.size() + 1;
    return "plant" + (number == 1 ? "" : std::to_string(number));
  }

  /// A defined variable follows its definition as a state.
  ir::LocationId addLocation(const ir::Mode &mode, bool isForbidden) {
    using enum ir::Location::Kind;
    ir::Location location{.name = mode.name,
                          .invariant = mode.inputBounds,
                          .kind = mode.kind == ir::Mode::Kind::Flowing ? Lasting : Final,
                          .known = mode.invariant,
                          .inputs = mode.inputs};
    if (mode.kind == ir::Mode::Kind::Unresolved)
      location.gap = mode.reason;
    for (const auto *values : {&mode.fixed, &mode.definitions})
      llvm::copy_if(*values, std::back_inserter(location.definitions),
                    [&](const ir::Assignment &each) {
                      return each.target.order() == 0 &&
                             !std::binary_search(plant_.variables.begin(), plant_.variables.end(),
                                                 each.target);
                    });
    const semantics::ModeFlow flow(mode);
    for (const Symbol variable : plant_.variables) {
      if (llvm::is_contained(mode.inputs, variable))
        continue;
      // A variable with no value in this mode keeps its last one.
      const Expr value = ir::valueIn(mode, variable).value_or(0);
      if (const std::optional<Expr> rate = flow.rateOf(value)) {
        location.flow.push_back({variable, *rate});
      } else {
        location.inputs.push_back(variable);
        location.invariant = location.invariant && isZero(value - variable);
      }
    }
    const ir::LocationId id = plant_.add(std::move(location));
    if (isForbidden && network_.hasAssertions)
      network_.forbidden.push_back({{{id_, id}}, {}});
    return id;
  }

  ir::LocationId addViolatedLocation() {
    ir::Mode mode{.kind = ir::Mode::Kind::Stuck, .name = "violated"};
    const auto isTaken = [&](const ir::Location &other) { return other.name == mode.name; };
    while (llvm::any_of(plant_.locations, isTaken))
      mode.name += '_';
    return addLocation(mode, true);
  }

  /// For each variable that has a rate in the target and does not keep its value.
  [[nodiscard]] Assignments assignmentsOf(const ir::Mode *source, const ir::Effect &effect) const {
    Assignments assignments;
    for (const ir::Assignment &rate : plant_.location(locationOf(effect.target)).flow) {
      const Symbol variable = rate.target;
      const Expr *known = knownValue(component_.mode(effect.target), variable);
      const Expr value = assign(known != nullptr ? *known : Expr(variable), effect.reset);
      const Expr *before = source != nullptr ? knownValue(*source, variable) : nullptr;
      if (value != Expr(variable) && (before == nullptr || *before != value))
        assignments.push_back({variable, value});
    }
    return assignments;
  }

  void addStart(const ir::Start &start) {
    const ir::LocationId target = locationOf(start.target);
    Assignments assignments = assignmentsOf(nullptr, start);
    for (const ir::Assignment &rate : plant_.location(target).flow)
      if (lookUp(assignments, rate.target) == nullptr)
        assignments.push_back({rate.target, 0});
    plant_.starts.push_back(
        {{{id_, target}}, start.choices, start.choiceBounds, std::move(assignments)});
  }

  void addTransition(const ir::Jump &jump) {
    const ir::Location &target = plant_.location(locationOf(jump.target));
    Assignments assignments = assignmentsOf(&component_.mode(jump.source), jump);
    // A variable that is only bounded in the target need not start there from its last value.
    for (const Symbol input : target.inputs)
      if (llvm::is_contained(plant_.variables, input) &&
          convexPart(target.invariant).dependsOn(input))
        assignments.push_back({input, Symbol::parameter(input.name(), input.order(), 0)});
    // A jump reads the left limit of an input, which may lie on a border that the input avoids.
    ir::Location &source = plant_.location(locationOf(jump.source));
    if (mentionsAny((jump.guard && jump.choiceBounds).symbols(), source.inputs))
      source.invariant = closureOf(source.invariant);
    plant_.transitions.push_back(
        {.source = locationOf(jump.source),
         .target = locationOf(jump.target),
         .guard = jump.isUrgent ? jump.guard : jump.guard && component_.mode(jump.source).invariant,
         .assignments = std::move(assignments),
         .origin = originOf(automaton_, component_, jump, target.name),
         .choiceBounds = jump.choiceBounds,
         .surface = jump.isUrgent ? std::optional(jump.surface) : std::nullopt});
  }

  const ir::Automaton &automaton_;
  const ir::AutomatonComponent &component_;
  ir::Network &network_;
  ir::ProcessId id_;
  ir::Process &plant_;
};

/// No format has a model without a location.
void addIdlePlant(ir::Network &network) {
  const ir::ProcessId id = network.add({.name = "plant"});
  ir::Process &plant = network.process(id);
  plant.starts.push_back({.targets = {{id, plant.add({.name = "idle"})}}});
}

} // namespace

ir::Network lowerToNetwork(const ir::Automaton &automaton, Pruner &pruner) {
  ir::Network network{.name = automaton.name, .hasAssertions = !automaton.assertions.empty()};
  for (const ir::Variable &variable : automaton.variables)
    network.reservedNames.push_back(variable.symbol.name());
  for (const ir::WrittenSides &sides : automaton.comparisons)
    network.writtenForms.add(sides);
  std::vector<Symbol> observed;
  for (const ir::Assertion &assertion : automaton.assertions)
    llvm::append_range(observed, assertion.condition.symbols());
  for (const ir::AutomatonComponent &component : automaton.components) {
    if (!component.jumpsCompose) {
      PlantLowering(automaton, component, network).lower(pruner);
      continue;
    }
    const Sequenced sequenced = sequenceJumps(component, observed);
    PlantLowering(automaton, sequenced.component, network).lower(pruner);
    llvm::append_range(network.processes.back().warnings, sequenced.warnings);
  }
  if (network.processes.empty())
    addIdlePlant(network);
  forbidFailures(automaton, network);
  for (const std::string &reason : automaton.approximations)
    network.warnings.push_back("the export adds runs where " + reason);
  return network;
}

} // namespace hydlac::passes
