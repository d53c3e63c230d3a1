#include "verify/enclosure/flow_plan.h"

#include "ir/results/bindings.h"
#include "semantics/level_search.h"
#include "semantics/property.h"
#include "verify/enclosure/kinks.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using algebra::Relation;
using algebra::Undecided;

std::vector<FlowSystem::State> statesOf(const Path &path) {
  std::vector<FlowSystem::State> states{{Symbol::time(), path.time, 1}};
  for (const ComponentId id : path.parts.ids()) {
    const semantics::Interval &interval = *path.parts[id].interval;
    for (const semantics::Slot slot : interval.states) {
      const Symbol symbol = path.system->components[id]->slots()[slot];
      const std::optional<Expr> start = path.valueOf(symbol);
      const std::optional<Expr> &rate = interval.values.lookup(derivativeOf(slot));
      if (!start || !rate)
        throw Undecided(Undecided::Cause::Unsupported,
                        "nothing bounds " + symbol.toString() + ", so it cannot be enclosed");
      states.push_back({symbol, *start, *rate});
    }
  }
  return states;
}

/// Only bounds that stay put count; leaving out the others allows more runs, never fewer. An
/// input that is chosen joins `states`, as one that stands still.
FlowSystem::Inputs inputsOf(const Path &path, Choice choice,
                            std::vector<FlowSystem::State> &states) {
  const size_t ownStates = states.size();
  const auto staysPut = [&](Symbol symbol) {
    return llvm::any_of(llvm::makeArrayRef(states).take_front(ownStates),
                        [&](const FlowSystem::State &state) {
                          return state.symbol == symbol.present() && state.rate.isZero();
                        });
  };
  StateEvaluator start = path.evaluator();
  FlowSystem::Inputs inputs;
  for (const Path::Component &part : path.parts) {
    const auto chosen = chooseExtremes(path, *part.interval, choice, staysPut);
    for (const Symbol open : part.interval->open) {
      if (chosen.count(open) != 0) {
        states.push_back({open, chosen.at(open)});
        continue;
      }
      const Ball range = rangeAllowed(open, part.interval->bounds, start, staysPut);
      const auto isDriven = [&](const FlowSystem::State &state) {
        return state.rate.dependsOn(open);
      };
      if (!range.isFinite() && llvm::any_of(states, isDriven))
        throw Undecided(Undecided::Cause::Unsupported,
                        "the input " + open.toString() + " has no constant bounds on both sides");
      inputs.emplace_back(open, range);
    }
  }
  return inputs;
}

} // namespace

size_t firstLevelNotBelow(const semantics::SurfaceFamily &family, StateEvaluator &state) {
  const auto stands = [&](Relation relation, const algebra::Rational &level) {
    return isWithin(state.signOf(family.form - level), admittedBy(relation));
  };
  return semantics::levelsPassed(family.levels, Relation::Greater, stands);
}

FlowPlan::FlowPlan(const Path &path, const EnclosureTask &task) : known(path.known) {
  listValues(path);
  makeMotion(path, task.choice);
  for (const Path::Component &part : path.parts)
    for (const semantics::Watch &watch : part.interval->watches)
      watches_.push_back({surfaces_->compile(watch.condition), watch.holds});
  watchGates(path);
  if (!task.assertion.isTrue()) {
    watches_.push_back({compileOverVariables(task.assertion), true});
    failsAssertion_ = !surfaces_->holdsAtFirst(watches_.back().condition);
  }
  // A variable that has no value throughout an interval may have any.
  const Symbol anything = known.addUnknown(Ball::undefined());
  goal_ = compileOverVariables(task.goal, Formula::compare(anything, Relation::Greater));
  if (task.bound.time)
    watchTimeLimit(path, *task.bound.time);
  motion_->compact(known, values_);
  surfaces_->findExactRoots(task.solvesQuadratics);
  valueTape_.emplace(values_);
}

/// An absolute value is replaced by the side that the flow takes, and that side is
/// watched. A guess is right if the flow that it gives stays on its side.
void FlowPlan::makeMotion(const Path &path, Choice choice) {
  std::vector<FlowSystem::State> states = statesOf(path);
  const FlowSystem::Inputs inputs = inputsOf(path, choice, states);
  std::vector<Expr> conserved;
  for (const Path::Component &part : path.parts)
    llvm::append_range(conserved, part.interval->conserved);
  const auto hasInput = [&](const Expr &expr) {
    return llvm::any_of(inputs, [&](const auto &input) { return expr.dependsOn(input.first); });
  };
  const std::vector<Expr> values = values_;
  std::vector<Expr> negative;
  for (size_t round = 0; round <= 4 * values.size(); ++round) {
    std::vector<Expr> sides;
    const auto smoothed = [&](Expr expr) {
      for (auto kink = findKink(expr); kink && !hasInput(kink->inside); kink = findKink(expr)) {
        sides.push_back(llvm::is_contained(negative, kink->inside) ? -kink->inside : kink->inside);
        expr = kink->replaceIn(expr, sides.back());
      }
      return expr;
    };
    std::vector<FlowSystem::State> smooth = states;
    for (FlowSystem::State &state : smooth)
      state.rate = smoothed(state.rate);
    motion_.emplace(std::move(smooth), inputs);
    for (size_t k = 0; k < values.size(); ++k)
      values_[k] = motion_->reduce(smoothed(values[k]));
    surfaces_.emplace(*motion_, known, conserved);
    watches_.clear();
    const auto wrong = llvm::find_if(sides, [&](const Expr &side) {
      watches_.push_back(
          {surfaces_->compile(Formula::compare(side, Relation::GreaterEqual)), true});
      return !surfaces_->holdsAtFirst(watches_.back().condition);
    });
    if (wrong == sides.end())
      return;
    if (llvm::is_contained(negative, -*wrong))
      llvm::erase_value(negative, -*wrong);
    else
      negative.push_back(*wrong);
  }
  throw Undecided(Undecided::Cause::Unsupported,
                  "the flow takes neither side of an absolute value that is zero");
}

void FlowPlan::listValues(const Path &path) {
  std::vector<std::pair<Symbol, Expr>> entries;
  for (const ComponentId id : path.parts.ids()) {
    const semantics::Valuation &values = path.parts[id].interval->values;
    for (const semantics::Slot slot : values.ids())
      if (values[slot])
        entries.emplace_back(path.system->components[id]->slots()[slot], *values[slot]);
  }
  llvm::sort(entries,
             [](const auto &a, const auto &b) { return ir::comesFirstInTrace(a.first, b.first); });
  for (const auto &[variable, value] : entries) {
    variables_.push_back(variable);
    values_.push_back(value);
  }
}

std::optional<Expr> FlowPlan::valueOf(Symbol symbol) const {
  if (symbol == Symbol::time())
    return symbol;
  const auto found = llvm::find(variables_, symbol.present());
  if (found == variables_.end())
    return std::nullopt;
  return values_[static_cast<size_t>(found - variables_.begin())];
}

Symbol FlowPlan::firstWithoutValue(const Formula &formula) const {
  for (const Symbol symbol : formula.symbols())
    if (!valueOf(symbol))
      return symbol;
  return {};
}

Condition FlowPlan::compileOverVariables(const Formula &formula, const Formula &fallback) {
  const auto itself = [&](Symbol symbol) {
    return valueOf(symbol) ? std::optional<Expr>(symbol) : std::nullopt;
  };
  const Formula read = semantics::Property(formula).withOpenComparisons({itself}, fallback);
  return surfaces_->compile(read.substitute([&](Symbol symbol) { return valueOf(symbol); }));
}

void FlowPlan::watchAsItStarts(const Formula &formula) {
  Condition condition = compileOverVariables(formula);
  const bool holds = surfaces_->holdsAtFirst(condition);
  watches_.push_back({std::move(condition), holds});
}

/// Only the levels next to the state can be met first.
void FlowPlan::watchGates(const Path &path) {
  StateEvaluator start(known, [&](Symbol symbol) -> std::optional<Expr> {
    const std::optional<Expr> value = valueOf(symbol);
    if (!value)
      return std::nullopt;
    return value->substitute([&](Symbol state) { return motion_->startOf(state); });
  });
  for (const auto &component : path.system->components) {
    for (const semantics::SurfaceFamily &family : component->families()) {
      if (firstWithoutValue(Formula::compare(family.form, Relation::Equal)))
        continue;
      const auto [first, last] =
          semantics::levelsBeside(family.levels, firstLevelNotBelow(family, start));
      for (size_t level = first; level < last; ++level)
        watchAsItStarts(Formula::compare(family.form - family.levels[level], Relation::NotEqual));
    }
  }
}

bool FlowPlan::isTimeLimitAmong(const std::vector<FlowSurfaceId> &surfaces) const {
  bool found = false;
  if (hasTimeLimit_)
    watches_.back().condition.forEachSurface(
        [&](FlowSurfaceId surface) { found = found || llvm::is_contained(surfaces, surface); });
  return found;
}

/// Where some runs of the path may be past the limit already, all go on to a time just after.
void FlowPlan::watchTimeLimit(const Path &path, const Expr &limit) {
  Expr end = limit;
  if (known.signsOf(path.time - limit) != SignSet::Negative) {
    const Ball time = hull(known.enclose(path.time).range(), Ball::ofConstant(limit));
    end = (time + time.radius() * 0.25).bounds().upper;
  }
  watches_.push_back(
      {surfaces_->compile(Formula::compare(Symbol::time(), Relation::Less, end)), true});
  hasTimeLimit_ = true;
}

} // namespace hydlac::verify::enclosure
