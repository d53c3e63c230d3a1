#include "algebra/logic/conjunction.h"

#include "algebra/logic/domain.h"
#include "algebra/solve/critical_points.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::algebra {
namespace {

constexpr unsigned negative = 1;
constexpr unsigned zero = 2;
constexpr unsigned positive = 4;
constexpr unsigned anySign = 7;

unsigned signsOfProduct(unsigned a, unsigned b) {
  const auto flipped = static_cast<unsigned>(mirrored(static_cast<Relation>(b)));
  return ((a & negative) != 0 ? flipped : 0U) | (a & zero) | ((a & positive) != 0 ? b : 0U);
}

unsigned signsOfSum(unsigned a, unsigned b) {
  const unsigned sides = (a | b) & ~zero;
  return sides == (negative | positive) ? anySign : sides | (a & b & zero);
}

unsigned signsOfPower(const Conjunction &known, const Power &power) {
  const Atom atom = power.atom;
  unsigned signs = anySign;
  if (atom.kind() == Atom::Kind::Exp || atom.kind() == Atom::Kind::Pi)
    return positive;
  if (atom.kind() == Atom::Kind::Symbol)
    signs = known.rangeOf(atom.symbol()).signs();
  else if (atom.kind() == Atom::Kind::Base)
    signs = known.possibleSigns(atom.argument());
  else if (atom.isConstant())
    signs = known.possibleSigns(Expr(atom));
  const bool isOdd = power.exponent.isInteger() && !(power.exponent / 2).isInteger();
  return isOdd ? signs : (signs & zero) | positive;
}

unsigned signsByTerms(const Conjunction &known, const Expr &value) {
  unsigned signs = zero;
  for (const Product &term : value.terms()) {
    unsigned product = term.coefficient.sign() < 0 ? negative : positive;
    for (const Power &power : term.powers)
      product = signsOfProduct(product, signsOfPower(known, power));
    signs = signsOfSum(signs, product);
    if (signs == anySign)
      return signs;
  }
  for (const Power &power : value.denominatorFactors())
    signs = signsOfProduct(signs, signsOfPower(known, power) & ~zero);
  return signs;
}

unsigned signsByEnclosure(const Conjunction &known, const Expr &value) {
  std::vector<std::pair<Symbol, Bounds>> boxes;
  for (const Symbol symbol : value.symbols()) {
    const auto box = known.rangeOf(symbol).box();
    if (!box)
      return anySign;
    boxes.emplace_back(symbol, *box);
  }
  const auto boxOf = [&](Symbol symbol) {
    return llvm::find_if(boxes, [&](const auto &entry) { return entry.first == symbol; })->second;
  };
  const auto bounds = encloseOver(value, boxOf, 64);
  return bounds ? signsOf(*bounds) : anySign;
}

bool mentions(const Formula &formula, Symbol symbol) {
  if (formula.kind() == Formula::Kind::Compare)
    return formula.difference().dependsOn(symbol);
  return llvm::any_of(formula.parts(), [&](const Formula &part) { return mentions(part, symbol); });
}

} // namespace

unsigned signsOf(const Bounds &bounds) {
  const int low = bounds.lower.sign();
  const int high = bounds.upper.sign();
  return (low < 0 ? negative : 0U) | (low <= 0 && high >= 0 ? zero : 0U) |
         (high > 0 ? positive : 0U);
}

Formula settled(const Formula &comparison, unsigned signs) {
  const unsigned admitted = signs & static_cast<unsigned>(comparison.relation());
  return admitted == 0 || admitted == signs ? Formula::constant(admitted != 0) : comparison;
}

void Conjunction::add(const Formula &formula) {
  if (isFalse || formula.isTrue())
    return;
  if (formula.kind() == Formula::Kind::And) {
    for (const Formula &part : formula.parts())
      add(part);
    return;
  }
  const Formula condition = withPointsPutIn(formula);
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
  return llvm::any_of(conditions, [&](const Formula &part) { return mentions(part, symbol); });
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
      if (isTaken[index] || !mentions(conditions[index], symbol))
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

unsigned Conjunction::possibleSigns(const Expr &value) const {
  if (value.isConstant()) {
    const auto found = trySign(value);
    return found ? 1U << static_cast<unsigned>(*found + 1) : anySign;
  }
  const unsigned signs = signsByTerms(*this, value);
  return signs == negative || signs == positive ? signs : signs & signsByEnclosure(*this, value);
}

Formula Conjunction::simplified(const Formula &formula) const {
  return formula.mapComparisons([&](const Formula &comparison) {
    return settled(comparison, possibleSigns(comparison.difference()));
  });
}

Formula Conjunction::withPointsPutIn(const Formula &formula) const {
  const auto isUsedPoint = [&](const auto &entry) {
    return entry.second.asPoint() != nullptr && mentions(formula, entry.first);
  };
  if (llvm::none_of(ranges, isUsedPoint))
    return formula;
  return substituteDefined(guarded(formula), [&](Symbol symbol) -> std::optional<Expr> {
    const Expr *point = rangeOf(symbol).asPoint();
    return point == nullptr ? std::nullopt : std::optional(*point);
  });
}

} // namespace hydlac::algebra
