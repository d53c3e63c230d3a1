#include "algebra/series/expansion.h"

#include <algorithm>
#include <map>

namespace hydlac::algebra::series {
namespace {

class Expansion {
public:
  Expansion(const Expr &value, SeriesOf seriesOf, Calculator &calculator)
      : seriesOf_(seriesOf), calculator_(calculator), varying_(value.symbols()) {
    std::erase_if(varying_, [&](Symbol symbol) { return seriesOf(symbol) == nullptr; });
  }

  Series of(const Expr &value) {
    std::vector<Series> parts;
    for (const Product &term : value.terms())
      parts.push_back(ofProduct(term));
    Series numerator = calculator_.sum(parts);
    if (!value.hasDenominator())
      return numerator;
    Product reciprocal{1, value.denominatorFactors()};
    for (Power &power : reciprocal.powers)
      power.exponent = -power.exponent;
    return calculator_.product(numerator, ofProduct(reciprocal));
  }

private:
  Series ofProduct(const Product &product) {
    Expr fixed = product.coefficient;
    std::optional<Series> result;
    for (const Power &power : product.powers) {
      const auto occurs = [&](Symbol symbol) { return power.atom.dependsOn(symbol); };
      if (std::none_of(varying_.begin(), varying_.end(), occurs))
        fixed *= Expr(power.atom, power.exponent);
      else
        result = result ? calculator_.product(*result, ofPower(power)) : ofPower(power);
    }
    return result ? calculator_.product(Series(fixed), *result) : Series(fixed);
  }

  const Series &ofPower(const Power &power) {
    const std::pair key{power.atom.id(), power.exponent};
    if (const auto known = powers_.find(key); known != powers_.end())
      return known->second;
    Series result;
    if (power.atom.kind() == Atom::Kind::Exp)
      result = calculator_.apply(Atom::Kind::Exp, of(power.atom.argument() * power.exponent));
    else if (power.exponent.isOne())
      result = ofAtom(power.atom);
    else
      result = calculator_.power(ofPower({power.atom, 1}), power.exponent);
    return powers_.emplace(key, std::move(result)).first->second;
  }

  Series ofAtom(Atom atom) {
    if (atom.kind() == Atom::Kind::Symbol)
      return *seriesOf_(atom.symbol());
    if (atom.kind() == Atom::Kind::Base)
      return of(atom.argument());
    if (atom.kind() == Atom::Kind::Power)
      return calculator_.realPower(of(atom.argument()), of(atom.exponent()));
    if (atom.kind() != Atom::Kind::Root)
      return calculator_.apply(atom.kind(), of(atom.argument()));
    std::vector<Series> coefficients;
    for (const Expr &coefficient : atom.coefficients())
      coefficients.push_back(of(coefficient));
    return calculator_.root(coefficients, atom.rootIndex());
  }

  SeriesOf seriesOf_;
  Calculator &calculator_;
  std::vector<Symbol> varying_;
  std::map<std::pair<uint32_t, Rational>, Series> powers_;
};

} // namespace

Series expand(const Expr &value, SeriesOf seriesOf, Calculator &calculator) {
  return Expansion(value, seriesOf, calculator).of(value);
}

} // namespace hydlac::algebra::series
