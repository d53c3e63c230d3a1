#include "algebra/logic/domain.h"
#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "ir/network/refusal.h"
#include "ir/network/walk.h"
#include "passes/urgency/bounding_box.h"
#include "passes/urgency/funnels.h"
#include "passes/urgency/passes.h"

// What Flow* takes: polynomials, and boxes for the initial states, open values and inputs.

namespace hydlac::passes {
namespace {

using ir::ExpressionSite;

[[noreturn]] void refuse(const std::string &what, const ExpressionSite &site, const char *format) {
  throw ir::ExportRefused("Flow* cannot express " + what + " in " + toString(site) +
                          "; --emit=" + format + " can");
}

bool hasInverseAngle(const Expr &value) {
  using Kind = algebra::Atom::Kind;
  return llvm::any_of(algebra::varyingAtoms(value), [](algebra::Atom atom) {
    return atom.kind() == Kind::ArcSin || atom.kind() == Kind::ArcTan;
  });
}

/// A range for each of `variables`, sorted.
std::vector<ir::VariableRange> initialBoxOf(const Formula &condition,
                                            const std::vector<Symbol> &variables) {
  BoxSides box = boxAround(condition);
  for (const Symbol variable : variables)
    box[variable];
  std::vector<ir::VariableRange> ranges;
  for (const auto &side : box) {
    const BoxSide &extent = side.second;
    if (!extent.lower || !extent.upper || !llvm::is_contained(variables, side.first))
      refuse("a value of " + side.first.toString() + " without constant bounds",
             {ExpressionSite::Kind::Initial}, "spaceex");
    ranges.push_back({side.first, *extent.lower, *extent.upper});
  }
  return ranges;
}

Formula hullOfInitialSets(const ir::Network &network) {
  std::vector<ir::VariableRange> hull;
  for (const ir::StatePredicate &states : network.initial) {
    const auto box = initialBoxOf(states.condition, network.flat().variables);
    if (hull.empty())
      hull = box;
    for (size_t index = 0; index < box.size(); ++index) {
      if (sign(box[index].lower - hull[index].lower) < 0)
        hull[index].lower = box[index].lower;
      if (sign(box[index].upper - hull[index].upper) > 0)
        hull[index].upper = box[index].upper;
    }
  }
  std::vector<Formula> bounds;
  for (const auto &[variable, lower, upper] : hull) {
    bounds.push_back(Formula::compare(variable, Relation::GreaterEqual, lower));
    bounds.push_back(Formula::compare(variable, Relation::LessEqual, upper));
  }
  return Formula::all(std::move(bounds));
}

void separateChoiceBounds(ir::Transition &transition, const std::vector<Symbol> &choices) {
  std::vector<Formula> guard;
  std::vector<Formula> bounds = transition.choiceBounds.conjuncts();
  for (const Formula &each : transition.guard.conjuncts()) {
    const bool boundsChoice = mentionsAny(each.symbols(), choices);
    if (boundsChoice && !boundsOneVariable(each))
      refuse(toString(each), {ExpressionSite::Kind::Assignment, transition.origin}, "dreach");
    (boundsChoice ? bounds : guard).push_back(each);
  }
  transition.guard = Formula::all(std::move(guard));
  transition.choiceBounds = Formula::all(std::move(bounds));
}

/// Each open value may go to one assignment only, since intervals are independent.
void findSpreads(ir::Transition &transition, const std::vector<Symbol> &choices) {
  const ExpressionSite site{ExpressionSite::Kind::Assignment, transition.origin};
  BoxSides unused = boxAround(transition.choiceBounds);
  for (const ir::Assignment &assignment : transition.assignments) {
    bool hasSpread = false;
    for (const Symbol choice : choices) {
      if (!assignment.value.dependsOn(choice))
        continue;
      const BoxSide extent = std::exchange(unused[choice], {});
      const Expr slope = assignment.value.derivative(choice);
      if (!extent.lower || !extent.upper || !slope.isConstant())
        refuse("the open value " + toString(assignment.value), site, "dreach");
      if (std::exchange(hasSpread, true))
        refuse("a sum of open values", site, "dreach");
      ir::VariableRange spread{assignment.target, slope * *extent.lower, slope * *extent.upper};
      if (sign(slope) < 0)
        std::swap(spread.lower, spread.upper);
      transition.spreads.push_back(std::move(spread));
    }
  }
}

/// The inputs leave the invariant, which has no other use for them.
void boxInputsOf(ir::Location &location, const std::vector<Symbol> &inputs, ir::Process &plant) {
  BoxSides box = boxAround(location.invariant);
  for (const Symbol input : inputs) {
    if (llvm::none_of(location.flow,
                      [&](const ir::Assignment &rate) { return rate.value.dependsOn(input); }))
      continue;
    const BoxSide &extent = box[input];
    if (!extent.lower || !extent.upper)
      refuse("the input " + input.toString() + " without constant bounds",
             {ExpressionSite::Kind::Flow, location.name}, "spaceex");
    location.inputRanges.push_back({input, *extent.lower, *extent.upper});
  }
  for (const Formula &bound : location.invariant.conjuncts())
    if (mentionsAny(bound.symbols(), inputs) && !boundsOneVariable(bound))
      plant.warnings.push_back("Flow* takes inputs as independent intervals, so the bound " +
                               toString(bound) + " is left out; that may add runs");
  location.invariant =
      forget(location.invariant, [&](Symbol symbol) { return llvm::is_contained(inputs, symbol); });
}

} // namespace

void requirePolynomials(const ir::Network &network) {
  ir::forEachExpression(network, [](const Expr &value, const ExpressionSite &site) {
    if (site.kind == ExpressionSite::Kind::Flow ? hasInverseAngle(value)
                                                : !ir::totalDegreeOf(value))
      refuse(toString(value), site, "dreach");
  });
}

void boxInitialSets(ir::Network &network) {
  if (network.initial.size() != 1 ||
      !llvm::all_of(network.initial.front().condition.conjuncts(), boundsOneVariable))
    startFromHull(network, hullOfInitialSets(network));
  network.initialBox = initialBoxOf(network.initial.front().condition, network.flat().variables);
}

void funnelForHyst(ir::Network &network) {
  if (!network.isFor(ir::Analysis::ThroughHyst) || !network.isFlat() || !network.hasAssertions)
    return;
  funnelForbiddenSets(network);
  const auto isBounded = [&](const ir::StatePredicate &states) {
    BoxSides box = boxAround(states.condition);
    const std::vector<Symbol> &variables = network.flat().variables;
    return llvm::all_of(variables, [&](Symbol variable) { return box[variable].isBounded(); }) &&
           box.size() == variables.size();
  };
  if (!network.initial.empty() && llvm::all_of(network.initial, isBounded))
    boxInitialSets(network);
}

void boxInputs(ir::Network &network) {
  const std::vector<Symbol> free = ir::freeVariablesOf(network);
  for (ir::Location &location : network.flat().locations)
    boxInputsOf(location, free, network.flat());
}

void boxChoices(ir::Network &network) {
  const std::vector<Symbol> choices = ir::freeVariablesOf(network);
  if (choices.empty())
    return;
  for (ir::Transition &transition : network.flat().transitions) {
    separateChoiceBounds(transition, choices);
    findSpreads(transition, choices);
  }
}

} // namespace hydlac::passes
