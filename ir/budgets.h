#pragma once

#include "algebra/budgets.h"

// Every point at which the resolver, a pass or an engine gives up. Each counts work, so no result
// depends on the speed of the machine. algebra/budgets.h says what `--effort` multiplies.
namespace hydlac::budgets {

// The resolver

/// In one phase.
inline constexpr Budget<size_t> candidateModuleSets{20'000};
inline constexpr Budget<size_t> solutionsOfAPhase{100'000};
/// Beyond one for each state, derivatives of a constraint that are taken to solve it.
inline constexpr Budget<size_t> spareDerivatives{8};
/// Of one `\x.` body, alive at once.
inline constexpr Budget<size_t> copiesOfABody{100'000};
/// The stack bounds this.
inline constexpr size_t maxRecursionInAPhase = 2'000;

// Compiling one component to an automaton; what these cut off becomes an Unresolved mode

inline constexpr Budget<size_t> modes{256};
inline constexpr Budget<size_t> resolverRuns{16'000};
inline constexpr Budget<size_t> resolverRunsPerGuard{4};
inline constexpr Budget<long> createdVariables{8};
inline constexpr Budget<size_t> liveCopies{9};
inline constexpr Budget<size_t> recursionDepth{24};
/// For one pass; see `Refuter`. Past it, cases are kept rather than refuted.
inline constexpr Budget<size_t> compilerRefutations{200'000};
/// That the values of a jump add to a comparison. Past it, the compiler guesses its truth.
inline constexpr Budget<size_t> termsOfAQuestion{1'500};
/// Sides of other modes' surfaces are tried as facts only while there are this few.
inline constexpr Budget<size_t> sharedSurfaces{12};
inline constexpr Budget<size_t> surfacesWithSides{512};
/// Guards on one surface that a solver is given as a hypothesis.
inline constexpr Budget<size_t> guardsAssumed{16};
/// Cases that inputs decide; past these, the undetermined mode stands for them.
inline constexpr Budget<size_t> casesUpToInputs{1'000};
/// Those in which one way on leaves free what another defines. Each tends to breed a mode with
/// more.
inline constexpr Budget<size_t> casesAtAnEdge{6};
/// With more surfaces, their coincidences are not listed. There are exponentially many.
inline constexpr size_t maxFamiliesResolvedTogether = 5;
inline constexpr size_t maxFormsResolvedTogether = 12;
inline constexpr long maxCurvedFormsResolvedTogether = 2;
/// In the units of `algebra::countedWork`: for one form, for composing while listing is still to be
/// tried or is out of the question, and for following inputs.
inline constexpr Budget<size_t> workOfAComponent{1'000'000};
inline constexpr Budget<size_t> workOfAFirstComposing{30'000};
inline constexpr Budget<size_t> workOfALargeComponent{5'000'000};
inline constexpr Budget<size_t> workOnInputs{500'000};
/// Past this, listing is put aside to see whether the jumps compose.
inline constexpr Budget<size_t> resolverRunsOfASmallAutomaton{600};
/// With more, that is seen to first.
inline constexpr size_t maxSurfacesOfASmallAutomaton = 40;
inline constexpr size_t maxModulesOfASmallAutomaton = 100;
/// Discrete variables that would make more become coefficients of the flows.
inline constexpr size_t maxSwitchedModes = 32;
/// Of a crowded mode whose jumps do not compose; where they meet takes quadratic space.
inline constexpr Budget<size_t> loneSurfaces{600};
/// Where jumps compose: the cases of one event on one surface, and the jumps of all modes.
inline constexpr Budget<size_t> runsOfAnEvent{2'000};
inline constexpr Budget<size_t> composedJumps{20'000};
/// Guards for instants that may hold for a stretch, and so multiply the modes.
inline constexpr Budget<size_t> guardsWoken{6};
/// Pairs of them that an export examines for an order in which to take them.
inline constexpr Budget<size_t> jumpsOrdered{600};
/// In one question to the solver.
inline constexpr Budget<size_t> jumpsTakenTogether{64};

// Encoding urgency

inline constexpr Budget<size_t> urgencyRefutations{600'000};
/// The highest derivative of a surface that a guard tests, unless the next one is constant.
inline constexpr Budget<size_t> directionOrder{2};
/// The locations that a plant may gain so that jumps are forced where a flow only touches a
/// surface.
inline constexpr Budget<size_t> locationsForTouches{12};
inline constexpr Budget<size_t> convexPieces{50'000};
inline constexpr Budget<size_t> initialSets{4096};
/// Of the one automaton that Flow* and dReach take.
inline constexpr Budget<size_t> flatLocations{2000};
inline constexpr Budget<size_t> flatTransitions{50'000};
/// Multiplications for each sample from which the settings of an export are estimated.
inline constexpr Budget<size_t> sampleRunWork{600'000};

// Exact execution

inline constexpr Budget<size_t> exactValueSize{200'000};
/// With no time limit, surfaces may be crossed for ever without an event.
inline constexpr Budget<size_t> idleCrossings{2'000};
/// The `floor` of a parameter splits a case if it has no more values than this.
inline constexpr Budget<size_t> integerPartCases{64};
/// Barriers may creep toward a crossing for ever.
inline constexpr Budget<size_t> barriersPerEvent{12};

// Enclosures

/// In one flow: to a time limit, to an event that may never come, and with nothing to find.
inline constexpr Budget<size_t> flowSteps{1'000'000};
inline constexpr Budget<size_t> openEndedFlowSteps{4'000};
inline constexpr Budget<size_t> idleFlowSteps{500};
/// Stretches of one step that are searched for an event, and for a goal.
inline constexpr Budget<int> eventStretches{3000};
inline constexpr Budget<int> goalStretches{1500};
inline constexpr Budget<size_t> forks{96};
inline constexpr Budget<size_t> lateArrivals{100};
inline constexpr Budget<size_t> witnessProbes{12};
inline constexpr Budget<long> extraBits{4096};
/// No rerun at a higher precision is begun after a run that took this much work.
inline constexpr Budget<size_t> workBeforeRerun{400'000'000};

/// When to stop splitting the parameters into cells.
struct Splitting {
  Budget<size_t> cells;
  /// As `TaylorModel::work` counts it.
  Budget<size_t> work;
  /// Splits of each parameter.
  Budget<unsigned> depth;

  constexpr Splitting(size_t cells, size_t work, unsigned depth)
      : cells(cells), work(work), depth(depth) {}
};
inline constexpr Splitting splitsOfARun{48, 60'000'000, 8};
inline constexpr Splitting splitsForAGoal{800, 150'000'000, 16};
/// Once the goal is known to be met somewhere.
inline constexpr Splitting splitsForABorder{200, 15'000'000, 10};
inline constexpr Splitting splitsForAFineBorder{400, 80'000'000, 12};

// Bounded queries

inline constexpr Budget<size_t> crossingsWalked{20'000};
/// Steps to times before which a surface is only known not to be crossed.
inline constexpr Budget<size_t> inexactStepsWalked{48};
inline constexpr Budget<size_t> endlessTurnsWalked{16};
/// Whole numbers that a `floor` of parameters is split into.
inline constexpr Budget<size_t> casesOfAFloor{48};
/// Parameters, free values and the time, where a free value does not occur linearly.
inline constexpr Budget<size_t> symbolsBesideAFreeValue{4};
inline constexpr Budget<size_t> boxesOfARegion{200};
inline constexpr Budget<size_t> behavioursReplayed{4};
/// Once a witness is known, other choices of modules are searched for this many phases.
inline constexpr Budget<size_t> phasesForAnEarlierWitness{20'000};
/// Of states that are remembered so that each is followed once. Memory bounds this.
inline constexpr size_t maxStoredValues = 1'000'000;

// Deepening, in the units of `algebra::countedWork`

/// A search is left alone for this long; then searches to smaller bounds get a part of its work.
inline constexpr size_t workBeforeProbes = 1'000;
inline constexpr size_t workPerUnitOfProbes = 5;
/// For the exact region once a witness is known, and the same where runs keep drawing parameters.
inline constexpr Budget<size_t> workForARegion{5'000'000};
inline constexpr Budget<size_t> workForARegionOfDraws{20'000};
/// For smaller bounds, after a search was stopped with no witness.
inline constexpr Budget<size_t> workAfterAStop{100'000};
/// For the short run that a proof is held against.
inline constexpr Budget<size_t> workOfASecondCheck{4'000};
inline constexpr Budget<size_t> phasesOfASecondCheck{12};

// Questions about all time

/// No engine begins a step that is expected to resolve more phases than this.
inline constexpr Budget<double> workOfAStep{20'000};
inline constexpr Budget<size_t> phasesChecked{2048};
inline constexpr Budget<size_t> phasesCompared{64};
inline constexpr Budget<size_t> phasesFolded{32};
/// A phase is tested against this many of the first phases that may contain it, and as many of the
/// latest.
inline constexpr Budget<size_t> containersTried{6};
/// Projection costs doubly exponential time in the number of unknowns.
inline constexpr size_t maxProjectedUnknowns = 5;
inline constexpr size_t maxProjectedDegree = 40;
inline constexpr Budget<size_t> inductionRefutations{300'000};
inline constexpr Budget<size_t> candidateFacts{400};
inline constexpr Budget<size_t> roundsOfBounds{3};
inline constexpr Budget<size_t> candidateFactsPruned{40};
inline constexpr Budget<size_t> inductionDepth{4};
inline constexpr Budget<size_t> inductionSteps{500};
/// Conserved quantities of degree 2 are looked for among this many states.
inline constexpr Budget<size_t> statesInProducts{10};
inline constexpr Budget<size_t> productJumps{5000};
inline constexpr Budget<size_t> jumpsExaminedForZeno{300};
inline constexpr Budget<size_t> bisimulationRefutations{1'000'000};

} // namespace hydlac::budgets
