#include "algebra/term/print.h"
#include "passes/urgency/convex_edges.h"
#include "passes/urgency/refusal.h"
#include "passes/urgency/sides.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

constexpr size_t maxInitialSets = 4096;

/// The states that `values` give over all `choices` that meet `bounds`. A choice that cannot be
/// solved for stays, as a free variable.
Formula imageOf(Assignments values, std::vector<Symbol> choices, Formula bounds) {
  std::stable_partition(values.begin(), values.end(),
                        [](const ir::Assignment &each) { return bool(each.value.asSymbol()); });
  std::vector<Formula> equations;
  for (size_t index = 0; index < values.size(); ++index) {
    const Expr gap = values[index].value - values[index].target;
    const auto solvable = llvm::find_if(choices, [&](Symbol choice) {
      const auto coefficients = gap.coefficientsIn(choice);
      return coefficients && coefficients->size() == 2 && coefficients->back().isConstant();
    });
    if (solvable == choices.end()) {
      equations.push_back(isZero(gap));
      continue;
    }
    const Assignments solution{{*solvable, *solvable - gap / gap.derivative(*solvable)}};
    for (ir::Assignment &each : values)
      each.value = assign(each.value, solution);
    for (Formula &equation : equations)
      equation = assign(equation, solution);
    bounds = assign(bounds, solution);
    choices.erase(solvable);
  }
  const Formula image = Formula::all(equations) && bounds;

  // Bounds on choices that no variable depends on say nothing about the state.
  const std::vector<Formula> detached = factsAbout(image, choices).conjuncts();
  std::vector<Formula> rest = image.conjuncts();
  llvm::erase_if(rest, [&](const Formula &each) { return llvm::is_contained(detached, each); });
  const Formula attached = Formula::all(rest);
  return image.isFalse() || mentionsAny(attached.symbols(), choices) ? image : attached;
}

std::vector<StateSet> productOf(const std::vector<StateSet> &first,
                                const std::vector<StateSet> &second) {
  if (first.size() * second.size() > maxInitialSets)
    throw ExportRefused("the initial states fall into more than " + std::to_string(maxInitialSets) +
                        " pieces; narrow them with --assume, or use --emit=automaton");
  std::vector<StateSet> product;
  for (const StateSet &a : first) {
    for (const StateSet &b : second) {
      product.push_back({a.locations, a.condition && b.condition});
      llvm::append_range(product.back().locations, b.locations);
    }
  }
  return product;
}

/// Adds one component to the network, as a plant and its monitors.
class ComponentEncoder {
public:
  ComponentEncoder(const ir::Automaton &automaton, size_t number, MayAutomaton &model,
                   Pruner &pruner)
      : model_(model), pruner_(pruner), number_(number), plantPart_(model.parts.size()),
        plant_(makePlant(automaton, automaton.components[number], pruner, model.warnings)),
        split_(splitBySides(plant_, pruner, model.warnings)) {}

  void encode() {
    addPlant();
    for (const Move &move : split_.moves)
      addEdges(move);
    std::vector<StateSet> initial;
    for (size_t index = 0; index < plant_.initial.size(); ++index)
      llvm::append_range(initial, initialSets(plant_.initial[index], split_.starts[index]));
    model_.initial = productOf(model_.initial, initial);
  }

private:
  /// A monitor is in one of its locations `above` and `below` only while the mode has both sides.
  [[nodiscard]] bool isTwoSided(ir::ModeId mode, size_t surface) const {
    const auto &sides = split_.sides.at(mode);
    const auto found = sides.find(surface);
    return found != sides.end() && found->second.size() > 1;
  }

  void addPlant() {
    Part part{"plant" + (number_ == 0 ? "" : std::to_string(number_ + 1)), plant_.variables};
    for (const auto &reached : split_.sides) {
      const ir::Mode &mode = plant_.mode(reached.first);
      locationOf_[reached.first] = part.locations.size();
      part.locations.push_back({mode.name, mode.flow, invariantOf(reached.first)});
    }
    model_.parts.push_back(std::move(part));
    for (const auto &[id, location] : locationOf_)
      if (plant_.mode(id).kind != ir::Mode::Kind::Flowing)
        endRunsAt(id, location);
  }

  void endRunsAt(ir::ModeId id, size_t location) {
    stopTime(model_, plantPart_, location, Location::Kind::Final);
    const bool isUnresolved = plant_.mode(id).kind == ir::Mode::Kind::Unresolved;
    if (isUnresolved)
      model_.warnings.push_back(
          "the export is incomplete: runs stop in location " + plant_.mode(id).name +
          (model_.program->assertions.empty() ? "" : ", which counts as forbidden") + ", because " +
          plant_.mode(id).reason);
    if (id == plant_.violated || (isUnresolved && !model_.program->assertions.empty()))
      model_.forbidden.push_back({{{plantPart_, location}}, {}});
  }

  Formula invariantOf(ir::ModeId id) {
    std::vector<Formula> parts;
    for (const auto &[surface, sides] : split_.sides.at(id)) {
      if (sides.size() == 1)
        parts.push_back(hasSign(split_.surfaces[surface], *sides.begin(), true));
      else
        monitored_.insert(surface);
    }
    for (const Formula &bound : plant_.mode(id).inputBounds.conjuncts()) {
      if (isConvexAtom(bound))
        parts.push_back(bound);
      else
        model_.warnings.push_back("the bound " + toString(bound) + " in mode " +
                                  plant_.mode(id).name + " is not convex, and is left out");
    }
    return Formula::all(std::move(parts));
  }

  /// The part of the monitor of `surface` and its location for `side` in `mode`, made on first use.
  std::pair<size_t, size_t> monitorAt(size_t surface, ir::ModeId mode, int side) {
    const auto [entry, isNew] = monitorOf_.emplace(surface, model_.parts.size());
    if (isNew)
      model_.parts.push_back(
          {"side" + std::to_string(model_.parts.size() - number_), {}, {}, {}, true});
    if (!isTwoSided(mode, surface))
      side = noSide;
    const std::string name = side == noSide ? "idle" : side > 0 ? "above" : "below";
    std::vector<Location> &locations = model_.parts[entry->second].locations;
    const auto index = static_cast<size_t>(
        llvm::find_if(locations, [&](const Location &each) { return each.name == name; }) -
        locations.begin());
    if (index == locations.size())
      locations.push_back(
          {name, {}, side == noSide ? Formula() : hasSign(split_.surfaces[surface], side, true)});
    return {entry->second, index};
  }

  [[nodiscard]] std::string originOf(const Move &move) const {
    const std::string &source = plant_.mode(move.source).name;
    if (move.jump == nullptr)
      return "a passage inside " + source;
    const std::vector<std::string> fired = ir::namesOf(*model_.program, move.jump->fired);
    return "the jump from " + source + " to " + plant_.mode(move.target).name +
           (fired.empty() ? "" : " by " + llvm::join(fired, ", "));
  }

  void addEdges(const Move &move) {
    const Edge edge{locationOf_.at(move.source),
                    locationOf_.at(move.target),
                    "",
                    move.guard,
                    move.jump ? move.jump->reset : Assignments(),
                    originOf(move)};
    const std::vector<Edge> pieces =
        convexEdges(model_, plantPart_, edge, split_.facts.at(move.source), pruner_);
    const std::string label = pieces.empty() ? "" : addMonitorEdges(move);
    for (Edge piece : pieces) {
      if (piece.target == edge.target)
        piece.label = label;
      model_.parts[plantPart_].edges.push_back(std::move(piece));
    }
  }

  /// Returns their label, or nothing if no monitor takes part.
  std::string addMonitorEdges(const Move &move) {
    const bool ends = plant_.mode(move.target).kind != ir::Mode::Kind::Flowing;
    std::string label;
    for (const size_t surface : monitored_) {
      if (!isTwoSided(move.source, surface) && !isTwoSided(move.target, surface))
        continue;
      std::vector<SideChange> changes;
      if (const auto listed = move.changes.find(surface); listed != move.changes.end())
        changes = listed->second;
      else if (!ends && isTwoSided(move.source, surface) != isTwoSided(move.target, surface))
        changes = keptSides(move, surface);
      if (!changes.empty() && label.empty())
        label = model_.parts[plantPart_].name + "_move" + std::to_string(++labels_);
      for (const SideChange &change : changes) {
        const auto from = monitorAt(surface, move.source, change.from);
        const auto to = ends ? from : monitorAt(surface, move.target, change.to);
        for (const Formula &guard : pruner_.disjuncts(change.condition, convexPart(move.guard)))
          model_.parts[from.first].edges.push_back(
              {from.second, to.second, label, guard, {}, originOf(move)});
      }
    }
    return label;
  }

  [[nodiscard]] std::vector<SideChange> keptSides(const Move &move, size_t surface) const {
    std::vector<SideChange> changes;
    for (const int side : split_.sides.at(move.source).at(surface))
      if (split_.sides.at(move.target).at(surface).count(side) != 0)
        changes.push_back({side, {}, side});
    return changes;
  }

  std::vector<StateSet> initialSets(const ir::Start &start, const SideChanges &sides) {
    const Assignments timeZero{{Symbol::time(), 0}};
    std::vector<StateSet> sets{{{{plantPart_, locationOf_.at(start.target)}}, start.choiceBounds}};
    for (const size_t surface : monitored_) {
      const auto listed = sides.find(surface);
      std::vector<StateSet> options;
      for (const SideChange &change :
           listed != sides.end() ? listed->second : std::vector<SideChange>(1))
        options.push_back({{monitorAt(surface, start.target, change.to)}, change.condition});
      sets = productOf(sets, options);
      llvm::erase_if(sets, [&](const StateSet &set) { return !pruner_.isPossible(set.condition); });
    }
    std::vector<StateSet> result;
    for (const StateSet &set : sets)
      for (const Formula &bounds : pruner_.disjuncts(assign(set.condition, timeZero)))
        result.push_back(
            {set.locations, assign(imageOf(start.reset, start.choices, bounds), timeZero)});
    return result;
  }

  MayAutomaton &model_;
  Pruner &pruner_;
  size_t number_;
  size_t plantPart_;
  Plant plant_;
  SplitPlant split_;
  std::map<ir::ModeId, size_t> locationOf_;
  std::set<size_t> monitored_;
  std::map<size_t, size_t> monitorOf_;
  size_t labels_ = 0;
};

/// Time is a variable where the model reads it, or where nothing else has one initial value.
void addTime(MayAutomaton &model) {
  const auto fixesSomething = [](const StateSet &states) {
    return llvm::any_of(states.condition.conjuncts(), [](const Formula &each) {
      return each.relation() == Relation::Equal && each.symbols().size() == 1;
    });
  };
  if (!llvm::is_contained(freeVariablesOf(model), Symbol::time()) &&
      llvm::all_of(model.initial, fixesSomething))
    return;
  model.parts.front().variables.push_back(Symbol::time());
  for (Location &location : model.parts.front().locations)
    location.flow.push_back({Symbol::time(), 1});
  for (StateSet &states : model.initial)
    states.condition = states.condition && isZero(Symbol::time());
}

/// Jumps that fall on one instant are taken in turn, and an assertion sees the states in between.
void warnOfInterleaving(const ir::Automaton &automaton, const Formula &assertion,
                        MayAutomaton &model) {
  const std::vector<Symbol> symbols = assertion.symbols();
  size_t groups = 0;
  for (const ir::AutomatonComponent &component : automaton.components) {
    std::vector<std::vector<Symbol>> changed;
    for (const ir::Jump &jump : component.jumps) {
      std::vector<Symbol> own = symbols;
      llvm::erase_if(own, [&](Symbol symbol) {
        return lookUp(jump.reset, symbol) == nullptr && lookUp(jump.instant, symbol) == nullptr;
      });
      if (!own.empty() && !llvm::is_contained(changed, own))
        changed.push_back(own);
    }
    groups += component.jumpsCompose ? changed.size() : std::min<size_t>(changed.size(), 1);
  }
  if (groups > 1)
    model.warnings.push_back("the assertion " + toString(assertion) +
                             " reads variables of independent jumps; where two fall on one "
                             "instant, it is tested on each in turn, not on both at once");
}

} // namespace

MayAutomaton encodeUrgency(const ir::Automaton &automaton) {
  MayAutomaton model{automaton.program};
  model.initial.emplace_back();
  Pruner pruner;
  for (size_t number = 0; number < automaton.components.size(); ++number)
    ComponentEncoder(automaton, number, model, pruner).encode();
  if (model.parts.empty()) {
    model.parts.push_back({"plant", {}, {{"idle"}}});
    model.initial.front().locations = {{0, 0}};
  }
  for (const ir::Assertion &assertion : automaton.program->assertions) {
    const Formula condition = duringFlow(automaton, assertion.condition);
    for (const Formula &failure : pruner.disjuncts(!condition))
      model.forbidden.push_back({{}, failure});
    warnOfInterleaving(automaton, condition, model);
  }
  addTime(model);
  return model;
}

} // namespace hydlac::backends
