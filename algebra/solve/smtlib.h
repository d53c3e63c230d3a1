#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::algebra {

/// Whether the logic QF_NRA can say just this: it has no function but radicals.
bool isExactInSmtLib(const Formula &formula);

struct SmtTerms {
  /// The real constants that the terms use, quoted where they need it.
  std::vector<std::string> variables;
  std::vector<std::string> terms;
};
/// One Boolean term for each formula. A term that cannot be exact is implied by its formula.
SmtTerms toSmtLib(const std::vector<Formula> &formulas);

} // namespace hydlac::algebra
