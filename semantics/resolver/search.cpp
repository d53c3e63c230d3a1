#include "semantics/resolver/search.h"

#include "algebra/logic/piecewise.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "semantics/guess.h"
#include "semantics/resolver/free_variables.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::semantics::resolver {
namespace {

/// Finds weak modules that only define a highest derivative at an instant. Whether one is adopted
/// follows from the required modules alone and changes no other value, so it needs no search.
class IncidentalModules {
public:
  IncidentalModules(const Setting &setting, const std::vector<RuleId> &group)
      : setting_(setting), group_(group) {}

  ModuleSet dropped() {
    ModuleSet optional;
    for (const RuleId id : group_)
      if (setting_.hierarchy.isOptional(setting_.rules.rule(id).module))
        insert(optional, setting_.rules.rule(id).module);
    if (optional.empty())
      return {};
    Chooser chooser;
    Closure required(setting_, chooser, group_, optional, {});
    Store &store = required.runOnLeftLimits();
    ModuleSet dropped;
    if (!store.isConsistent() || chooser.hasPicked())
      return dropped;
    for (const ModuleId module : optional) {
      const std::optional<Formula> survives = survivalOf(module, store);
      if (survives && !survives->isTrue() && !setting_.oracle.holdsIncidentally(*survives))
        dropped.push_back(module);
    }
    return dropped;
  }

private:
  std::optional<Formula> survivalOf(ModuleId module, Store &store) {
    if (setting_.hierarchy.hasWeaker(module))
      return std::nullopt;
    std::vector<Formula> continuous;
    for (const RuleId id : group_) {
      if (setting_.rules.rule(id).module != module)
        continue;
      if (!definesOwnDerivative(id, store))
        return std::nullopt;
      for (const auto &[variable, order] : setting_.rules.reachOf(id).present)
        for (const Slot slot : ordersBelow(variable, order)) {
          const std::optional<Expr> value = store.valueOf(slot);
          if (!value || store.hasUnknown(*value) || !setting_.isKnown(slot))
            return std::nullopt;
          continuous.push_back(
              Formula::compare(*value, Relation::Equal, setting_.rules.slots()[slot].leftLimit()));
        }
    }
    return Formula::all(std::move(continuous));
  }

  /// True for an equation with one unknown, which no other rule mentions.
  bool definesOwnDerivative(RuleId id, Store &store) {
    const Rule &rule = setting_.rules.rule(id);
    const Formula &formula = rule.source->formula;
    if (rule.isGuard() || !formula.isEquation() || formula.difference().hasDenominator())
      return false;
    std::vector<Symbol> unknowns = formula.symbols();
    std::erase_if(unknowns, [&](Symbol symbol) {
      if (!store.isUnknown(symbol))
        return true;
      const std::optional<Expr> value = store.valueOf(setting_.rules.requireSlot(symbol));
      return value && !store.hasUnknown(*value);
    });
    if (unknowns.size() != 1)
      return false;
    const auto part = algebra::linearPart(formula.difference(), unknowns[0]);
    const VariableId variable = setting_.rules.variableOf(setting_.rules.requireSlot(unknowns[0]));
    const auto mentionsIt = [&](RuleId other) {
      const Reach &reach = setting_.rules.reachOf(other);
      return other != id && (reach.createsVariables || llvm::any_of(reach.present, [&](auto entry) {
                               return entry.first == variable &&
                                      entry.second >= unknowns[0].order();
                             }));
    };
    return part && part->coefficient.asRational() != nullptr && llvm::none_of(group_, mentionsIt);
  }

  const Setting &setting_;
  const std::vector<RuleId> &group_;
};

bool isSubset(const ModuleSet &part, const ModuleSet &whole) {
  return std::includes(whole.begin(), whole.end(), part.begin(), part.end());
}

/// An outcome, with the side of each split on which it was found.
struct Finding {
  GroupSolution outcome;
  std::vector<Assumption> sides;

  [[nodiscard]] bool adoptsMoreThan(const Finding &other) const {
    return outcome.dropped.size() < other.outcome.dropped.size() &&
           isSubset(outcome.dropped, other.outcome.dropped);
  }

  /// True if this shows that `other` is not maximal. A free value is an input, so no module is
  /// saved by giving it another value than `other` does.
  [[nodiscard]] bool surpasses(const Finding &other) const {
    return adoptsMoreThan(other) &&
           llvm::none_of(outcome.freeAssumptions, [&](const FreeAssumption &own) {
             const auto [guard, holds] = own.assumption;
             return llvm::is_contained(other.sides, Assumption(guard, !holds));
           });
  }
};

bool isSameOutcome(const GroupSolution &a, const GroupSolution &b) {
  return a.dropped == b.dropped && a.values == b.values && a.bounds == b.bounds &&
         a.started == b.started && a.integerParts == b.integerParts && a.watches == b.watches;
}

/// Refuses every guess after one that is granted. Where no module can be dropped, no solution rules
/// out another, so each is found in the case that grants its own guess alone.
class SingleGuessOracle final : public RewritingOracle {
public:
  using RewritingOracle::RewritingOracle;

  Formula rewrite(const Formula &question) override {
    const Symbol unknown = question.difference().asSymbol();
    if (!unknown || !isGuess(unknown))
      return question;
    if (!granted_ && inner_.holds(question))
      granted_ = unknown;
    return Formula::constant(unknown == granted_);
  }

private:
  Symbol granted_;
};

class ModuleSetSearch {
public:
  ModuleSetSearch(const Setting &setting, const std::vector<RuleId> &group, bool prefersContinuity)
      : setting_(setting), group_(group), prefersContinuity_(prefersContinuity) {
    if (setting.kind == PhaseKind::Instant)
      alwaysDropped_ = IncidentalModules(setting, group).dropped();
  }

  GroupResult run() && {
    const std::vector<Finding> findings = search({});
    GroupResult result{{}, std::move(conflict_)};
    for (const Finding &finding : findings) {
      if (llvm::any_of(findings, [&](const Finding &other) { return other.surpasses(finding); }))
        continue;
      const auto twin = llvm::find_if(result.outcomes, [&](const GroupSolution &earlier) {
        return isSameOutcome(earlier, finding.outcome);
      });
      if (twin == result.outcomes.end())
        result.outcomes.push_back(finding.outcome);
      else
        llvm::append_range(twin->presumed, finding.outcome.presumed);
    }
    return result;
  }

private:
  /// A guard that the store of a candidate leaves open.
  struct Split {
    RuleId guard;
    ModuleSet dropped;
  };

  /// A conflict that comes under all assumptions that start with these.
  struct Failure {
    std::vector<Assumption> assumptions;
    Closure::Result result;
    std::vector<Assumption> decided;
  };

  /// An open guard splits the phase, and each side is searched from the start.
  std::vector<Finding> search(const std::vector<Assumption> &assumptions) {
    std::vector<GroupSolution> found;
    const std::optional<Split> split = searchUnder(assumptions, found);
    std::vector<Finding> findings;
    if (!split) {
      for (GroupSolution &outcome : found)
        findings.push_back({std::move(outcome), assumptions});
      return findings;
    }
    const auto searchSide = [&](bool holds) {
      std::vector<Assumption> more = assumptions;
      more.emplace_back(split->guard, holds);
      // What is decided on one side says nothing about the other.
      const std::map<RuleId, bool> outer = decidedBefore_;
      std::vector<Finding> side = search(more);
      decidedBefore_ = outer;
      return side;
    };
    const auto earlier = decidedBefore_.find(split->guard);
    const bool wasDecided = earlier != decidedBefore_.end();
    const bool first = !wasDecided || earlier->second;
    findings = searchSide(first);
    const auto isUpToInputs = [&](const Finding &own) {
      return inputsDecide(split->guard, own.outcome);
    };
    if (!wasDecided || findings.empty() || llvm::any_of(findings, isUpToInputs)) {
      llvm::append_range(findings, searchSide(!first));
      return findings;
    }
    // A guard that is open only because modules were dropped keeps its truth, unless that costs a
    // module which the other truth does not. What it reads is no input, so that may be chosen.
    std::vector<Finding> others;
    if (llvm::any_of(findings, [&](auto &own) { return own.outcome.dropped != split->dropped; }))
      others = searchSide(!first);
    llvm::erase_if(others, [&](const Finding &other) {
      return llvm::none_of(findings, [&](const Finding &own) { return other.adoptsMoreThan(own); });
    });
    llvm::erase_if(findings, [&](const Finding &own) {
      return llvm::any_of(others, [&](const Finding &other) { return other.adoptsMoreThan(own); });
    });
    for (Finding &own : findings)
      presumeTruthOf(split->guard, own.outcome);
    llvm::append_range(findings, others);
    return findings;
  }

  /// For a resolver that does not presume: is the truth of `guard` up to variables that are free
  /// by design, or to states that such variables steer?
  [[nodiscard]] bool inputsDecide(RuleId guard, const GroupSolution &outcome) const {
    const SlotTable &slots = setting_.rules.slots();
    const auto isByDesign = [&](Slot slot) {
      return setting_.kind == PhaseKind::Interval
                 ? !slots.hasDerivative(slot) || llvm::is_contained(outcome.states, slot)
                 : setting_.wasInput(slot) || neverFlows(slots, slot);
    };
    return !setting_.presumes() &&
           llvm::any_of(outcome.freeAssumptions, [&](const FreeAssumption &assumed) {
             return assumed.assumption.first == guard && !assumed.free.empty() &&
                    llvm::all_of(assumed.free, isByDesign);
           });
  }

  /// Notes the free values that could have taken `guard` to the side that is left out.
  void presumeTruthOf(RuleId guard, GroupSolution &outcome) const {
    for (const FreeAssumption &assumed : outcome.freeAssumptions)
      if (assumed.assumption.first == guard)
        llvm::copy_if(assumed.free, std::back_inserter(outcome.presumed),
                      [&](Slot slot) { return mayBeFreeAtInstant(setting_.rules.slots(), slot); });
  }

  std::optional<Split> searchUnder(const std::vector<Assumption> &assumptions,
                                   std::vector<GroupSolution> &found) {
    std::vector<Formula> obstacles;
    std::optional<Split> split = tryCandidates(assumptions, obstacles, found);
    // An outcome must also watch the obstacles of the sets that were tried after it.
    if (!split && !obstacles.empty() && !found.empty()) {
      found.clear();
      split = tryCandidates(assumptions, obstacles, found);
    }
    return split;
  }

  std::optional<Split> tryCandidates(const std::vector<Assumption> &assumptions,
                                     std::vector<Formula> &obstacles,
                                     std::vector<GroupSolution> &found) {
    const auto order = [&](const ModuleSet &a, const ModuleSet &b) {
      return setting_.hierarchy.prefers(a, b);
    };
    // Each new candidate drops more than the one that it comes from, so it sorts after it.
    std::set<ModuleSet, decltype(order)> candidates({alwaysDropped_}, order);
    for (const ModuleSet &dropped : candidates) {
      if (llvm::any_of(found, [&](const GroupSolution &larger) {
            return isSubset(larger.dropped, dropped);
          }))
        continue;
      const size_t before = found.size();
      const size_t obstaclesBefore = obstacles.size();
      ModuleSet conflict;
      Chooser chooser;
      do {
        count();
        Closure::Result result = close(dropped, assumptions, obstacles, chooser);
        for (Formula &condition : result.obstacles)
          if (!condition.symbols().empty() && !llvm::is_contained(obstacles, condition))
            obstacles.push_back(std::move(condition));
        if (!result.openGuards.empty())
          return Split{firstToAssume(result.openGuards), dropped};
        HYDLAC_ASSERT(result.outcome || result.conflict, "a closure ends in one of its three ways");
        if (result.outcome)
          found.push_back(std::move(*result.outcome));
        else
          insertAll(conflict, *result.conflict);
      } while (chooser.advance());
      if (found.size() > before + 1)
        keepContinuous(found, before);
      if (found.size() > before) {
        obstacles.resize(obstaclesBefore);
        continue;
      }
      for (const ModuleId module : conflict)
        if (setting_.hierarchy.isOptional(module))
          candidates.insert(setting_.hierarchy.alsoDropping(dropped, module));
      conflict_ = std::move(conflict);
    }
    return std::nullopt;
  }

  /// Each side of a split tries the same sets again, and most fail before the assumptions count.
  Closure::Result close(const ModuleSet &dropped, const std::vector<Assumption> &assumptions,
                        const std::vector<Formula> &obstacles, Chooser &chooser) {
    const auto learnFrom = [&](const std::vector<Assumption> &decided) {
      if (assumptions.empty() || setting_.kind == PhaseKind::Interval)
        decidedBefore_.insert(decided.begin(), decided.end());
    };
    const bool isRepeatable = !chooser.hasPicked() && llvm::none_of(obstacles, algebra::hasFloor);
    for (const auto &entry : llvm::make_range(failures_.equal_range(dropped)))
      if (const Failure &known = entry.second;
          isRepeatable && known.assumptions.size() <= assumptions.size() &&
          std::equal(known.assumptions.begin(), known.assumptions.end(), assumptions.begin())) {
        learnFrom(known.decided);
        return known.result;
      }
    Closure closure(setting_, chooser, group_, dropped, assumptions, prefersContinuity_);
    Closure::Result result = closure.run(obstacles);
    if (result.conflict)
      learnFrom(closure.decided());
    if (result.assumptionsUsed && isRepeatable && !chooser.hasPicked()) {
      std::vector<Assumption> used = assumptions;
      used.resize(*result.assumptionsUsed);
      failures_.emplace(dropped, Failure{std::move(used), result, closure.decided()});
    }
    return result;
  }

  /// Of several solutions for one set of modules, those that do not jump, if there are any.
  void keepContinuous(std::vector<GroupSolution> &found, size_t first) {
    const auto begin = found.begin() + static_cast<ptrdiff_t>(first);
    const auto jumps = [&](const GroupSolution &outcome) {
      std::vector<Formula> stays;
      for (const auto &entry : outcome.values) {
        const auto hasIt = [&](const GroupSolution &other) {
          return llvm::is_contained(other.values, entry);
        };
        const Symbol symbol = setting_.rules.slots()[entry.first];
        if (setting_.isKnown(entry.first) && !std::all_of(begin, found.end(), hasIt))
          stays.push_back(
              Formula::compare(entry.second, Relation::Equal,
                               setting_.kind == PhaseKind::Interval ? symbol : symbol.leftLimit()));
      }
      EntryOracle oracle(setting_.oracle, outcome.integerParts);
      return !outcome.open.empty() || !oracle.holds(Formula::all(std::move(stays)));
    };
    std::vector<GroupSolution> continuous;
    std::remove_copy_if(begin, found.end(), std::back_inserter(continuous), jumps);
    if (continuous.empty())
      return;
    // An input that could hold a state where an equation degenerates may as well move it on.
    if (setting_.kind == PhaseKind::Interval)
      std::copy_if(begin, found.end(), std::back_inserter(continuous),
                   [](const GroupSolution &outcome) { return !outcome.open.empty(); });
    found.erase(begin, found.end());
    llvm::append_range(found, continuous);
  }

  /// A guard that held before modules were dropped comes first, and among those one with a single
  /// solution. Then comes one that gives its own variable a flow. Either may settle the rest.
  [[nodiscard]] RuleId firstToAssume(const std::vector<RuleId> &open) const {
    const auto rank = [&](RuleId guard) {
      const Formula &formula = setting_.rules.rule(guard).formula;
      const std::vector<Symbol> symbols = formula.symbols();
      if (const auto earlier = decidedBefore_.find(guard);
          earlier != decidedBefore_.end() && earlier->second)
        return formula.kind() == Formula::Kind::Compare &&
                       !algebra::firstPivot(formula.difference(), symbols, algebra::isConstantPivot)
                   ? 1
                   : 0;
      const auto flows = [&](Symbol symbol) {
        const std::optional<Slot> slot = setting_.rules.slotOf(symbol);
        return slot && llvm::any_of(setting_.rules.reachOf(guard).lentAll, [&](const auto &lent) {
                 return lent.first == setting_.rules.variableOf(*slot) &&
                        lent.second > symbol.order();
               });
      };
      return setting_.kind == PhaseKind::Interval && llvm::any_of(symbols, flows) ? 2 : 3;
    };
    return *std::min_element(open.begin(), open.end(),
                             [&](RuleId a, RuleId b) { return rank(a) < rank(b); });
  }

  void count() {
    algebra::checkInterrupt();
    if (++tried_ > budgets::candidateModuleSets)
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "one phase needs more than the limit of " +
                                   std::to_string(budgets::candidateModuleSets) +
                                   " candidate sets of modules");
  }

  const Setting &setting_;
  const std::vector<RuleId> &group_;
  bool prefersContinuity_;
  ModuleSet alwaysDropped_;
  std::map<RuleId, bool> decidedBefore_;
  ModuleSet conflict_;
  std::multimap<ModuleSet, Failure> failures_;
  size_t tried_ = 0;
};

} // namespace

GroupResult resolveGroup(const Setting &setting, const std::vector<RuleId> &group) {
  const auto isOptional = [&](RuleId id) {
    return setting.hierarchy.isOptional(setting.rules.rule(id).module);
  };
  if (setting.oracle.guesses() && setting.kind == PhaseKind::Interval &&
      llvm::none_of(group, isOptional)) {
    SingleGuessOracle oracle(setting.oracle);
    Setting once = setting.askingThrough(oracle);
    once.guessesOnce = true;
    return ModuleSetSearch(once, group, true).run();
  }
  const auto search = [&](bool prefersContinuity) {
    return ModuleSetSearch(setting, group, prefersContinuity).run();
  };
  GroupResult result = search(true);
  return result.outcomes.empty() && setting.kind == PhaseKind::Instant ? search(false) : result;
}

} // namespace hydlac::semantics::resolver
