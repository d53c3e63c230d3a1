#include "semantics/slots.h"

#include "algebra/term/print.h"
#include "semantics/dynamics.h"

#include <gtest/gtest.h>

namespace hydlac::semantics {
namespace {

template <class Table, class Index>
concept Indexes = requires(Table table, Index index) {
  table[index];
};

static_assert(Indexes<Valuation, Slot>);
static_assert(!Indexes<Valuation, uint32_t> && !Indexes<Valuation, FamilyId>);
static_assert(sizeof(Valuation) == sizeof(std::vector<std::optional<Expr>>));

SlotTable tableOf(std::initializer_list<std::string_view> names) {
  SlotTable slots;
  for (const std::string_view name : names)
    slots.push_back(algebra::parseExpr(name).asSymbol());
  return slots;
}

std::string namesIn(const SlotTable &slots, IdRange<Slot> range) {
  std::string names;
  for (const Slot slot : range)
    names += slots[slot].toString() + ";";
  return names;
}

TEST(Slots, StepsStayWithinAVariable) {
  const SlotTable slots = tableOf({"x", "x'", "x''", "n", "y", "y'"});
  EXPECT_EQ(namesIn(slots, slots.ordersOf(Slot{0})), "x;x';x'';");
  EXPECT_EQ(namesIn(slots, slots.ordersOf(Slot{3})), "n;");
  EXPECT_EQ(namesIn(slots, slots.ordersOf(Slot{4})), "y;y';");
  EXPECT_EQ(namesIn(slots, ordersBelow(Slot{0}, 2)), "x;x';");
  EXPECT_EQ(namesIn(slots, ordersBelow(Slot{4}, 0)), "");
  EXPECT_EQ(slots.variableOf(Slot{5}), Slot{4});
  EXPECT_TRUE(slots.hasDerivative(Slot{1}));
  EXPECT_FALSE(slots.hasDerivative(Slot{2}));
  EXPECT_FALSE(slots.hasDerivative(Slot{5}));
}

TEST(Slots, ThosePastTheEndHaveNoValue) {
  Valuation values(2);
  values[Slot{1}] = Expr(7);
  EXPECT_EQ(values.lookup(Slot{1}), Expr(7));
  EXPECT_FALSE(values.lookup(Slot{0}));
  EXPECT_FALSE(values.lookup(values.nextId()));
  const SlotFlags flags(1, true);
  EXPECT_TRUE(flags.lookup(Slot{0}));
  EXPECT_FALSE(flags.lookup(Slot{1}));
}

} // namespace
} // namespace hydlac::semantics
