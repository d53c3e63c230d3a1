#include "verify/equivalence/inclusion.h"

#include "algebra/logic/branching.h"
#include "algebra/ode/zero_free.h"
#include "algebra/stop.h"
#include "ir/program/local_name.h"
#include "verify/run/breakdown.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using algebra::ask;
using algebra::Branch;
using algebra::Relation;
using algebra::Undecided;
using ir::Ending;
using ir::Expr;
using ir::Phase;
using ir::Symbol;

/// A trajectory of the other run that has agreed so far.
struct Follower {
  uint32_t phase = 0;
  bool isEntering = true;
  /// Its parameters, in terms of the first run's.
  algebra::Point meanings;
  /// Some parameter was matched by its name alone, so a disagreement proves nothing.
  bool isGuess = false;

  [[nodiscard]] std::optional<Expr> meaningOf(Symbol parameter) const {
    for (const auto &[symbol, value] : meanings)
      if (symbol == parameter)
        return value;
    return std::nullopt;
  }
  template <class ExprOrFormula>
  [[nodiscard]] ExprOrFormula translated(const ExprOrFormula &term) const {
    return meanings.empty() ? term : term.substitute([&](Symbol s) { return meaningOf(s); });
  }
};

/// One instant, or the stretch after one, on one path of the first run.
struct Position {
  uint32_t phase = 0;
  bool isEntering = true;
  Expr time;
  bool isJustAfter = false;
  algebra::Region region;
  std::vector<Follower> followers;
  /// Why some follower was lost with no proof that it disagrees.
  std::string doubt;
};

const ir::Quantity *find(const Phase &phase, Symbol variable) {
  for (const ir::Binding &binding : phase.values)
    if (binding.variable == variable)
      return &binding.value;
  return nullptr;
}

Symbol variableOf(Symbol parameter) {
  return Symbol::variable(parameter.name(), parameter.order());
}

bool isUnknown(const Phase &phase) {
  return phase.ending == Ending::Undecided || phase.ending == Ending::Interrupted ||
         phase.ending == Ending::NotSimulated;
}

bool isAtBound(const Phase &phase) {
  return phase.ending == Ending::TimeLimit || phase.ending == Ending::StepLimit;
}

std::string whyStopped(const Phase &phase) {
  return phase.reason.empty() ? "a run stops short of the bound" : phase.reason;
}

bool haveSameRange(const ir::Quantity &a, const ir::Quantity &b, const Follower &follower) {
  const auto same = [&](const auto &own, const auto &other) {
    return own && other
               ? own->closed == other->closed && own->value == follower.translated(other->value)
               : !own && !other;
  };
  return a.range && b.range && same(a.range->lower, b.range->lower) &&
         same(a.range->upper, b.range->upper);
}

/// Compares the runs at one position, for one set of answers.
class PhaseComparison {
public:
  PhaseComparison(const ir::Trace &run, const ir::Trace &other, Position position, Branch &branch,
                  Inclusion &result)
      : other_(other), here_(std::move(position)), phase_(run.phases[here_.phase]), branch_(branch),
        result_(result) {}

  /// Adds the positions that come next. Throws `Undecided`.
  void take(std::vector<Position> &pending) {
    algebra::checkInterrupt();
    if (here_.isEntering && !branch_.assume(phase_.region.formula()))
      return;
    if (isUnknown(phase_))
      throw Undecided(Undecided::Cause::Unsupported, whyStopped(phase_));
    departure_ = {{}, here_.phase, here_.time, here_.isJustAfter};
    std::vector<Follower> kept;
    for (Follower &follower : here_.followers)
      if ((!follower.isEntering || enter(follower)) && agrees(follower))
        kept.push_back(std::move(follower));
    here_.followers = std::move(kept);
    if (here_.followers.empty())
      depart();
    else if (phase_.ending != Ending::Inconsistency)
      advance(pending);
  }

private:
  void depart() {
    if (!here_.doubt.empty())
      throw Undecided(Undecided::Cause::Unsupported, here_.doubt);
    departure_.region = branch_.region();
    result_.departures.push_back(departure_);
  }

  [[nodiscard]] std::optional<Expr> valueNow(const Phase &phase, Symbol variable) const {
    const ir::Quantity *value = find(phase, variable);
    if (value == nullptr || !value->exact)
      return std::nullopt;
    return value->exact->substitute(Symbol::time(), here_.time);
  }

  /// A new parameter is the value of its variable, so it must be what the first run has there.
  bool bind(Follower &follower, Symbol parameter) {
    const Symbol variable = variableOf(parameter);
    auto meaning = valueNow(phase_, variable);
    if (!meaning || valueNow(other_.phases[follower.phase], variable) != Expr(parameter)) {
      if (!llvm::is_contained(phase_.parameters, parameter)) {
        here_.doubt = "only one program leaves " + variable.toString() + " open";
        return false;
      }
      meaning = parameter;
      follower.isGuess = true;
    }
    result_.sharesParameters = result_.sharesParameters && meaning->asSymbol() == parameter;
    follower.meanings.emplace_back(parameter, *meaning);
    return true;
  }

  bool enter(Follower &follower) {
    const Phase &phase = other_.phases[follower.phase];
    follower.isEntering = false;
    const size_t known = follower.meanings.size();
    for (const Symbol parameter : phase.parameters)
      if (!follower.meaningOf(parameter) && !bind(follower, parameter))
        return false;
    if (const auto broken = firstBroken(follower, phase.region)) {
      // A new parameter is outside the range that the other program leaves open.
      for (size_t k = known; k < follower.meanings.size() && !departure_.variable; ++k)
        if (const Symbol parameter = follower.meanings[k].first;
            llvm::is_contained(broken->symbols(), parameter))
          departure_.variable = variableOf(parameter);
      return lose(follower);
    }
    if (isUnknown(phase))
      here_.doubt = whyStopped(phase);
    return !isUnknown(phase);
  }

  /// One conjunct at a time, as a later one may be defined only where the earlier ones hold.
  std::optional<ir::Formula> firstBroken(const Follower &follower, const algebra::Region &region) {
    for (const ir::Formula &conjunct : region.formula().conjuncts())
      if (!ask(branch_, follower.translated(conjunct)))
        return conjunct;
    return std::nullopt;
  }

  bool lose(const Follower &follower) {
    if (follower.isGuess)
      here_.doubt = "the parameters of the two programs cannot be matched";
    return false;
  }

  bool isZeroHere(const Expr &difference) {
    if (!here_.isJustAfter || !difference.dependsOn(Symbol::time()))
      return ask(branch_, difference.substitute(Symbol::time(), here_.time), Relation::Equal);
    const Expr gap = difference.substitute(Symbol::time(), here_.time + Symbol::elapsed());
    if (algebra::ode::leadingDerivative(gap, {}, branch_))
      return false;
    const algebra::Crossing zero = algebra::nextZero(gap, {}, branch_);
    if (zero.kind != algebra::Crossing::Kind::NotBefore || !zero.time.isZero())
      return zero.kind == algebra::Crossing::Kind::Always;
    throw Undecided(Undecided::Cause::Sign, "two flows are not proved equal, nor different");
  }

  bool agrees(const Follower &follower) {
    const Phase &phase = other_.phases[follower.phase];
    if ((phase.ending == Ending::Inconsistency) != (phase_.ending == Ending::Inconsistency))
      return lose(follower);
    for (const auto &[variable, own] : phase_.values) {
      const ir::Quantity *theirs = find(phase, variable);
      if (theirs == nullptr || ir::LocalName::names(variable))
        continue;
      if (!own.exact || !theirs->exact) {
        if (!own.exact && !theirs->exact && haveSameRange(own, *theirs, follower))
          continue;
        here_.doubt = variable.toString() + " is only bounded, and not in the same way";
        return false;
      }
      const Expr value = follower.translated(*theirs->exact);
      if (!isZeroHere(*own.exact - value)) {
        departure_.variable = variable;
        departure_.otherValue = value;
        departure_.otherEnd = endOf(follower);
        return lose(follower);
      }
    }
    return true;
  }

  [[nodiscard]] std::optional<Expr> endOf(const Phase &phase) const {
    if (phase.isEndless)
      return std::nullopt;
    return phase.end ? phase.end->exact : here_.time;
  }
  [[nodiscard]] std::optional<Expr> endOf(const Follower &follower) const {
    const auto end = endOf(other_.phases[follower.phase]);
    const bool isOwn = other_.phases[follower.phase].end.has_value();
    return end && isOwn ? follower.translated(*end) : end;
  }

  /// Moves to the next instant of any trajectory; false if there is none.
  bool passInterval() {
    std::optional<Expr> next = endOf(phase_);
    for (const Follower &follower : here_.followers)
      if (const auto end = endOf(follower);
          end && (!next || ask(branch_, *end - *next, Relation::Less)))
        next = end;
    if (next)
      nextTime_ = *next;
    return next.has_value();
  }

  bool ends(const Phase &phase, const std::optional<Expr> &end) {
    if (!here_.isJustAfter)
      return phase.isInstant;
    return end && ask(branch_, *end - nextTime_, Relation::Equal);
  }

  void advance(std::vector<Position> &pending) {
    nextTime_ = here_.time;
    if (here_.isJustAfter && !passInterval())
      return;
    Position next{here_.phase, false, nextTime_, !here_.isJustAfter, {}, {}, here_.doubt};
    for (const Follower &follower : here_.followers) {
      const Phase &phase = other_.phases[follower.phase];
      if (!ends(phase, endOf(follower))) {
        next.followers.push_back(follower);
        continue;
      }
      if (isAtBound(phase))
        return;
      if (phase.children.empty())
        next.doubt = whyStopped(phase);
      for (const uint32_t child : phase.children)
        next.followers.push_back({child, true, follower.meanings, follower.isGuess});
    }
    next.isEntering = ends(phase_, endOf(phase_));
    next.region = branch_.region();
    if (!next.isEntering) {
      pending.push_back(std::move(next));
      return;
    }
    if (phase_.children.empty() && !isAtBound(phase_))
      throw Undecided(Undecided::Cause::Unsupported, whyStopped(phase_));
    for (size_t k = phase_.children.size(); k-- > 0;) {
      next.phase = phase_.children[k];
      pending.push_back(next);
    }
  }

  const ir::Trace &other_;
  Position here_;
  const Phase &phase_;
  Branch &branch_;
  Inclusion &result_;
  Departure departure_;
  Expr nextTime_;
};

} // namespace

Inclusion checkInclusion(const ir::Trace &run, const ir::Trace &other) {
  Inclusion result;
  const auto giveUp = [&](const algebra::Region &region, const std::string &reason) {
    result.undecided = result.undecided.unitedWith(region);
    if (result.reason.empty())
      result.reason = reason;
  };
  std::vector<Position> pending;
  for (size_t k = run.roots.size(); k-- > 0;) {
    pending.push_back({run.roots[k]});
    for (const uint32_t root : other.roots)
      pending.back().followers.push_back({root});
  }
  while (!pending.empty()) {
    const Position position = std::move(pending.back());
    pending.pop_back();
    try {
      algebra::forEachBranch(position.region, [&](Branch &branch) {
        if (const auto breakdown = breakdownOf(
                [&] { PhaseComparison(run, other, position, branch, result).take(pending); }))
          giveUp(branch.region(), breakdown->reason);
      });
    } catch (const algebra::Unfinished &error) {
      giveUp(position.region, error.what());
    }
  }
  return result;
}

} // namespace hydlac::verify
