#include "semantics/resolver/expiry.h"

#include "algebra/logic/assumptions.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace hydlac::semantics::resolver {
namespace {

/// Derivatives of a surface that are looked at to show that the state moves away from it.
constexpr unsigned maxDerivatives = 3;

bool isAffine(const Expr &value) {
  return llvm::all_of(value.symbols(), [&](Symbol symbol) {
    const auto coefficients = value.coefficientsIn(symbol);
    return coefficients && coefficients->size() == 2 && coefficients->back().isConstant();
  });
}

/// An affine flow of created variables. Each highest derivative has one equation, or constant
/// bounds, so there is a solution from every state and for all time.
class PrivateFlow {
public:
  explicit PrivateFlow(const RuleTable &rules) : rules_(rules) {}

  /// False if `relations` are no such flow.
  bool read(const std::vector<const Rule *> &relations) {
    for (const Rule *relation : relations)
      for (const Symbol symbol : relation->formula.symbols())
        for (unsigned order = 0; isCreated(rules_, symbol) && order < symbol.order(); ++order)
          states_.insert(symbol.withOrder(order));
    return llvm::all_of(relations, [&](const Rule *relation) { return add(*relation); }) &&
           rates_.arePossible();
  }

  /// Where `guard` is false at all later times.
  [[nodiscard]] Formula neverHolds(const Formula &guard) const {
    return (!guard).mapComparisons([&](const Formula &part) {
      Formula never = Formula::constant(false);
      if (!isAffine(part.difference()) ||
          !llvm::all_of(part.symbols(), [&](Symbol symbol) { return isState(symbol.present()); }))
        return never;
      // A state is continuous, so it has the value of its left limit.
      const Expr difference = part.difference().substitute(
          [](Symbol symbol) { return std::optional<Expr>(symbol.present()); });
      return Formula::any(
          {admits(part.relation(), 1) ? staysPositive(difference, maxDerivatives) : never,
           admits(part.relation(), -1) ? staysPositive(-difference, maxDerivatives) : never,
           admits(part.relation(), 0) && crossesOnly(difference, Relation::Equal)
               ? Formula::compare(difference, Relation::Equal)
               : never});
    });
  }

private:
  [[nodiscard]] bool isConstant(Symbol symbol) const {
    const ir::Variable *variable = rules_.declarationOf(symbol);
    return variable != nullptr && variable->symbol == symbol &&
           (variable->role == ir::Role::Constant || variable->role == ir::Role::Parameter);
  }

  [[nodiscard]] bool isState(Symbol symbol) const {
    return states_.contains(symbol) || symbol == Symbol::time() || isConstant(symbol);
  }

  [[nodiscard]] bool isOverStates(const Expr &value) const {
    return isAffine(value) &&
           llvm::all_of(value.symbols(), [&](Symbol symbol) { return isState(symbol); });
  }

  bool add(const Rule &relation) {
    const Formula &formula = relation.formula;
    if (formula.kind() != Formula::Kind::Compare || !isAffine(formula.difference()) ||
        formula.relation() == Relation::NotEqual)
      return false;
    // What is mentioned counts even if it cancels, since it asks for continuity.
    std::set<Symbol> driven(relation.source->mentions.begin(), relation.source->mentions.end());
    std::erase_if(driven, [&](Symbol symbol) { return isState(symbol); });
    if (driven.size() != 1)
      return false;
    const Symbol rate = *driven.begin();
    if (ir::isLeftLimit(rate) || rate.order() == 0 ||
        !states_.contains(rate.withOrder(rate.order() - 1)) ||
        formula.difference().derivative(rate).asRational() == nullptr || !formula.dependsOn(rate))
      return false;
    const bool isBound = algebra::offsetOf(formula.difference()).form == rate;
    const auto [entry, isFirst] = hasOnlyBounds_.emplace(rate, isBound);
    rates_.assume(formula);
    return isBound ? entry->second : isFirst && formula.relation() == Relation::Equal;
  }

  [[nodiscard]] Expr rateOf(const Expr &value) const {
    return rates_.reduce(value.derivative([&](Symbol symbol) {
      return states_.contains(symbol) ? Expr(symbol.withOrder(symbol.order() + 1))
                                      : Expr(symbol == Symbol::time() ? 1 : 0);
    }));
  }

  /// Does the rate of `value` stand in `relation` to zero wherever `value` is zero?
  [[nodiscard]] bool crossesOnly(const Expr &value, Relation relation) const {
    return rates_.with(Formula::compare(value, Relation::Equal))
        .entails(Formula::compare(rateOf(value), relation));
  }

  /// Where `value` is positive at all later times. A plane along which an affine flow runs is
  /// neither reached nor left.
  [[nodiscard]] Formula staysPositive(const Expr &value, unsigned derivatives) const {
    if (value.isConstant() || crossesOnly(value, Relation::Equal))
      return Formula::compare(value, Relation::Greater);
    Formula isPast = Formula::compare(value, Relation::GreaterEqual);
    if (crossesOnly(value, Relation::Greater))
      return isPast;
    const Expr rate = rateOf(value);
    return derivatives > 1 && isOverStates(rate) ? isPast && staysPositive(rate, derivatives - 1)
                                                 : Formula::constant(false);
  }

  const RuleTable &rules_;
  std::set<Symbol> states_;
  std::unordered_map<Symbol, bool> hasOnlyBounds_;
  algebra::Refuter refuter_{1, budgets::compilerRefutations};
  algebra::Assumptions rates_{refuter_};
};

} // namespace

bool isCreated(const RuleTable &rules, Symbol symbol) {
  return rules.slotOf(symbol) && rules.declarationOf(symbol) == nullptr;
}

Formula expiryOf(const RuleTable &rules, std::span<const BlockId> blocks) {
  std::vector<const Rule *> guards;
  std::vector<const Rule *> relations;
  for (const BlockId id : blocks) {
    if (!rules.block(id).binders.empty())
      return Formula::constant(false);
    for (const RuleId rule : rules.block(id).rules)
      (rules.rule(rule).isGuard() ? guards : relations).push_back(&rules.rule(rule));
  }
  PrivateFlow flow(rules);
  if (!flow.read(relations))
    return Formula::constant(false);
  std::vector<Formula> conditions;
  conditions.reserve(guards.size());
  for (const Rule *guard : guards)
    conditions.push_back(flow.neverHolds(guard->formula));
  return Formula::all(std::move(conditions));
}

} // namespace hydlac::semantics::resolver
