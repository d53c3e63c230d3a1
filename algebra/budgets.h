#pragma once

#include "algebra/effort.h"

// Every point at which algebra gives up; ir/budgets.h has those of the layers above. A `Budget`
// grows with `--effort`. A plain `max` does not, because memory, a library that cannot be
// interrupted or an exponential cost sets it.
namespace hydlac::budgets {

using algebra::Budget;

// Terms and numbers

inline constexpr size_t maxNumberBits = size_t{1} << 20;
inline constexpr size_t maxTerms = 100'000;
/// In one product; more would take seconds and hundreds of megabytes.
inline constexpr size_t maxTermPairs = 2'000'000;
/// The stack bounds this, and the nesting of an expression that is read back.
inline constexpr unsigned maxAtomDepth = 20'000;
inline constexpr size_t maxTextNesting = 2'000;
/// Nested radicals share their parts in memory but not in text, where they can grow exponentially.
inline constexpr double maxPrintedSize = 4e6;
/// Past this many machine words, a run goes over to enclosures.
inline constexpr double maxWordsOfAnExactState = 600;
/// Towers of square roots over the rationals stay cheap to compute with for longer.
inline constexpr double maxWordsInRadicals = 12'000;

// Signs of constants

inline constexpr Budget<long> enclosureBits{1L << 22};
inline constexpr Budget<size_t> annihilatorDegree{200};
/// In a linear relation among logarithms or angles.
inline constexpr Budget<long> relationCoefficient{64};
/// Calcium cannot be interrupted, and stalls on large inputs.
inline constexpr double maxCalciumSize = 250;
inline constexpr long maxCalciumRadical = 12;

// Polynomials

inline constexpr Budget<long> rootIsolationBits{1L << 14};
/// FLINT cannot be interrupted, so it is not given work that would take it minutes.
inline constexpr long maxFactoredDegree = 400;
inline constexpr size_t maxFactoredSize = 40'000;
inline constexpr size_t maxResultantDegreeProduct = 400;
inline constexpr size_t maxResultantTermProduct = 400'000;
/// Words of coefficients that are computed in search of a Groebner basis.
inline constexpr Budget<size_t> idealWork{10'000};

// Closed forms and their zeros

inline constexpr Budget<size_t> coupledStates{24};
inline constexpr Budget<long> powerOfAWave{256};
/// Zeros of a squared equation that are tried for one of the equation itself.
inline constexpr Budget<int> falseZeros{64};
/// Zeros that are passed in search of one that follows an angle with parameters.
inline constexpr Budget<int> skippedZeros{4096};
inline constexpr Budget<int> zeroFreeSteps{600};
/// Longer bounds come from exponentials that are better not followed further.
inline constexpr Budget<size_t> zeroFreeBoundBits{1 << 14};
/// Past these degrees, exact arithmetic on the roots costs more than enclosures do.
inline constexpr size_t maxEigenvalueDegree = 3;
inline constexpr long maxExponentialDegree = 12;
inline constexpr long maxHarmonic = 6;
inline constexpr size_t maxRationalRootDegree = 64;
inline constexpr size_t maxOtherRootDegree = 6;
inline constexpr unsigned maxRootDepth = 1;

// Lie chains

/// The highest derivative that is looked at for one state.
inline constexpr Budget<size_t> lieOrder{16};
inline constexpr Budget<size_t> lieDerivativeSize{4'000};
/// Each member of a `LieChain` that eliminates no variable is a nonlinear equation in every
/// question that a solver is asked about it. The others are no more than the flow has variables.
inline constexpr size_t maxNonlinearLieMembers = 5;
/// A brief chain does not differentiate a nonlinear member with more terms.
inline constexpr Budget<size_t> briefLieTerms{32};

// Piecewise terms

/// Kinks, quotients and roots of one comparison that become cases; each may double their number.
inline constexpr unsigned maxNestedCases = 7;
/// A larger term is not squared to clear a root, nor searched for a square that hides one.
inline constexpr size_t maxKinkSize = 400;

// Satisfiability

/// Choices in the search of a linear formula, and in that of the relaxation of any other.
inline constexpr Budget<size_t> linearChoices{4'000};
inline constexpr Budget<size_t> relaxedChoices{200};
/// The stack bounds this.
inline constexpr unsigned maxLinearDepth = 2'000;
/// Boxes that are tried on a question with functions in it, before any solver.
inline constexpr Budget<size_t> firstBoxes{32};
/// These four are for each unit of a question's thoroughness.
inline constexpr Budget<size_t> decisionBoxes{20};
inline constexpr Budget<size_t> decisionSamples{20};
inline constexpr Budget<size_t> z3Resources{200'000};
/// A question of thoroughness 1 is refuted at once or not at all. Z3 does not count its work on
/// resultants, so it is not shown the comparisons whose resultants would be large.
inline constexpr Budget<size_t> quickZ3Resources{8'000};
inline constexpr Budget<size_t> quickZ3QuadraticResources{40'000};
inline constexpr Budget<long> quickZ3Degree{4};
inline constexpr Budget<size_t> quickZ3Terms{16};
/// Assumptions put a longer nonlinear comparison to no use but the linear relaxation, unless they
/// are thorough. They never divide by it.
inline constexpr Budget<size_t> quickTerms{48};
/// The only budget that is a time. Z3's nlsat does not count all of its work, so processor time has
/// to back its resource limit.
inline constexpr Budget<long> z3Milliseconds{100};
inline constexpr Budget<long> z3LeastMilliseconds{400};

// Regions

inline constexpr Budget<size_t> cells{100'000};
inline constexpr Budget<size_t> coveringSamples{200'000};
/// For telling apart the roots of a polynomial over an irrational sample.
inline constexpr Budget<size_t> irrationalRootWork{2'000};
inline constexpr Budget<size_t> halvingsOfASide{48};
inline constexpr Budget<size_t> degreeOfACondition{300};
inline constexpr Budget<long> turnsOfAnAngle{2'000};
/// Each angle and each radical doubles the degree.
inline constexpr size_t maxAnglesInACondition = 3;
inline constexpr size_t maxRadicalsInACondition = 7;

// Series

/// For proving that a value is zero: before more terms are tried, and after.
inline constexpr Budget<size_t> quickZeroProof{150};
inline constexpr Budget<size_t> longZeroProof{3000};
inline constexpr int maxDoublingsOfTheOrder = 4;

// Validated integration

inline constexpr Budget<int> attemptsAtAStep{80};

} // namespace hydlac::budgets
