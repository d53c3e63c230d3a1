#include "algebra/solve/projection.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/poly/explicit_roots.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {

Projector::Projector(std::vector<Symbol> symbols, IntervalSet firstRange)
    : symbols_(std::move(symbols)), firstRange_(std::move(firstRange)) {
  frames_.reserve(symbols_.size() + 1);
  frames_.emplace_back();
}

void Projector::push(const Expr &coordinate, const ProjectionSet &zeros) {
  sample_.emplace_back(symbols_[sample_.size()], coordinate);
  frames_.emplace_back();
  for (const Expr &zero : zeros)
    frames_.back().signs.emplace(zero, 0);
}

void Projector::pop() {
  sample_.pop_back();
  frames_.pop_back();
}

size_t Projector::levelOf(const Expr &value) {
  const auto [place, isNew] = levels_.try_emplace(value, symbols_.size());
  while (isNew && place->second > 0 && !value.dependsOn(symbols_[place->second - 1]))
    --place->second;
  return place->second;
}

std::optional<int> Projector::signOf(const Expr &value) {
  auto &signs = frames_[levelOf(value)].signs;
  if (const auto place = signs.find(value); place != signs.end())
    return place->second;
  std::optional<int> found;
  try {
    found = sign(valueAt(value, sample_));
  } catch (const DomainError &) {
    found.reset();
  }
  return signs[value] = found;
}

const std::vector<Expr> &Projector::factorsOf(const Expr &value) {
  if (const auto place = factors_.find(value); place != factors_.end())
    return place->second;
  std::vector<Expr> factors;
  for (const auto &part : factor(value.numerator()).factors)
    factors.push_back(part.first);
  return factors_[value] = std::move(factors);
}

void Projector::explain(const Expr &value, ProjectionSet &surfaces) {
  const auto addIfReal = [&](const Expr &part) {
    if (signOf(part))
      add(part, surfaces);
  };
  for (const Formula &condition : domainConditions(value))
    condition.forEachComparison([&](const Formula &part) { addIfReal(part.difference()); });
  for (const Atom atom : varyingAtoms(value)) {
    if (atom.kind() == Atom::Kind::Floor)
      addIfReal(sin(pi() * atom.argument()));
    if (atom.kind() == Atom::Kind::Sign)
      addIfReal(atom.argument());
    if (atom.kind() == Atom::Kind::Root &&
        llvm::all_of(atom.coefficients(), [&](const Expr &part) { return signOf(part); }))
      keepCommonDivisor(definitionOf(atom), definitionOf(atom).derivative(), surfaces);
  }
  addIfReal(value);
}

bool Projector::add(const Expr &value, ProjectionSet &surfaces) {
  if (value.isConstant())
    return sign(value) == 0;
  // Where one factor stays zero, the others do not matter.
  const std::vector<Expr> &factors = factorsOf(value);
  for (const Expr &part : factors)
    if (signOf(part) == 0)
      return addFactor(part, surfaces);
  for (const Expr &part : factors)
    addFactor(part, surfaces);
  return false;
}

bool Projector::addFactor(const Expr &factor, ProjectionSet &surfaces) {
  const bool vanishes = signOf(factor) == 0;
  const size_t level = levelOf(factor);
  if (level == 0)
    return vanishes;
  const auto algebraic = level == 1 ? std::nullopt : viewOnOutermostRoot(factor);
  if (algebraic) {
    keepCommonDivisor(algebraic->definition, algebraic->value, surfaces);
  } else if (level > 1 && !factor.coefficientsIn(symbols_[level - 1])) {
    throw Undecided(Undecided::Cause::NoClosedForm,
                    "the bounds of " + symbols_[level - 1].toString() + " have no closed form");
  } else if (!llvm::is_contained(surfaces, factor)) {
    surfaces.push_back(factor);
  }
  return vanishes;
}

void Projector::keepCommonDivisor(const Polynomial &a, const Polynomial &b,
                                  ProjectionSet &surfaces) {
  forEachSubresultant(a, b, [&](const Expr &coefficient) { return add(coefficient, surfaces); });
}

Polynomial Projector::reduced(const Expr &surface, ProjectionSet *surfaces) {
  Polynomial polynomial = polynomialIn(surface, symbols_[sample_.size()]).value();
  polynomial.dropLeadingZeros([&](const Expr &coefficient) {
    return surfaces != nullptr ? add(coefficient, *surfaces) : signOf(coefficient) == 0;
  });
  return polynomial;
}

const std::vector<Section> &Projector::sectionsOf(const Expr &surface) {
  auto &known = frames_.back().sections;
  if (const auto place = known.find(surface); place != known.end())
    return place->second;
  std::vector<Section> sections;
  if (sample_.empty()) {
    for (const CriticalPoint &point : criticalPoints(surface, symbols_[0], firstRange_))
      sections.push_back({point.at, point.isZero && !point.isEdge ? surface : Expr()});
  } else {
    Polynomial polynomial = reduced(surface, nullptr);
    size_t irrationalSize = 0;
    for (Expr &coefficient : polynomial) {
      coefficient = valueAt(coefficient, sample_);
      irrationalSize += coefficient.asRational() == nullptr ? coefficient.size() : 0;
    }
    if (polynomial.size() > 3 && irrationalSize * polynomial.size() > budgets::irrationalRootWork)
      throw Undecided(Undecided::Cause::TooLarge, "the bounds of a region are too large");
    for (const Expr &value : explicitRoots(polynomial))
      sections.push_back({Mark(value), surface, sections.size()});
  }
  return known[surface] = std::move(sections);
}

Expr Projector::formulaOf(const Section &section) {
  if (sample_.empty())
    return section.at.value;
  return explicitRoots(reduced(section.surface, nullptr), sample_).at(section.index);
}

void Projector::keepSections(const Expr &surface, ProjectionSet &surfaces) {
  const Polynomial polynomial = reduced(surface, &surfaces);
  if (polynomial.size() > 2)
    keepCommonDivisor(polynomial, polynomial.derivative(), surfaces);
}

void Projector::keepOrder(const Expr &bound, const Expr &other, ProjectionSet &surfaces) {
  if (bound != other)
    keepCommonDivisor(reduced(bound, &surfaces),
                      polynomialIn(other, symbols_[sample_.size()]).value(), surfaces);
}

} // namespace hydlac::algebra
