#pragma once

#include "ir/network/network.h"
#include "ir/results/trace.h"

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

/// Makes `t` a variable where there is a time bound, where the network reads it, or where nothing
/// else has one initial value.
///
/// Ensures: `t` is not free. The runs are the same up to `timeBound`, and end there.
void addClock(ir::Network &network, const std::optional<ir::Expr> &timeBound);

struct FlatLimits {
  size_t locations = 0;
  size_t transitions = 0;
};

/// Replaces the processes by their product, unless that would pass `limits`.
///
/// Ensures: the same runs.
void flatten(ir::Network &network, const FlatLimits &limits);

/// `flatten`, for a tool that has no networks.
///
/// Ensures: the network is flat.
/// Reports: refuses a product that is too large.
void flattenOrRefuse(ir::Network &network, const FlatLimits &limits, const std::string &tool);

/// Drops the comparisons of a guard that others imply, and closes strict ones where that adds no
/// run.
///
/// Ensures: the same runs.
void trimGuards(ir::Network &network);

/// In a flat network, leaves inputs only in the flows and invariants, as free variables. A guard or
/// a forbidden set that reads one holds where some value within its bounds would make it hold, and
/// an assignment that reads one takes an open value.
///
/// Ensures: the same runs. If it is flat, each variable of the plant has a rate in each location.
/// Reports: a condition from which the inputs cannot be eliminated.
void separateInputs(ir::Network &network, Pruner &pruner);

/// Rewrites the guards and forbidden sets that have roots or quotients as polynomial cases, where
/// it can, and likewise the assignments that have absolute values.
///
/// Ensures: the same runs, and the same forbidden states.
void makeGuardsPolynomial(ir::Network &network, Pruner &pruner);

/// Finds the variables that only take multiples of some number. A forbidden set or a strict guard
/// that bounds them gets its bound half way between two such values, where neither closing nor
/// rounding matters.
///
/// Ensures: the same runs, on which the same states are forbidden.
void separateDiscreteValues(ir::Network &network);

/// Takes each forbidden set out of the locations whose invariant or known facts rule it out.
///
/// Ensures: a run meets a forbidden set exactly if it did.
void locateForbiddenSets(ir::Network &network, Pruner &pruner);

/// The analysis of SpaceEx that suits the network.
///
/// Reports: a network that is not affine, or that only the coarser analysis takes.
ir::Analysis chooseScenario(ir::Network &network);

/// Requires: `addClock` had the time of `bound`.
/// Ensures:  there are settings for `analysis`. They cut no run short, unless a warning says so.
/// Reports:  where they cannot carry the question of whether an assertion fails within `bound`.
void chooseSettings(ir::Network &network, const ir::RunBound &bound, ir::Analysis analysis);

/// Closes the initial and forbidden sets unless the analysis keeps bounds strict, and for Hyst the
/// guards too. An initial set also gets the bounds that it implies.
///
/// Ensures: no run and no forbidden state is lost.
/// Reports: guards that it closes.
void closeSets(ir::Network &network);

/// Hyst adds locations for a union of forbidden sets and for a start that is no box, and does not
/// list them for Flow*, which then takes them as forbidden. So a flat network for Hyst with
/// assertions gets `funnelForbiddenSets` and, if its start is bounded, `boxInitialSets`.
///
/// Ensures: the same runs, and a forbidden set is met exactly if one was.
void funnelForHyst(ir::Network &network);

/// For polyhedra, holds each free variable still outside the locations that read it. A transition
/// that leaves a value open picks it in a transient location of its own.
///
/// Ensures: the same runs of the variables that are not free.
void confineFreeVariables(ir::Network &network);

// The passes below require a flat network too, and keep it so.

/// Changes nothing.
///
/// Ensures: only flows are other than polynomial, and those have no `asin` or `atan`.
/// Reports: refuses any other expression, for Flow*.
void requirePolynomials(const ir::Network &network);

/// Changes nothing.
///
/// Reports: refuses inputs, for dReach.
void refuseInputs(const ir::Network &network);

/// Flow* dies where the radicand of a square root comes to 0. If the settings have a `rootMargin`,
/// a location with a root in its flow gets a twin for small radicands, in which the root is an
/// input.
///
/// Ensures: no run and no forbidden state is lost.
/// Reports: that this adds runs, and the roots that it cannot replace.
void bridgeRoots(ir::Network &network);

/// Makes each forbidden set that Flow* would not test reliably a transition to a final location.
///
/// Requires: there are settings.
/// Ensures:  each set names a location, and no two the same. A run meets one exactly if it met the
///           closure of one.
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

/// Finds the interval of each input.
///
/// Ensures: no invariant has a free variable, and each one in a flow has a range there.
/// Reports: bounds that are no intervals; refuses an input without constant bounds, for Flow*.
void boxInputs(ir::Network &network);

/// Finds the interval that an open value adds to the assignment that has it.
///
/// Ensures: no guard has a free variable, and an assignment that has one has a spread.
/// Reports: refuses open values that are not independent intervals, for Flow*.
void boxChoices(ir::Network &network);

/// Sets `variableLimit` to a power of ten well above every constant.
///
/// Reports: that dReach loses the runs that pass it.
void limitVariables(ir::Network &network);

} // namespace hydlac::passes
