#pragma once

#include "backends/display.h"

namespace hydlac::backends {

/// Samples of each trajectory, one to a row. If any value is an enclosure or a range, each variable
/// has two columns, for its lower and its upper bound.
std::string traceCsv(const ir::Trace &trace, const Display &display);

} // namespace hydlac::backends
