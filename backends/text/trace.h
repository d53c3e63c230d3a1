#pragma once

#include "backends/display.h"

namespace hydlac::backends {

/// Each case with its region and its phases. Phases that the case before has too are not repeated.
std::string traceText(const ir::Trace &trace, const Display &display);

/// The same in HyLaGI's layout, for scripts that read it.
std::string hylagiText(const ir::Trace &trace, const Display &display);
std::string hylagiPhaseText(const ir::Trace &trace, uint32_t phase, const Display &display);

std::string snapshotsText(const ir::Snapshots &snapshots, const Display &display);

/// Why and when the path ends at `leaf`; it names the modules of a conflict.
std::string describeEnding(const ir::Program &program, const ir::Phase &leaf);

} // namespace hydlac::backends
