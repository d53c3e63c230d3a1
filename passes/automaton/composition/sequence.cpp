#include "passes/automaton/composition/sequence.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/simplify.h"
#include "algebra/stop.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/composition/twins.h"
#include "passes/automaton/effects.h"
#include "semantics/composition.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;
using Jumps = std::vector<Jump>;

constexpr const char *addsRuns =
    "jumps that fall on one instant are taken one after the other; where they affect each other, "
    "that adds runs";
constexpr const char *losesRuns =
    "jumps that fall on one instant are taken one after the other; where they affect each other, "
    "the program may have runs that the export has not";

/// Which jump must go before which, because the other changes what it reads.
class Precedence {
public:
  Precedence(const Jumps &jumps, const semantics::ModeFlow &flow) : later_(jumps.size()) {
    std::map<Symbol, std::vector<size_t>> writers;
    std::vector<size_t> leaving;
    for (size_t index = 0; index < jumps.size(); ++index) {
      for (const ir::Assignment &change : jumps[index].instant)
        writers[change.target].push_back(index);
      if (jumps[index].target != jumps[index].source && !jumps[index].isBinding)
        leaving.push_back(index);
    }
    for (size_t index = 0; index < jumps.size() && count_ <= budgets::jumpsOrdered; ++index) {
      // An export also tests the direction in which the surface is met.
      std::set<std::string> steering;
      flow.addSteering(jumps[index].surface.symbols(), steering);
      const std::vector<Symbol> read = semantics::symbolsReadBy(jumps[index]);
      std::vector<size_t> others = leaving;
      for (const auto &[variable, own] : writers)
        if (steering.contains(variable.name()) || llvm::is_contained(read, variable))
          llvm::append_range(others, own);
      // What is due in the next mode is not known to be the same.
      if (llvm::is_contained(leaving, index))
        llvm::append_range(others, llvm::seq<size_t>(0, jumps.size()));
      for (const size_t other : others)
        if (mayMeet(jumps[index], jumps[other]))
          count_ += later_[index].insert(other).second ? 1 : 0;
    }
  }

  [[nodiscard]] bool isEmpty() const { return count_ == 0; }
  [[nodiscard]] bool isTooLarge() const { return count_ > budgets::jumpsOrdered; }

  /// Pairs of which any set of jumps that has no order contains one.
  [[nodiscard]] std::set<std::pair<size_t, size_t>> cyclicPairs() const {
    std::vector<bool> isOrdered(later_.size());
    for (bool hasGrown = true; std::exchange(hasGrown, false);)
      for (size_t index = 0; index < later_.size(); ++index)
        if (!isOrdered[index] &&
            llvm::all_of(later_[index], [&](size_t i) { return isOrdered[i]; }))
          hasGrown = isOrdered[index] = true;
    std::set<std::pair<size_t, size_t>> pairs;
    for (size_t index = 0; index < later_.size(); ++index)
      for (const size_t other : later_[index])
        if (!isOrdered[other])
          pairs.insert(std::minmax(index, other));
    return pairs;
  }

private:
  /// Parallel surfaces never do, and jumps on one surface have been joined.
  static bool mayMeet(const Jump &a, const Jump &b) {
    return a.event != b.event && !a.isBinding && !b.isBinding &&
           algebra::offsetOf(a.surface).form != algebra::offsetOf(b.surface).form;
  }

  std::vector<std::set<size_t>> later_;
  size_t count_ = 0;
};

class Sequencer {
public:
  Sequencer(const ir::AutomatonComponent &component, const std::vector<Symbol> &observed)
      : composed_(component), observed_(observed), result_{component} {
    result_.component.jumps.clear();
  }

  Sequenced run() && {
    for (const ModeId id : IdRange<ModeId>(composed_.modes.size()))
      if (const Mode &mode = composed_.mode(id); mode.kind == Mode::Kind::Flowing) {
        // No jump leads to such a mode by itself.
        if (mode.isUndetermined() &&
            (!mode.entry.isFalse() || composed_.composition.onDisagreement))
          warn(losesRuns);
        sequence(id);
      }
    return std::move(result_);
  }

private:
  void warn(const std::string &warning) {
    if (!llvm::is_contained(result_.warnings, warning))
      result_.warnings.push_back(warning);
  }

  ModeId ending(Mode::Kind kind, const char *name, const char *reason) {
    std::vector<Mode> &modes = result_.component.modes;
    const auto found =
        llvm::find_if(modes, [&](const Mode &mode) { return mode.reason == reason; });
    if (found != modes.end())
      return idAt<ModeId>(static_cast<size_t>(found - modes.begin()));
    Mode mode{.kind = kind, .name = name, .reason = reason};
    while (llvm::any_of(modes, [&](const Mode &other) { return other.name == mode.name; }))
      mode.name += '_';
    modes.push_back(std::move(mode));
    return idAt<ModeId>(modes.size() - 1);
  }

  void sequence(ModeId id) {
    const semantics::ModeFlow flow(composed_.mode(id));
    const Assumptions atEnd =
        Assumptions(refuter_).with(flow.mayHoldBefore(composed_.mode(id).invariant));
    std::vector<Expr> surfaces;
    std::unordered_map<Expr, std::map<ir::EventId, Jumps>> bySurface;
    for (Jump jump : composed_.jumps) {
      if (jump.source != id)
        continue;
      if (jump.guard.isFalse() && !jump.reset.empty())
        warn(losesRuns);
      if (jump.guard.isFalse())
        continue;
      if (!bySurface.contains(jump.surface))
        surfaces.push_back(jump.surface);
      jump.joins = Formula::constant(false);
      bySurface[jump.surface][jump.event].push_back(std::move(jump));
    }
    Jumps jumps;
    for (const Expr &surface : surfaces)
      llvm::append_range(jumps, joinEvents(bySurface.at(surface), atEnd));
    addGaps(jumps, flow, atEnd);
    for (Jump &jump : jumps) {
      listDerived(jump);
      result_.component.jumps.push_back(std::move(jump));
    }
  }

  /// The jumps of several events on one surface, as those of one event.
  Jumps joinEvents(const std::map<ir::EventId, Jumps> &events, const Assumptions &atEnd) {
    const bool areMany = events.size() > budgets::jumpsTakenTogether;
    if (areMany)
      warn(losesRuns);
    Jumps joined;
    for (const auto &entry : events) {
      Jumps alone = entry.second;
      Jumps both;
      for (Jump &earlier : llvm::make_range(areMany ? joined.end() : joined.begin(), joined.end()))
        join(earlier, entry.second, alone, both, atEnd);
      llvm::append_range(joined, alone);
      llvm::append_range(joined, both);
      llvm::erase_if(joined,
                     [&](const Jump &jump) { return !areMany && !atEnd.allows(jump.guard); });
    }
    return joined;
  }

  /// Takes from `earlier` and from `alone`, which is what is left of `event`, where both are due.
  void join(Jump &earlier, const Jumps &event, Jumps &alone, Jumps &both,
            const Assumptions &atEnd) {
    const Jump whole = earlier;
    const Formula on = Formula::compare(whole.surface, Relation::Equal);
    const Assumptions onSurface = atEnd.with(on);
    const auto without = [&](const Formula &guard, const Formula &other) {
      return on && algebra::simplify(guard && !algebra::guarded(other), onSurface);
    };
    for (size_t index = 0; index < event.size(); ++index) {
      if (!atEnd.allows(whole.guard && event[index].guard))
        continue;
      addTogether(whole, event[index], atEnd, both);
      earlier.guard = without(earlier.guard, event[index].guard);
      alone[index].guard = without(alone[index].guard, whole.guard);
    }
  }

  void addTogether(const Jump &a, const Jump &b, const Assumptions &atEnd, Jumps &jumps) {
    if (a.isBinding || b.isBinding) {
      jumps.push_back(a.isBinding && (!a.hasInstant || b.hasInstant || !b.isBinding) ? a : b);
      jumps.back().guard = a.guard && b.guard;
      return;
    }
    Formula agree;
    for (const auto &[first, second] : {std::pair(&a, &b), std::pair(&b, &a)}) {
      bool isContested = false;
      Jump jump = overlaid(*first, *second, agree, isContested);
      aim(jump, atEnd, jumps);
      if (!isContested)
        break;
    }
    const ModeId conflict = composed_.composition.onDisagreement.value_or(ModeId{});
    if (const Formula guard = Formula::all({a.guard, b.guard, !agree}); atEnd.allows(guard))
      jumps.push_back({{.target = composed_.composition.onDisagreement
                                      ? conflict
                                      : ending(Mode::Kind::Stuck, "stuck", "two jumps disagree"),
                        .hasInstant = false},
                       a.source,
                       a.surface,
                       guard,
                       true,
                       a.event,
                       Formula::constant(false),
                       {},
                       true});
  }

  /// Both at once, where they agree; on a contested variable `winner` has its way.
  Jump overlaid(const Jump &winner, const Jump &other, Formula &agree, bool &isContested) const {
    const Mode &source = composed_.mode(winner.source);
    const auto demands = [](const Jump &jump, Symbol variable) {
      return ir::lookUp(jump.instant, variable) || llvm::is_contained(jump.kept, variable);
    };
    Jump jump = winner;
    std::vector<Symbol> demanded = other.kept;
    for (const ir::Assignment &change : other.instant)
      demanded.push_back(change.target);
    for (const Symbol variable : demanded) {
      const Expr value = ir::valueAt(&source, other, variable).value_or(variable);
      if (!demands(winner, variable) && ir::lookUp(other.instant, variable))
        jump.instant.push_back({variable, value});
      else if (!demands(winner, variable))
        jump.kept.push_back(variable);
      else if (llvm::is_contained(composed_.composition.contested, variable))
        isContested = true;
      else
        agree = agree && Formula::compare(ir::valueAt(&source, winner, variable).value_or(variable),
                                          Relation::Equal, value);
    }
    absorb(jump, other);
    jump.guard = Formula::all({winner.guard, other.guard, agree});
    return jump;
  }

  /// Adds `jump` for each mode whose entry may hold after it.
  void aim(const Jump &jump, const Assumptions &atEnd, Jumps &jumps) const {
    const Mode &source = composed_.mode(jump.source);
    const Assumptions taken = atEnd.with(jump.guard && jump.choiceBounds);
    for (const ModeId id : IdRange<ModeId>(composed_.modes.size())) {
      const Formula entry = semantics::readAt(composed_.mode(id).entry, source, jump);
      if (!taken.allows(entry))
        continue;
      Jump &aimed = jumps.emplace_back(jump);
      aimed.target = id;
      aimed.reset = semantics::resetOf(aimed, source, composed_.mode(id));
      aimed.guard = aimed.guard && narrowChoices(aimed, algebra::simplify(entry, taken));
    }
  }

  /// For jumps on different surfaces that no order does justice to.
  void addGaps(Jumps &jumps, const semantics::ModeFlow &flow, const Assumptions &atEnd) {
    if (jumps.empty())
      return;
    const ModeId id = jumps.front().source;
    const semantics::JointJumps joint(composed_, id);
    const Precedence precedence(jumps, flow);
    if (precedence.isTooLarge())
      return warn(losesRuns);
    if (!precedence.isEmpty() || joint.mayDisagree(atEnd))
      warn(addsRuns);
    for (const auto &[first, second] : precedence.cyclicPairs()) {
      algebra::checkInterrupt();
      std::vector<Symbol> changed;
      for (const size_t index : {first, second})
        for (const ir::Assignment &change : jumps[index].instant)
          changed.push_back(change.target);
      const Formula both = jumps[first].guard && jumps[second].guard;
      if (!atEnd.allows(both) || !atEnd.allows(both && joint.instantOf(changed).choiceBounds))
        continue;
      const ModeId gap = ending(Mode::Kind::Unresolved, "coincidence",
                                "events that affect each other fall on one instant");
      jumps.push_back({{.target = gap}, id, jumps[first].surface, both});
    }
  }

  /// Gives the derived variables their values at the instant, if an assertion reads one.
  void listDerived(Jump &jump) const {
    const ir::Composition &rule = composed_.composition;
    const auto isObserved = [&](Symbol each) { return llvm::is_contained(observed_, each); };
    if (jump.isBinding || llvm::none_of(rule.derived, isObserved))
      return;
    for (const Symbol variable : rule.derived) {
      jump.choices.push_back(Symbol::parameter(variable.name(), variable.order(), 0));
      jump.instant.push_back({variable, jump.choices.back()});
    }
    const Mode &source = composed_.mode(jump.source);
    jump.choiceBounds = jump.choiceBounds && semantics::readAt(rule.derivedBounds, source, jump);
  }

  const ir::AutomatonComponent &composed_;
  const std::vector<Symbol> &observed_;
  algebra::Refuter refuter_ = componentRefuter();
  Sequenced result_;
};

} // namespace

Sequenced sequenceJumps(const ir::AutomatonComponent &component,
                        const std::vector<Symbol> &observed) {
  return Sequencer(component, observed).run();
}

} // namespace hydlac::passes
