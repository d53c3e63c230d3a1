#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

/// Where the message about a path with no solution stands, which decides how it is put.
enum class ConflictWording : uint8_t {
  Trace,         ///< At the end of a case of a simulation.
  State,         ///< In place of an exact state.
  EnclosedState, ///< In place of an enclosed one.
  Verdict,       ///< As the reason why a question is left open.
};

/// Says that a run has no solution `when`, as in `at t = 2`, and names the modules of `conflict`.
/// If there are none, the assumption is to blame.
std::string describeConflict(const Program &program, const ModuleSet &conflict,
                             std::string_view when, ConflictWording wording);

/// The same where `explanation` says that the model slides. A stuck phase has it as its reason.
std::string describeSliding(std::string_view when, std::string_view explanation);

} // namespace hydlac::ir
