#include "verify/folding/state_set.h"
#include "algebra/logic/domain.h"
#include "algebra/solve/elimination.h"
#include "ir/budgets.h"

#include <algorithm>
#include <unordered_map>

namespace hydlac::verify {
namespace {

using algebra::Atom;
using algebra::Expr;
using algebra::Formula;
using algebra::Region;
using algebra::Relation;
using algebra::Symbol;

Symbol axis(size_t index) { return Symbol::auxiliary("axis$" + std::to_string(index)); }

bool isParameter(Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }

/// True if `formula` is defined everywhere and speaks of the axes alone.
bool isExplicit(const Formula &formula) {
  bool result = true;
  formula.forEachComparison([&](const Formula &comparison) {
    const std::vector<Symbol> symbols = comparison.symbols();
    result = result && isPolynomial(comparison.difference()) &&
             std::none_of(symbols.begin(), symbols.end(), isParameter);
  });
  return result;
}

/// The sum of the degrees of all terms, with those under a radical counted twice.
size_t totalDegree(const Expr &value) {
  size_t total = 0;
  std::vector<algebra::Product> terms = value.terms();
  terms.push_back({1, value.denominatorFactors()});
  for (const algebra::Product &term : terms) {
    for (const auto &[atom, exponent] : term.powers) {
      if (atom.kind() == Atom::Kind::Root)
        return budgets::maxProjectedDegree + 1;
      if (atom.kind() == Atom::Kind::Symbol)
        total += static_cast<size_t>(exponent.toLong().value());
      else if (!atom.isConstant())
        total += 2 * totalDegree(atom.argument());
    }
  }
  return total;
}

bool isProjectable(const Formula &formula) {
  size_t degree = 0;
  formula.forEachComparison([&](const Formula &part) { degree += totalDegree(part.difference()); });
  return degree <= budgets::maxProjectedDegree &&
         formula.symbols().size() <= budgets::maxProjectedUnknowns;
}

/// A parameter and its value where `zero` vanishes, if `zero` is a polynomial and linear in one.
std::optional<algebra::LinearPart> solvedForParameter(const Expr &zero) {
  if (!isPolynomial(zero))
    return std::nullopt;
  std::vector<Symbol> parameters = zero.symbols();
  std::erase_if(parameters, [](Symbol symbol) { return !isParameter(symbol); });
  return algebra::firstPivot(zero, parameters, algebra::isRationalPivot);
}

std::vector<Formula> conditionsOf(const algebra::Cell &cell) {
  std::vector<Formula> conditions;
  for (const algebra::Range &range : cell) {
    const auto add = [&](const std::optional<algebra::Bound> &bound, Relation open, Relation shut) {
      if (bound)
        conditions.push_back(
            Formula::compare(range.parameter, bound->closed ? shut : open, bound->value));
    };
    add(range.lower, Relation::Greater, Relation::GreaterEqual);
    add(range.upper, Relation::Less, Relation::LessEqual);
  }
  return conditions;
}

} // namespace

bool StateSet::mayContain(const StateSet &other) const {
  for (size_t i = 0; i < coordinates_.size(); ++i)
    if (coordinates_[i].isConstant() && !(coordinates_[i] == other.coordinates_[i]))
      return false;
  return true;
}

StateSet::Description StateSet::describe() const {
  std::vector<Expr> zeros;
  for (size_t i = 0; i < coordinates_.size(); ++i)
    if (!coordinates_[i].isConstant())
      zeros.push_back(coordinates_[i] - axis(i));
  Formula condition = region_.formula();
  for (size_t i = 0; i < zeros.size(); ++i) {
    if (const auto solved = solvedForParameter(zeros[i])) {
      const Expr value = solved->solution();
      const auto replacement = [&](Symbol symbol) {
        return symbol == solved->unknown ? std::optional(value) : std::nullopt;
      };
      condition = condition.substitute(replacement);
      for (Expr &zero : zeros)
        zero = zero.substitute(replacement);
    }
  }
  Description description;
  for (const Expr &zero : zeros) {
    const Formula equation = Formula::compare(zero, Relation::Equal);
    if (isExplicit(equation))
      description.equations.push_back(equation);
    else
      condition = condition && equation;
  }
  std::vector<Symbol> unknowns = condition.symbols();
  if (isExplicit(condition)) {
    description.pieces.push_back({condition});
  } else if (isProjectable(condition)) {
    std::erase_if(unknowns, isParameter);
    for (const algebra::Cell &cell : Region().restrictedTo(condition).cells(unknowns))
      description.pieces.push_back(conditionsOf(cell));
  }
  return description;
}

bool StateSet::provesContainment(const StateSet &other) {
  if (coordinates_ == other.coordinates_ && region_.formula() == other.region_.formula())
    return true;
  if (!description_) {
    description_.emplace(); // If the projection fails, it is not tried again.
    description_ = describe();
  }
  std::unordered_map<Symbol, Expr> point;
  for (size_t i = 0; i < coordinates_.size(); ++i)
    point.emplace(axis(i), other.coordinates_[i]);
  const auto atOther = [&](const Formula &formula) {
    return formula.substitute([&](Symbol symbol) { return std::optional(point.at(symbol)); });
  };
  for (const Formula &equation : description_->equations)
    if (other.region_.split(atOther(equation)).second)
      return false;
  std::vector<Region> uncovered{other.region_};
  for (const std::vector<Formula> &piece : description_->pieces) {
    for (std::optional<Region> inside : std::exchange(uncovered, {})) {
      for (size_t k = 0; inside && k < piece.size(); ++k) {
        auto [holds, fails] = inside->split(atOther(piece[k]));
        if (fails)
          uncovered.push_back(*fails);
        inside = std::move(holds);
      }
    }
  }
  return uncovered.empty();
}

bool StateSet::contains(const StateSet &other) {
  bool isProved = false;
  (void)algebra::failureOf([&] { isProved = mayContain(other) && provesContainment(other); });
  return isProved;
}

} // namespace hydlac::verify
