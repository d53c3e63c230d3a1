// The rules that give variables and constraints their types. Passes store what these return, the
// checker compares with it, and all else reads what is stored.
#pragma once

#include "ir/program/program.h"

namespace hydlac::ir {

/// The role of each of `program.variables`. A Constant or a Parameter never changes in any run; the
/// other roles describe how the constraints are written.
std::vector<Role> rolesOf(const Program &program);

/// Gives the variable behind a symbol, or null for `t` and for a variable under Exists.
using VariableLookup = llvm::function_ref<const Variable *(Symbol)>;

/// True for a Constant and a Parameter.
bool neverChanges(Role role);
/// True for the roles of variables that only a jump can change.
bool restsBetweenJumps(Role role);

/// True for an equation with a symbol that `moves`, so that a flow meets it in passing. One over
/// resting values alone is true through whole intervals.
bool isCrossing(const Formula &comparison, llvm::function_ref<bool(Symbol)> moves);

/// Stores the timing, the relation kinds and the tenses of `root` and all below it. `timing` is
/// that of the place where `root` stands: Start for the body of a module.
///
/// Start, Initial, Bound and the tenses are exact, and results may rest on them. Whether an
/// equation holds for an instant or through an interval is in general known only in a run, so
/// Instants, Flow, Reset and Algebraic say what it is written for, and may only choose a method.
void storeTypes(Constraint &root, Timing timing, VariableLookup variableOf);

/// True if `root` and all below it have what `storeTypes` would give them.
bool hasRightTypes(const Constraint &root, Timing timing, VariableLookup variableOf);

} // namespace hydlac::ir
