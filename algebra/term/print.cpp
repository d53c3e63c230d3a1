#include "algebra/term/print.h"

#include "algebra/budgets.h"
#include "algebra/term/expr_data.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace hydlac::algebra {
namespace {

std::string joined(const std::vector<std::string> &parts, std::string_view separator) {
  std::string text;
  for (const std::string &part : parts)
    text.append(text.empty() ? "" : separator).append(part);
  return text;
}

/// One term as text, with what it is sorted by.
struct PrintedTerm {
  bool isConstant = true;
  double degree = 0;
  /// Its symbols alone, so that like terms stand together.
  std::string symbols;
  std::string factors;
  Rational coefficient;
};

class Printer {
public:
  explicit Printer(Syntax syntax) : forPeople_(syntax == Syntax::HydLa) {}

  std::string print(const Expr &value) const {
    if (!value.hasDenominator())
      return polynomial(value);
    // Each factor gets integer coefficients, and the numerator makes up for it.
    Expr numerator = value.numerator();
    std::vector<std::string> below;
    for (const AtomPower &power : value.data()->denominator) {
      if (power.atom->kind != Atom::Kind::Base) {
        below.push_back(factorOf(power));
        continue;
      }
      Rational scale = 1 / content(power.atom->argument);
      if (sortedTerms(power.atom->argument).front().coefficient.sign() < 0)
        scale = -scale;
      below.push_back(raised("(" + print(power.atom->argument * scale) + ")", power.exponent));
      numerator *= scale.pow(*power.exponent.toLong());
    }
    std::sort(below.begin(), below.end());
    if (const Rational whole = content(numerator).denominator(); !whole.isOne()) {
      below.insert(below.begin(), whole.toString());
      numerator *= whole;
    }
    const std::string above = polynomial(numerator);
    const std::string product = joined(below, "*");
    return (numerator.termCount() > 1 ? "(" + above + ")" : above) + "/" +
           (below.size() > 1 ? "(" + product + ")" : product);
  }

  std::string print(const Formula &formula, bool isNested = false) const {
    if (formula.isTrue() || formula.isFalse())
      return formula.isTrue() ? "true" : "false";
    if (formula.kind() == Formula::Kind::Compare) {
      const Sides sides = arrange(formula);
      return print(sides.left) + " " + std::string(spelling(sides.relation)) + " " +
             print(sides.right);
    }
    std::vector<std::string> parts;
    for (const Formula &part : formula.parts())
      parts.push_back(print(part, true));
    const std::string text = joined(parts, formula.kind() == Formula::Kind::And ? " & " : " | ");
    return isNested ? "(" + text + ")" : text;
  }

  std::vector<PrintedTerm> sortedTerms(const Expr &value) const {
    std::vector<PrintedTerm> terms;
    for (const Term &term : termsOf(value))
      terms.push_back(printTerm(term));
    std::sort(terms.begin(), terms.end(), [](const PrintedTerm &a, const PrintedTerm &b) {
      return std::tie(a.isConstant, b.degree, a.symbols, a.factors) <
             std::tie(b.isConstant, a.degree, b.symbols, b.factors);
    });
    return terms;
  }

private:
  static Rational content(const Expr &value) {
    Rational common;
    for (const Term &term : termsOf(value))
      common = gcd(common, term.coefficient);
    return common;
  }

  static std::string raised(const std::string &base, const Rational &exponent) {
    if (exponent.isOne())
      return base;
    return base +
           (exponent.isInteger() ? "^" + exponent.toString() : "^(" + exponent.toString() + ")");
  }

  std::string polynomial(const Expr &value) const {
    std::vector<PrintedTerm> terms = sortedTerms(value);
    if (terms.size() == 2 && terms[0].coefficient.sign() < 0 && terms[1].coefficient.sign() > 0)
      std::swap(terms[0], terms[1]);
    std::string text;
    for (const PrintedTerm &term : terms) {
      const bool negative = term.coefficient.sign() < 0;
      const Rational size = term.coefficient.abs();
      const bool startsWithNumber = term.factors.empty() || !size.numerator().isOne();
      if (!text.empty())
        text += forPeople_ ? (negative ? " - " : " + ") : (negative ? "-" : "+");
      else if (negative) // webHydLa reads -t^2 as (-t)^2.
        text = forPeople_ || startsWithNumber ? "-" : "(-1)*";
      if (term.factors.empty())
        text += size.toString();
      else if (startsWithNumber)
        text += size.toString() + "*" + term.factors;
      else
        text += term.factors + (size.isOne() ? "" : "/" + size.denominator().toString());
    }
    return text.empty() ? "0" : text;
  }

  PrintedTerm printTerm(const Term &term) const {
    PrintedTerm printed;
    printed.coefficient = term.coefficient;
    std::map<Rational, Rational> radicands;
    Expr exponent;
    std::vector<std::string> constants;
    std::vector<std::string> symbols;
    for (const AtomPower &power : term.monomial) {
      const AtomData &atom = *power.atom;
      printed.isConstant = printed.isConstant && atom.symbols.empty();
      if (atom.kind == Atom::Kind::Symbol)
        printed.degree += power.exponent.toDouble();
      if (atom.kind == Atom::Kind::Exp)
        exponent += atom.argument * power.exponent;
      else if (atom.kind == Atom::Kind::Base && atom.argument.asRational() != nullptr)
        radicands.try_emplace(power.exponent, 1).first->second *= *atom.argument.asRational();
      else
        (atom.symbols.empty() ? constants : symbols).push_back(factorOf(power));
    }
    std::vector<std::string> factors;
    factors.reserve(term.monomial.size());
    for (const auto &[power, radicand] : radicands)
      factors.push_back(raised(radicand.toString(), power));
    for (std::vector<std::string> *group : {&constants, &symbols}) {
      std::sort(group->begin(), group->end());
      factors.insert(factors.end(), group->begin(), group->end());
    }
    if (exponent == 1)
      factors.emplace_back("E");
    else if (!exponent.isZero())
      factors.push_back((forPeople_ ? "exp(" : "E^(") + print(exponent) + ")");
    printed.symbols = joined(symbols, "*");
    printed.factors = joined(factors, "*");
    return printed;
  }

  std::string call(std::string_view plain, std::string_view capital, const Expr &argument) const {
    return forPeople_ ? std::string(plain) + "(" + print(argument) + ")"
                      : std::string(capital) + "[" + print(argument) + "]";
  }

  std::string factorOf(const AtomPower &power) const {
    const Atom atom(power.atom);
    if (atom.kind() != Atom::Kind::Power)
      return raised(plainAtom(*power.atom), power.exponent);
    const std::string text = operand(atom.argument()) + "^" + operand(atom.exponent());
    return power.exponent.isOne() ? text : raised("(" + text + ")", power.exponent);
  }

  /// A side of `^`.
  std::string operand(const Expr &value) const {
    return value.asSymbol() ? print(value) : "(" + print(value) + ")";
  }

  /// An atom as the base of a power.
  std::string plainAtom(const AtomData &atom) const {
    switch (atom.kind) {
    case Atom::Kind::Symbol:
      return Symbol(&atom).toString();
    case Atom::Kind::Pi:
      return "Pi";
    case Atom::Kind::Log:
      return call("log", "Log", atom.argument);
    case Atom::Kind::Sin:
      return call("sin", "Sin", atom.argument);
    case Atom::Kind::Cos:
      return call("cos", "Cos", atom.argument);
    case Atom::Kind::ArcTan:
      return call("atan", "ArcTan", atom.argument);
    case Atom::Kind::ArcSin:
      return call("asin", "ArcSin", atom.argument);
    case Atom::Kind::Floor:
      return call("floor", "Floor", atom.argument);
    case Atom::Kind::Sign:
      return call("sign", "Sign", atom.argument);
    case Atom::Kind::Root:
      return rootAtom(atom);
    default:
      return operand(atom.argument);
    }
  }

  std::string rootAtom(const AtomData &atom) const {
    const Expr unknown = Symbol::auxiliary("#");
    Expr whole;
    for (size_t degree = atom.coefficients.size(); degree-- > 0;)
      whole = whole * unknown + atom.coefficients[degree];
    return "Root[" + polynomial(whole.numerator() / content(whole)) + "&, " +
           std::to_string(atom.rootIndex) + "]";
  }

  bool forPeople_;
};

void requirePrintable(const Expr &value) {
  if (treeSize(value) > budgets::maxPrintedSize)
    throw Undecided(Undecided::Cause::TooLarge, "an exact value is too long to print");
}

} // namespace

std::string toString(const Expr &value, Syntax syntax) {
  requirePrintable(value);
  return Printer(syntax).print(value);
}

std::string toString(const Formula &formula, Syntax syntax) {
  formula.forEachComparison([](const Formula &part) { requirePrintable(part.difference()); });
  return Printer(syntax).print(formula);
}

Sides arrange(const Formula &comparison) {
  const Expr &difference = comparison.difference();
  const Relation relation = comparison.relation();
  if (difference.hasDenominator())
    return {difference, relation, 0};
  // The first term as printed stands on the left with coefficient 1.
  const Rational first = Printer(Syntax::HydLa).sortedTerms(difference).front().coefficient;
  const Expr whole = difference / first;
  Terms left;
  Terms right;
  for (const Term &term : termsOf(whole)) {
    const bool constant = fromNormalForm({term}).isConstant() && !whole.isConstant();
    if (constant || term.coefficient.sign() < 0)
      right.push_back({term.monomial, -term.coefficient});
    else
      left.push_back(term);
  }
  return {fromNormalForm(std::move(left)), first.sign() < 0 ? mirrored(relation) : relation,
          fromNormalForm(std::move(right))};
}

std::string_view spelling(Relation relation) {
  constexpr std::string_view signs[] = {"", "<", "=", "<=", ">", "!=", ">="};
  return signs[static_cast<size_t>(relation)];
}

} // namespace hydlac::algebra
