#include "algebra/solve/critical_points.h"

#include "algebra/logic/domain.h"
#include "algebra/poly/subresultant.h"
#include "algebra/solve/elimination.h"
#include "algebra/solve/zeros.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_map>

namespace hydlac::algebra {
namespace {

/// One expression is asked about under several relations and in many shrinking regions.
const std::vector<ZeroCandidate> &cachedCandidates(const Expr &value, Symbol symbol,
                                                   const std::optional<Bounds> &window) {
  struct Entry {
    std::optional<Bounds> window;
    std::vector<ZeroCandidate> candidates;
  };
  constexpr size_t capacity = 512;
  static auto &cache = *new std::unordered_map<Expr, Entry>;
  if (const auto place = cache.find(value); place != cache.end()) {
    const std::optional<Bounds> &known = place->second.window;
    if (!known || (window && known->lower <= window->lower && window->upper <= known->upper))
      return place->second.candidates;
  }
  Entry entry{window, zeroCandidates(value, symbol, window)};
  if (cache.size() >= capacity)
    cache.clear();
  return (cache[value] = std::move(entry)).candidates;
}

void insert(std::vector<CriticalPoint> &points, const CriticalPoint &point) {
  const auto place = llvm::partition_point(
      points, [&](const CriticalPoint &other) { return compare(other.at, point.at) < 0; });
  if (place == points.end() || compare(place->at, point.at) != 0) {
    points.insert(place, point);
    return;
  }
  place->isZero = place->isZero || point.isZero;
  place->isEdge = place->isEdge || point.isEdge;
}

/// Expressions whose zeros hold every place where `value` starts, stops or jumps.
std::vector<Expr> edgesOf(const Expr &value) {
  std::vector<Expr> edges;
  for (const Formula &condition : domainConditions(value))
    condition.forEachComparison([&](const Formula &part) { edges.push_back(part.difference()); });
  for (const Atom atom : varyingAtoms(value)) {
    if (atom.kind() == Atom::Kind::Floor)
      edges.push_back(sin(pi() * atom.argument()));
    if (atom.kind() == Atom::Kind::Sign)
      edges.push_back(atom.argument());
    if (atom.kind() != Atom::Kind::Root)
      continue;
    const Polynomial polynomial = definitionOf(atom);
    forEachSubresultant(polynomial, polynomial.derivative(), [&](const Expr &coefficient) {
      edges.push_back(coefficient);
      return !coefficient.coefficientsIn(Expr(atom).symbols().front()) || coefficient.isZero();
    });
  }
  return edges;
}

/// Nothing where `value` is not real.
std::optional<int> signAt(const Expr &value, Symbol symbol, const Expr &point) {
  try {
    return sign(value.substitute(symbol, point));
  } catch (const DomainError &) {
    return std::nullopt;
  }
}

/// The sign on each open interval that `points` make of the hull of `within`.
std::vector<std::optional<int>> signsInGaps(const Expr &value, Symbol symbol,
                                            const std::vector<CriticalPoint> &points,
                                            const IntervalSet &within) {
  std::vector<std::optional<int>> signs;
  for (size_t gap = 0; gap <= points.size(); ++gap) {
    const Mark *lower = gap == 0 ? within.lowest() : &points[gap - 1].at;
    const Mark *upper = gap == points.size() ? within.highest() : &points[gap].at;
    const bool isEmpty = lower != nullptr && upper != nullptr && compare(*lower, *upper) == 0;
    signs.push_back(isEmpty ? std::nullopt : signAt(value, symbol, rationalBetween(lower, upper)));
  }
  return signs;
}

IntervalSet comparisonSet(const Formula &comparison, Symbol symbol, const IntervalSet &within) {
  const Expr &value = comparison.difference();
  const Relation relation = comparison.relation();
  const auto isAdmitted = [&](std::optional<int> found) {
    return found && admits(relation, *found);
  };
  if (const Expr *point = within.asPoint())
    return isAdmitted(signAt(value, symbol, *point)) ? within : IntervalSet(false);
  if (const std::optional<LinearPart> line = linearPart(value, symbol))
    if (const int slope = sign(line->coefficient); slope != 0)
      return within & IntervalSet(slope > 0 ? relation : mirrored(relation), line->solution());
  const std::vector<CriticalPoint> points = criticalPoints(value, symbol, within);
  const auto signs = signsInGaps(value, symbol, points, within);
  IntervalSet result(isAdmitted(signs[0]));
  for (size_t index = 0; index < points.size(); ++index) {
    const CriticalPoint &point = points[index];
    const auto &below = signs[index];
    const auto &above = signs[index + 1];
    // Away from edges the value is continuous, which spares most exact tests for zero.
    const bool crosses = below && above && *below * *above <= 0;
    const bool isZero = !point.isEdge && (crosses || (point.isZero && (below || above)));
    result.append(point.at, isAdmitted(isZero ? 0 : signAt(value, symbol, point.at.value)),
                  isAdmitted(above));
  }
  return within & result;
}

} // namespace

std::vector<CriticalPoint> criticalPoints(const Expr &value, Symbol symbol,
                                          const IntervalSet &within) {
  const std::optional<Bounds> window = within.box();
  std::vector<CriticalPoint> points;
  const auto addZeros = [&](const Expr &source, bool isEdge) {
    for (const ZeroCandidate &candidate : cachedCandidates(source, symbol, window)) {
      const Mark mark(candidate.value);
      if ((within.lowest() == nullptr || compare(*within.lowest(), mark) <= 0) &&
          (within.highest() == nullptr || compare(mark, *within.highest()) <= 0))
        insert(points, {mark, !isEdge && candidate.isCertain, isEdge});
    }
  };
  for (const Expr &edge : edgesOf(value))
    addZeros(edge, true);
  addZeros(value, false);
  return points;
}

IntervalSet solutionSet(const Formula &formula, Symbol symbol, const IntervalSet &within) {
  if (within.isEmpty() || formula.isTrue())
    return within;
  if (formula.kind() == Formula::Kind::Compare)
    return comparisonSet(formula, symbol, within);
  const bool isConjunction = formula.kind() == Formula::Kind::And;
  IntervalSet result = isConjunction ? within : IntervalSet(false);
  for (const Formula &part : formula.parts())
    result = isConjunction ? solutionSet(part, symbol, result)
                           : result | solutionSet(part, symbol, within);
  return result;
}

} // namespace hydlac::algebra
