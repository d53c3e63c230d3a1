#pragma once

#include "algebra/logic/region.h"

#include <z3++.h>

#include <map>

namespace hydlac::algebra {

/// Translates formulas. Each atom becomes a variable, and what is known of it is joined to every
/// comparison that uses it, so that a comparison is false where it has no value.
class Z3Encoder {
public:
  /// Constants other than radicals up to `exactDepth` enter by bounds of `bits` bits.
  Z3Encoder(z3::context &context, long bits, unsigned exactDepth)
      : context_(context), bits_(bits), exactDepth_(exactDepth) {}

  z3::expr encode(const Formula &formula);
  /// The model, with irrational values rounded.
  [[nodiscard]] Point pointOf(const z3::model &model) const;

  std::vector<z3::expr> declared;
  bool roundsConstants = false;
  bool relaxesFunctions = false;

private:
  struct Variable {
    z3::expr value;
    std::vector<z3::expr> facts;
  };
  using Facts = std::vector<z3::expr>;

  z3::expr number(const Rational &value);
  z3::expr declare(const std::string &name);
  z3::expr fresh();
  z3::expr compare(const Expr &value, Relation relation, Facts &facts);
  z3::expr numerator(const Expr &value, Facts &facts);
  /// A term that equals `value`.
  z3::expr named(const Expr &value, Facts &facts);
  const Variable &variableFor(Atom atom, const Rational &exponent);
  void describeConstant(Atom atom, const Rational &exponent, const z3::expr &value, Facts &facts);
  void describe(Atom atom, const Rational &exponent, const z3::expr &value, Facts &facts);
  /// Polynomial facts about `value`, which is a function of `argument`.
  z3::expr functionFacts(Atom atom, const Rational &exponent, const z3::expr &value,
                         const z3::expr &argument);
  z3::expr waveFacts(Atom atom, const z3::expr &value);

  z3::context &context_;
  long bits_;
  unsigned exactDepth_;
  std::map<std::pair<uint32_t, Rational>, Variable> variables_;
  std::vector<std::pair<Symbol, z3::expr>> symbols_;
  std::vector<std::pair<Expr, z3::expr>> waves_;
};

} // namespace hydlac::algebra
