#include "semantics/events/events.h"

#include "algebra/logic/piecewise.h"
#include "semantics/resolver/hierarchy.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::semantics {
namespace {

using ir::Constraint;
using ir::ModuleId;
using Rules = std::vector<LastingRule>;

class EventSplitter {
public:
  EventSplitter(const ir::Program &program, const ir::Component &component,
                const algebra::Assumptions &facts, const RuleSet &inseparable)
      : program_(program), variables_(program), hierarchy_(program, component), facts_(facts),
        inseparable_(inseparable) {}

  EventSplit split(const Rules &rules) && {
    std::vector<bool> isRequired;
    for (const LastingRule &rule : rules)
      isRequired.push_back(!hierarchy_.isOptional(rule.module));
    result_.observers = findObservers(rules, isRequired, variables_, facts_);
    std::vector<Rules> groups = connect(rules);
    // A group that is the whole component has been found too large to list.
    if (groups.size() == 1)
      maxRanked_ = 2;
    for (Rules &group : groups)
      if (!splitIntoResets(group)) {
        std::vector<Symbol> owned = ownedBy(group);
        result_.groups.push_back({std::move(group), std::move(owned)});
      }
    return std::move(result_);
  }

private:
  [[nodiscard]] bool isSteady(Symbol symbol) const {
    return result_.observers.steady.contains(symbol);
  }

  /// A left limit that is read also keeps a value which nothing else gives. For a state that is
  /// allowed for, but a highest derivative would be taken to have none.
  [[nodiscard]] bool connects(Symbol mention) const {
    if (!ir::isLeftLimit(mention))
      return !isSteady(mention);
    return !hasRate(mention, variables_) && !result_.observers.unknowns.contains(mention.present());
  }

  /// The rules that are no observers, by groups.
  [[nodiscard]] std::vector<Rules> connect(const Rules &rules) const {
    const auto firstCluster = static_cast<unsigned>(program_.variables.size());
    const auto firstRule = firstCluster + static_cast<unsigned>(hierarchy_.clusterCount());
    llvm::IntEqClasses classes(firstRule + static_cast<unsigned>(rules.size()));
    for (unsigned index = 0; index < rules.size(); ++index) {
      if (result_.observers.includes[index])
        continue;
      if (hierarchy_.isOptional(rules[index].module))
        classes.join(firstRule + index, firstCluster + hierarchy_.clusterOf(rules[index].module));
      ir::forEachMention(*rules[index].constraint, [&](Symbol mention, const Constraint &) {
        if (const auto variable = variables_.find(mention); variable && connects(mention))
          classes.join(firstRule + index, *variable);
      });
    }
    llvm::MapVector<unsigned, Rules> groups;
    for (unsigned index = 0; index < rules.size(); ++index)
      if (!result_.observers.includes[index])
        groups[classes.findLeader(firstRule + index)].push_back(rules[index]);
    const auto members = llvm::make_second_range(groups);
    return {members.begin(), members.end()};
  }

  [[nodiscard]] std::vector<Symbol> ownedBy(const Rules &group) const {
    std::set<Symbol> owned;
    for (const LastingRule &rule : group)
      ir::forEachMention(*rule.constraint, [&](Symbol mention, const Constraint &) {
        for (unsigned order = 0; connects(mention) && order <= mention.order(); ++order)
          if (const Symbol value = mention.present().withOrder(order); !isSteady(value))
            owned.insert(value);
      });
    return {owned.begin(), owned.end()};
  }

  [[nodiscard]] bool couldBeReset(const LastingRule &rule) const {
    bool could = !inseparable_.contains(rule.constraint) && isMeantForInstants(rule, variables_);
    ir::forEachConstraint(*rule.constraint, [&](const Constraint &each, ir::Placement) {
      if (each.kind == Constraint::Kind::Relation)
        could = could && each.formula.isEquation();
      else
        could = could && llvm::all_of(each.mentions, [&](Symbol mention) {
                  return ir::isLeftLimit(mention) || isSteady(mention);
                });
    });
    return could;
  }

  /// Each relation defines an unknown that no other hold has, from values that cannot change while
  /// the module is adopted. `shared` is what the resets mention.
  [[nodiscard]] std::optional<Hold> asHold(ModuleId module, const Rules &relations,
                                           const SymbolSet &shared, SymbolSet &defined) const {
    if (!hierarchy_.isOptional(module) || hierarchy_.hasWeaker(module))
      return std::nullopt;
    Hold hold{module};
    for (const LastingRule &rule : relations)
      forEachContinuous(*rule.constraint, [&](Symbol state) {
        if (!isSteady(state) && !llvm::is_contained(hold.held, state))
          hold.held.push_back(state);
      });
    const std::vector<Symbol> continuous = hold.held;
    for (const LastingRule &rule : relations) {
      const Formula &formula = rule.constraint->formula;
      std::set<Symbol> unknowns;
      for (const Symbol mention : rule.constraint->mentions)
        if (connects(mention) && !llvm::is_contained(continuous, mention))
          unknowns.insert(mention);
      if (!formula.isEquation() || unknowns.size() != 1 ||
          !algebra::realityConditions(formula).empty() ||
          !algebra::breaksOf(formula.difference()).empty())
        return std::nullopt;
      const Symbol unknown = *unknowns.begin();
      const auto part = algebra::linearPart(formula.difference(), unknown);
      if (ir::isLeftLimit(unknown) || hasRate(unknown, variables_) || !part ||
          !algebra::isRationalPivot(part->coefficient) || !defined.insert(unknown).second)
        return std::nullopt;
      (shared.contains(unknown) ? hold.held : hold.defined).push_back(unknown);
    }
    return hold;
  }

  /// True if `reset` never gives way to a hold.
  [[nodiscard]] bool outranks(const LastingRule &reset, const std::vector<Hold> &holds) const {
    if (!hierarchy_.isOptional(reset.module))
      return true;
    const ir::ModuleSet weaker = hierarchy_.alsoDropping({}, reset.module);
    const std::vector<Symbol> values = ownedBy({reset});
    return llvm::all_of(holds, [&](const Hold &hold) {
      return resolver::contains(weaker, hold.module) ||
             llvm::none_of(values, [&](Symbol own) { return llvm::is_contained(hold.held, own); });
    });
  }

  /// True if `resets` set the one value of `hold`, no priority ranks them, and no module can
  /// disagree with itself.
  [[nodiscard]] bool areRivals(const Rules &resets, const Hold &hold) const {
    std::map<ModuleId, std::vector<Formula>> guards;
    for (const LastingRule &reset : resets) {
      if (!hierarchy_.isOptional(reset.module) ||
          hierarchy_.alsoDropping({}, reset.module).size() != 2 || ownedBy({reset}) != hold.held)
        return false;
      std::vector<Formula> &own = guards[reset.module];
      for (const GuardedRelation &each : relationsOf(*reset.constraint)) {
        if (llvm::any_of(own, [&](const Formula &old) { return facts_.allows(old && each.guard); }))
          return false;
        own.push_back(each.guard);
      }
    }
    return hold.held.size() == 1;
  }

  bool splitIntoResets(const Rules &group) {
    Rules resets;
    std::map<ModuleId, Rules> relations;
    SymbolSet shared;
    for (const LastingRule &rule : group) {
      if (rule.isGuard() && !couldBeReset(rule))
        return false;
      (rule.isGuard() ? resets : relations[rule.module]).push_back(rule);
      if (rule.isGuard())
        ir::forEachMention(*rule.constraint,
                           [&](Symbol each, const Constraint &) { shared.insert(each.present()); });
    }
    std::vector<Hold> holds;
    SymbolSet defined;
    for (const auto &[module, own] : relations) {
      std::optional<Hold> hold = asHold(module, own, shared, defined);
      if (!hold)
        return false;
      holds.push_back(std::move(*hold));
    }
    const auto fits = [&](const LastingRule &reset) {
      return !relations.contains(reset.module) && outranks(reset, holds);
    };
    if (!llvm::all_of(resets, fits))
      return false;
    const auto isOptional = [&](const auto &reset) { return hierarchy_.isOptional(reset.module); };
    if (llvm::any_of(resets, isOptional) && !rank(resets, holds))
      return false;
    llvm::append_range(result_.resets, resets);
    for (Hold &hold : holds) {
      for (const Symbol value : hold.held)
        result_.holdsOf.emplace(value, result_.holds.size());
      result_.holds.push_back(std::move(hold));
    }
    return true;
  }

  /// For a group with optional resets. False if its combinations are few enough to be resolved.
  bool rank(const Rules &resets, const std::vector<Hold> &holds) {
    if (holds.size() == 1 && areRivals(resets, holds[0]))
      result_.contested.push_back(holds[0].held[0]);
    else if (resets.size() > maxRanked_)
      result_.hasRankedResets = true;
    else
      return false;
    return true;
  }

  const ir::Program &program_;
  const ir::VariableIndex variables_;
  const resolver::Hierarchy hierarchy_;
  const algebra::Assumptions &facts_;
  const RuleSet &inseparable_;
  size_t maxRanked_ = budgets::maxFamiliesResolvedTogether;
  EventSplit result_;
};

} // namespace

EventSplit splitIntoEvents(const ir::Program &program, const ir::Component &component,
                           const std::vector<LastingRule> &rules, const algebra::Assumptions &facts,
                           const RuleSet &inseparable) {
  return EventSplitter(program, component, facts, inseparable).split(rules);
}

} // namespace hydlac::semantics
