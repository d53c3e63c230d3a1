#include "passes/automaton/composition/compose.h"

#include "algebra/stop.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/composition/blend.h"
#include "passes/automaton/composition/entries.h"
#include "passes/automaton/composition/event_jumps.h"
#include "passes/automaton/composition/sleepers.h"
#include "passes/automaton/effects.h"
#include "passes/automaton/undetermined.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using algebra::Undecided;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;
using semantics::LastingRule;
using semantics::RuleSet;

[[noreturn]] void giveUp(const char *reason) {
  throw Undecided(Undecided::Cause::Unsupported, reason);
}

/// What attempts have found out, for those that follow.
struct Lessons {
  ComposeOptions options;
  /// The program to go on with, and its rules. It is the given one, or else `blendedProgram`.
  const ir::Program *program = nullptr;
  std::vector<LastingRule> rules;
  std::optional<ir::Program> blendedProgram;
  std::vector<Blend> blends;
  std::optional<HeldFacts> facts;
  /// Rules that are resolved with their whole group.
  RuleSet inseparable;
  /// Those of them that also take part in finding the modes.
  RuleSet awake;
};

/// Resting states that the invariant of `mode` gives one value.
std::vector<ir::Assignment> valuesImpliedIn(const Mode &mode) {
  std::vector<ir::Assignment> values;
  for (const Formula &part : mode.invariant.conjuncts()) {
    if (!part.isEquation())
      continue;
    const algebra::Offset offset = algebra::offsetOf(part.difference());
    const ir::Symbol state = offset.form.asSymbol();
    if (const ir::Expr *rate = state ? ir::lookUp(mode.flow, state) : nullptr;
        rate != nullptr && rate->isZero())
      values.push_back({state, offset.level});
  }
  return values;
}

/// One attempt, on the guesses that the lessons leave.
class Composer {
public:
  Composer(const ir::Component &component, Lessons &lessons)
      : program_(*lessons.program), component_(component), rules_(lessons.rules), lessons_(lessons),
        variables_(program_), specialization_(program_, component, Unrolling::Sparing),
        result_(emptyComponent(program_, component)) {
    for (const LastingRule &rule : rules_)
      if (!lessons.awake.contains(rule.constraint) && isMeantForInstants(rule, variables_)) {
        sleepers_.push_back(rule);
        asleep_.insert(rule.constraint);
      }
    specialization_.pinOnlyConstants();
    dynamics_ = semantics::makeDynamics(
        program_, component, {.indexFrom = SIZE_MAX, .leftOut = &asleep_, .presumes = false});
    modes_.emplace(*dynamics_, result_);
    result_.jumpsCompose = true;
  }

  /// Nothing if a guess was wrong; the lessons then have it.
  std::optional<ir::AutomatonComponent> run() {
    const std::vector<const ir::Start *> starts = addStarts();
    if (!lessons_.facts)
      lessons_.facts.emplace(rules_, variables_, starts);
    const Assumptions facts = Assumptions(refuter_).with(lessons_.facts->all());
    events_ = splitIntoEvents(program_, component_, rules_, facts, lessons_.inseparable);
    result_.composition = {events_.contested, events_.observers.derived,
                           events_.observers.derivedBounds};
    if (lessons_.options.needsSeveralEvents && !hasSeveralEvents())
      giveUp("all guards are one event");
    if (blendFlows())
      return std::nullopt;
    Entries entries(*dynamics_, *modes_, starts.front()->target, specialization_.splitsKinks());
    addModes(entries, facts);
    semantics::EventResolver resolver(program_, component_, events_.observers.steady);
    std::deque<EventJumps> finders;
    for (const Stay &stay : stays_) {
      if (!findJumps(finders.emplace_back(stay, events_, asleep_, *dynamics_, resolver, *modes_)))
        return std::nullopt;
      addJumps(finders.back(), stay, entries);
    }
    if (lessons_.facts->dropBroken(result_, refuter_))
      return std::nullopt;
    breaches_ = findBreaches(sleepers_, stays_, result_, entries.overlap() || hasIdleEffects());
    allowForBreaches(finders, entries);
    finish();
    return std::move(result_);
  }

  /// The rules that were left out of the modes, though a stay may break them.
  [[nodiscard]] const std::vector<Breach> &breaches() const { return breaches_; }

private:
  Mode &mode(ModeId id) { return result_.modes[indexOf(id)]; }
  [[nodiscard]] bool flows(ModeId id) const { return modes_->situationOf(id).interval != nullptr; }

  [[nodiscard]] bool hasSeveralEvents() const {
    const auto hasGuard = [](const semantics::RuleGroup &group) {
      return llvm::any_of(group.rules, std::mem_fn(&LastingRule::isGuard));
    };
    return !events_.resets.empty() || !events_.observers.derived.empty() ||
           llvm::count_if(events_.groups, hasGuard) > 1;
  }

  /// True if the lessons now have another program.
  bool blendFlows() {
    if (lessons_.blendedProgram) {
      for (const Blend &blend : lessons_.blends)
        if (lessons_.facts->valuesOf(blend.variable).empty())
          giveUp("a variable that switches flows takes other values than they are written for");
      return false;
    }
    std::vector<Blend> blends = findBlends(rules_, events_.observers, *lessons_.facts);
    size_t modes = 1;
    for (const Blend &blend : blends)
      modes = std::min(modes * blend.count, lessons_.options.maxSwitchedModes + 1);
    if (modes <= lessons_.options.maxSwitchedModes)
      return false;
    lessons_.program = &lessons_.blendedProgram.emplace(blended(program_, blends));
    lessons_.blends = std::move(blends);
    lessons_.rules = semantics::lastingRulesOf(*lessons_.program, component_).value_or(rules_);
    lessons_.inseparable = lessons_.awake = {};
    return true;
  }

  /// Returns those that lead to a stay.
  std::vector<const ir::Start *> addStarts() {
    const Assumptions nothing(refuter_);
    EffectTable effects(*dynamics_, *modes_, specialization_, nothing, std::nullopt);
    const CaseSplit split = splitIntoCases(nothing, budgets::resolverRuns, [&](SymbolicCase &each) {
      return effects.resolve(each, {}, nullptr);
    });
    for (const auto &[outcome, condition] : split.conditions)
      result_.initial.push_back(effects.finish(outcome, condition).second);
    std::vector<const ir::Start *> starts;
    for (const ir::Start &start : result_.initial)
      if (flows(start.target))
        starts.push_back(&start);
    if (starts.empty() || !split.unexplored.isFalse())
      giveUp("no run is known to start");
    return starts;
  }

  void addModes(Entries &entries, const Assumptions &facts) {
    const std::map<ModeId, Formula> found = entries.find(facts);
    for (const ModeId id : IdRange<ModeId>(result_.modes.size())) {
      if (flows(id)) {
        if (!entries.fits(*modes_->situationOf(id).interval))
          giveUp("runs start with different states");
        modes_->fix(id, valuesImpliedIn(modes_->describe(id)));
        mode(id) = modes_->describe(id);
        stays_.emplace_back(id, mode(id), *modes_, *lessons_.facts, refuter_);
      }
      if (const auto entry = found.find(id); entry != found.end())
        mode(id).entry = lessons_.facts->spelledOut(entry->second, facts);
    }
  }

  /// False if some reset is none.
  bool findJumps(EventJumps &finder) {
    const size_t known = lessons_.inseparable.size();
    for (const semantics::RuleGroup &group : events_.groups)
      finder.addGroup(group);
    for (const LastingRule &reset : events_.resets)
      if (!finder.addReset(reset))
        lessons_.inseparable.insert(reset.constraint);
    finder.addRemainingBorders();
    return lessons_.inseparable.size() == known;
  }

  void addJumps(EventJumps &finder, const Stay &stay, Entries &entries) {
    for (Jump &jump : finder.take())
      entries.aim(std::move(jump), stay, result_, result_.jumps);
    if (stays_.size() > 1 && result_.jumps.size() > budgets::composedJumps)
      giveUp("the automaton has too many jumps");
  }

  /// True if an instant at which no event of its own is due can change something for a group.
  [[nodiscard]] bool hasIdleEffects() const {
    const auto isOfReset = [&](const Jump &jump) {
      return indexOf(jump.event) >= events_.groups.size();
    };
    return llvm::any_of(result_.jumps,
                        [&](const Jump &jump) { return jump.guard.isFalse() && !isOfReset(jump); });
  }

  /// From where a stay may break a rule, nothing is said of a run.
  void allowForBreaches(std::deque<EventJumps> &finders, Entries &entries) {
    if (breaches_.empty())
      return;
    const ModeId unknown =
        modes_->undetermined("a guard that is written for an instant may hold for a stretch");
    std::vector<Formula> ways{mode(unknown).entry};
    for (const Breach &breach : breaches_) {
      ways.push_back(breach.entry);
      for (size_t index = 0; index < stays_.size(); ++index)
        finders[index].addBorder({breach.conditions[index], false});
    }
    mode(unknown).entry = Formula::any(std::move(ways));
    for (size_t index = 0; index < stays_.size(); ++index)
      addJumps(finders[index], stays_[index], entries);
    for (ir::Start start : std::vector(result_.initial)) {
      const Formula broken = ir::assign(mode(unknown).entry, start.reset);
      if (flows(start.target) && Assumptions(refuter_).allows(start.choiceBounds && broken)) {
        start.target = unknown;
        start.reset.clear();
        enterUndetermined(nullptr, mode(unknown), start);
        result_.initial.push_back(std::move(start));
      }
    }
  }

  /// Guards that may hold without a jump or a mode to show it count as fired.
  void excuseSilentGuards(const Stay &stay, Mode &own) const {
    const auto excuse = [&](const LastingRule &rule) {
      ir::forEachConstraint(*rule.constraint, [&](const ir::Constraint &each, ir::Placement) {
        if (each.kind == ir::Constraint::Kind::Guarded)
          own.firedGuards.push_back(each.range);
      });
    };
    for (const Blend &blend : lessons_.blends)
      llvm::for_each(blend.guards, excuse);
    for (size_t index = 0; index < rules_.size(); ++index)
      if (events_.observers.includes[index])
        excuse(rules_[index]);
    for (const semantics::RuleGroup &group : events_.groups)
      for (const LastingRule &rule : group.rules)
        if (asleep_.contains(rule.constraint) && stay.mayLast(stay.guardOf(*rule.constraint)))
          excuse(rule);
  }

  void finish() {
    for (const Stay &stay : stays_) {
      Mode &own = mode(stay.id());
      own.invariant = stay.read(lessons_.facts->all()) && own.invariant;
      excuseSilentGuards(stay, own);
    }
    semantics::SymbolSet changed;
    for (const Jump &jump : result_.jumps)
      for (const ir::Assignment &change : jump.instant)
        changed.insert(change.target);
    for (Jump &jump : result_.jumps)
      llvm::erase_if(jump.kept, [&](ir::Symbol kept) { return !changed.contains(kept); });
    if (events_.hasRankedResets)
      result_.composition.onDisagreement =
          modes_->undetermined("resets that rank against each other may disagree");
    // A blended flow holds only while its variable has the values that it was made for.
    if (!lessons_.blends.empty() && llvm::any_of(result_.modes, std::mem_fn(&Mode::isUndetermined)))
      giveUp("a blended flow would be taken for a required one");
  }

  const ir::Program &program_;
  const ir::Component &component_;
  const std::vector<LastingRule> &rules_;
  Lessons &lessons_;
  const ir::VariableIndex variables_;
  ModeSpecialization specialization_;
  algebra::Refuter refuter_ = componentRefuter();
  ir::AutomatonComponent result_;
  std::vector<LastingRule> sleepers_;
  RuleSet asleep_;
  std::unique_ptr<semantics::Dynamics> dynamics_;
  std::optional<ModeTable> modes_;
  semantics::EventSplit events_;
  std::deque<Stay> stays_;
  std::vector<Breach> breaches_;
};

} // namespace

std::optional<ir::AutomatonComponent> composeComponent(const ir::Program &program,
                                                       const ir::Component &component,
                                                       ComposeOptions options) {
  auto rules = semantics::lastingRulesOf(program, component);
  if (!rules)
    return std::nullopt;
  std::optional<ir::AutomatonComponent> best;
  Lessons lessons{options, &program, std::move(*rules)};
  // An attempt that gives up leaves the last that did not.
  algebra::failureOf([&] {
    for (bool isFinal = false; !isFinal;) {
      Composer composer(component, lessons);
      std::optional<ir::AutomatonComponent> result = composer.run();
      if (!result)
        continue;
      best = std::move(result);
      const std::vector<Breach> &breaches = composer.breaches();
      isFinal = breaches.empty() || lessons.awake.size() + breaches.size() > budgets::guardsWoken;
      for (const Breach &breach : breaches) {
        lessons.awake.insert(breach.rule);
        lessons.inseparable.insert(breach.rule);
      }
    }
  });
  return best;
}

} // namespace hydlac::passes
