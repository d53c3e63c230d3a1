#include "verify/query/replay.h"

#include "ir/budgets.h"
#include "ir/results/verdict.h"
#include "verify/enclosure/handover.h"
#include "verify/query/completion.h"
#include "verify/query/findings.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"
#include "verify/query/visited.h"
#include "verify/query/walks.h"
#include "verify/run/path_log.h"

namespace hydlac::verify {
namespace {

using ir::Expr;

class Replayer {
public:
  Replayer(semantics::System &system, const Query &query, const algebra::Point &point)
      : system_(system), query_(query), property_(propertyOf(query)), visited_(system),
        options_(runOptionsOf(query)),
        handover_(query.arithmetic == nullptr ? query.enclosure.handover : Handover::Never) {
    options_.fixedParameters = point;
  }

  /// Follows only the jumps of `hint`, if there is one. Returns whether that left a path out.
  bool run(const std::vector<ir::ModuleSet> *hint) {
    hint_ = hint;
    hasChoices_ = false;
    const ExactObserver observer = [&](const ExactPhase &phase) {
      Continuation next{0, true};
      if (const auto breakdown = breakdownOf([&] { next = observe(phase); });
          breakdown && breakdown->cause)
        enclose(phase, breakdown->cause);
      return next;
    };
    execute(system_, options_, withCompletedInstants(system_, options_, observer));
    return hasChoices_;
  }

  std::optional<ir::Witness> witness;

private:
  Continuation observe(const ExactPhase &phase) {
    hasChoices_ = hasChoices_ || phase.siblings > 1;
    if (witness && budget_-- == 0)
      return {0, true, true};
    if (!isEarlier(phase.start) || enclose(phase, phase.cause) || !phase.hasValues())
      return {0, true};
    if (hasChoices_ && hint_ == nullptr && !visited_.isNew(phase))
      return {0, true};
    size_t token = phase.parent;
    bool strays = false;
    if (isJump(phase)) {
      ir::ModuleSet fired = phase.fired();
      const size_t index = phase.number / 2 - 1;
      strays = hint_ != nullptr && (index >= hint_->size() || (*hint_)[index] != fired);
      token = jumps_.extended(token, {phase.startTime(), std::move(fired)});
    }
    return {token, meets(phase, token) || strays};
  }

  /// Lets enclosures follow the rest of the path if they are to, and returns whether they did.
  bool enclose(const ExactPhase &phase, std::optional<algebra::Undecided::Cause> cause) {
    const std::optional<Checkpoint> from = handoverAt(phase, cause, options_, handover_);
    if (!from)
      return false;
    std::optional<ir::Witness> found =
        encloseGoal(system_, *from, failureOverVariables(property_), options_, query_.enclosure)
            .witness;
    if (!found)
      return true;
    const Expr time = found->time.exact ? *found->time.exact : found->time.enclosure.value().upper;
    if (isEarlier(time)) {
      const std::vector<ir::WitnessStep> before = jumps_.steps(phase.parent);
      found->steps.insert(found->steps.begin(), before.begin(), before.end());
      found->parameters = options_.fixedParameters;
      witness = std::move(found);
      onset_ = time;
    }
    return true;
  }

  [[nodiscard]] bool isEarlier(const Expr &time) const {
    return !witness || algebra::trySign(time - onset_) == -1;
  }

  /// A parameter that the point lacks belongs to another path than the one that was sampled.
  bool meets(const ExactPhase &phase, size_t token) {
    const ir::Formula condition = Reading(property_, phase).sure;
    const TimeSpan span = TimeSpan::of(phase);
    const auto hits = firstHits(condition, span, phase.region, phase.parameters);
    if (hits.empty())
      return false;
    const FirstHit &hit = hits[0];
    const std::vector<ir::Symbol> symbols = (condition && span.formula()).symbols();
    if (!hit.elapsed)
      throwNoClosedForm();
    if (symbols != std::vector{ir::Symbol::elapsed()} || !phase.start.isConstant() ||
        !isEarlier(phase.start + *hit.elapsed))
      return true;
    const Expr elapsed = timeOfHit(condition, span, hit, phase.start);
    onset_ = phase.start + *hit.elapsed;
    witness = {options_.fixedParameters,
               {phase.start + elapsed},
               valuesAt(phase, elapsed),
               jumps_.steps(token)};
    return true;
  }

  static std::vector<ir::Binding> valuesAt(const ExactPhase &phase, const Expr &elapsed) {
    std::vector<ir::Binding> values;
    const auto fix = [&](Expr &value) { value = value.substitute(ir::Symbol::elapsed(), elapsed); };
    for (ir::Binding &binding : phase.closedForms()) {
      try {
        if (binding.value.exact)
          fix(*binding.value.exact);
        if (auto &range = binding.value.range)
          for (auto *bound : {&range->lower, &range->upper})
            if (*bound)
              fix((*bound)->value);
      } catch (const algebra::DomainError &) {
        continue;
      }
      values.push_back(std::move(binding));
    }
    return values;
  }

  semantics::System &system_;
  const Query &query_;
  semantics::Property property_;
  Visited visited_;
  RunOptions options_;
  /// A replay for epsilon mode has plain arithmetic, but stays exact as its search did.
  Handover handover_;
  const std::vector<ir::ModuleSet> *hint_ = nullptr;
  bool hasChoices_ = false;
  PathLog<ir::WitnessStep> jumps_;
  /// When the witness's run starts to meet the target.
  Expr onset_;
  size_t budget_ = budgets::phasesForAnEarlierWitness;
};

} // namespace

std::optional<ir::Witness> replay(semantics::System &system, const Query &query,
                                  const algebra::Point &point,
                                  const std::vector<ir::ModuleSet> *hint) {
  Replayer replayer(system, query, point);
  try {
    const bool hasChoices = replayer.run(hint);
    if (hint != nullptr && (hasChoices || !replayer.witness))
      replayer.run(nullptr);
  } catch (const algebra::Unfinished &) {
    return replayer.witness;
  }
  return replayer.witness;
}

} // namespace hydlac::verify
