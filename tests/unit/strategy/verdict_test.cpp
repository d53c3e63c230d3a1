#include "algebra/errors.h"
#include "ir/results/verdict.h"

#include <gtest/gtest.h>

namespace hydlac::ir {
namespace {

using algebra::InternalError;
using algebra::Region;

Findings partlyUndecided() { return {.undecided = Region(), .reason = "a sign is unknown"}; }
Findings withRegion() { return {.region = Region()}; }

TEST(Verdict, TakesItsAnswerFromTheEvidenceAndTheQuestion) {
  const std::vector<std::tuple<QuestionKind, Answer, Answer>> rows{
      {QuestionKind::Check, Answer::Holds, Answer::Violated},
      {QuestionKind::Reach, Answer::Unreachable, Answer::Reachable},
      {QuestionKind::Equivalence, Answer::Equivalent, Answer::Different}};
  for (const auto &[kind, ifProved, ifWitnessed] : rows) {
    EXPECT_EQ(Verdict::proved(kind, {}, InductiveInvariant()).answer(), ifProved);
    EXPECT_EQ(Verdict::witnessed(kind, withRegion(), {}).answer(), ifWitnessed);
    EXPECT_EQ(Verdict::unknown(kind, partlyUndecided()).answer(), Answer::Unknown);
  }
}

TEST(Verdict, RefusesEvidenceThatTheFindingsContradict) {
  constexpr QuestionKind check = QuestionKind::Check;
  EXPECT_THROW(Verdict::proved(check, partlyUndecided(), InductiveInvariant()), InternalError);
  EXPECT_THROW(Verdict::proved(check, withRegion(), InductiveInvariant()), InternalError);
  EXPECT_THROW(Verdict::witnessed(check, {}, {}), InternalError);
  EXPECT_THROW(Verdict::unknown(check, {}), InternalError);
}

TEST(ExhaustiveSearch, NeedsADomainThatIsWhollyDecided) {
  EXPECT_TRUE(ExhaustiveSearch::of({}));
  EXPECT_FALSE(ExhaustiveSearch::of({.domain = Region::nothing()}));
  EXPECT_FALSE(ExhaustiveSearch::of(withRegion()));
  // An undecided part counts even if nobody gave a reason for it.
  EXPECT_FALSE(ExhaustiveSearch::of({.undecided = Region()}));
}

TEST(ExhaustiveSearch, CoversAllTimeOnlyIfNoRunWasCut) {
  EXPECT_TRUE(ExhaustiveSearch::ofWholeRuns({.bound = {.phases = 8}}));
  EXPECT_FALSE(ExhaustiveSearch::ofWholeRuns({.bound = {.phases = 8}, .reachesPhaseBound = true}));
  EXPECT_FALSE(ExhaustiveSearch::ofWholeRuns({.bound = {.time = Expr(3)}}));
}

} // namespace
} // namespace hydlac::ir
