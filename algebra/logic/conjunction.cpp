#include "algebra/logic/conjunction.h"

#include "algebra/logic/domain.h"
#include "algebra/number/box.h"
#include "algebra/solve/critical_points.h"
#include "algebra/term/functions.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::algebra {
namespace {

constexpr long enclosureBits = 64;

SignSet signsOfPower(const Conjunction &known, const Power &power) {
  const Atom atom = power.atom;
  SignSet signs = SignSet::Any;
  if (atom.kind() == Atom::Kind::Exp || atom.kind() == Atom::Kind::Pi)
    return SignSet::Positive;
  if (atom.kind() == Atom::Kind::Symbol)
    signs = known.rangeOf(atom.symbol()).signs();
  else if (atom.kind() == Atom::Kind::Base)
    signs = known.possibleSigns(atom.argument());
  else if (atom.kind() == Atom::Kind::Power &&
           known.possibleSigns(atom.argument()) == SignSet::Positive)
    signs = SignSet::Positive;
  else if (atom.isConstant())
    signs = known.possibleSigns(Expr(atom));
  const bool isOdd = power.exponent.isInteger() && !(power.exponent / 2).isInteger();
  return isOdd ? signs : (signs & SignSet::Zero) | SignSet::Positive;
}

SignSet signsByTerms(const Conjunction &known, const Expr &value) {
  SignSet signs = SignSet::Zero;
  for (const Product &term : value.terms()) {
    SignSet product = signSetOf(term.coefficient.sign());
    for (const Power &power : term.powers)
      product = product * signsOfPower(known, power);
    signs = signs + product;
    if (signs == SignSet::Any)
      return signs;
  }
  for (const Power &power : value.denominatorFactors())
    signs = signs * (signsOfPower(known, power) & ~SignSet::Zero);
  return signs;
}

SignSet signsByEnclosure(const Conjunction &known, const Expr &value) {
  Box box;
  for (const Symbol symbol : value.symbols()) {
    std::optional<Bounds> side = known.rangeOf(symbol).box();
    if (!side)
      return SignSet::Any;
    box.add(symbol, std::move(*side));
  }
  return box.signsOf(value, enclosureBits);
}

/// `formula` with exponentials for the powers of what `known` shows to be positive.
Formula withExponentials(const Conjunction &known, const Formula &formula) {
  const auto isPositive = [&](const Expr &base) {
    return known.possibleSigns(base) == SignSet::Positive;
  };
  bool hasAny = false;
  formula.forEachComparison(
      [&](const Formula &part) { hasAny = hasAny || hasPower(part.difference()); });
  if (!hasAny)
    return formula;
  return formula.mapComparisons([&](const Formula &part) {
    const Expr difference = withPositiveBases(part.difference(), isPositive);
    if (difference == part.difference())
      return part;
    return known.simplified(Formula::all(domainConditions(part.difference()))) &&
           Formula::compare(difference, part.relation());
  });
}

} // namespace

void Conjunction::add(const Formula &formula) {
  if (isFalse || formula.isTrue())
    return;
  if (formula.kind() == Formula::Kind::And) {
    for (const Formula &part : formula.parts())
      add(part);
    return;
  }
  const Formula condition = withExponentials(*this, withPointsPutIn(formula));
  if (condition.isTrue() || condition.kind() == Formula::Kind::And)
    return add(condition);
  isFalse = condition.isFalse();
  if (isFalse)
    return;
  const std::vector<Symbol> names = condition.symbols();
  std::optional<IntervalSet> range;
  if (names.size() == 1)
    succeeds([&] { range = solutionSet(condition, names[0], rangeOf(names[0])); });
  if (range)
    return setRange(names[0], *range);
  for (Formula &old : conditions) {
    const bool isSameSurface = old.kind() == Formula::Kind::Compare &&
                               condition.kind() == Formula::Kind::Compare &&
                               old.difference() == condition.difference();
    if (isSameSurface || old == condition) {
      old = isSameSurface ? old && condition : old;
      isFalse = old.isFalse();
      return;
    }
  }
  conditions.push_back(condition);
}

void Conjunction::setRange(Symbol symbol, const IntervalSet &range) {
  isFalse = isFalse || range.isEmpty();
  const auto place =
      llvm::find_if(ranges, [&](const auto &entry) { return entry.first == symbol; });
  if (place != ranges.end())
    place->second = range;
  else if (!range.isAll())
    ranges.emplace_back(symbol, range);
  if (range.asPoint() != nullptr && couples(symbol))
    for (const Formula &condition : std::exchange(conditions, {}))
      add(condition);
}

const IntervalSet &Conjunction::rangeOf(Symbol symbol) const {
  static const IntervalSet all;
  for (const auto &[name, range] : ranges)
    if (name == symbol)
      return range;
  return all;
}

bool Conjunction::couples(Symbol symbol) const {
  return llvm::any_of(conditions, [&](const Formula &part) { return part.dependsOn(symbol); });
}

std::vector<Symbol> Conjunction::symbols() const {
  std::vector<Symbol> names;
  for (const auto &entry : ranges)
    names.push_back(entry.first);
  for (const Formula &condition : conditions)
    llvm::append_range(names, condition.symbols());
  llvm::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

Formula Conjunction::formula() const {
  if (isFalse)
    return Formula::constant(false);
  std::vector<Formula> parts;
  parts.reserve(ranges.size() + conditions.size());
  for (const auto &[symbol, range] : ranges)
    parts.push_back(range.formula(symbol));
  llvm::append_range(parts, conditions);
  return Formula::all(std::move(parts));
}

Conjunction Conjunction::around(std::vector<Symbol> seeds) const {
  Conjunction result;
  result.isFalse = isFalse;
  std::vector<bool> isTaken(conditions.size());
  for (size_t next = 0; next < seeds.size(); ++next) {
    const Symbol symbol = seeds[next];
    if (const IntervalSet &range = rangeOf(symbol); !range.isAll())
      result.ranges.emplace_back(symbol, range);
    for (size_t index = 0; index < conditions.size(); ++index) {
      if (isTaken[index] || !conditions[index].dependsOn(symbol))
        continue;
      isTaken[index] = true;
      result.conditions.push_back(conditions[index]);
      for (const Symbol other : conditions[index].symbols())
        if (!llvm::is_contained(seeds, other))
          seeds.push_back(other);
    }
  }
  return result;
}

std::vector<Conjunction> Conjunction::groups() const {
  std::vector<Conjunction> parts;
  std::unordered_set<Symbol> placed;
  for (const Symbol symbol : symbols()) {
    if (placed.contains(symbol))
      continue;
    parts.push_back(around({symbol}));
    for (const Symbol member : parts.back().symbols())
      placed.insert(member);
  }
  for (const Formula &condition : conditions)
    if (condition.symbols().empty())
      parts.emplace_back().conditions.push_back(condition);
  return parts;
}

SignSet Conjunction::possibleSigns(const Expr &value) const {
  if (value.isConstant()) {
    const auto found = trySign(value);
    return found ? signSetOf(*found) : SignSet::Any;
  }
  const SignSet signs = signsByTerms(*this, value);
  return isStrict(signs) ? signs : signs & signsByEnclosure(*this, value);
}

Formula Conjunction::simplified(const Formula &formula) const {
  return formula.settledBy([&](const Expr &difference) { return possibleSigns(difference); });
}

Formula Conjunction::withPointsPutIn(const Formula &formula) const {
  const auto isUsedPoint = [&](const auto &entry) {
    return entry.second.asPoint() != nullptr && formula.dependsOn(entry.first);
  };
  if (llvm::none_of(ranges, isUsedPoint))
    return formula;
  return substituteDefined(guarded(formula), [&](Symbol symbol) -> std::optional<Expr> {
    const Expr *point = rangeOf(symbol).asPoint();
    return point == nullptr ? std::nullopt : std::optional(*point);
  });
}

} // namespace hydlac::algebra
