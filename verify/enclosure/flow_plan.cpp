#include "verify/enclosure/flow_plan.h"

#include "ir/program/local_name.h"
#include "ir/results/bindings.h"
#include "semantics/level_search.h"
#include "semantics/property.h"
#include "verify/enclosure/implicit_roots.h"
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
      if (llvm::any_of(states, [&](const FlowSystem::State &s) { return s.symbol == open; }))
        continue;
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

/// A guess at the side that a flow takes of each absolute value.
struct Sides {
  const FlowSystem::Inputs &inputs;
  /// The signs that an inside may have at the start. Only where they differ is there a guess.
  llvm::function_ref<SignSet(const Expr &)> signsAtStart;
  /// The insides that are guessed to be negative.
  std::vector<Expr> negative;
  /// What has been put for an absolute value so far.
  std::vector<Expr> taken;

  Expr smoothed(Expr expr) {
    const auto hasInput = [&](const Expr &inside) {
      return llvm::any_of(inputs, [&](const auto &input) { return inside.dependsOn(input.first); });
    };
    for (auto kink = findKink(expr); kink && !hasInput(kink->inside); kink = findKink(expr)) {
      const SignSet signs = signsAtStart(kink->inside);
      const bool isNegative =
          isStrict(signs) ? signs == SignSet::Negative : llvm::is_contained(negative, kink->inside);
      taken.push_back(isNegative ? -kink->inside : kink->inside);
      expr = kink->replaceIn(expr, taken.back());
    }
    return expr;
  }

  FlowSystem motionOf(std::vector<FlowSystem::State> states) {
    for (FlowSystem::State &state : states)
      state.rate = smoothed(state.rate);
    return {std::move(states), inputs};
  }
};

/// `negative` for the guess that takes the opposite of `side`.
std::vector<Expr> flipped(std::vector<Expr> negative, const Expr &side) {
  if (llvm::is_contained(negative, -side))
    llvm::erase_value(negative, -side);
  else
    negative.push_back(side);
  return negative;
}

/// `values`, and the surfaces of what the path watches.
std::vector<Expr> followedBy(const Path &path, std::vector<Expr> values) {
  for (const Path::Component &part : path.parts)
    for (const semantics::Watch &watch : part.interval->watches)
      watch.condition.forEachComparison(
          [&](const Formula &comparison) { values.push_back(comparison.difference()); });
  return values;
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
  makeMotion(path, task);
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
  std::vector<Expr> used = values_;
  for (const DistantBorder &border : distant_)
    used.insert(used.end(), {border.rate, border.pull});
  motion_->compact(known, std::move(used));
  if (!layer_)
    surfaces_->findExactRoots(task.solvesQuadratics);
  valueTape_.emplace(values_);
}

/// An implicit value starts at its root, and keeps to it by the derivative of its equation.
void FlowPlan::addImplicitStates(const Path &path, std::vector<FlowSystem::State> &states) {
  const auto stateOf = [&](Symbol symbol) {
    return llvm::find_if(states, [&](const auto &state) { return state.symbol == symbol; });
  };
  const auto startOf = [&](Symbol symbol) {
    return stateOf(symbol) != states.end() ? stateOf(symbol)->start : path.valueOf(symbol);
  };
  const auto rateOf = [&](Symbol symbol) {
    return stateOf(symbol) != states.end() ? stateOf(symbol)->rate : Expr();
  };
  for (const Path::Component &part : path.parts) {
    const semantics::ImplicitValues own(*part.interval);
    for (const semantics::ImplicitValue &value : own.all()) {
      const Expr rate =
          -value.equation.derivative(rateOf) / value.equation.derivative(value.unknown);
      states.push_back({value.unknown, solveImplicitly(value, startOf, known), rate});
      implicit_.push_back(value);
    }
  }
}

/// An absolute value is replaced by the side that the flow takes, and that side is
/// watched. A guess is right if the flow that it gives stays on its side.
void FlowPlan::makeMotion(const Path &path, const EnclosureTask &task) {
  std::vector<FlowSystem::State> states = statesOf(path);
  addImplicitStates(path, states);
  const FlowSystem::Inputs inputs = inputsOf(path, task.choice, states);
  std::vector<Expr> conserved;
  for (const semantics::ImplicitValue &value : implicit_)
    conserved.push_back(value.equation);
  for (const Path::Component &part : path.parts)
    llvm::append_range(conserved, part.interval->conserved);
  const std::vector<Expr> values = values_;
  const auto signsAtStart = [&](const Expr &inside) {
    return known.signsOf(inside.substitute([&](Symbol symbol) {
      const auto state =
          llvm::find_if(states, [&](const auto &each) { return each.symbol == symbol; });
      return state == states.end() ? std::nullopt : std::optional(state->start);
    }));
  };
  std::vector<Expr> negative;
  for (size_t round = 0; round <= 4 * values.size(); ++round) {
    Sides sides{inputs, signsAtStart, negative};
    motion_.emplace(sides.motionOf(states));
    for (size_t k = 0; k < values.size(); ++k)
      values_[k] = sides.smoothed(values[k]);
    Regularisation regular = regularise(*motion_, known, followedBy(path, values_));
    // A flow that rests on a kink under a root may be free to leave it on the other side.
    for (const Expr &side : regular.restsOnBorder ? sides.taken : std::vector<Expr>()) {
      if (!motion_->reduce(side).isZero())
        continue;
      FlowSystem other = Sides{inputs, signsAtStart, flipped(negative, side)}.motionOf(states);
      llvm::append_range(regular.margins, regularise(other, known, {}).margins);
    }
    for (Expr &value : values_)
      value = motion_->reduce(value);
    distant_ = std::move(regular.distant);
    layer_.reset();
    if (regular.needsLayer)
      layer_.emplace(*motion_, known, task.bits);
    surfaces_.emplace(*motion_, known, conserved, layer_ ? &*layer_ : nullptr);
    watches_.clear();
    for (const Expr &margin : regular.margins)
      watches_.push_back({surfaces_->compile(Formula::compare(margin, Relation::Greater)), true});
    const auto wrong = llvm::find_if(sides.taken, [&](const Expr &side) {
      watches_.push_back(
          {surfaces_->compile(Formula::compare(side, Relation::GreaterEqual)), true});
      return !surfaces_->holdsAtFirst(watches_.back().condition);
    });
    if (wrong == sides.taken.end())
      return;
    negative = flipped(std::move(negative), *wrong);
  }
  throw Undecided(Undecided::Cause::Unsupported,
                  "the flow takes neither side of an absolute value that is zero");
}

void FlowPlan::listValues(const Path &path) {
  std::vector<std::pair<Symbol, Expr>> entries;
  for (const ComponentId id : path.parts.ids()) {
    const semantics::Valuation &values = path.parts[id].interval->values;
    for (const semantics::Slot slot : values.ids())
      if (const Symbol variable = path.system->components[id]->slots()[slot];
          values[slot] && !ir::LocalName::isIntegerPart(variable))
        entries.emplace_back(variable, *values[slot]);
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
