// The passes that make and refine an automaton. Each leaves it well formed. All but the first read
// nothing but the automaton, and keep its runs as they are.
#pragma once

#include "ir/automaton/automaton.h"
#include "passes/automaton/options.h"

namespace hydlac::passes {

/// Finds the modes and jumps of each component, by driving its resolver over symbolic states.
///
/// Requires: the program passes have run.
/// Ensures:  every run of the program is a run of the automaton until it enters an Unresolved mode.
///           Each flowing mode has its class. Modes that no run reaches may be left Unresolved.
ir::Automaton resolveModes(const ir::Program &program, const CompileOptions &options = {});

/// Removes the modes that no path of jumps leads to, and joins those that are unresolved for one
/// reason.
///
/// Ensures:  modes are numbered in the order in which they are found from the start, and the gaps
///           are the reasons of the Unresolved modes that are left.
void pruneModes(ir::Automaton &automaton);

/// Takes from invariants, guards and bounds on choices each comparison that the rest implies.
///
/// Ensures:  a guard keeps its meaning at every state that can end a stay in its source. Jumps that
///           are proved impossible are gone, and the modes are pruned.
void simplifyGuards(ir::Automaton &automaton);

/// Joins the modes that flow alike and whose jumps do the same and lead to modes that are joined.
///
/// Ensures:  the modes are pruned.
void mergeModes(ir::Automaton &automaton);

/// Names each mode after what sets it apart from the others of its component: the values of resting
/// states, the modules that fire or are dropped, the variables created, the sides of surfaces.
///
/// Ensures:  names are unique, and each component lists just the variables that its modes use.
void nameModes(ir::Automaton &automaton);

/// Joins the jumps on one surface that have the same effect, and removes each jump that another
/// covers, as a corner that was reached from two surfaces.
///
/// Where jumps compose, it joins those that are always due together.
///
/// Ensures:  modes are untouched.
void mergeJumps(ir::Automaton &automaton);

/// Looks for what modellers get wrong.
///
/// Requires: the modes are pruned.
/// Reports:  `no-consistent-set`, `undetermined-variable`, `module-never-adopted`,
///           `guard-never-true`, `incomplete-automaton` for each gap, and `inexact-automaton` for
///           each approximation.
void warnAboutModel(const ir::Automaton &automaton, ir::Diagnostics &diagnostics);

} // namespace hydlac::passes
