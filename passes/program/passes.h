#pragma once

#include "ir/program/program.h"

namespace hydlac::passes {

/// Removes constraints that say nothing and guards that always hold.
///
/// Requires: nothing is typed yet.
/// Ensures:  continuity, the rule for time 0 and every guard that can be false are untouched.
void foldConstants(ir::Program &program);

/// Gives each variable its role.
///
/// Ensures:  a Constant or a Parameter never changes in any run. The other roles describe how the
///           constraints are written, and no answer depends on them.
void inferRoles(ir::Program &program);

/// Up to this many constants are left as the program has them, so that its automaton reads like it.
inline constexpr size_t fewConstants = 64;

/// If guards and consequents read more than `mostLeftAlone` constants, puts the values into them
/// and into the definitions of other constants. Such guards can be indexed, and their events need
/// not carry the constants along.
///
/// Requires: roles are inferred, and nothing is typed yet.
/// Ensures:  the constraints say the same, and the constants are still variables, though a conflict
///           may no longer name their modules. Roles are inferred anew.
void propagateConstants(ir::Program &program, size_t mostLeftAlone);

/// Gives each constraint its timing, each relation its kind and each guard its tense.
///
/// Requires: roles are inferred.
/// Ensures:  the promises of `ir::storeTypes`.
void typeConstraints(ir::Program &program);

/// Groups modules and variables into parts that can be resolved apart.
///
/// Requires: constraints are typed.
/// Ensures:  there is a component, and the choice of modules in one never depends on another.
///           More than `fewConstants` parts that have only constants make one component.
void splitComponents(ir::Program &program);

/// Puts everything into one component.
void keepOneComponent(ir::Program &program);

} // namespace hydlac::passes
