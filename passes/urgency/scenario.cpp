#include "algebra/logic/domain.h"
#include "algebra/term/print.h"
#include "ir/network/walk.h"
#include "passes/urgency/bounding_box.h"
#include "passes/urgency/passes.h"

// Which of SpaceEx's analyses suits a network, and what that one asks of its sets.

namespace hydlac::passes {
namespace {

using ir::Analysis;
using ir::ExpressionSite;

/// Where the network is first not affine.
std::optional<std::string> nonlinearSite(const ir::Network &network) {
  std::optional<std::string> first;
  ir::forEachExpression(network, [&](const Expr &value, const ExpressionSite &site) {
    if (!first && !ir::hasAffineForm(value))
      first = toString(site);
  });
  return first;
}

/// Hyst reads no inverse angle, and writes a logarithm by a name that Flow* does not know.
bool passesThroughHyst(const Expr &value, const ExpressionSite &site) {
  using enum algebra::Atom::Kind;
  if (site.kind != ExpressionSite::Kind::Flow)
    return ir::totalDegreeOf(value).has_value();
  return llvm::none_of(algebra::varyingAtoms(value), [](algebra::Atom atom) {
    return llvm::is_contained(std::array{ArcSin, ArcTan, Log, Power}, atom.kind());
  });
}

void warnOfHyst(ir::Network &network, const std::string &site) {
  std::optional<std::string> obstacle;
  ir::forEachExpression(network, [&](const Expr &value, const ExpressionSite &each) {
    if (!obstacle && !passesThroughHyst(value, each))
      obstacle = toString(value) + " in " + toString(each);
  });
  network.warnings.push_back(site + " is not affine; SpaceEx itself takes only affine models, " +
                             (obstacle ? "and Hyst cannot give " + *obstacle + " to Flow*"
                                       : "but Hyst can read this one"));
}

/// Every rate is a number, or ranges over an interval that does not depend on the state.
bool hasConstantRates(const ir::Network &network, const std::vector<Symbol> &free) {
  const auto isFree = [&](Symbol symbol) { return llvm::is_contained(free, symbol); };
  for (const ir::Process &process : network.processes) {
    for (const ir::Location &location : process.locations) {
      std::vector<Symbol> inputs;
      for (const ir::Assignment &rate : location.flow)
        llvm::append_range(inputs, rate.value.symbols());
      if (!llvm::all_of(inputs, isFree))
        return false;
      for (const Formula &bound : location.invariant.conjuncts())
        if (mentionsAny(bound.symbols(), inputs) && !llvm::all_of(bound.symbols(), isFree))
          return false;
    }
  }
  return true;
}

/// The first of `symbols` that `assignments` read and that `bounds` keep in no constant interval.
std::optional<Symbol> unboundedIn(const Assignments &assignments, const Formula &bounds,
                                  const std::vector<Symbol> &symbols) {
  for (const ir::Assignment &each : assignments)
    for (const Symbol symbol : each.value.symbols())
      if (llvm::is_contained(symbols, symbol) && !boxAround(bounds)[symbol].isBounded())
        return symbol;
  return std::nullopt;
}

/// Why support functions would fail on an affine network.
std::optional<std::string> obstacleToSupport(const ir::Network &network,
                                             const std::vector<Symbol> &free) {
  for (const ir::StatePredicate &states : network.initial) {
    BoxSides box = boxAround(states.condition);
    for (const ir::Process &process : network.processes)
      for (const Symbol variable : process.variables)
        if (!box[variable].isBounded())
          return "the initial value of " + variable.toString() +
                 " is unbounded, which --assume can change";
  }
  for (const ir::Process &process : network.processes) {
    for (const ir::Location &location : process.locations) {
      if (const auto input = unboundedIn(location.flow, location.invariant, free))
        return "the input " + input->toString() + " has no constant bounds in " + location.name;
      if (location.flow.size() < process.variables.size())
        return "an assertion reads an input of a network";
    }
    for (const ir::Transition &transition : process.transitions)
      if (unboundedIn(transition.assignments, transition.guard, free))
        return transition.origin + " leaves a value open with no constant bounds";
  }
  return std::nullopt;
}

/// Hyst does not find bounds that are only implied, as by `v = speed`.
Formula withItsBox(const Formula &conjunction) {
  if (llvm::all_of(conjunction.conjuncts(), boundsOneVariable))
    return conjunction;
  std::vector<Formula> bounds;
  for (const auto &[variable, extent] : boxAround(conjunction)) {
    if (extent.lower)
      bounds.push_back(Formula::compare(variable, Relation::GreaterEqual, *extent.lower));
    if (extent.upper)
      bounds.push_back(Formula::compare(variable, Relation::LessEqual, *extent.upper));
  }
  return conjoin(conjunction, Formula::all(std::move(bounds)));
}

void closeGuards(ir::Process &process) {
  bool wasStrict = false;
  const auto close = [&](Formula &conjunction) {
    wasStrict |= ir::hasStrictBound(conjunction);
    conjunction = closureOf(conjunction);
  };
  for (ir::Location &location : process.locations)
    close(location.invariant);
  for (ir::Transition &transition : process.transitions)
    close(transition.guard);
  if (wasStrict)
    process.warnings.emplace_back(
        "Hyst takes no strict bounds, so those in guards are closed; that may add runs");
}

} // namespace

ir::Analysis chooseScenario(ir::Network &network) {
  if (const std::optional<std::string> site = nonlinearSite(network)) {
    warnOfHyst(network, *site);
    return Analysis::ThroughHyst;
  }
  const std::vector<Symbol> free = ir::freeVariablesOf(network);
  if (hasConstantRates(network, free))
    return Analysis::Polyhedra;
  const std::optional<std::string> obstacle = obstacleToSupport(network, free);
  if (!obstacle)
    return Analysis::SupportFunctions;
  network.warnings.push_back(*obstacle +
                             "; so the scenario is phaver, which is coarse on these "
                             "flows and may report a failure that the program does not have");
  return Analysis::Polyhedra;
}

void closeSets(ir::Network &network) {
  if (network.isFor(Analysis::Polyhedra))
    return;
  for (ir::StatePredicate &states : network.initial)
    states.condition = withItsBox(closureOf(states.condition));
  for (ir::StatePredicate &states : network.forbidden)
    states.condition = closureOf(states.condition);
  if (network.isFor(Analysis::ThroughHyst))
    for (ir::Process &process : network.processes)
      closeGuards(process);
}

} // namespace hydlac::passes
