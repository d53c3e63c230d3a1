#include "algebra/effort.h"

#include <gtest/gtest.h>

namespace hydlac::algebra {
namespace {

TEST(Effort, MultipliesABudgetForAsLongAsItLives) {
  constexpr Budget<size_t> steps{500};
  {
    const Effort effort(3);
    EXPECT_EQ(steps.value(), 1500U);
  }
  EXPECT_EQ(steps.value(), 500U);
}

TEST(Effort, NeverOverflowsABudget) {
  const Effort effort(10'000);
  EXPECT_EQ(Budget<int>(1'000'000).value(), std::numeric_limits<int>::max() / 4);
}

} // namespace
} // namespace hydlac::algebra
