#pragma once

#include "verify/query/first_hit.h"

namespace hydlac::verify {

/// Both walks follow an interval on one branch of the parameters, and say whether a guarded
/// `condition` comes to hold in it. They throw `Undecided` where they cannot go on.

/// Steps from one zero of the condition's surfaces to the next.
std::optional<FirstHit> walkCrossings(const ir::Formula &condition, const TimeSpan &span,
                                      algebra::Branch &branch);

/// Steps from one turning point to the next, for surfaces whose slope has zeros in closed form
/// though they have none themselves, such as a damped wave against a level. It gives no time, and
/// takes no conjunction.
std::optional<FirstHit> walkTurns(const ir::Formula &condition, const TimeSpan &span,
                                  algebra::Branch &branch);

[[noreturn]] void throwNoClosedForm();

} // namespace hydlac::verify
