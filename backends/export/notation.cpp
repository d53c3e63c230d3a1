#include "backends/export/notation.h"

#include "algebra/number/numeric.h"
#include "algebra/term/print.h"
#include "ir/network/refusal.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

using algebra::Atom;
using algebra::Power;
using algebra::Rational;
using algebra::Relation;

constexpr int roundedDigits = 17;
/// A comparison that the program does not have gets whole coefficients if none passes this.
constexpr long maxWholeCoefficient = 100;
constexpr std::string_view timeName = "clock_t";

std::string identifier(std::string_view text, bool takesLeadingUnderscore = false) {
  const bool startsWell = !text.empty() && (llvm::isAlpha(text.front()) ||
                                            (takesLeadingUnderscore && text.front() == '_'));
  std::string name = startsWell ? "" : "v";
  for (const char c : text)
    name += llvm::isAlnum(c) ? c : '_';
  return name;
}

std::string wantedName(Symbol symbol) {
  std::string name = symbol.name();
  if (symbol.order() > 0)
    name += "_d" + std::to_string(symbol.order());
  return symbol.kind() == Symbol::Kind::Parameter ? "choice_" + name : name;
}

/// Nothing if the decimal is endless, or needs more than `digits` significant digits.
std::optional<std::string> exactDecimal(const Rational &value, int digits) {
  std::string text = algebra::toDecimal(value, digits);
  return Rational::parse(text) == value ? std::optional(text) : std::nullopt;
}

std::string repeated(const std::string &factor, long count) {
  return llvm::join(std::vector(static_cast<size_t>(count), factor), " * ");
}

/// Splits off the powers of constant atoms, multiplied out.
Expr takeConstants(std::vector<Power> &powers) {
  Expr product = 1;
  llvm::erase_if(powers, [&](const Power &power) {
    if (power.atom.isConstant())
      product *= Expr(power.atom, power.exponent);
    return power.atom.isConstant();
  });
  return product;
}

/// The sign of a numeral, which is part of its spelling.
bool isNegative(const Expr &constant) { return algebra::trySign(constant) == -1; }

bool explains(const ir::DirectionTest &test, const Formula &conjunct,
              const std::vector<Formula> &guard) {
  if (test.difference != conjunct.difference())
    return false;
  const Formula onSurface = Formula::compare(test.surface, Relation::Equal);
  return test.kind == ir::DirectionTest::Kind::Arrival ? llvm::is_contained(guard, onSurface)
                                                       : conjunct != onSurface;
}

/// Reads on with the surface.
std::string purposeOf(ir::DirectionTest::Kind kind) {
  switch (kind) {
  case ir::DirectionTest::Kind::Arrival:
    return "tells whether the flow is arriving at or leaving";
  case ir::DirectionTest::Kind::Departure:
    return "picks the side on which the run goes on from";
  case ir::DirectionTest::Kind::Touch:
    break;
  }
  return "marks a border that forces the jump where the flow only touches";
}

} // namespace

Notation::Notation(const Dialect &dialect, const ir::Network &network,
                   std::vector<std::string> &warnings)
    : dialect_(dialect), writtenForms_(network.writtenForms), warnings_(warnings) {
  HYDLAC_ASSERT(network.form == ir::Network::Form::Convex, "only a convex network is written");
  llvm::SmallVector<llvm::StringRef> reserved;
  llvm::SplitString(dialect.reserved, reserved);
  for (const llvm::StringRef word : reserved)
    taken_.insert(word.str());
  taken_.emplace(timeName);
  names_.emplace(Symbol::time(), timeName);
  // Derivatives come first: the program's own name gives way where two clash.
  std::vector<Symbol> variables = ir::variablesOf(network);
  std::stable_partition(variables.begin(), variables.end(),
                        [](Symbol symbol) { return symbol.order() > 0; });
  for (const Symbol variable : variables) {
    if (variable.kind() != Symbol::Kind::Variable)
      continue;
    std::string name = identifier(wantedName(variable), dialect.takesLeadingUnderscore);
    while (dialect.isGenerated(name) || !taken_.insert(name).second)
      name += '_';
    names_.emplace(variable, name);
  }
  taken_.insert(network.reservedNames.begin(), network.reservedNames.end());
  for (const Symbol variable : variables)
    if (names_.count(variable) == 0)
      names_.emplace(variable, freshName(wantedName(variable)));
}

std::string Notation::freshName(std::string_view wanted) {
  const std::string stem = identifier(wanted);
  std::string name = stem;
  for (size_t copy = 1; dialect_.isGenerated(name) || !taken_.insert(name).second; ++copy)
    name = stem + "_" + std::to_string(copy);
  return name;
}

std::string Notation::integer(const std::string &digits) const {
  const size_t limit = dialect_.maxDigits;
  if (limit == 0 || digits.size() <= limit)
    return digits;
  const size_t head = digits.size() - (limit - 1);
  const std::string low = std::to_string(std::stol(digits.substr(head)));
  return "(" + integer(digits.substr(0, head)) + " * 1" + std::string(limit - 1, '0') +
         (low == "0" ? "" : " + " + low) + ")";
}

std::string Notation::magnitude(const Expr &constant) {
  const Expr size = isNegative(constant) ? -constant : constant;
  if (const Rational *value = size.asRational()) {
    if (value->isInteger())
      return integer(value->toString());
    const int digits = dialect_.maxDigits > 0 ? static_cast<int>(dialect_.maxDigits) : 40;
    const std::optional<std::string> decimal = exactDecimal(*value, digits);
    if (decimal && (dialect_.maxDigits == 0 || decimal->size() <= dialect_.maxDigits + 2))
      return *decimal;
    if (dialect_.hasFractions)
      return integer(value->numerator().toString()) + " / " +
             integer(value->denominator().toString());
  }
  if (!std::exchange(hasRounded_, true))
    warnings_.push_back("constants such as " + toString(size) + " are rounded to " +
                        std::to_string(roundedDigits) + " digits");
  const std::string decimal = algebra::toDecimal(size, roundedDigits);
  return dialect_.maxDigits == 0 ? decimal : magnitude(*Rational::parse(decimal));
}

std::string Notation::factor(Atom atom, const Rational &exponent) {
  const long count = exponent.toLong().value_or(1);
  const auto call = [&](std::string_view function) {
    return repeated(std::string(function) + "(" + expression(atom.argument()) + ")", count);
  };
  const auto byLogarithm = [&](const std::string &power) {
    warnings_.push_back(
        "a power of " + toString(atom.argument()) +
        " is written with a logarithm, so it has a value only where that is positive");
    return "exp(" + power + " * " + std::string(dialect_.logarithm) + "(" +
           expression(atom.argument()) + "))";
  };
  switch (atom.kind()) {
  case Atom::Kind::Symbol:
    return repeated(name(atom.symbol()), count);
  case Atom::Kind::Base:
    if (exponent.isInteger())
      return call("");
    if (exponent == Rational(1, 2))
      return call("sqrt");
    return byLogarithm(expression(exponent));
  case Atom::Kind::Power:
    if (atom.argument().isConstant())
      break;
    return repeated(byLogarithm("(" + expression(atom.exponent()) + ")"), count);
  case Atom::Kind::Exp:
    return "exp(" + expression(atom.argument() * exponent) + ")";
  case Atom::Kind::Log:
    return call(dialect_.logarithm);
  case Atom::Kind::Sin:
    return call("sin");
  case Atom::Kind::Cos:
    return call("cos");
  case Atom::Kind::ArcTan:
    return call("atan");
  case Atom::Kind::ArcSin:
    return call("asin");
  default:
    break;
  }
  throw ir::ExportRefused(std::string(dialect_.tool) + " cannot express " + toString(Expr(atom)) +
                          "; --emit=automaton can");
}

std::string Notation::factors(const std::vector<Power> &powers) {
  std::vector<std::string> texts;
  texts.reserve(powers.size());
  for (const Power &power : powers)
    texts.push_back(factor(power.atom, power.exponent));
  llvm::sort(texts);
  return llvm::join(texts, " * ");
}

/// The terms of `value` without the variable factors of its denominator, the constant one last.
std::vector<Notation::PrintedTerm> Notation::termsOf(const Expr &value) {
  std::vector<Power> denominator = value.denominatorFactors();
  const Expr divisor = takeConstants(denominator);
  std::map<std::string, Expr> coefficients;
  for (algebra::Product &product : value.terms()) {
    const Expr coefficient = takeConstants(product.powers) * product.coefficient;
    coefficients[factors(product.powers)] += coefficient;
  }
  std::vector<PrintedTerm> terms;
  terms.reserve(coefficients.size());
  for (const auto &[text, coefficient] : coefficients)
    terms.push_back({coefficient / divisor, text});
  std::stable_partition(terms.begin(), terms.end(),
                        [](const PrintedTerm &term) { return !term.factors.empty(); });
  return terms;
}

std::string Notation::sum(const std::vector<PrintedTerm> &terms) {
  std::string text;
  for (const PrintedTerm &term : terms) {
    if (isNegative(term.coefficient))
      text += text.empty() ? "-" : " - ";
    else if (!text.empty())
      text += " + ";
    const std::string size = magnitude(term.coefficient);
    text += term.factors.empty() ? size : size == "1" ? term.factors : size + " * " + term.factors;
  }
  return text.empty() ? "0" : text;
}

std::string Notation::expression(const Expr &value) {
  std::vector<Power> denominator = value.denominatorFactors();
  takeConstants(denominator);
  const std::string numerator = sum(termsOf(value));
  return denominator.empty() ? numerator : "(" + numerator + ") / (" + factors(denominator) + ")";
}

/// Gives the first term a positive coefficient: 1, unless small whole ones suit all.
Expr Notation::plainestScale(const std::vector<PrintedTerm> &terms) {
  Expr toOne = 1 / terms.front().coefficient;
  std::vector<Rational> ratios;
  for (const PrintedTerm &term : terms) {
    const Expr ratio = term.coefficient * toOne;
    if (ratio.asRational() == nullptr)
      return toOne;
    if (!term.factors.empty())
      ratios.push_back(ratio.asRational()->abs());
  }
  Rational unit = 1;
  for (const Rational &ratio : ratios)
    unit = gcd(unit, ratio);
  const auto isSmall = [&](const Rational &ratio) { return ratio / unit <= maxWholeCoefficient; };
  return llvm::all_of(ratios, isSmall) ? toOne / unit : toOne;
}

std::string Notation::comparison(const Formula &comparison) {
  const Expr &difference = comparison.difference();
  Relation relation = comparison.relation();
  const auto sign = [&] {
    return " " + std::string(relation == Relation::Equal ? dialect_.equals : spelling(relation)) +
           " ";
  };
  if (!difference.denominator().isConstant() || difference.isConstant())
    return expression(difference) + sign() + "0";

  const std::optional<ir::WrittenSides> written = writtenForms_.sidesOf(difference);
  const Expr whole = written ? written->left - written->right : difference;
  if (whole.leadingCoefficient().sign() < 0)
    relation = mirrored(relation);
  if (written && dialect_.takesVariablesOnTheRight) {
    const std::string left = expression(written->left);
    return left + sign() + expression(written->right);
  }
  std::vector<PrintedTerm> terms = termsOf(whole);
  Expr scale = written ? 1 : plainestScale(terms);
  if (!dialect_.hasFractions)
    for (const PrintedTerm &term : terms)
      if (const Expr scaled = term.coefficient * scale; scaled.asRational() != nullptr)
        if (!exactDecimal(*scaled.asRational(), roundedDigits))
          scale *= scaled.asRational()->denominator();
  if (algebra::sign(scale) < 0)
    relation = mirrored(relation);
  for (PrintedTerm &term : terms)
    term.coefficient *= scale;
  Expr bound;
  if (terms.back().factors.empty()) {
    bound = -terms.back().coefficient;
    terms.pop_back();
  }
  const std::string left = sum(terms);
  return left + sign() + expression(bound);
}

std::vector<std::string> Notation::comparisons(const Formula &conjunction) {
  std::vector<std::string> texts;
  conjunction.forEachComparison([&](const Formula &each) { texts.push_back(comparison(each)); });
  return texts;
}

std::string Notation::note(const ir::Transition &transition, const Formula &guard) {
  std::string text = transition.origin + ".";
  text.front() = llvm::toUpper(text.front());
  const std::vector<Formula> conjuncts = guard.conjuncts();
  for (const Formula &conjunct : conjuncts) {
    const auto test = llvm::find_if(transition.directionTests, [&](const ir::DirectionTest &each) {
      return explains(each, conjunct, conjuncts);
    });
    if (test == transition.directionTests.end())
      continue;
    text += " The test " + comparison(conjunct) + " " + purposeOf(test->kind) + " ";
    text += comparison(Formula::compare(test->surface, Relation::Equal)) + ".";
  }
  return commentText(text);
}

std::string noteOn(const ir::Location &location) {
  std::string text;
  for (const auto &[variable, value] : location.definitions)
    text += (text.empty() ? "Replaced by their values here: " : ", ") + variable.toString() +
            " = " + toString(value);
  return text.empty() ? text : commentText(text + ".");
}

const ir::ToolSettings &settingsOf(const ir::Network &network) {
  HYDLAC_ASSERT(network.settings.has_value(), "the settings have been chosen");
  return *network.settings;
}

std::string settingText(const Rational &value) { return algebra::toDecimal(value, roundedDigits); }

std::string commentText(std::string_view text) {
  std::string result;
  // A backslash at the end of a line would join the next one to a C comment.
  for (const char c : text)
    result += c == '\\' ? '/' : llvm::isPrint(c) ? c : '?';
  return result;
}

std::vector<std::string> distinct(std::vector<std::string> warnings) {
  std::set<std::string> seen;
  llvm::erase_if(warnings, [&](const std::string &each) { return !seen.insert(each).second; });
  return warnings;
}

std::vector<std::string> preamble(const ir::Network &network,
                                  const std::vector<std::string> &warnings) {
  std::vector<std::string> lines{"Written by hydlac from the HydLa program " +
                                 commentText(network.name) + "."};
  for (const std::string &warning : distinct(warnings))
    lines.push_back("Warning: " + commentText(warning) + ".");
  return lines;
}

} // namespace hydlac::backends
