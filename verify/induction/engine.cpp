#include "verify/induction/engine.h"

#include "ir/automaton/gaps.h"
#include "semantics/influence.h"
#include "verify/induction/induction.h"
#include "verify/unrolling.h"

namespace hydlac::verify {
namespace {

/// The expected cost of compiling once more, so that a short counterexample is found first.
constexpr Work costOfPresuming = 200;

/// Tries the automaton. Where free variables have blurred that, it then tries the presuming one,
/// which is enough if they cannot sway the property.
class InductionEngine : public Engine {
public:
  explicit InductionEngine(const Task &task) : task_(task) {}

  [[nodiscard]] std::optional<Work> nextCost(const ir::Findings & /*known*/) const override {
    if (next_ == Step::None)
      return std::nullopt;
    return next_ == Step::Presuming ? costOfPresuming : 0;
  }

  StepResult step(const ir::Findings & /*known*/) override {
    if (std::exchange(next_, Step::None) == Step::Presuming)
      return provePresuming();
    const ir::Automaton &automaton = task_.subject->automaton();
    if (!automaton.approximations.empty() || ir::inputsCauseJumps(automaton))
      next_ = Step::Presuming;
    Induction result = proveByInduction(automaton, task_.query.condition);
    if (const auto unrolled = result.invariant ? std::nullopt : unrollCounters(*task_.subject))
      if (Induction second = proveByInduction(*unrolled, task_.query.condition); second.invariant)
        result = std::move(second);
    return result.invariant ? verdictOf(std::move(result))
                            : nothingDecided(task_, std::move(result.obstacle), {.phases = 0});
  }

private:
  enum class Step : uint8_t { First, Presuming, None };

  [[nodiscard]] StepResult verdictOf(Induction proved) const {
    return provedForAllTime(task_, std::move(*proved.invariant), std::move(proved.warnings));
  }

  /// The first step has given the obstacle.
  [[nodiscard]] StepResult provePresuming() const {
    const std::optional<ir::Automaton> automaton = task_.subject->variant(Variant::Presuming);
    semantics::Influence influence(*task_.subject->system().program, task_.query.condition);
    if (automaton && !influence.firstThatMatters(ir::presumedVariables(*automaton)))
      if (Induction result = proveByInduction(*automaton, task_.query.condition); result.invariant)
        return verdictOf(std::move(result));
    return nothingDecided(task_, "", {.phases = 0});
  }

  const Task &task_;
  Step next_ = Step::First;
};

} // namespace

std::unique_ptr<Engine> makeInductionEngine(const Task &task) {
  if (!task.isForAllTime || task.query.kind != Query::Kind::Check)
    return nullptr;
  return std::make_unique<InductionEngine>(task);
}

} // namespace hydlac::verify
