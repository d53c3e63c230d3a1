#include "passes/urgency/flat_model.h"

#include "algebra/number/numeric.h"
#include "passes/urgency/refusal.h"

namespace hydlac::backends {
namespace {

constexpr size_t maxLocations = 2000;
constexpr size_t maxEdges = 50'000;

void refuseInputs(const std::string &tool, const MayAutomaton &model) {
  const Part &part = model.parts.front();
  for (const Location &location : part.locations) {
    std::vector<Symbol> read = part.variables;
    llvm::append_range(read, location.invariant.symbols());
    for (const ir::Assignment &rate : location.flow)
      llvm::append_range(read, rate.value.symbols());
    for (const Symbol symbol : read)
      if (lookUp(location.flow, symbol) == nullptr)
        throw ExportRefused(tool + " cannot express the input " + symbol.toString() +
                            ", which is only bounded in " + location.name + "; --emit=spaceex can");
  }
}

/// The least (`side` -1) or greatest value of an affine expression over a box.
std::optional<Expr> extremeOf(const Expr &value, int side, std::map<Symbol, BoxSide> &box) {
  Assignments corner;
  for (const Symbol symbol : value.symbols()) {
    const BoxSide &extent = box[symbol];
    const auto &end = sign(value.derivative(symbol)) == side ? extent.upper : extent.lower;
    if (!end)
      return std::nullopt;
    corner.push_back({symbol, *end});
  }
  return assign(value, corner);
}

/// Narrows the box by `excess <= 0`.
void narrow(std::map<Symbol, BoxSide> &box, const Expr &excess) {
  for (const Symbol symbol : excess.symbols()) {
    const Expr slope = excess.derivative(symbol);
    const std::optional<Expr> rest = extremeOf(excess - slope * symbol, -1, box);
    if (!rest)
      continue;
    const Expr limit = -*rest / slope;
    const int side = sign(slope);
    std::optional<Expr> &end = side > 0 ? box[symbol].upper : box[symbol].lower;
    if (!end || algebra::trySign(*end - limit) == side)
      end = limit;
  }
}

} // namespace

MayAutomaton flatModelFor(std::string_view tool, const ir::Automaton &automaton) {
  std::optional<MayAutomaton> model = flatten(encodeUrgency(automaton), maxLocations, maxEdges);
  if (!model)
    throw ExportRefused(std::string(tool) +
                        " has no networks, and one automaton would need more "
                        "than " +
                        std::to_string(maxLocations) + " modes or " + std::to_string(maxEdges) +
                        " jumps; --emit=spaceex can express this model");
  refuseInputs(std::string(tool), *model);
  simplifyGuards(*model);
  return std::move(*model);
}

std::vector<Formula> conditionsAt(const MayAutomaton &model, size_t location,
                                  const std::vector<StateSet> &sets) {
  const Formula &invariant = model.parts.front().locations[location].invariant;
  Pruner pruner;
  std::vector<Formula> conditions;
  for (const StateSet &states : sets) {
    if (!states.locations.empty() && states.locations.front().second != location)
      continue;
    if (states.condition.isTrue())
      return {states.condition};
    if (pruner.seemsPossible(states.condition && factsAbout(invariant, states.condition.symbols())))
      conditions.push_back(states.condition);
  }
  return conditions;
}

std::map<Symbol, BoxSide> boxAround(const Formula &conjunction) {
  std::map<Symbol, BoxSide> box;
  for (const Symbol symbol : conjunction.symbols())
    box[symbol];
  // Bounds pass from one variable to the next in each round.
  for (int round = 0; round < 3; ++round) {
    conjunction.forEachComparison([&](const Formula &each) {
      for (const int side : {1, -1})
        if (!admits(each.relation(), side) && degreeOf(each.difference()) == 1)
          narrow(box, each.difference() * side);
    });
  }
  return box;
}

} // namespace hydlac::backends
