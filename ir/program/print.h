#pragma once

#include "ir/program/walk.h"

namespace hydlac::ir {

std::string_view toString(Role role);
std::string_view toString(RelationKind kind);
std::string_view toString(Tense tense);

/// The typed IR: variables with roles, constraints with kinds, guards with tenses, priorities,
/// assertions and components.
std::string toString(const Program &program);

} // namespace hydlac::ir
