#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

/// The promises of program.h that `program` breaks, one sentence each. Any is a bug in hydlac.
std::vector<std::string> checkProgram(const Program &program);

} // namespace hydlac::ir
