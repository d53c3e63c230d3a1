#pragma once

#include "semantics/property.h"
#include "verify/query/query.h"

namespace hydlac::verify {

/// A search that gives this warning has not followed every run, so its behaviours are incomplete.
inline constexpr const char *tooManyRunsWarning =
    "the runs make too many choices of modules for a table of behaviours";

/// In all rows together. Where each row has one jump more than the last, a table grows with the
/// square of the search, and would take far longer to write than to find.
inline constexpr size_t mostJumpsInATable = 50'000;
inline constexpr const char *tooLongATableWarning =
    "the runs make too many jumps for a table of behaviours";

/// The findings of a search that has not begun.
ir::Findings blankFindings(const ir::Program &program, const Query &query);

RunOptions runOptionsOf(const Query &query);
/// The property whose failure `query` looks for: its own, or the negation of its goal.
semantics::Property propertyOf(const Query &query);

void addParameters(ir::Findings &findings, const std::vector<ir::Symbol> &parameters);

/// Notes that `region` is undecided past `checked`. The reason that is kept is that of the earliest
/// such place, so the order of the calls does not matter.
void leaveUndecided(ir::Findings &findings, const algebra::Region &region,
                    const std::string &reason, const ir::RunBound &checked);

void addWarning(ir::Findings &findings, const std::string &warning);

/// `in phase 3, at t = 1.5`.
std::string placeOf(const ExactPhase &phase);
/// Why a path ends at `phase`, short of the bound.
std::string reasonOfEnding(const ir::Program &program, const ExactPhase &phase);

} // namespace hydlac::verify
