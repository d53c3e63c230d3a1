#pragma once

#include "ir/network/network.h"

#include <llvm/ADT/StringRef.h>
#include <map>
#include <set>

namespace hydlac::backends {

using algebra::Expr;
using algebra::Formula;
using algebra::Symbol;

/// What sets the expressions of one format apart.
struct Dialect {
  std::string_view tool;
  /// Words that cannot be names, with a space between them.
  std::string_view reserved;
  /// Whether a name has the form of those that the tool makes up.
  bool (*isGenerated)(llvm::StringRef name) = [](llvm::StringRef) { return false; };
  std::string_view equals = "=";
  std::string_view logarithm = "log";
  bool hasFractions = true;
  /// The significant digits that the tool reads of a number; 0 for all.
  size_t maxDigits = 0;
  bool takesLeadingUnderscore = false;
  bool takesVariablesOnTheRight = true;
};

/// Writes names, numbers and expressions with nothing but `+ - * /` and the common functions.
class Notation {
public:
  /// `network` is in the convex form. `warnings` outlives this, and gets one if a number is
  /// rounded.
  Notation(const Dialect &dialect, const ir::Network &network, std::vector<std::string> &warnings);

  [[nodiscard]] const std::string &name(Symbol variable) const { return names_.at(variable); }
  /// From now on, `variable` is written as `text`.
  void spell(Symbol variable, std::string text) { names_[variable] = std::move(text); }
  /// A name for something else, like `wanted`, that no variable has.
  std::string freshName(std::string_view wanted);

  /// These throw `ir::ExportRefused` for a function that no format has.
  std::string expression(const Expr &value);
  /// With the coefficients that the program has, and with its sides if the dialect allows. Other
  /// comparisons have their variables on the left, and a number on the right.
  std::string comparison(const Formula &comparison);
  std::vector<std::string> comparisons(const Formula &conjunction);

  /// One line for a comment: what the transition stands for, and why `guard`, which is its guard as
  /// the file has it, tests a direction.
  std::string note(const ir::Transition &transition, const Formula &guard);

private:
  struct PrintedTerm {
    Expr coefficient;
    /// Empty for the constant term.
    std::string factors;
  };

  std::vector<PrintedTerm> termsOf(const Expr &value);
  static Expr plainestScale(const std::vector<PrintedTerm> &terms);
  std::string sum(const std::vector<PrintedTerm> &terms);
  std::string factors(const std::vector<algebra::Power> &powers);
  std::string factor(algebra::Atom atom, const algebra::Rational &exponent);
  std::string magnitude(const Expr &constant);
  [[nodiscard]] std::string integer(const std::string &digits) const;

  Dialect dialect_;
  const ir::WrittenForms &writtenForms_;
  std::vector<std::string> &warnings_;
  std::map<Symbol, std::string> names_;
  std::set<std::string> taken_;
  bool hasRounded_ = false;
};

/// Formats that number locations count from 1.
inline std::string numberOf(ir::LocationId location) {
  return std::to_string(indexOf(location) + 1);
}
const ir::ToolSettings &settingsOf(const ir::Network &network);
/// A number of the settings, as a decimal.
std::string settingText(const algebra::Rational &value);

/// One line for a comment: the values of the variables that the file does without. Empty if none.
std::string noteOn(const ir::Location &location);

/// `text` as one line that is safe in a comment of any format.
std::string commentText(std::string_view text);
/// `warnings` in their order, each once.
std::vector<std::string> distinct(std::vector<std::string> warnings);
/// The lines that open every exported file: what it is, then the warnings.
std::vector<std::string> preamble(const ir::Network &network,
                                  const std::vector<std::string> &warnings);

} // namespace hydlac::backends
