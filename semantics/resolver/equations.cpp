#include "semantics/resolver/equations.h"

#include "algebra/logic/region.h"
#include "algebra/stop.h"
#include "semantics/implicit_values.h"

#include <algorithm>

namespace hydlac::semantics::resolver {

using algebra::Atom;

size_t Chooser::pick(const Expr &equation, size_t count) {
  if (count == 1)
    return 0;
  for (Pick &earlier : picks_)
    if (earlier.equation == equation) {
      earlier.isMade = true;
      return std::min(earlier.index, count - 1);
    }
  picks_.push_back({equation, 0, count});
  return 0;
}

bool Chooser::advance() {
  while (picks_.size() > kept_ && ++picks_.back().index == picks_.back().count)
    picks_.pop_back();
  for (Pick &earlier : picks_)
    earlier.isMade = false;
  return picks_.size() > kept_;
}

Chooser Chooser::branch() const {
  Chooser copy = *this;
  std::erase_if(copy.picks_, [](const Pick &earlier) { return !earlier.isMade; });
  copy.kept_ = copy.picks_.size();
  return copy;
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
  return solved_.reduce(value, [&](const Derived &used) { insertAll(support, used.support); });
}

void EquationSolver::forEachSolution(llvm::function_ref<void(Symbol, const Expr &)> visit) const {
  for (const Symbol symbol : assigned_)
    if (const Derived *solution = solved_.find(symbol))
      visit(symbol, solution->value);
}

void EquationSolver::add(const Expr &equation, const ModuleSet &support) {
  Derived reduced{{}, support};
  reduced.value = reduce(equation, reduced.support);
  if (reduced.value.isZero())
    return;
  std::vector<Symbol> unknowns = unknownsOf(reduced.value);
  if (!unknowns.empty() && !isBounded(unknowns[0]))
    std::erase_if(unknowns, [&](Symbol unknown) { return isBounded(unknown); });
  if (const auto pivot = algebra::firstPivot(reduced.value, unknowns, algebra::isConstantPivot))
    return assign(*pivot, reduced.support);
  (unknowns.empty() ? residuals_ : waiting_).push_back(std::move(reduced));
}

void EquationSolver::assign(const algebra::LinearPart &pivot, const ModuleSet &support) {
  assigned_.insert(pivot.unknown);
  solved_.assign(pivot.unknown, {pivot.solution(), support}, algebra::IfUndefined::Throw,
                 [&](Derived &rewritten) { insertAll(rewritten.support, support); });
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
  // A constant coefficient is left here only where its unknown is to stay open.
  const auto needsQuestion = [&](const Expr &coefficient) {
    return !hasUnknown(coefficient) && !algebra::isConstantPivot(coefficient);
  };
  std::optional<Pivot> best;
  for (size_t index = 0; index < waiting_.size(); ++index) {
    const Expr &equation = waiting_[index].value;
    auto part = algebra::smallestPivot(equation, unknownsOf(equation), needsQuestion);
    if (part && (!best || part->coefficient.size() < best->part.coefficient.size()))
      best = Pivot{index, std::move(*part)};
  }
  return best;
}

void EquationSolver::eliminate(const Pivot &pivot) {
  const ModuleSet support = waiting_[pivot.equation].support;
  waiting_.erase(waiting_.begin() + static_cast<ptrdiff_t>(pivot.equation));
  assign(pivot.part, support);
  retryWaiting();
}

/// The pivots multiply to the determinant, and all denominators that remain divide it. So one
/// question about it replaces one about each pivot.
bool EquationSolver::eliminateGenerically() {
  const auto saved = std::tuple(solved_, waiting_, residuals_);
  Expr determinant = 1;
  while (const std::optional<Pivot> pivot = findPivot()) {
    determinant *= pivot->part.coefficient;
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
  for (const bool takesBounded : {false, true}) {
    const auto cannotVanish = [&](const Expr &coefficient) {
      const Formula vanishes = Formula::compare(coefficient, Relation::Equal);
      return vanishes.isFalse() ||
             (!takesBounded && !bounds_.isTrue() && hasUnknown(coefficient) &&
              algebra::satisfiable(bounds_ && vanishes, 1) == algebra::Truth::False);
    };
    for (size_t index = 0; index < waiting_.size(); ++index) {
      std::vector<Symbol> unknowns = unknownsOf(waiting_[index].value);
      // Bounds on a transcendental term would be beyond the solver.
      if (takesBounded && unknowns.size() > 1 && isBounded(unknowns[1]) &&
          !isBounded(unknowns[0]) && !waiting_[index].value.coefficientsIn(unknowns[0]) &&
          implicitValueOf(waiting_[index].value, unknowns[0]))
        continue;
      std::erase_if(unknowns, [&](Symbol unknown) { return isBounded(unknown) != takesBounded; });
      if (auto part = algebra::firstPivot(waiting_[index].value, unknowns, cannotVanish)) {
        eliminate({index, std::move(*part)});
        return true;
      }
    }
  }
  return false;
}

void EquationSolver::solve() {
  retryWaiting();
  for (const Derived &equation : waiting_)
    insertAll(questionSupport_, equation.support);
  bool isGeneric = true;
  while (!waiting_.empty()) {
    if (const std::optional<Pivot> pivot = findPivot()) {
      if (isGeneric && (isGeneric = eliminateGenerically()))
        continue;
      if (!decider_.isZero(pivot->part.coefficient)) {
        eliminate(*pivot);
        continue;
      }
      waiting_[pivot->equation].value = pivot->part.rest;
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
  const auto polynomial = algebra::polynomialIn(equation.numerator(), unknown);
  if (!polynomial) {
    const std::optional<Expr> simpler = invertFunction(equation.numerator(), unknown);
    equation = simpler.value_or(equation);
    return simpler.has_value();
  }
  if (decider_.isZero(polynomial->back())) {
    const auto degree = static_cast<long>(polynomial->degree());
    equation = equation.numerator() - polynomial->back() * algebra::pow(unknown, degree);
    return true;
  }
  const std::optional<std::vector<Expr>> roots = rootsOf(*polynomial);
  if (roots)
    equation = roots->empty() ? 1 : unknown - (*roots)[chooser_.pick(equation, roots->size())];
  return roots.has_value();
}

std::optional<std::vector<Expr>> EquationSolver::rootsOf(const algebra::Polynomial &polynomial) {
  if (hasConstantCoefficients(polynomial))
    return algebra::realRoots(polynomial.coefficients());
  if (polynomial.degree() > 2 && strideOf(polynomial) != polynomial.degree())
    return std::nullopt;
  const auto degree = static_cast<long>(polynomial.degree());
  const Expr middle = degree == 2 ? meanOfRoots(polynomial) : 0;
  // (x - middle)^degree = power
  const Expr power = middle * middle - polynomial.front() / polynomial.back();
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
  if ((atom.kind() == Atom::Kind::ArcTan || atom.kind() == Atom::Kind::ArcSin) &&
      exponent.isOne()) {
    const bool isSine = atom.kind() == Atom::Kind::ArcSin;
    const int room = std::min(decider_.signOf(algebra::pi() / 2 - target),
                              decider_.signOf(algebra::pi() / 2 + target));
    if (room < (isSine ? 0 : 1))
      return 1;
    return atom.argument() - (isSine ? algebra::sin(target) : algebra::tan(target));
  }
  return std::nullopt;
}

} // namespace hydlac::semantics::resolver
