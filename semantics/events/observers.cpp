#include "semantics/events/observers.h"

#include "algebra/logic/piecewise.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::semantics {
namespace {

using algebra::Relation;
using ir::Constraint;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

/// True if comparisons that hold together leave `unknown` a value, whatever the other symbols are.
bool leaveValueFor(Symbol unknown, const std::vector<Formula> &comparisons) {
  struct Bound {
    Expr value;
    Relation relation;
  };
  std::vector<Bound> bounds;
  for (const Formula &comparison : comparisons) {
    if (comparison.isTrue())
      continue;
    const auto part = algebra::linearPart(comparison.difference(), unknown);
    const algebra::Rational *scale = part ? part->coefficient.asRational() : nullptr;
    if (scale == nullptr || scale->sign() == 0 || comparison.relation() == Relation::NotEqual)
      return false;
    bounds.push_back({part->solution(),
                      scale->sign() > 0 ? comparison.relation() : mirrored(comparison.relation())});
  }
  for (const Bound &lower : bounds)
    for (const Bound &upper : bounds) {
      const bool areClosed = admits(lower.relation, 0) && admits(upper.relation, 0);
      if (!admits(lower.relation, -1) && !admits(upper.relation, 1) &&
          !Formula::compare(lower.value, areClosed ? Relation::LessEqual : Relation::Less,
                            upper.value)
               .isTrue())
        return false;
    }
  return true;
}

/// Starts from all required rules that could be observers, and strikes out until the rest are.
class ObserverSearch {
public:
  ObserverSearch(const std::vector<LastingRule> &rules, const std::vector<bool> &isRequired,
                 const ir::VariableIndex &variables, const algebra::Assumptions &facts)
      : rules_(rules), variables_(variables), facts_(facts) {
    result_.includes.resize(rules.size());
    for (size_t index = 0; index < rules.size(); ++index) {
      const Constraint &rule = *rules[index].constraint;
      if (isRequired[index] && !rules[index].isGuard())
        forEachContinuous(rule, [&](Symbol state) { result_.steady.insert(state); });
      if (!isRequired[index] || !couldObserve(rules[index])) {
        strike(index);
        continue;
      }
      result_.includes[index] = true;
      for (GuardedRelation &relation : relationsOf(rule))
        parts_.push_back({std::move(relation), index});
    }
  }

  Observers run() && {
    while (strikeEntangled() || strikeUnsolvable())
      llvm::erase_if(parts_, [&](const Part &part) { return !result_.includes[part.rule]; });
    for (const Part &part : parts_) {
      forEachContinuous(*part.relation, [&](Symbol state) { result_.steady.insert(state); });
      for (const Symbol unknown : unknownsOf(part))
        result_.unknowns.insert(unknown);
    }
    findDerived();
    return std::move(result_);
  }

private:
  struct Part : GuardedRelation {
    size_t rule;
  };
  using Parts = std::vector<const Part *>;

  [[nodiscard]] bool isUnknown(Symbol symbol) const {
    return symbol.kind() == Symbol::Kind::Variable && !hasRate(symbol, variables_);
  }

  [[nodiscard]] std::set<Symbol> unknownsOf(const Part &part) const {
    std::set<Symbol> unknowns;
    for (const Symbol mention : part.relation->mentions)
      if (isUnknown(mention))
        unknowns.insert(mention);
    return unknowns;
  }

  [[nodiscard]] bool couldObserve(const LastingRule &rule) const {
    bool could = !isMeantForInstants(rule, variables_);
    ir::forEachConstraint(*rule.constraint, [&](const Constraint &each, ir::Placement) {
      if (!could || each.kind == Constraint::Kind::Conjunction)
        return;
      const bool hasUnknown = llvm::any_of(each.mentions, [&](Symbol s) { return isUnknown(s); });
      could = hasUnknown == (each.kind == Constraint::Kind::Relation) && !each.formula.isFalse() &&
              algebra::realityConditions(each.formula).empty();
    });
    return could;
  }

  void strike(size_t rule) {
    result_.includes[rule] = false;
    ir::forEachMention(*rules_[rule].constraint, [&](Symbol mention, const Constraint &) {
      for (unsigned order = 0; !ir::isLeftLimit(mention) && order <= mention.order(); ++order)
        ofOthers_.insert(mention.withOrder(order));
    });
  }

  /// True if any was still an observer.
  bool strike(const Parts &parts) {
    bool hasStruck = false;
    for (const Part *part : parts)
      if (result_.includes[part->rule]) {
        strike(part->rule);
        hasStruck = true;
      }
    return hasStruck;
  }

  /// Continuity that only guards demand could be given up to save another rule, so no other rule
  /// may care about it, and one of those guards must always hold.
  bool strikeEntangled() {
    std::map<Symbol, Parts> demands;
    Parts entangled;
    for (const Part &part : parts_) {
      if (llvm::any_of(unknownsOf(part), [&](Symbol s) { return ofOthers_.contains(s); }))
        entangled.push_back(&part);
      forEachContinuous(*part.relation, [&](Symbol state) {
        if (!result_.steady.contains(state))
          demands[state].push_back(&part);
      });
    }
    for (const auto &[state, parts] : demands) {
      std::vector<Formula> guards;
      for (const Part *part : parts)
        guards.push_back(part->guard);
      if (ofOthers_.contains(state) || !facts_.entails(Formula::any(std::move(guards))))
        llvm::append_range(entangled, parts);
    }
    return strike(entangled);
  }

  [[nodiscard]] bool areSolvableFor(Symbol unknown, const Parts &parts) const {
    std::vector<std::pair<Formula, std::vector<Formula>>> cases;
    for (const Part *part : parts) {
      auto same = llvm::find_if(cases, [&](const auto &each) { return each.first == part->guard; });
      if (same == cases.end()) {
        if (llvm::any_of(cases,
                         [&](auto &each) { return facts_.allows(each.first && part->guard); }))
          return false;
        same = cases.insert(same, {part->guard, {}});
      }
      same->second.push_back(part->relation->formula);
    }
    return llvm::all_of(cases, [&](auto &each) { return leaveValueFor(unknown, each.second); });
  }

  /// Takes away the relations of an unknown that can always be chosen last, as long as there is
  /// one.
  bool strikeUnsolvable() {
    std::map<Symbol, Parts> users;
    std::set<const Part *> left;
    for (const Part &part : parts_) {
      left.insert(&part);
      for (const Symbol unknown : unknownsOf(part))
        users[unknown].push_back(&part);
    }
    for (size_t before = 0; before != left.size();) {
      before = left.size();
      for (auto &[unknown, parts] : users) {
        llvm::erase_if(parts, [&](const Part *part) { return !left.contains(part); });
        if (areSolvableFor(unknown, parts))
          for (const Part *part : parts)
            left.erase(part);
      }
    }
    return strike(Parts(left.begin(), left.end()));
  }

  /// An equation on steady values gives its one unknown the value that it had just before.
  void findDerived() {
    std::set<Symbol> derived;
    const auto leaps = [&](const Part &part) {
      const Formula &formula = part.relation->formula;
      const auto isContinuous = [&](Symbol symbol) {
        return symbol.kind() != Symbol::Kind::Variable || isUnknown(symbol) ||
               result_.steady.contains(symbol);
      };
      return !part.guard.isTrue() || !formula.isEquation() || unknownsOf(part).size() != 1 ||
             !algebra::breaksOf(formula.difference()).empty() ||
             !llvm::all_of(part.relation->mentions, isContinuous);
    };
    for (const Part &part : parts_)
      if (leaps(part))
        derived.merge(unknownsOf(part));
    std::vector<Formula> bounds;
    for (const Part &part : parts_)
      if (llvm::any_of(unknownsOf(part), [&](Symbol s) { return derived.contains(s); }))
        bounds.push_back(!part.guard || part.relation->formula);
    result_.derived.assign(derived.begin(), derived.end());
    result_.derivedBounds = Formula::all(std::move(bounds));
  }

  const std::vector<LastingRule> &rules_;
  const ir::VariableIndex &variables_;
  const algebra::Assumptions &facts_;
  std::vector<Part> parts_;
  /// The present values that the other rules mention or keep continuous.
  SymbolSet ofOthers_;
  Observers result_;
};

} // namespace

Observers findObservers(const std::vector<LastingRule> &rules, const std::vector<bool> &isRequired,
                        const ir::VariableIndex &variables, const algebra::Assumptions &facts) {
  return ObserverSearch(rules, isRequired, variables, facts).run();
}

} // namespace hydlac::semantics
