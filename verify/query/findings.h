#pragma once

#include "verify/query/query.h"

namespace hydlac::verify {

/// A search that gives this warning has not followed every run, so its behaviours are incomplete.
inline constexpr const char *tooManyRunsWarning =
    "the runs make too many choices of modules for a table of behaviours";

/// The findings of a search that has not begun.
ir::Findings blankFindings(const ir::Program &program, const Query &query);

RunOptions runOptionsOf(const Query &query);

void addParameters(ir::Findings &findings, const std::vector<ir::Symbol> &parameters);

/// Notes that `region` is undecided past `checked`. The reason that is kept is that of the earliest
/// such place, so the order of the calls does not matter.
void leaveUndecided(ir::Findings &findings, const algebra::Region &region,
                    const std::string &reason, const ir::RunBound &checked);

void addWarning(ir::Findings &findings, const std::string &warning);

/// False for a phase that only says why its path ends.
bool hasValues(const PhaseView &phase);

/// `in phase 3, at t = 1.5`.
std::string placeOf(const PhaseView &phase);
/// Why a path ends at `phase`, short of the bound.
std::string reasonOfEnding(const ir::Program &program, const PhaseView &phase);

/// Where enclosures are to take over from `phase`, which exact algebra failed on for `cause` if
/// that is given; nothing if they are not.
std::optional<Checkpoint> handoverAt(const PhaseView &phase, const Query &query,
                                     std::optional<algebra::Undecided::Cause> cause);

} // namespace hydlac::verify
