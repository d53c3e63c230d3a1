#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

/// How far a checker looks.
enum class CheckDepth : uint8_t {
  Tables, ///< Ids, orders and partitions, at next to no cost.
  Terms,  ///< Also every term, and every stored type, which is derived again.
};

/// The promises of program.h that `program` breaks, one sentence each. Any is a bug in hydlac.
std::vector<std::string> checkProgram(const Program &program, CheckDepth depth = CheckDepth::Terms);

} // namespace hydlac::ir
