#include "passes/urgency/convex_guards.h"

#include "ir/network/walk.h"
#include "passes/urgency/cover.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/stop_clock.h"

#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using ir::LocationId;
using ir::Transition;

/// A guard may fall into this many transitions, or into as many as testing it would take.
constexpr size_t fewTransitions = 16;
/// The solver is not asked about more pieces than this, or than `fewTransitions` if a run ends.
constexpr size_t maxPrunedPieces = 64;

/// Builds paths that can be followed exactly where a condition holds.
class TestBuilder {
public:
  TestBuilder(ir::Network &network, ir::ProcessId plant, const std::string &origin)
      : network_(network), plant_(plant), origin_(origin) {}

  LocationId addLocation() {
    return addInstantLocation(network_, plant_, "testing", ir::Location::Kind::Transient);
  }

  void connect(LocationId from, const Formula &condition, LocationId to) {
    std::vector<Formula> stages = condition.conjuncts();
    llvm::erase_if(stages, ir::isConvexAtom);
    const Formula convex = convexPart(condition);
    if (stages.empty() || !convex.isTrue())
      stages.insert(stages.begin(), convex);
    for (const Formula &stage : stages) {
      const LocationId next = &stage == &stages.back() ? to : addLocation();
      if (stage == convex)
        network_.process(plant_).transitions.push_back({from, next, {}, stage, {}, origin_});
      else
        for (const Formula &alternative : alternativesOf(stage))
          connect(from, alternative, next);
      from = next;
    }
  }

private:
  ir::Network &network_;
  ir::ProcessId plant_;
  const std::string &origin_;
};

void addParallel(ir::Process &process, Transition transition, const std::vector<Formula> &guards) {
  for (const Formula &guard : guards) {
    transition.guard = guard;
    process.transitions.push_back(transition);
  }
}

void splitPlantGuards(ir::Network &network, ir::ProcessId id, Pruner &pruner) {
  ir::Process &plant = network.process(id);
  for (Transition &transition : std::exchange(plant.transitions, {})) {
    const GuardPieces pieces = piecesOfGuard(plant, transition, pruner);
    if (pieces.tested && !pieces.guards.empty()) {
      TestBuilder builder(network, id, transition.origin);
      const LocationId passed = builder.addLocation();
      builder.connect(transition.source, *pieces.tested, passed);
      transition.source = passed;
    }
    addParallel(plant, std::move(transition), pieces.guards);
  }
  for (ir::Location &location : plant.locations)
    location.known = {};
}

/// The guards under which the plants take each label.
std::map<ir::LabelId, Formula> plantGuardsByLabel(const ir::Network &network) {
  std::map<ir::LabelId, Formula> guards;
  for (const ir::Process &process : network.processes)
    for (const Transition &transition : process.transitions)
      if (process.kind == ir::Process::Kind::Plant && transition.label)
        if (const auto [entry, isNew] = guards.emplace(*transition.label, transition.guard); !isNew)
          entry->second = entry->second || transition.guard;
  return guards;
}

/// A monitor moves only with a plant, so the plant's guard prunes the pieces of its own.
void splitMonitorGuards(ir::Process &monitor, const std::map<ir::LabelId, Formula> &plantGuards,
                        Pruner &pruner) {
  for (const Transition &transition : std::exchange(monitor.transitions, {})) {
    const Formula context = transition.label ? plantGuards.at(*transition.label) : Formula();
    addParallel(monitor, transition, pruner.disjuncts(transition.guard, convexPart(context)));
  }
}

std::set<ir::LabelId> labelsOf(const ir::Process &process) {
  std::set<ir::LabelId> labels;
  for (const Transition &transition : process.transitions)
    if (transition.label)
      labels.insert(*transition.label);
  return labels;
}

} // namespace

GuardPieces piecesOfGuard(const ir::Process &plant, const Transition &transition, Pruner &pruner) {
  const ir::Location &source = plant.location(transition.source);
  const Formula &guard = transition.guard;
  const bool ends = plant.location(transition.target).kind == ir::Location::Kind::Final;
  const size_t limit = std::max(fewTransitions, comparisonCount(guard));
  std::optional<std::vector<Formula>> guards =
      pieceCount(guard) <= (ends ? fewTransitions : maxPrunedPieces)
          ? pruner.disjunctsGiven(guard, source.known)
          : evidentPieces(guard, source.known);
  if (guards && guards->size() <= limit)
    return {std::nullopt, *std::move(guards)};

  // An input or a choice may differ from one transition to the next, so the last has all of those.
  const auto isSteady = [&](Symbol symbol) {
    return symbol == Symbol::time() || lookUp(source.flow, symbol) != nullptr;
  };
  std::vector<Formula> steady;
  std::vector<Formula> unsteady;
  for (const Formula &clause : guard.conjuncts())
    (llvm::all_of(clause.symbols(), isSteady) ? steady : unsteady).push_back(clause);
  for (const Formula &bound : source.invariant.conjuncts())
    if (!llvm::all_of(bound.symbols(), isSteady))
      unsteady.push_back(bound);
  return {Formula::all(std::move(steady)), pruner.disjuncts(Formula::all(std::move(unsteady)))};
}

void makeGuardsConvex(ir::Network &network, Pruner &pruner) {
  HYDLAC_ASSERT(network.form == ir::Network::Form::May, "guards are split in the may form");
  const std::map<ir::LabelId, Formula> plantGuards = plantGuardsByLabel(network);
  std::set<ir::LabelId> blocked;
  for (const ir::ProcessId id : ir::processIds(network)) {
    ir::Process &process = network.process(id);
    const std::set<ir::LabelId> before = labelsOf(process);
    if (process.kind == ir::Process::Kind::Plant)
      splitPlantGuards(network, id, pruner);
    else
      splitMonitorGuards(process, plantGuards, pruner);
    const std::set<ir::LabelId> after = labelsOf(process);
    std::set_difference(before.begin(), before.end(), after.begin(), after.end(),
                        std::inserter(blocked, blocked.end()));
  }
  // A process that has lost a label would no longer hold the others back from it.
  for (ir::Process &process : network.processes)
    llvm::erase_if(process.transitions, [&](const Transition &transition) {
      return transition.label && blocked.count(*transition.label) != 0;
    });
  network.form = ir::Network::Form::ConvexGuards;
}

} // namespace hydlac::passes
