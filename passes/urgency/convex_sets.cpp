#include "algebra/solve/elimination.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/stop_clock.h"

namespace hydlac::passes {
namespace {

/// The states that `values` give over all `choices` that meet `bounds`. A choice that cannot be
/// solved for stays, as a free variable.
Formula imageOf(Assignments values, std::vector<Symbol> choices, Formula bounds) {
  // A choice that is the value of a variable takes its name; all at once, since they may be many.
  Assignments renamed;
  llvm::erase_if(values, [&](const ir::Assignment &each) {
    const auto choice = llvm::find(choices, each.value.asSymbol());
    if (choice == choices.end())
      return false;
    renamed.push_back({*choice, each.target});
    choices.erase(choice);
    return true;
  });
  for (ir::Assignment &each : values)
    each.value = assign(each.value, renamed);
  bounds = assign(bounds, renamed);

  std::vector<Formula> equations;
  for (size_t index = 0; index < values.size(); ++index) {
    const Expr gap = values[index].value - values[index].target;
    const auto pivot =
        algebra::firstPivot(gap, choices, [](const Expr &slope) { return slope.isConstant(); });
    if (!pivot) {
      equations.push_back(isZero(gap));
      continue;
    }
    const Assignments solution{{pivot->unknown, pivot->solution()}};
    for (ir::Assignment &each : values)
      each.value = assign(each.value, solution);
    for (Formula &equation : equations)
      equation = assign(equation, solution);
    bounds = assign(bounds, solution);
    choices.erase(llvm::find(choices, pivot->unknown));
  }
  const Formula image = Formula::all(equations) && bounds;

  // Bounds on choices that no variable depends on say nothing about the state.
  const std::vector<Formula> detached = factsAbout(image, choices).conjuncts();
  std::vector<Formula> rest = image.conjuncts();
  llvm::erase_if(rest, [&](const Formula &each) { return llvm::is_contained(detached, each); });
  const Formula attached = Formula::all(rest);
  return image.isFalse() || mentionsAny(attached.symbols(), choices) ? image : attached;
}

std::vector<ir::StatePredicate> initialSetsOf(const ir::Process &plant, Pruner &pruner) {
  const Assignments timeZero{{Symbol::time(), 0}};
  std::vector<ir::StatePredicate> sets;
  for (const ir::InitialTransition &start : plant.starts) {
    for (const Formula &bounds : pruner.disjuncts(assign(start.condition, timeZero))) {
      const Formula image = assign(imageOf(start.assignments, start.choices, bounds), timeZero);
      if (!image.isFalse())
        sets.push_back({start.targets, image});
    }
  }
  return sets;
}

} // namespace

void makeSetsConvex(ir::Network &network, Pruner &pruner) {
  HYDLAC_ASSERT(network.form == ir::Network::Form::ConvexGuards, "sets are split after guards");
  network.initial.emplace_back();
  for (const ir::ProcessId id : ir::processIds(network)) {
    ir::Process &plant = network.process(id);
    if (plant.kind != ir::Process::Kind::Plant)
      continue;
    if (llvm::is_contained(plant.variables, stopClock(id)))
      network.initial = initialProduct(network.initial, {{{}, isZero(stopClock(id))}});
    network.initial = initialProduct(network.initial, initialSetsOf(plant, pruner));
    plant.starts.clear();
  }
  for (const ir::StatePredicate &states : std::exchange(network.forbidden, {}))
    for (const Formula &piece : pruner.disjuncts(states.condition))
      network.forbidden.push_back({states.locations, piece});
  network.form = ir::Network::Form::Convex;
}

} // namespace hydlac::passes
