#include "semantics/resolver/sliding.h"

#include "algebra/logic/domain.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/solve/elimination.h"
#include "algebra/term/print.h"
#include "ir/program/local_name.h"
#include "semantics/resolver/integer_parts.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

using algebra::Relation;

/// Each variable costs two intervals.
constexpr size_t maxVariablesMoved = 64;

/// Answers for the state with one variable moved a little.
class ShiftedOracle final : public RewritingOracle {
public:
  ShiftedOracle(Oracle &inner, Symbol variable, int side)
      : RewritingOracle(inner), variable_(variable), shift_(side * algebra::Rational(2).pow(-100)) {
  }

  Formula rewrite(const Formula &question) override {
    return algebra::substituteDefined(question, [&](Symbol symbol) {
      return symbol == variable_ ? std::optional(Expr(symbol) + shift_) : std::nullopt;
    });
  }

private:
  Symbol variable_;
  algebra::Rational shift_;
};

/// The flow on one side of the state.
class Side {
public:
  Side(Dynamics &dynamics, const Instant &before, Oracle &oracle, Symbol variable, int side)
      : dynamics_(dynamics), oracle_(oracle, variable, side),
        flow_(dynamics.resolveInterval(before, oracle_).front()) {}

  [[nodiscard]] const Interval &flow() const { return *flow_; }

  [[nodiscard]] std::optional<Expr> rateOf(const Expr &value) const {
    return algebra::lieDerivative(value, [&](Symbol symbol) -> std::optional<Expr> {
      const std::optional<Slot> slot = dynamics_.slotOf(symbol);
      if (ir::LocalName::isIntegerPart(symbol))
        return 0;
      return slot && llvm::is_contained(flow_->states, *slot) ? flow_->values[derivativeOf(*slot)]
                                                              : std::nullopt;
    });
  }

  /// True if `gap` moves against `offset`, which says on which side of the surface this is.
  bool pointsAt(const Expr &gap, const Expr &offset) {
    const std::optional<Expr> rate = rateOf(gap);
    return rate &&
           algebra::ask(oracle_, offset * atEntry(*rate, flow_->integerParts), Relation::Less);
  }

private:
  Dynamics &dynamics_;
  ShiftedOracle oracle_;
  std::shared_ptr<const Interval> flow_;
};

/// Filippov's flow: the mean of the two that stays on the surface.
std::string slidingFlow(const Expr &gap, const Side &one, const Side &other,
                        const SlotTable &slots) {
  algebra::ZeroSet surface;
  surface.add(gap);
  const Expr toOne = one.rateOf(gap).value_or(0);
  const Expr toOther = other.rateOf(gap).value_or(0);
  std::vector<std::string> rates;
  for (const Slot state : one.flow().states) {
    const std::optional<Expr> a = one.rateOf(slots[state]);
    const std::optional<Expr> b = other.rateOf(slots[state]);
    if (!a || !b || (*a == *b && !gap.dependsOn(slots[state])) ||
        a->asSymbol() == slots[derivativeOf(state)] || ir::LocalName::isIntegerPart(slots[state]))
      continue;
    if (toOne == toOther)
      return "...";
    const Expr mean = (toOther * *a - toOne * *b) / (toOther - toOne);
    const Expr there = surface.restrict(mean).value_or(mean);
    rates.push_back(slots[derivativeOf(state)].toString() + " = " +
                    algebra::toString(there.size() < mean.size() ? there : mean));
  }
  return rates.empty() ? "..." : fmt::format("{}", fmt::join(rates, " & "));
}

std::optional<std::string> explainBetween(Side &one, Side &other, const SlotTable &slots,
                                          Oracle &oracle) {
  const auto sentence = [](const std::string &surface, const std::string &flow) {
    return fmt::format(
        "the flows on both sides point at {0}, so the model slides there; give each "
        "side its flow under a strict guard, and the surface its own: []({0} => {1})",
        surface, flow);
  };
  const auto attracts = [&](const Expr &gap, const Expr &offset) {
    return algebra::ask(oracle, offset, Relation::Equal) && one.pointsAt(gap, offset) &&
           other.pointsAt(gap, offset);
  };
  std::vector<Expr> gaps;
  for (const Side *side : {&one, &other})
    for (const Watch &watch : side->flow().watches)
      watch.condition.forEachComparison([&](const Formula &comparison) {
        if (llvm::none_of(comparison.symbols(), ir::LocalName::isIntegerPart))
          gaps.push_back(comparison.difference());
      });
  for (const Expr &gap : gaps)
    if (attracts(gap, gap))
      return sentence(algebra::toString(Formula::compare(gap, Relation::Equal)),
                      slidingFlow(gap, one, other, slots));
  // Near a whole number, this sine has the sign of the distance from it.
  for (const IntegerPart &part : one.flow().integerParts)
    if (attracts(part.inside, algebra::sin(2 * algebra::pi() * part.inside)))
      return sentence(fmt::format("{0} = floor({0})", algebra::toString(part.inside)),
                      fmt::format(fmt::runtime(part.inside.asSymbol() ? "{}' = 0" : "({})' = 0"),
                                  algebra::toString(part.inside)));
  return std::nullopt;
}

} // namespace

std::optional<std::string> explainSliding(Dynamics &dynamics, const Instant &before,
                                          Oracle &oracle) {
  size_t moved = 0;
  for (const Slot slot : before.values.ids()) {
    const Symbol variable = dynamics.slots()[slot];
    if (!before.values[slot] || !dynamics.slots().hasDerivative(slot) ||
        ir::LocalName::isIntegerPart(variable) || ++moved > maxVariablesMoved)
      continue;
    Side above(dynamics, before, oracle, variable, 1);
    Side below(dynamics, before, oracle, variable, -1);
    if (!above.flow().isSolved || !below.flow().isSolved)
      continue;
    if (auto text = explainBetween(above, below, dynamics.slots(), oracle))
      return text;
  }
  return std::nullopt;
}

} // namespace hydlac::semantics::resolver
