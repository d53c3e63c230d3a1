#include "backends/export/smt2.h"

#include "algebra/solve/smtlib.h"
#include "algebra/term/print.h"

#include <fmt/core.h>

#include <algorithm>

namespace hydlac::backends {
namespace {

/// A line end in the user's text would end the comment.
std::string comment(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  return "; " + text + "\n";
}

std::string indented(const std::string &term) {
  std::string text = "  ";
  for (const char letter : term)
    text += letter == '\n' ? "\n  " : std::string(1, letter);
  return text;
}

std::string preamble(const ir::Unrolling &unrolling) {
  const ir::RunBound &bound = unrolling.bound;
  std::string text = comment("Model:    " + unrolling.program->name);
  text += comment("Property: " + unrolling.question);
  if (bound.phases)
    text += comment(fmt::format("Bound:    the first {} phases", *bound.phases));
  if (bound.time)
    text += comment("Bound:    up to t = " + algebra::toString(*bound.time));
  if (unrolling.gaps.empty())
    text += comment("Satisfiable exactly when the property can fail within the bound.");
  for (const std::string &gap : unrolling.gaps)
    text += comment("NOT EXACT: " + gap);
  return text + comment("`elapsed` is the time since a phase began; r0, r1, ... are radicals and "
                        "other irrational values.");
}

} // namespace

std::string toSmt2(const ir::Unrolling &unrolling) {
  std::vector<ir::Formula> failures;
  failures.reserve(unrolling.cases.size());
  for (const ir::Unrolling::Case &entry : unrolling.cases)
    failures.push_back(entry.failure);
  const algebra::SmtTerms encoded = algebra::toSmtLib(failures);

  std::string text = preamble(unrolling) + "(set-info :smt-lib-version 2.6)\n(set-logic QF_NRA)\n";
  for (const std::string &variable : encoded.variables)
    text += fmt::format("(declare-const {} Real)\n", variable);
  std::string names;
  for (size_t index = 0; index < failures.size(); ++index) {
    const ir::Unrolling::Case &entry = unrolling.cases[index];
    text += comment(fmt::format("Phase {}, {}{}", entry.phase,
                                entry.isInstant ? "an instant" : "an interval",
                                entry.isSolved ? "; not algebraic, so solved by hydlac" : ""));
    text += fmt::format("(define-fun fails_{} () Bool\n{})\n", index + 1,
                        indented(encoded.terms[index]));
    names += fmt::format("{}fails_{}", index % 8 == 0 ? "\n  " : " ", index + 1);
  }
  // `or` takes two arguments at least.
  if (failures.size() < 2)
    return text + fmt::format("(assert {})\n(check-sat)\n", names.empty() ? "false" : "fails_1");
  return text + fmt::format("(assert (or{}))\n(check-sat)\n", names);
}

} // namespace hydlac::backends
