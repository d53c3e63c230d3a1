#include "verify/query/replay.h"

#include "algebra/logic/domain.h"
#include "ir/budgets.h"
#include "ir/results/bindings.h"
#include "ir/results/verdict.h"
#include "verify/enclosure/handover.h"
#include "verify/query/completion.h"
#include "verify/query/findings.h"
#include "verify/query/first_hit.h"
#include "verify/query/reading.h"
#include "verify/query/visited.h"
#include "verify/query/walks.h"
#include "verify/run/path_log.h"
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;

class Replayer {
public:
  Replayer(semantics::System &system, const Query &query, const algebra::Point &point)
      : system_(system), query_(query), property_(propertyOf(query)), visited_(system),
        options_(runOptionsOf(query)), completion_(system, options_, query.condition),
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
    execute(system_, options_, completion_.around(observer));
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
    noteDraws(phase);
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

  /// A run that fixes a value ignores the point's coordinate for it, so the witness must say what
  /// the run has. A coordinate outside its bounds has ended the run already.
  void noteDraws(const ExactPhase &phase) {
    for (const auto &[parameter, coordinate] : options_.fixedParameters) {
      if (!phase.isInstant || parameter.phase() != phase.number)
        continue;
      const auto value = phase.valueOf(ir::Symbol::variable(parameter.name(), parameter.order()));
      if (value || !isCompleted(phase))
        algebra::overwrite(drawn_,
                           {{parameter, value && value->isConstant() ? *value : coordinate}});
    }
  }

  /// The point as the present path has it, up to `phase`.
  [[nodiscard]] algebra::Point pointAt(const ExactPhase &phase) const {
    algebra::Point point = options_.fixedParameters;
    for (const auto &coordinate : drawn_)
      if (coordinate.first.phase() <= phase.number)
        algebra::overwrite(point, {coordinate});
    return point;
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
      found->parameters = pointAt(phase);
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
    const PhaseValues values = completion_.valuesIn(phase);
    const Reading reading = Reading::ofFailure(property_, values);
    const ir::Formula &condition = reading.sure;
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
    std::vector<ir::Binding> shown = valuesAt(phase, elapsed);
    if (!reading.undetermined)
      chooseUnknowns(reading, values, elapsed, shown);
    onset_ = phase.start + *hit.elapsed;
    witness = {pointAt(phase), {phase.start + elapsed}, std::move(shown), jumps_.steps(token)};
    return true;
  }

  /// Gives the variables that the program leaves open values that meet the target.
  void chooseUnknowns(const Reading &reading, const PhaseValues &values, const Expr &elapsed,
                      std::vector<ir::Binding> &shown) const {
    std::vector<ir::Symbol> unknowns = reading.bounded.symbols();
    llvm::erase_if(unknowns, [&](ir::Symbol symbol) { return !values.isUnknown(symbol); });
    if (unknowns.empty())
      return;
    const ir::Formula then = algebra::substituteDefined(reading.bounded, [&](ir::Symbol symbol) {
      return symbol == ir::Symbol::elapsed() ? std::optional(elapsed) : std::nullopt;
    });
    std::optional<algebra::Point> point = algebra::Region().restrictedTo(then).sample(unknowns);
    if (!point || !algebra::holdsAt(then, *point))
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "no values of the free variables could be replayed");
    const auto show = [&](ir::Symbol variable, const Expr &value) {
      llvm::erase_if(shown, [&](const ir::Binding &old) { return old.variable == variable; });
      shown.push_back({variable, {value}});
    };
    for (const auto &[unknown, value] : *point)
      show(unknown, value);
    point->emplace_back(ir::Symbol::elapsed(), elapsed);
    const auto isChosen = [&](ir::Symbol symbol) {
      return symbol == ir::Symbol::elapsed() || llvm::is_contained(unknowns, symbol);
    };
    for (const ir::Symbol symbol : query_.condition.symbols())
      if (const std::optional<Expr> value = values(symbol);
          value && symbol.kind() == ir::Symbol::Kind::Variable &&
          llvm::all_of(value->symbols(), isChosen))
        show(symbol, algebra::valueAt(*value, *point));
    ir::sortForTrace(shown);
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
  InstantCompletion completion_;
  /// Depth first, so the entries up to the phase at hand are those of its path.
  algebra::Point drawn_;
  /// A replay for epsilon mode has plain arithmetic, but stays exact as its search did.
  Handover handover_;
  const std::vector<ir::ModuleSet> *hint_ = nullptr;
  bool hasChoices_ = false;
  PathLog<ir::WitnessStep> jumps_;
  /// When the witness's run starts to meet the target.
  Expr onset_;
  size_t budget_ = budgets::phasesForAnEarlierWitness;
};

/// The target is met whatever is drawn after it, so a sample of its region may give those
/// parameters values that no run draws. This takes them from a run that goes on.
void drawLaterParameters(semantics::System &system, const Query &query, ir::Witness &witness) {
  const size_t lastJump = 2 * witness.steps.size() + 1;
  RunOptions options = runOptionsOf(query);
  options.bound.phases = 0;
  std::vector<ir::Symbol> later;
  for (const auto &[parameter, value] : witness.parameters) {
    if (parameter.phase() <= lastJump) {
      options.fixedParameters.emplace_back(parameter, value);
    } else {
      later.push_back(parameter);
      options.bound.phases = std::max<size_t>(*options.bound.phases, parameter.phase() + 1);
    }
  }
  options.bound.time.reset();
  execute(system, options, [&](const ExactPhase &phase) {
    if (phase.ending == ir::Ending::None)
      return Continuation();
    if (const std::optional<algebra::Point> point = phase.region.sample(phase.parameters))
      for (const auto &coordinate : *point)
        if (llvm::is_contained(later, coordinate.first))
          algebra::overwrite(witness.parameters, {coordinate});
    return Continuation{0, true, true};
  });
}

} // namespace

std::optional<ir::Witness> replay(semantics::System &system, const Query &query,
                                  const algebra::Point &point,
                                  const std::vector<ir::ModuleSet> *hint) {
  Replayer replayer(system, query, point);
  try {
    const bool hasChoices = replayer.run(hint);
    if (hint != nullptr && (hasChoices || !replayer.witness))
      replayer.run(nullptr);
    if (replayer.witness)
      drawLaterParameters(system, query, *replayer.witness);
  } catch (const algebra::Unfinished &) {
    return replayer.witness;
  }
  return replayer.witness;
}

} // namespace hydlac::verify
