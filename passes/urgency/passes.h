#pragma once

#include "ir/network/network.h"

// "The same runs" is up to steps that take no time, and up to what the warnings say. A pass reports
// by a warning in the network, or refuses by throwing `ir::ExportRefused`.

namespace hydlac::passes {

class Pruner;

/// Makes a plant of each component, with nothing left implicit: an exported variable has a rate or
/// is an input in every location, and is assigned by each transition that changes it.
///
/// Requires: `checkAutomaton` finds no fault.
/// Ensures:  the urgent form, with the runs of `automaton` from just after time 0. A run on which
///           an assertion fails meets a forbidden set; a failure at an instant alone leads to the
///           location `violated`.
/// Reports:  each assertion that the network tests on other values than the program does.
ir::Network lowerToNetwork(const ir::Automaton &automaton, Pruner &pruner);

/// Joins transitions that differ only in their guards, where the union has fewer convex pieces than
/// they are.
///
/// Requires: the urgent form, or convex guards.
/// Ensures:  that form, and the same runs.
void joinTransitions(ir::Network &network);

/// Makes invariants force the transitions. A location that runs can be in on both sides of a
/// surface gets a monitor for that side, and a passage from one side to the other.
///
/// Requires: the urgent form.
/// Ensures:  the may form, with the same runs, and without the locations that none reaches.
/// Reports:  where the direction at a surface is not known, jumps that are not forced at a touch,
///           input bounds that are not convex, and each gap that is reached.
void splitAtSurfaces(ir::Network &network, Pruner &pruner);

/// Gives a transition for each convex piece of a guard if those are few. Otherwise the guard is
/// tested clause by clause, through transient locations, so that its size does not multiply.
///
/// Requires: the may form.
/// Ensures:  convex guards, and the same runs.
/// Reports:  refuses a guard with too many pieces.
void makeGuardsConvex(ir::Network &network, Pruner &pruner);

/// Replaces the starts by the sets of states that they give, and takes the forbidden sets apart.
///
/// Requires: convex guards.
/// Ensures:  the convex form, with the same runs and the same forbidden states.
/// Reports:  refuses sets with too many pieces.
void makeSetsConvex(ir::Network &network, Pruner &pruner);

// The passes below require the convex form, and keep it.

/// Makes `t` a variable where the network reads it, or where nothing else has one initial value.
///
/// Ensures: `t` is not free.
void addClock(ir::Network &network);

struct FlatLimits {
  size_t locations = 0;
  size_t transitions = 0;
};

/// Replaces the processes by their product, unless that would pass `limits`.
///
/// Ensures: the same runs.
void flatten(ir::Network &network, const FlatLimits &limits);

/// `flatten`, for a tool that has neither networks nor inputs.
///
/// Ensures: the network is flat, and each variable has a rate in each location.
/// Reports: refuses a product that is too large, and inputs.
void flattenOrRefuse(ir::Network &network, const FlatLimits &limits, const std::string &tool);

/// Drops the comparisons of a guard that others imply, and closes strict ones where that adds no
/// run.
///
/// Ensures: the same runs.
void trimGuards(ir::Network &network);

/// Holds each free variable still outside the locations that read it. A transition that leaves a
/// value open picks it in a transient location of its own.
///
/// Ensures: the same runs of the variables that are not free.
void confineFreeVariables(ir::Network &network);

// The passes below require a flat network too, and keep it so.

/// Changes nothing.
///
/// Ensures: only flows are other than polynomial, and those have no `asin` or `atan`.
/// Reports: refuses any other expression, for Flow*.
void requirePolynomials(const ir::Network &network);

/// If several forbidden sets span all locations, makes each a transition to a final location.
///
/// Ensures: at most one spans all locations. A forbidden state is reached exactly if one was.
void funnelForbiddenSets(ir::Network &network);

/// Unless the initial sets share a location, starts in a transient one that is left by a transition
/// for each of them.
///
/// Ensures: there are initial sets, all in one location. The runs are the same.
void funnelInitialSets(ir::Network &network);

/// Unless the initial states are one box, starts from a box around them, in such a location.
///
/// Ensures: there is one initial set, and `initialBox` is its closure. The runs are the same.
/// Reports: refuses an initial value without constant bounds, for Flow*.
void boxInitialSets(ir::Network &network);

/// Finds the interval that an open value adds to the assignment that has it.
///
/// Ensures: no guard has a free variable, and an assignment that has one has a spread.
/// Reports: refuses open values that are not independent intervals, for Flow*.
void boxChoices(ir::Network &network);

/// Sets `variableLimit` to a power of ten well above every constant.
///
/// Reports: that dReach loses the runs that pass it.
void limitVariables(ir::Network &network);

/// Lists the forbidden sets for each location, without those that its invariant rules out.
///
/// Ensures: each names a location, and no other names one that is wholly forbidden.
void locateForbiddenSets(ir::Network &network);

} // namespace hydlac::passes
