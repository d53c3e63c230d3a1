#pragma once

#include "semantics/mode_invariants.h"

namespace hydlac::verify {

/// False if it is proved that jumps never pile up: every cycle of them has a stay that must cover
/// a fixed distance at a bounded speed.
bool mayBeZeno(const semantics::InvariantSearch &search);

} // namespace hydlac::verify
