#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/stop_clock.h"

#include <set>

namespace hydlac::passes {
namespace {

bool isChoice(Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }

std::vector<Symbol> symbolsOf(const Formula &condition, const Assignments &assignments) {
  std::vector<Symbol> symbols = condition.symbols();
  for (const ir::Assignment &each : assignments)
    llvm::append_range(symbols, each.value.symbols());
  return symbols;
}

void separateChoices(ir::Network &network, ir::ProcessId plant) {
  std::vector<ir::Transition> &transitions = network.process(plant).transitions;
  const size_t count = transitions.size();
  for (size_t index = 0; index < count; ++index) {
    if (llvm::none_of(symbolsOf(transitions[index].guard, transitions[index].assignments),
                      isChoice))
      continue;
    ir::Transition second = transitions[index];
    const ir::LocationId choosing =
        addInstantLocation(network, plant, "choosing", ir::Location::Kind::Transient);
    transitions[index] = {.source = second.source,
                          .target = choosing,
                          .guard = forget(second.guard, isChoice),
                          .origin = second.origin};
    second.source = choosing;
    transitions.push_back(std::move(second));
  }
}

/// Gives `variable` the rate 0 wherever the plant does not read it, if it reads it somewhere.
void confine(ir::Process &plant, Symbol variable) {
  std::set<ir::LocationId> readers;
  for (const ir::LocationId id : ir::locationIds(plant))
    if (llvm::is_contained(symbolsOf(plant.location(id).invariant, plant.location(id).flow),
                           variable))
      readers.insert(id);
  for (const ir::Transition &transition : plant.transitions)
    if (llvm::is_contained(symbolsOf(transition.guard, transition.assignments), variable))
      readers.insert(transition.source);
  if (readers.empty())
    return;
  for (const ir::LocationId id : ir::locationIds(plant))
    if (readers.count(id) == 0)
      plant.location(id).flow.push_back({variable, 0});
}

} // namespace

void confineFreeVariables(ir::Network &network) {
  const std::vector<Symbol> free = ir::freeVariablesOf(network);
  // Hyst refuses locations that differ in what has a rate, and supp crashes as it prints them.
  if (free.empty() || !network.isFor(ir::Analysis::Polyhedra))
    return;
  for (const ir::ProcessId id : ir::processIds(network)) {
    if (network.process(id).kind != ir::Process::Kind::Plant)
      continue;
    separateChoices(network, id);
    for (const Symbol variable : free)
      confine(network.process(id), variable);
  }
}

} // namespace hydlac::passes
