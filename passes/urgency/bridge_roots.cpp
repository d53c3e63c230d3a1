#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

#include <map>

namespace hydlac::passes {
namespace {

using algebra::Atom;
using algebra::Rational;
using ir::LocationId;

/// Each radicand may double the locations.
constexpr size_t maxRadicands = 4;

std::vector<Atom> radicandsOf(const Assignments &flow) {
  std::vector<Atom> radicands;
  for (const ir::Assignment &rate : flow)
    for (const Atom radicand : ir::radicandsOf(rate.value))
      if (!llvm::is_contained(radicands, radicand))
        radicands.push_back(radicand);
  return radicands;
}

/// `flow` with `root` for the square root of `radicand`; nothing if that also stands elsewhere.
std::optional<Assignments> withRoot(Assignments flow, Atom radicand, Symbol root) {
  for (ir::Assignment &rate : flow) {
    Expr value;
    for (const auto &[exponent, coefficient] : rate.value.powersOf(radicand)) {
      if (!exponent.isZero() && exponent != Rational(1, 2))
        return std::nullopt;
      value += exponent.isZero() ? coefficient : coefficient * root;
    }
    if (llvm::is_contained(algebra::varyingAtoms(value), radicand))
      return std::nullopt;
    rate.value = value;
  }
  return flow;
}

/// A run goes to a twin when the radicand is down to the margin, and back when it is up to twice
/// that. The gap keeps it from going back and forth in no time.
class RootBridge {
public:
  RootBridge(ir::Network &network, Atom radicand, Symbol root, const Rational &margin)
      : network_(network), plant_(network.flat()), radicand_(radicand), root_(root),
        margin_(margin), excess_(radicand.argument() - margin) {}

  /// False if the root stays in some flow.
  bool build() {
    bool isGone = true;
    for (const LocationId id : ir::locationIds(plant_))
      if (llvm::is_contained(radicandsOf(plant_.location(id).flow), radicand_))
        isGone &= addTwin(id);
    for (const ir::Transition &transition : std::exchange(plant_.transitions, {}))
      addCopies(transition);
    for (const auto &[far, near] : twins_) {
      const std::string origin = "a passage inside " + plant_.location(far).name;
      plant_.transitions.push_back(
          {.source = far, .target = near, .guard = isZero(excess_), .origin = origin});
      plant_.transitions.push_back(
          {.source = near, .target = far, .guard = isZero(excess_ - margin_), .origin = origin});
    }
    for (const ir::StatePredicate &states : std::exchange(network_.forbidden, {}))
      addForbidden(states);
    for (const ir::StatePredicate &states : std::exchange(network_.initial, {}))
      addInitial(states);
    return isGone;
  }

private:
  bool addTwin(LocationId id) {
    ir::Location twin = plant_.location(id);
    std::optional<Assignments> flow = withRoot(twin.flow, radicand_, root_);
    if (!flow || !algebra::isPolynomial(excess_))
      return false;
    twin.flow = std::move(*flow);
    while (llvm::any_of(plant_.locations, [&](const auto &each) { return each.name == twin.name; }))
      twin.name += "_low";
    const std::string most = toDecimal(algebra::sqrt(margin_ * 2), 2, algebra::Rounding::Up);
    twin.invariant = Formula::all(
        {twin.invariant, Formula::compare(excess_, Relation::LessEqual, margin_),
         Formula::compare(root_, Relation::GreaterEqual),
         Formula::compare(root_, Relation::LessEqual, Rational::parse(most).value_or(0))});
    Formula &invariant = plant_.location(id).invariant;
    invariant = conjoin(invariant, Formula::compare(excess_, Relation::GreaterEqual));
    twins_.emplace(id, plant_.add(std::move(twin)));
    return true;
  }

  [[nodiscard]] std::vector<LocationId> imagesOf(LocationId id) const {
    const auto twin = twins_.find(id);
    return twin == twins_.end() ? std::vector{id} : std::vector{id, twin->second};
  }

  void addCopies(const ir::Transition &transition) {
    for (const LocationId source : imagesOf(transition.source)) {
      for (const LocationId target : imagesOf(transition.target)) {
        ir::Transition &copy = plant_.transitions.emplace_back(transition);
        copy.source = source;
        copy.target = target;
      }
    }
  }

  void addForbidden(const ir::StatePredicate &states) {
    if (states.locations.empty())
      return network_.forbidden.push_back(states);
    for (const LocationId id : imagesOf(states.locations.front().location))
      network_.forbidden.push_back({{{ir::soleProcess, id}}, states.condition});
  }

  void addInitial(const ir::StatePredicate &states) {
    const auto twin = twins_.find(states.locations.front().location);
    if (twin == twins_.end())
      return network_.initial.push_back(states);
    for (const auto &[id, relation] :
         {std::pair(twin->first, Relation::GreaterEqual), {twin->second, Relation::LessEqual}})
      if (const Formula part = conjoin(states.condition, Formula::compare(excess_, relation));
          pruner_.seemsPossible(part))
        network_.initial.push_back({{{ir::soleProcess, id}}, part});
  }

  ir::Network &network_;
  ir::Process &plant_;
  Atom radicand_;
  Symbol root_;
  Rational margin_;
  /// The radicand less the margin.
  Expr excess_;
  std::map<LocationId, LocationId> twins_;
  Pruner pruner_;
};

} // namespace

void bridgeRoots(ir::Network &network) {
  if (!network.settings || !network.settings->rootMargin)
    return;
  const Rational margin = *network.settings->rootMargin;
  Assignments rates;
  for (const ir::Location &location : network.flat().locations)
    llvm::append_range(rates, location.flow);
  size_t count = 0;
  for (const Atom radicand : radicandsOf(rates)) {
    const Symbol root = Symbol::auxiliary("root" + std::to_string(++count));
    const bool isGone =
        count <= maxRadicands && RootBridge(network, radicand, root, margin).build();
    network.warnings.push_back(
        "Flow* cannot follow the root of " + toString(radicand.argument()) + " down to 0, so " +
        (isGone ? "an interval stands for it below " + toDecimal(margin * 2, 3) + "; that adds runs"
                : "it will stop there"));
  }
}

} // namespace hydlac::passes
