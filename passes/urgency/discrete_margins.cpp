#include "ir/network/walk.h"
#include "passes/urgency/bounding_box.h"
#include "passes/urgency/passes.h"

namespace hydlac::passes {
namespace {

using algebra::Rational;

/// For each variable whose values are all multiples of some number, such a number. It is 0 for a
/// variable that is always 0.
using Units = std::map<Symbol, Rational>;

/// The unit of the values of an affine form with rational coefficients, its constant aside.
std::optional<Rational> unitOfTerms(const Expr &value, const Units &units) {
  if (value.hasDenominator())
    return std::nullopt;
  Rational unit;
  for (const algebra::Product &term : value.terms()) {
    if (term.powers.empty())
      continue;
    const Symbol symbol = Expr(algebra::Product{1, term.powers}).asSymbol();
    const auto found = symbol ? units.find(symbol) : units.end();
    if (found == units.end())
      return std::nullopt;
    unit = gcd(unit, term.coefficient * found->second);
  }
  return unit;
}

/// Lets the unit of `variable` divide `value` too, or drops it. True if that changed anything.
bool admitValue(Units &units, Symbol variable, const Expr &value) {
  const auto entry = units.find(variable);
  if (entry == units.end())
    return false;
  const std::optional<Rational> terms = unitOfTerms(value, units);
  if (!terms) {
    units.erase(entry);
    return true;
  }
  const Rational unit = gcd(entry->second, gcd(*terms, value.constantTerm()));
  return std::exchange(entry->second, unit) != unit;
}

/// The variables that no flow moves and that each initial set fixes.
Units initialUnits(const ir::Network &network) {
  Units units;
  for (const ir::Process &process : network.processes) {
    std::map<Symbol, size_t> locationsAtRest;
    for (const ir::Location &location : process.locations)
      for (const auto &[variable, rate] : location.flow)
        if (rate.isZero() && ++locationsAtRest[variable] == process.locations.size())
          units[variable];
  }
  for (const ir::StatePredicate &states : network.initial) {
    if (units.empty())
      break;
    BoxSides box = boxAround(states.condition);
    std::erase_if(units, [&](const auto &entry) {
      const BoxSide &extent = box[entry.first];
      return !extent.isBounded() || extent.lower != extent.upper;
    });
    for (const auto &[variable, extent] : box)
      if (extent.lower)
        admitValue(units, variable, *extent.lower);
  }
  return units;
}

/// Units that every assignment keeps.
Units unitsOf(const ir::Network &network) {
  // A unit that is still shrinking after these, as under `x := x / 2`, is given up.
  constexpr size_t rounds = 8;
  Units units = initialUnits(network);
  bool isChanged = !units.empty();
  for (size_t round = 0; isChanged; ++round) {
    isChanged = false;
    for (const ir::Process &process : network.processes) {
      for (const ir::Transition &transition : process.transitions) {
        for (const auto &[variable, value] : transition.assignments) {
          if (!admitValue(units, variable, value))
            continue;
          isChanged = true;
          if (round >= rounds)
            units.erase(variable);
        }
      }
    }
  }
  return units;
}

/// Moves the bound of an inequality half way between the last value that meets it and the next.
Formula withMargin(const Formula &comparison, const Units &units) {
  const std::optional<Rational> unit = unitOfTerms(comparison.difference(), units);
  if (!unit || unit->isZero() || comparison.relation() == Relation::Equal)
    return comparison;
  const Rational constant = comparison.difference().constantTerm();
  const Rational level = -constant / *unit;
  const bool isLowerBound = admits(comparison.relation(), 1);
  // A value right at the level belongs with those above it, or with those below.
  const Rational middle = admits(comparison.relation(), 0) == isLowerBound
                              ? level.ceil() - Rational(1, 2)
                              : level.floor() + Rational(1, 2);
  return Formula::compare(comparison.difference() - constant,
                          isLowerBound ? Relation::GreaterEqual : Relation::LessEqual,
                          middle * *unit);
}

} // namespace

void separateDiscreteValues(ir::Network &network) {
  const Units units = unitsOf(network);
  if (units.empty())
    return;
  for (ir::StatePredicate &states : network.forbidden)
    states.condition = states.condition.mapComparisons(
        [&](const Formula &each) { return withMargin(each, units); });
  std::erase_if(network.forbidden,
                [](const ir::StatePredicate &states) { return states.condition.isFalse(); });
  for (ir::Process &process : network.processes) {
    for (ir::Transition &transition : process.transitions) {
      const Formula guard = transition.guard.mapComparisons([&](const Formula &each) {
        return ir::hasStrictBound(each) ? withMargin(each, units) : each;
      });
      // The last transition with a label has to stay, or its partners would move without it.
      if (!guard.isFalse())
        transition.guard = guard;
    }
  }
}

} // namespace hydlac::passes
