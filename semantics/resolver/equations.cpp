#include "semantics/resolver/equations.h"

#include "algebra/logic/region.h"
#include "algebra/solve/elimination.h"
#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::semantics::resolver {

using algebra::Atom;

size_t Chooser::pick(const Expr &equation, size_t count) {
  if (count == 1)
    return 0;
  for (const Pick &earlier : picks_)
    if (earlier.equation == equation)
      return earlier.index;
  picks_.push_back({equation, 0, count});
  return 0;
}

bool Chooser::advance() {
  while (!picks_.empty() && ++picks_.back().index == picks_.back().count)
    picks_.pop_back();
  return !picks_.empty();
}

const Derived *EquationSolver::solutionFor(Symbol symbol) const {
  const auto found = solved_.find(symbol.data());
  return found == solved_.end() ? nullptr : &found->second;
}

std::vector<Symbol> EquationSolver::unknownsOf(const Expr &value) const {
  std::vector<Symbol> unknowns = value.symbols();
  std::erase_if(unknowns, [&](Symbol symbol) { return !isUnknown(symbol); });
  if (unknowns.size() > 1)
    std::stable_sort(unknowns.begin(), unknowns.end(),
                     [&](Symbol a, Symbol b) { return rank_(a) > rank_(b); });
  return unknowns;
}

bool EquationSolver::hasUnknown(const Expr &value) const {
  const std::vector<Symbol> symbols = value.symbols();
  return std::any_of(symbols.begin(), symbols.end(),
                     [&](Symbol symbol) { return isUnknown(symbol); });
}

Expr EquationSolver::reduce(const Expr &value, ModuleSet &support) const {
  return value.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const Derived *solution = solutionFor(symbol);
    if (solution == nullptr)
      return std::nullopt;
    insertAll(support, solution->support);
    return solution->value;
  });
}

void EquationSolver::add(const Expr &equation, const ModuleSet &support) {
  Derived reduced{{}, support};
  reduced.value = reduce(equation, reduced.support);
  if (reduced.value.isZero())
    return;
  const std::vector<Symbol> unknowns = unknownsOf(reduced.value);
  for (const Symbol unknown : unknowns) {
    if (rank_(unknown) < unboundedRank && rank_(unknowns[0]) >= unboundedRank)
      break;
    const std::optional<algebra::LinearPart> part = algebra::linearPart(reduced.value, unknown);
    if (part && part->coefficient.isConstant() && algebra::isEvidentlyNonzero(part->coefficient))
      return assign(unknown, part->solution(), reduced.support);
  }
  (unknowns.empty() ? residuals_ : waiting_).push_back(std::move(reduced));
}

void EquationSolver::assign(Symbol unknown, const Expr &value, const ModuleSet &support) {
  for (auto &entry : solved_)
    if (entry.second.value.dependsOn(unknown)) {
      entry.second.value = entry.second.value.substitute(unknown, value);
      insertAll(entry.second.support, support);
    }
  solved_.try_emplace(unknown.data(), Derived{value, support});
}

void EquationSolver::retryWaiting() {
  for (size_t before = SIZE_MAX; !waiting_.empty() && before != solved_.size();) {
    algebra::checkInterrupt();
    before = solved_.size();
    for (const Derived &equation : std::exchange(waiting_, {}))
      add(equation.value, equation.support);
  }
}

std::optional<EquationSolver::Pivot> EquationSolver::findPivot() const {
  std::optional<Pivot> best;
  for (size_t index = 0; index < waiting_.size(); ++index)
    for (const Symbol unknown : unknownsOf(waiting_[index].value)) {
      const auto part = algebra::linearPart(waiting_[index].value, unknown);
      // A constant coefficient is left here only where its unknown is to stay open.
      if (part && !hasUnknown(part->coefficient) &&
          !(part->coefficient.isConstant() && algebra::isEvidentlyNonzero(part->coefficient)) &&
          (!best || part->coefficient.size() < best->coefficient.size()))
        best = Pivot{index, unknown, part->coefficient, part->rest};
    }
  return best;
}

void EquationSolver::eliminate(const Pivot &pivot) {
  const ModuleSet support = waiting_[pivot.equation].support;
  waiting_.erase(waiting_.begin() + static_cast<ptrdiff_t>(pivot.equation));
  assign(pivot.unknown, -pivot.rest / pivot.coefficient, support);
  retryWaiting();
}

/// The pivots multiply to the determinant, and all denominators that remain divide it. So one
/// question about it replaces one about each pivot.
bool EquationSolver::eliminateGenerically() {
  const auto saved = std::tuple(solved_, waiting_, residuals_);
  Expr determinant = 1;
  while (const std::optional<Pivot> pivot = findPivot()) {
    determinant *= pivot->coefficient;
    eliminate(*pivot);
  }
  const auto vanishes = [&](const std::pair<Expr, long> &part) {
    return part.second > 0 && !algebra::isEvidentlyNonzero(part.first) &&
           decider_.isZero(part.first);
  };
  const auto factors = algebra::factor(determinant).factors;
  if (std::none_of(factors.begin(), factors.end(), vanishes))
    return true;
  std::tie(solved_, waiting_, residuals_) = saved;
  return false;
}

/// Solves m*x'' = -k for x'' where the bounds keep m from 0, and for k only as a last resort.
bool EquationSolver::eliminateAroundBounded() {
  for (const bool takesBounded : {false, true})
    for (size_t index = 0; index < waiting_.size(); ++index)
      for (const Symbol unknown : unknownsOf(waiting_[index].value)) {
        const auto part = algebra::linearPart(waiting_[index].value, unknown);
        if (!part || (rank_(unknown) < unboundedRank) != takesBounded)
          continue;
        const Formula vanishes = Formula::compare(part->coefficient, Relation::Equal);
        if (vanishes.isFalse() ||
            (!takesBounded && !bounds_.isTrue() && hasUnknown(part->coefficient) &&
             algebra::satisfiable(bounds_ && vanishes, 1) == algebra::Truth::False)) {
          eliminate({index, unknown, part->coefficient, part->rest});
          return true;
        }
      }
  return false;
}

void EquationSolver::solve() {
  retryWaiting();
  bool isGeneric = true;
  while (!waiting_.empty()) {
    if (const std::optional<Pivot> pivot = findPivot()) {
      if (isGeneric && (isGeneric = eliminateGenerically()))
        continue;
      if (!decider_.isZero(pivot->coefficient)) {
        eliminate(*pivot);
        continue;
      }
      waiting_[pivot->equation].value = pivot->rest;
    } else if (!eliminateAroundBounded()) {
      size_t index = 0;
      while (index < waiting_.size() && !solveNonlinear(index))
        ++index;
      if (index == waiting_.size())
        return;
    }
    retryWaiting();
  }
}

/// Rewrites the waiting equation as a simpler one, or as a contradiction; false if it cannot.
bool EquationSolver::solveNonlinear(size_t index) {
  Expr &equation = waiting_[index].value;
  if (equation.hasDenominator() && hasUnknown(equation.denominator())) {
    equation = equation.numerator();
    return true;
  }
  const std::vector<Symbol> unknowns = unknownsOf(equation);
  if (unknowns.size() != 1)
    return false;
  const Symbol unknown = unknowns[0];
  std::optional<std::vector<Expr>> coefficients = equation.numerator().coefficientsIn(unknown);
  if (!coefficients) {
    const std::optional<Expr> simpler = invertFunction(equation.numerator(), unknown);
    equation = simpler.value_or(equation);
    return simpler.has_value();
  }
  if (decider_.isZero(coefficients->back())) {
    const auto degree = static_cast<long>(coefficients->size()) - 1;
    equation = equation.numerator() - coefficients->back() * algebra::pow(unknown, degree);
    return true;
  }
  const std::optional<std::vector<Expr>> roots = rootsOf(std::move(*coefficients));
  if (roots)
    equation = roots->empty() ? 1 : unknown - (*roots)[chooser_.pick(equation, roots->size())];
  return roots.has_value();
}

std::optional<std::vector<Expr>> EquationSolver::rootsOf(std::vector<Expr> coefficients) {
  if (std::all_of(coefficients.begin(), coefficients.end(),
                  [](const Expr &value) { return value.isConstant(); }))
    return algebra::realRoots(coefficients);
  const auto degree = static_cast<long>(coefficients.size()) - 1;
  const Expr middle = degree == 2 ? -coefficients[1] / (2 * coefficients[2]) : 0;
  if (degree > 2 && !std::all_of(coefficients.begin() + 1, coefficients.end() - 1,
                                 [](const Expr &value) { return value.isZero(); }))
    return std::nullopt;
  // (x - middle)^degree = power
  const Expr power = middle * middle - coefficients[0] / coefficients.back();
  const int side = decider_.signOf(power);
  if (side == 0 || (side < 0 && degree % 2 == 0))
    return side == 0 ? std::vector{middle} : std::vector<Expr>();
  const Expr distance = degree == 2
                            ? algebra::sqrtUpToSign(power)
                            : side * algebra::pow(side * power, algebra::Rational(1, degree));
  if (degree % 2 == 1)
    return std::vector{distance};
  return std::vector{middle - distance, middle + distance};
}

/// For an equation that is linear in one function of the unknown, the equation for its argument.
std::optional<Expr> EquationSolver::invertFunction(const Expr &equation, Symbol unknown) {
  std::vector<Atom> atoms = equation.atoms();
  std::erase_if(atoms, [&](Atom atom) { return !atom.dependsOn(unknown); });
  if (atoms.size() != 1)
    return std::nullopt;
  const Atom atom = atoms[0];
  auto powers = equation.powersOf(atom);
  if (powers.size() == 1)
    powers.emplace_back(0, 0);
  else if (powers.size() == 2 && powers[0].first.isZero())
    std::swap(powers[0], powers[1]);
  if (powers.size() != 2 || !powers[1].first.isZero())
    return std::nullopt;
  const auto &[exponent, coefficient] = powers[0];
  if (decider_.isZero(coefficient))
    return powers[1].second;
  const Expr target = -powers[1].second / coefficient;
  if (atom.kind() == Atom::Kind::Exp)
    return decider_.signOf(target) > 0 ? atom.argument() * exponent - algebra::log(target) : 1;
  if (atom.kind() == Atom::Kind::Base)
    return decider_.signOf(target) >= 0 ? atom.argument() - algebra::pow(target, 1 / exponent) : 1;
  if (atom.kind() == Atom::Kind::Log && exponent.isOne())
    return atom.argument() - algebra::exp(target);
  return std::nullopt;
}

} // namespace hydlac::semantics::resolver
