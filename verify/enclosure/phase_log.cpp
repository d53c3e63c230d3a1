#include "verify/enclosure/phase_log.h"

#include "ir/results/bindings.h"
#include "semantics/run_limits.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using ir::Ending;

/// A box is split while errors make up more than this share of the width of a final value.
constexpr double largestErrorShare = 0.05;

bool isMostlyError(const TaylorModel &model) {
  return isBelow(model.range().radius() * largestErrorShare + 1e-9, model.error());
}

} // namespace

void PhaseLog::prepare(EnclosureTask &task, const RunOptions &options) {
  task.assertion = options.assertion;
  if (!options.onlyFinalStates)
    return;
  HYDLAC_ASSERT(options.bound.time, "final states are those at a time limit");
  task.goal = Formula::compare(Symbol::time(), algebra::Relation::Equal, *options.bound.time);
  // A state can be enclosed without knowing which phases lead to it; a list of phases cannot.
  task.forks = true;
}

std::vector<EnclosedPhase> PhaseLog::takePhases() {
  if (onlyFinalStates_) {
    llvm::stable_sort(phases_, [](const EnclosedPhase &a, const EnclosedPhase &b) {
      return a.trajectory_ < b.trajectory_;
    });
    for (size_t k = 1; k < phases_.size(); ++k)
      phases_[k].isAlternative = phases_[k].trajectory_ == phases_[k - 1].trajectory_;
  }
  return std::move(phases_);
}

bool PhaseLog::isSettled(bool hadDoubt) const {
  // Doubts do no harm to a final state if every fork gets there.
  return onlyFinalStates_ ? !isLoose_ && !forkFallsShort_ && !(fallsShort_ && hadDoubt) : !hadDoubt;
}

void PhaseLog::instant(Path &path) {
  if (onlyFinalStates_)
    return point(path);
  current_.values_ = path.bindings();
  for (const ir::Binding &binding : current_.values_)
    measure(binding.value);
  if (isWithin(SignSet::Positive, path.sideOf(timeLimit_)))
    straddlesTimeLimit_ = true;
}

void PhaseLog::depart(Path &path, const FlowPlan &plan) {
  if (path.isShown)
    return slicer_.goOnWith(plan);
  path.intervalStart = path.quantityOf(path.time);
  if (!onlyFinalStates_)
    slicer_ = Slicer(plan);
}

void PhaseLog::segment(Path &path, const FlowpipeSegment &segment) {
  if (onlyFinalStates_)
    sample(path, segment);
  else
    slicer_.add(segment);
}

void PhaseLog::point(Path &path) {
  if (!onlyFinalStates_ || !isWithin(SignSet::Zero, path.known.signsOf(path.time - *timeLimit_)))
    return;
  std::vector<ir::Binding> values = path.bindings();
  if (path.known.hasParameters() && !path.isSetValued)
    isLoose_ = isLoose_ || llvm::any_of(values, [&](const ir::Binding &binding) {
                 return isMostlyError(path.known.enclose(*path.valueOf(binding.variable)));
               });
  addFinalValues(path, std::move(values));
}

void PhaseLog::sample(const Path &path, const FlowpipeSegment &segment) {
  // A segment that ends at the time limit does not include it.
  if (segment.plan().goal().truth(Stretch(segment, segment.from, segment.to)) == Truth::False)
    return;
  const Ball fraction = segment.fractionAt(Ball::ofConstant(*timeLimit_));
  if (isBelow(fraction, segment.from) || isBelow(segment.to, fraction))
    return;
  const std::vector<Ball> ranges =
      segment.valuesOver(isBelow(segment.from, fraction) ? fraction.lower() : segment.from,
                         isBelow(fraction, segment.to) ? fraction.upper() : segment.to);
  std::vector<ir::Binding> values;
  for (size_t k = 0; k < ranges.size(); ++k) {
    ir::Quantity &quantity = values.emplace_back(ir::Binding{segment.plan().variables()[k]}).value;
    if (segment.plan().values()[k].isConstant())
      quantity.exact = segment.plan().values()[k];
    if (ranges[k].isFinite())
      quantity.enclosure = ranges[k].bounds();
  }
  addFinalValues(path, std::move(values));
}

/// Gives each value an enclosure, so that it can be joined with another.
void PhaseLog::addFinalValues(const Path &path, std::vector<ir::Binding> values) {
  for (ir::Binding &binding : values)
    if (binding.value.exact && !binding.value.enclosure)
      if (const Ball range = path.known.enclose(*binding.value.exact).range(); range.isFinite())
        binding.value.enclosure = range.bounds();
  std::vector<ir::Binding> &hull = finalStates_[path.trajectory];
  ir::widen(hull, values);
  for (const ir::Binding &binding : hull)
    measure(binding.value);
  ir::widen(current_.finalValues_, std::move(values));
  current_.mayHoldTimeLimit = true;
}

void PhaseLog::close(Path &path) {
  if (onlyFinalStates_)
    return;
  const bool isCut = semantics::isOutOfTime(path.sideOf(timeLimit_));
  current_.end_ = path.quantityOf(isCut ? *timeLimit_ : path.time);
  measure(*current_.end_);
}

void PhaseLog::leave(Path &path, Ending ending, const std::string &reason) {
  if (onlyFinalStates_ && ending == Ending::None && !current_.mayHoldTimeLimit)
    return;
  EnclosedPhase phase = std::exchange(current_, {});
  // A run that is handed over at an instant starts by arriving there.
  const bool isAhead = !path.isShown && path.stage == Path::Stage::Arrive;
  phase.isInstant = path.isAtInstant() || isAhead;
  phase.number = path.number + (isAhead ? 1 : 0);
  phase.parent = path.token;
  phase.trajectory_ = path.trajectory;
  const bool hasFlowed = path.isShown && !phase.isInstant;
  phase.start_ = hasFlowed ? path.intervalStart : path.quantityOf(path.time);
  if (path.isShown) {
    phase.dropped_ = path.dropped();
    phase.fired_ = path.fired();
  }
  setEnding(phase, path, ending, reason);
  if (hasFlowed) {
    if (!phase.isEndless)
      slicer_.encloseValues();
    phase.values_ = std::exchange(slicer_.values, {});
    phase.slices_ = std::exchange(slicer_.slices, {});
  }
  phases_.push_back(std::move(phase));
  if (!onlyFinalStates_)
    path.token = phases_.size();
}

void PhaseLog::setEnding(EnclosedPhase &phase, const Path &path, Ending ending,
                         const std::string &reason) {
  phase.ending = ending;
  phase.reason = reason;
  phase.isEndless = ending == Ending::TimeLimit && path.stage == Path::Stage::Flow;
  if (ending == Ending::Inconsistency)
    phase.fired_ = path.conflict;
  if (ending == Ending::None || ending == Ending::TimeLimit)
    return;
  fallsShort_ = true;
  // No run need take a fork, so its ending proves nothing.
  if (onlyFinalStates_ && !path.isCertain()) {
    forkFallsShort_ = true;
    phase.ending = ending == Ending::Interrupted ? ending : Ending::Undecided;
    phase.reason = path.doubt;
  }
}

} // namespace hydlac::verify::enclosure
