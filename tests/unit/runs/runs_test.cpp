#include "algebra/term/print.h"
#include "backends/text/values.h"
#include "driver/parallel/archive.h"
#include "ir/results/check.h"
#include "support/command.h"
#include "support/compiled.h"
#include "verify/query/query.h"
#include "verify/run/recorders.h"

#include <gtest/gtest.h>

namespace hydlac {
namespace {

using algebra::parseExpr;
using Faults = std::vector<std::string>;

constexpr const char *ball = "2 <= h <= 6 & h' = 0, [](h'' = -10) << [](h- = 0 => h' = -h'- / 2).";

ir::Trace traceOf(const support::Compiled &compiled) {
  semantics::System system = compiled.system();
  verify::RunOptions options;
  options.bound = {8, ir::Expr(2)};
  return verify::simulate(system, options);
}

ir::Verdict check(support::Compiled &compiled, const std::string &property) {
  semantics::System system = compiled.system();
  verify::Query query;
  query.condition = compiled.guard(property);
  query.bound.phases = 4;
  return verify::answer(system, query);
}

TEST(RunCheck, AcceptsATraceAndFindsEachDamage) {
  const support::Compiled compiled(ball);
  const ir::Trace trace = traceOf(compiled);
  EXPECT_EQ(ir::checkTrace(trace), Faults{});

  ir::Trace late = trace;
  late.phases[1].start.exact = ir::Expr(1);
  EXPECT_EQ(ir::checkTrace(late), Faults{"phase 2 does not start where its parent ends"});
  ir::Trace wide = trace;
  wide.phases[1].region = algebra::Region();
  EXPECT_EQ(ir::checkTrace(wide), Faults{"phase 2 is valid outside its parent's region"});
  ir::Trace twice = trace;
  twice.phases[0].children.push_back(1);
  EXPECT_EQ(ir::checkTrace(twice), Faults{"phase 2 has two parents"});
}

TEST(RunCheck, AcceptsVerdictsAndFindsAWrongOne) {
  support::Compiled compiled(ball);
  EXPECT_EQ(ir::checkVerdict(check(compiled, "h <= 6")), Faults{});
  const ir::Verdict verdict = check(compiled, "h < 5");
  ASSERT_EQ(verdict.answer(), ir::Answer::Violated);
  EXPECT_EQ(ir::checkVerdict(verdict), Faults{});
  ir::Witness outside = *verdict.witness();
  outside.parameters.front().second = 3;
  EXPECT_EQ(ir::checkVerdict(
                ir::Verdict::witnessed(ir::QuestionKind::Check, verdict.findings(), outside)),
            Faults{"the witness is not in the region"});
}

TEST(Archive, KeepsATraceAndRefusesAChangedByte) {
  const support::Compiled compiled(ball);
  std::string bytes = driver::pack(driver::Share{{}, traceOf(compiled)});
  const driver::Share part = driver::unpackShare(bytes);
  EXPECT_EQ(ir::checkTrace(std::get<ir::Trace>(part.finding)), Faults{});
  EXPECT_EQ(driver::pack(part), bytes);
  ++bytes[bytes.size() / 2];
  EXPECT_THROW(driver::unpackShare(bytes), std::invalid_argument);
}

TEST(ValueText, TellsExactDecimalsFromRoundedOnes) {
  EXPECT_EQ(backends::withDecimal(parseExpr("12")), "12");
  EXPECT_EQ(backends::withDecimal(parseExpr("5/4")), "5/4 = 1.25");
  EXPECT_EQ(backends::withDecimal(parseExpr("2/3")), "2/3 ~ 0.6666666667");
  EXPECT_EQ(backends::withDecimal(parseExpr("2^(1/2)")), "2^(1/2) ~ 1.414213562");
}

TEST(ValueText, RoundsEnclosuresOutward) {
  ir::Quantity quantity;
  quantity.enclosure = {{-2, 3}, {1, 3}};
  EXPECT_EQ(backends::quantityText(quantity, {}), "in [-0.666667, 0.333334]  (enclosure)");
}

TEST(Command, WritesEveryFormatOfARunTheSameTwice) {
  for (const std::string format : {"text", "json", "hydat", "csv"}) {
    const std::vector<std::string> options{"--fnd", "-t2", "-p8", "--format=" + format};
    const support::CommandResult first = support::runCommand(options, ball);
    EXPECT_EQ(first.status, 0) << first.err;
    EXPECT_NE(first.out.find("p[h, 0, 1]"), std::string::npos) << format;
    EXPECT_EQ(support::runCommand(options, ball).out, first.out);
  }
}

} // namespace
} // namespace hydlac
