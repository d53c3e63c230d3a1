#include "verify/equivalence/inclusion.h"

#include "algebra/logic/branching.h"
#include "algebra/ode/zero_free.h"
#include "algebra/stop.h"
#include "verify/equivalence/compared.h"
#include "verify/equivalence/open_values.h"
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
  /// This is the instant of the time limit.
  bool isLast = false;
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

bool isParameter(Symbol symbol) { return symbol.kind() == Symbol::Kind::Parameter; }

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

/// An interval that reaches the time limit includes that instant, as it has no event there.
bool includesItsEnd(const Phase &phase) {
  return !phase.isInstant && phase.ending == Ending::TimeLimit;
}

/// Compares the runs at one position, for one set of answers.
class PhaseComparison {
public:
  PhaseComparison(const RecordedRun &run, const RecordedRun &other, Position position,
                  Branch &branch, Inclusion &result)
      : other_(other.trace), otherOpen_(other.open), here_(std::move(position)),
        phase_(run.trace.phases[here_.phase]), open_(run.open[here_.phase]), branch_(branch),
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
    else if (phase_.ending != Ending::Inconsistency && !here_.isLast)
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
    // Hidden variables of one name need not stand for the same thing.
    follower.isGuess = follower.isGuess || !isCompared(variable);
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
      if (theirs == nullptr || !isCompared(variable) || !own.exact || !theirs->exact)
        continue;
      const Expr value = follower.translated(*theirs->exact);
      if (!isZeroHere(*own.exact - value)) {
        departure_.variable = variable;
        departure_.otherValue = value;
        departure_.otherEnd = endOf(follower);
        return lose(follower);
      }
    }
    return haveSameVariables(follower) && allowsOpenValues(follower);
  }

  bool haveSameVariables(const Follower &follower) {
    const PhaseValues own{phase_.values, open_};
    const PhaseValues theirs{other_.phases[follower.phase].values, otherOpen_[follower.phase]};
    const Symbol lone = loneVariable(own, theirs, !here_.isJustAfter && here_.time.isZero());
    if (lone)
      here_.doubt = "only one program leaves " + lone.toString() + " free";
    return !lone;
  }

  /// Can the follower have all values that the first run leaves open, and the others with them?
  bool allowsOpenValues(const Follower &follower) {
    const OpenValues &theirs = otherOpen_[follower.phase];
    if (open_.variables.empty() && theirs.variables.empty())
      return true;
    std::vector<ir::Binding> values = other_.phases[follower.phase].values;
    for (ir::Binding &binding : values)
      if (binding.value.exact)
        binding.value.exact = follower.translated(*binding.value.exact);
    const OpenValues translated{theirs.variables, follower.translated(theirs.constraint)};
    const Excess excess = excessOf({phase_.values, open_}, {values, translated});
    const ir::Formula now =
        here_.isJustAfter ? excess.condition : excess.condition.substitute([&](Symbol symbol) {
          return symbol == Symbol::time() ? std::optional(here_.time) : std::nullopt;
        });
    // Several followers may have between them what none has alone.
    const bool isDecisive =
        excess.isExact && (open_.variables.empty() || here_.followers.size() == 1);
    if (llvm::all_of(now.symbols(), isParameter) && isDecisive)
      return !ask(branch_, now) || loseOver(excess.variable, follower);
    if (algebra::satisfiable(branch_.region().formula() && now && stretchWith(follower)) ==
        algebra::Truth::False)
      return true;
    if (isDecisive && chooseWithin(now, follower))
      return loseOver(excess.variable, follower);
    here_.doubt = excess.variable.toString() + " is only bounded, and not in the same way";
    return false;
  }

  /// Finds open values, and a time if that matters, that meet `excess` whatever the parameters are.
  bool chooseWithin(ir::Formula excess, const Follower &follower) {
    if (excess.dependsOn(Symbol::time()))
      excess = excess && stretchWith(follower);
    const std::vector<Symbol> unknowns = excess.symbols();
    const auto isChosen = [&](Symbol symbol) {
      return symbol == Symbol::time() || llvm::is_contained(open_.variables, symbol);
    };
    if (!llvm::all_of(unknowns, isChosen))
      return false;
    const auto point = algebra::Region().restrictedTo(excess).sample(unknowns);
    for (const auto &[symbol, value] : point.value_or(algebra::Point())) {
      if (symbol != Symbol::time()) {
        departure_.chosen.emplace_back(symbol, value);
        continue;
      }
      departure_.time = value;
      departure_.isJustAfter = false;
    }
    return point.has_value();
  }

  bool loseOver(Symbol variable, const Follower &follower) {
    departure_.variable = variable;
    departure_.otherValue.reset();
    departure_.otherEnd = endOf(follower);
    return lose(follower);
  }

  /// The times from here until the phase of either run ends.
  [[nodiscard]] ir::Formula stretchWith(const Follower &follower) const {
    if (!here_.isJustAfter)
      return {};
    ir::Formula stretch = ir::Formula::compare(Symbol::time(), Relation::Greater, here_.time);
    for (const std::optional<Expr> &end : {endOf(phase_), endOf(follower)})
      if (end)
        stretch = stretch && ir::Formula::compare(Symbol::time(), Relation::Less, *end);
    return stretch;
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

  /// True if nothing is compared after `phase`.
  bool stopsAt(const Phase &phase) {
    result_.reachesPhaseBound = result_.reachesPhaseBound || phase.ending == Ending::StepLimit;
    return isAtBound(phase);
  }

  void advance(std::vector<Position> &pending) {
    nextTime_ = here_.time;
    if (here_.isJustAfter && !passInterval())
      return;
    Position next{here_.phase, false, nextTime_, !here_.isJustAfter, {}, {}, here_.doubt};
    const auto isOver = [&](const Phase &phase, const std::optional<Expr> &end) {
      const bool isAtEnd = ends(phase, end);
      next.isLast = next.isLast || (isAtEnd && includesItsEnd(phase));
      return isAtEnd && !includesItsEnd(phase);
    };
    for (const Follower &follower : here_.followers) {
      const Phase &phase = other_.phases[follower.phase];
      if (!isOver(phase, endOf(follower))) {
        next.followers.push_back(follower);
        continue;
      }
      if (stopsAt(phase))
        return;
      if (phase.children.empty())
        next.doubt = whyStopped(phase);
      for (const uint32_t child : phase.children)
        next.followers.push_back({child, true, follower.meanings, follower.isGuess});
    }
    next.isEntering = isOver(phase_, endOf(phase_));
    next.region = branch_.region();
    if (!next.isEntering) {
      pending.push_back(std::move(next));
      return;
    }
    if (phase_.children.empty() && !stopsAt(phase_))
      throw Undecided(Undecided::Cause::Unsupported, whyStopped(phase_));
    for (size_t k = phase_.children.size(); k-- > 0;) {
      next.phase = phase_.children[k];
      pending.push_back(next);
    }
  }

  const ir::Trace &other_;
  const std::vector<OpenValues> &otherOpen_;
  Position here_;
  const Phase &phase_;
  const OpenValues &open_;
  Branch &branch_;
  Inclusion &result_;
  Departure departure_;
  Expr nextTime_;
};

} // namespace

Inclusion checkInclusion(const RecordedRun &run, const RecordedRun &other) {
  Inclusion result;
  const auto giveUp = [&](const algebra::Region &region, const std::string &reason) {
    result.undecided = result.undecided.unitedWith(region);
    if (result.reason.empty())
      result.reason = reason;
  };
  std::vector<Position> pending;
  for (size_t k = run.trace.roots.size(); k-- > 0;) {
    pending.push_back({run.trace.roots[k]});
    for (const uint32_t root : other.trace.roots)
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
