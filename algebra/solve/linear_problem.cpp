// The facts about atoms hold with no condition. Where an atom has no real value, every comparison
// that has it is false, so its variable may take any value that suits them.

#include "algebra/solve/linear_problem.h"

#include "algebra/number/numeric.h"
#include "algebra/term/expr_data.h"

#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::algebra {
namespace {

using Kind = Formula::Kind;
using Variable = Simplex::Variable;
using Parts = llvm::SmallVector<size_t, 2>;

/// The bounds of a higher power would be long numbers, so it is a variable with no factors.
constexpr long maxExponent = 32;
constexpr long constantBits = 32;

class Translator {
public:
  explicit Translator(LinearProblem &problem) : problem_(problem) {}

  void run(const Formula &formula) {
    const size_t whole = translate(formula);
    facts_.push_back(whole);
    join(Kind::And, facts_);
  }

private:
  size_t join(Kind kind, Parts parts) {
    problem_.nodes.push_back({kind, {}, std::move(parts)});
    return problem_.nodes.size() - 1;
  }

  size_t constant(bool holds) { return join(holds ? Kind::And : Kind::Or, {}); }

  size_t bound(Variable variable, Relation relation, const Rational &level) {
    if (relation == Relation::NotEqual)
      return join(Kind::Or, {bound(variable, Relation::Less, level),
                             bound(variable, Relation::Greater, level)});
    problem_.nodes.push_back({Kind::Compare, {variable, relation, level}, {}});
    return problem_.nodes.size() - 1;
  }

  size_t translate(const Formula &formula) {
    if (formula.kind() == Kind::Compare)
      return compare(formula.difference(), formula.relation());
    if (formula.parts().empty())
      return constant(formula.isTrue());
    Parts parts;
    for (const Formula &part : formula.parts())
      parts.push_back(translate(part));
    return join(formula.kind(), std::move(parts));
  }

  /// A quotient goes by the signs of the factors of its denominator.
  size_t compare(const Expr &value, Relation relation) {
    size_t holds = compareSum(termsOf(value), relation);
    if (!value.hasDenominator())
      return holds;
    problem_.isExact = false;
    size_t holdsMirrored = compareSum(termsOf(value), mirrored(relation));
    for (const Power &power : value.denominatorFactors()) {
      const Expr divisor(power.atom);
      const size_t positive = compare(divisor, Relation::Greater);
      const size_t negative = compare(divisor, Relation::Less);
      const bool flips = !(power.exponent / 2).isInteger();
      const auto bySign = [&](size_t same, size_t opposite) {
        return join(Kind::Or, {join(Kind::And, {positive, same}),
                               join(Kind::And, {negative, flips ? opposite : same})});
      };
      std::tie(holds, holdsMirrored) =
          std::pair{bySign(holds, holdsMirrored), bySign(holdsMirrored, holds)};
    }
    return holds;
  }

  size_t compareSum(const Terms &terms, Relation relation) {
    Simplex::Row row;
    Rational offset;
    for (const Term &term : terms) {
      if (term.monomial.empty())
        offset = term.coefficient;
      else
        row.emplace_back(variableFor(term.monomial), term.coefficient);
    }
    if (row.empty())
      return constant(admits(relation, offset.sign()));
    llvm::sort(row, llvm::less_first());
    const Rational scale = row[0].second;
    if (!scale.isOne())
      for (auto &entry : row)
        entry.second /= scale;
    return bound(variableFor(row), scale.sign() < 0 ? mirrored(relation) : relation,
                 -offset / scale);
  }

  Variable variableFor(const Simplex::Row &row) {
    if (row.size() == 1)
      return row[0].first;
    const auto [entry, isNew] = sums_.try_emplace(row);
    if (isNew)
      entry->second = problem_.simplex.addSum(row);
    return entry->second;
  }

  Variable variableFor(const Monomial &monomial) {
    if (monomial.size() == 1 && monomial[0].exponent.isOne())
      return variableFor(monomial[0]);
    problem_.isExact = false;
    std::vector<LinearProblem::Factor> factors;
    for (const AtomPower &power : monomial) {
      const long whole = power.exponent.toLong().value_or(0);
      if (whole > 1 && whole <= maxExponent && power.atom->kind != Atom::Kind::Exp)
        factors.push_back({variableFor(AtomPower{power.atom, 1}), whole});
      else
        factors.push_back({variableFor(power), 1});
    }
    if (factors.size() == 1 && factors[0].exponent == 1)
      return factors[0].base;
    const auto [entry, isNew] = products_.try_emplace(factors);
    if (isNew) {
      entry->second = problem_.simplex.addVariable();
      problem_.products.push_back({entry->second, std::move(factors)});
    }
    return entry->second;
  }

  Variable variableFor(const AtomPower &power) {
    const auto [entry, isNew] = powers_.try_emplace({power.atom->id, power.exponent});
    if (!isNew)
      return entry->second;
    entry->second = problem_.simplex.addVariable();
    if (power.atom->kind != Atom::Kind::Symbol || !power.exponent.isOne())
      describe(Atom(power.atom), power.exponent, entry->second);
    return entry->second;
  }

  void describe(Atom atom, const Rational &exponent, Variable variable) {
    problem_.isExact = false;
    const auto confine = [&](const Bounds &range) {
      facts_.push_back(bound(variable, Relation::GreaterEqual, range.lower));
      facts_.push_back(bound(variable, Relation::LessEqual, range.upper));
    };
    if (atom.isConstant()) {
      failureOf([&] { confine(enclose(Expr(atom, exponent), constantBits)); });
      return;
    }
    switch (atom.kind()) {
    case Atom::Kind::Exp:
      facts_.push_back(bound(variable, Relation::Greater, 0));
      break;
    case Atom::Kind::Sin:
    case Atom::Kind::Cos:
    case Atom::Kind::Sign:
      confine({-1, 1});
      break;
    case Atom::Kind::Base:
      describeRoot(atom.argument(), variable);
      break;
    default:
      break;
    }
  }

  void describeRoot(const Expr &radicand, Variable root) {
    facts_.push_back(bound(root, Relation::GreaterEqual, 0));
    if (radicand.hasDenominator())
      return;
    const auto both = [&](Relation relation) {
      return join(Kind::And, {compare(radicand, relation), bound(root, relation, 0)});
    };
    const size_t vanishTogether =
        join(Kind::Or, {both(Relation::Greater), both(Relation::LessEqual)});
    facts_.push_back(vanishTogether);
  }

  LinearProblem &problem_;
  Parts facts_;
  std::map<Simplex::Row, Variable> sums_;
  std::map<std::vector<LinearProblem::Factor>, Variable> products_;
  std::map<std::pair<uint32_t, Rational>, Variable> powers_;
};

} // namespace

LinearProblem::LinearProblem(const Formula &formula) { Translator(*this).run(formula); }

} // namespace hydlac::algebra
