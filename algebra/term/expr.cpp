// Making expressions and looking inside them.

#include "algebra/budgets.h"
#include "algebra/term/expr_data.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

template <typename Visit> void forEachAtom(const Expr &value, Visit visit) {
  if (value.isZero())
    return;
  for (const Term &term : value.data()->terms)
    for (const AtomPower &power : term.monomial)
      visit(power.atom);
  for (const AtomPower &power : value.data()->denominator)
    visit(power.atom);
}

std::vector<Power> publicPowers(const Monomial &monomial) {
  std::vector<Power> powers;
  powers.reserve(monomial.size());
  for (size_t i = monomial.size(); i-- > 0;)
    powers.push_back({Atom(monomial[i].atom), monomial[i].exponent});
  return powers;
}

uint64_t hashMonomial(uint64_t seed, const Monomial &monomial) {
  for (const AtomPower &power : monomial)
    seed = mixHash(mixHash(seed, power.atom->key), power.exponent.hash());
  return seed;
}

} // namespace

const AtomData *soleSymbol(const ExprData &data) {
  const Term &term = data.terms[0];
  const bool isPlain = data.terms.size() == 1 && data.denominator.empty() &&
                       term.monomial.size() == 1 && term.coefficient.isOne() &&
                       term.monomial[0].exponent.isOne() &&
                       term.monomial[0].atom->kind == Atom::Kind::Symbol;
  return isPlain ? term.monomial[0].atom : nullptr;
}

const Terms &termsOf(const Expr &value) {
  static const Terms none;
  return value.isZero() ? none : value.data()->terms;
}

Expr fromNormalForm(Terms terms, Monomial denominator) {
  if (terms.empty())
    return {};
  if (terms.size() > budgets::maxTerms)
    throw Undecided(Undecided::Cause::TooLarge, "an expression is over the limit of " +
                                                    std::to_string(budgets::maxTerms) + " terms");
  auto *data = new ExprData{{}, std::move(terms), std::move(denominator)};
  data->symbol = soleSymbol(*data);
  Expr result = Expr::adopt(data);
  forEachAtom(result, [&](const AtomData *atom) {
    data->isConstant = data->isConstant && atom->symbols.empty();
  });
  return result;
}

Expr Expr::adopt(ExprData *data) {
  Expr result;
  result.data_ = data;
  return result;
}

void Expr::release() { delete data_; }

Expr::Expr(const Rational &value) {
  if (value.isZero())
    return;
  auto *data = new ExprData;
  data->terms.emplace_back().coefficient = value;
  data_ = data;
}

Expr::Expr(Symbol symbol) : Expr(symbol.data()->self) {}

Expr::Expr(Atom atom, const Rational &exponent) {
  const AtomData *data = atom.data();
  const auto alone = [&](const Rational &power) {
    return power.isZero() ? Expr(1) : fromNormalForm({Term{{AtomPower{data, power}}, 1}});
  };
  if (data->kind == Atom::Kind::Exp) {
    *this = alone(exponent);
  } else if (data->kind == Atom::Kind::Base) {
    const Rational whole = exponent.floor();
    *this = alone(exponent - whole) * pow(data->argument, whole);
  } else {
    *this = exponent.isOne() ? alone(1) : pow(alone(1), exponent);
  }
}

Expr::Expr(const Product &product) : Expr(product.coefficient) {
  for (const Power &power : product.powers)
    *this *= Expr(power.atom, power.exponent);
}

const Rational *Expr::asRational() const {
  static const Rational zero;
  if (data_ == nullptr)
    return &zero;
  const bool plain =
      data_->terms.size() == 1 && data_->terms[0].monomial.empty() && data_->denominator.empty();
  return plain ? &data_->terms[0].coefficient : nullptr;
}

bool Expr::dependsOn(Symbol symbol) const {
  bool found = false;
  if (!isConstant())
    forEachAtom(*this, [&](const AtomData *atom) {
      found = found || atom == symbol.data() || (atom->depth > 0 && Atom(atom).dependsOn(symbol));
    });
  return found;
}

std::vector<Symbol> Expr::symbols() const {
  std::vector<Symbol> found;
  if (isConstant())
    return found;
  found.reserve(data_->terms.size());
  forEachAtom(*this, [&](const AtomData *atom) {
    if (atom->kind == Atom::Kind::Symbol)
      found.emplace_back(atom);
    else
      found.insert(found.end(), atom->symbols.begin(), atom->symbols.end());
  });
  // Repeats go first, since comparing names costs more than comparing addresses.
  if (found.size() > 2)
    std::sort(found.begin(), found.end(), [](Symbol a, Symbol b) { return a.data() < b.data(); });
  found.erase(std::unique(found.begin(), found.end()), found.end());
  if (found.size() > 2)
    std::sort(found.begin(), found.end());
  else if (found.size() == 2 && found[1] < found[0])
    std::swap(found[0], found[1]);
  return found;
}

std::vector<Atom> Expr::atoms() const {
  std::vector<Atom> found;
  forEachAtom(*this, [&](const AtomData *atom) { found.emplace_back(atom); });
  std::sort(found.begin(), found.end(),
            [](Atom a, Atom b) { return a.data()->key < b.data()->key; });
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

std::vector<Product> Expr::terms() const {
  std::vector<Product> products;
  products.reserve(termCount());
  for (const Term &term : termsOf(*this))
    products.push_back({term.coefficient, publicPowers(term.monomial)});
  return products;
}

std::vector<Power> Expr::denominatorFactors() const {
  return data_ == nullptr ? std::vector<Power>() : publicPowers(data_->denominator);
}

bool Expr::hasDenominator() const { return data_ != nullptr && !data_->denominator.empty(); }

Expr Expr::numerator() const { return hasDenominator() ? fromNormalForm(data_->terms) : *this; }

Expr Expr::denominator() const { return Expr(Product{1, denominatorFactors()}); }

size_t Expr::termCount() const { return termsOf(*this).size(); }

Rational Expr::constantTerm() const {
  const Terms &all = termsOf(*this);
  for (size_t i = all.size(); i-- > 0;)
    if (all[i].monomial.empty())
      return all[i].coefficient;
  return 0;
}

Rational Expr::leadingCoefficient() const {
  const Terms &all = termsOf(*this);
  if (all.empty())
    return 0;
  return all[all.size() > 1 && all[0].monomial.empty() ? 1 : 0].coefficient;
}

size_t Expr::size() const {
  size_t words = 0;
  for (const Term &term : termsOf(*this))
    words += 1 + term.monomial.size() + term.coefficient.bits() / 32;
  if (hasDenominator())
    for (const AtomPower &power : data_->denominator)
      words += 1 + power.atom->argument.size();
  return words;
}

size_t Expr::hash() const {
  if (data_ == nullptr)
    return 0;
  uint64_t seed = hashMonomial(1, data_->denominator);
  for (const Term &term : data_->terms)
    seed = hashMonomial(mixHash(seed, term.coefficient.hash()), term.monomial);
  return seed;
}

bool operator==(const Expr &a, const Expr &b) {
  if (a.data_ == b.data_ || a.isZero() || b.isZero())
    return a.data_ == b.data_;
  if (a.data_->symbol != nullptr || b.data_->symbol != nullptr)
    return a.data_->symbol == b.data_->symbol;
  return a.data_->terms == b.data_->terms && a.data_->denominator == b.data_->denominator;
}

std::vector<std::pair<Rational, Expr>> Expr::powersOf(Atom atom) const {
  llvm::SmallVector<std::pair<Rational, Terms>, 3> groups;
  for (const Term &term : termsOf(*this)) {
    Term rest{{}, term.coefficient};
    Rational exponent;
    for (const AtomPower &power : term.monomial) {
      if (power.atom == atom.data())
        exponent = power.exponent;
      else
        rest.monomial.push_back(power);
    }
    auto *group = std::find_if(groups.begin(), groups.end(),
                               [&](const auto &entry) { return entry.first == exponent; });
    if (group == groups.end())
      group = &groups.emplace_back(std::move(exponent), Terms());
    group->second.push_back(std::move(rest));
  }
  std::vector<std::pair<Rational, Expr>> powers;
  powers.reserve(groups.size());
  for (auto &[exponent, group] : groups)
    powers.emplace_back(std::move(exponent),
                        overDenominator(fromNormalForm(std::move(group)), data_->denominator));
  std::sort(powers.begin(), powers.end(),
            [](const auto &a, const auto &b) { return a.first < b.first; });
  return powers;
}

std::optional<std::vector<Expr>> Expr::coefficientsIn(Symbol symbol) const {
  bool hidden = hasDenominator() && !exponentOf(data_->denominator, symbol.data()).isZero();
  forEachAtom(*this, [&](const AtomData *atom) {
    hidden = hidden || (atom->depth > 0 && Atom(atom).dependsOn(symbol));
  });
  if (hidden)
    return std::nullopt;
  std::vector<std::pair<Rational, Expr>> powers = powersOf(Atom(symbol.data()));
  if (powers.empty())
    return std::vector<Expr>();
  if (powers.back().first > static_cast<long>(budgets::maxTerms))
    throw Undecided(Undecided::Cause::TooLarge, "a degree is over the limit");
  std::vector<Expr> coefficients(static_cast<size_t>(*powers.back().first.toLong()) + 1);
  for (auto &[degree, coefficient] : powers)
    coefficients[static_cast<size_t>(*degree.toLong())] = std::move(coefficient);
  return coefficients;
}

const AtomData *topAtom(const Expr &value) {
  const AtomData *top = nullptr;
  for (const Term &term : termsOf(value))
    if (!term.monomial.empty() && (top == nullptr || term.monomial[0].atom->key > top->key))
      top = term.monomial[0].atom;
  return top;
}

bool isAlgebraic(const Expr &value) {
  bool algebraic = true;
  forEachAtom(value, [&](const AtomData *atom) { algebraic = algebraic && atom->isAlgebraic; });
  return algebraic;
}

double treeSize(const Expr &value) {
  auto words = static_cast<double>(value.size());
  forEachAtom(value, [&](const AtomData *atom) { words += atom->treeSize - 1; });
  return words;
}

std::optional<Surd> asSurd(const Expr &value) {
  const AtomData *top = topAtom(value);
  if (top == nullptr || top->kind != Atom::Kind::Base)
    return std::nullopt;
  static const Rational half(1, 2);
  Surd surd{{}, {}, top->argument, Expr(Atom(top), half)};
  for (auto &[exponent, coefficient] : value.powersOf(Atom(top))) {
    if (!exponent.isZero() && exponent != half)
      return std::nullopt;
    (exponent.isZero() ? surd.a : surd.b) = std::move(coefficient);
  }
  return surd;
}

PositivePart splitPositive(const Expr &value) {
  const Terms &terms = termsOf(value);
  Term positive;
  for (const Term &term : terms)
    positive.coefficient = gcd(positive.coefficient, term.coefficient);
  Monomial reciprocal;
  const std::vector<Atom> atoms = value.atoms();
  for (size_t i = atoms.size(); i-- > 0;) {
    const AtomData *atom = atoms[i].data();
    const bool isPositive = atom->kind == Atom::Kind::Exp || atom->kind == Atom::Kind::Pi ||
                            (atom->kind == Atom::Kind::Base && atom->symbols.empty());
    if (!isPositive)
      continue;
    Rational least = exponentOf(terms[0].monomial, atom);
    for (const Term &term : terms)
      least = std::min(least, exponentOf(term.monomial, atom));
    if (least.isZero())
      continue;
    reciprocal.push_back({atom, -least});
    positive.monomial.push_back({atom, least});
  }
  Terms rest;
  for (const Term &term : terms)
    rest.push_back(
        {multiplyMonomials(term.monomial, reciprocal), term.coefficient / positive.coefficient});
  return {positive, fromNormalForm(std::move(rest), value.data()->denominator)};
}

} // namespace hydlac::algebra
