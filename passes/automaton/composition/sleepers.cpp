#include "passes/automaton/composition/sleepers.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/logic/simplify.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "semantics/composition.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Relation;
using ir::Formula;
using ir::Symbol;
using semantics::GuardedRelation;

bool isAuxiliary(Symbol symbol) { return symbol.kind() == Symbol::Kind::Auxiliary; }

/// Where `relation` fails, or has something to say of a value that the mode does not determine.
Formula failureOf(const ir::Constraint &relation, const Stay &stay) {
  for (const Symbol mention : relation.mentions)
    for (unsigned order = 0; order <= mention.order(); ++order) {
      const std::optional<ir::Expr> value = stay.state().read(mention.present().withOrder(order));
      if (value && llvm::any_of(value->symbols(), [&](Symbol symbol) {
            return symbol.kind() == Symbol::Kind::Parameter ||
                   llvm::is_contained(stay.mode().inputs, symbol);
          }))
        return {};
    }
  return !stay.read(algebra::byCases(relation.formula));
}

/// False if the flow of `stay` keeps the rule wherever its guards hold for a stretch.
Formula breachIn(const Stay &stay, const std::vector<GuardedRelation> &relations,
                 bool instantsMatter) {
  std::vector<Formula> ways;
  for (const auto &[written, relation] : relations) {
    const Formula guard = stay.read(written);
    const Formula lasts = stay.flow().mayHoldAfter(guard);
    if (lasts.isFalse())
      continue;
    const Formula broken = instantsMatter ? guard : guard && failureOf(*relation, stay);
    if (const Formula both = lasts && broken;
        !both.isFalse() && stay.inside(both.symbols()).allows(both))
      ways.push_back(broken);
  }
  return Formula::any(std::move(ways));
}

/// Shows that no instant is the first after which a rule is broken.
class BreachRefuter {
public:
  BreachRefuter(const std::deque<Stay> &stays, const ir::AutomatonComponent &component)
      : stays_(stays), component_(component) {
    for (const Stay &stay : stays)
      jumps_.emplace_back(component, stay.id());
  }

  [[nodiscard]] bool refutes(const Breach &breach) const {
    std::vector<Symbol> variables = breach.entry.symbols();
    llvm::erase_if(variables, [](Symbol each) { return each.kind() != Symbol::Kind::Variable; });
    if (llvm::any_of(jumps_, [&](const semantics::JointJumps &jumps) {
          return jumps.countWritersOf(variables) > budgets::jumpsTakenTogether;
        }))
      return false;
    for (const ir::Start &start : component_.initial)
      if (startsWith(start, breach.entry))
        return false;
    const Formula history = lastSetting(variables);
    for (size_t index = 0; index < stays_.size(); ++index) {
      const Stay &stay = stays_[index];
      const ir::Jump joint = jumps_[index].instantOf(variables);
      const Formula before =
          Formula::all({stay.flow().mayHoldBefore(!breach.conditions[index]), stay.read(history),
                        joint.choiceBounds, Formula::compare(Symbol::time(), Relation::Greater)});
      const Formula after = semantics::readAt(breach.entry, stay.mode(), joint);
      if (stay.atEnd(before.symbols()).allows(before && after))
        return false;
    }
    return true;
  }

private:
  [[nodiscard]] bool startsWith(const ir::Start &start, const Formula &entry) const {
    const auto isTarget = [&](const Stay &stay) { return stay.id() == start.target; };
    const auto valueOf = [&](Symbol symbol) -> std::optional<ir::Expr> {
      const ir::Expr *value = ir::lookUp(start.reset, symbol);
      if (symbol == Symbol::time())
        return 0;
      return value == nullptr ? std::nullopt : std::optional(*value);
    };
    return llvm::any_of(stays_, isTarget) &&
           stays_.front().nothing().allows(start.choiceBounds &&
                                           algebra::substituteDefined(entry, valueOf));
  }

  /// Those of `variables` that always rest are as the last jump that set one of them left them.
  [[nodiscard]] Formula lastSetting(std::vector<Symbol> variables) const {
    llvm::erase_if(variables, [&](Symbol variable) {
      return llvm::any_of(stays_,
                          [&](const Stay &stay) { return !stay.flow().isAtRest(variable); });
    });
    std::vector<Formula> ways;
    const auto add = [&](const ir::Effect &effect) {
      if (Formula known = knownAfter(effect, variables); !llvm::is_contained(ways, known))
        ways.push_back(std::move(known));
    };
    llvm::for_each(component_.initial, add);
    for (const ir::Jump &jump : component_.jumps)
      if (!jump.isBinding &&
          llvm::any_of(variables, [&](Symbol each) { return ir::lookUp(jump.instant, each); }))
        add(jump);
    return Formula::any(std::move(ways));
  }

  const std::deque<Stay> &stays_;
  const ir::AutomatonComponent &component_;
  std::vector<semantics::JointJumps> jumps_;
};

/// The values from which `stay` starts with `broken`. Those that it fixes are among them.
Formula entryWith(const Formula &broken, const ir::Constraint &rule, const Stay &stay) {
  std::vector<Formula> parts{algebra::forget(stay.flow().mayHoldAfter(broken), isAuxiliary)};
  ir::forEachMention(rule, [&](Symbol mention, const ir::Constraint &) {
    if (const ir::Expr *value = ir::lookUp(stay.mode().fixed, mention.present()))
      parts.push_back(Formula::compare(mention.present(), Relation::Equal, *value));
  });
  return Formula::all(std::move(parts));
}

} // namespace

std::vector<Breach> findBreaches(const std::vector<semantics::LastingRule> &sleepers,
                                 const std::deque<Stay> &stays,
                                 const ir::AutomatonComponent &component, bool instantsMatter) {
  std::vector<Breach> breaches;
  std::optional<BreachRefuter> refuter;
  for (const semantics::LastingRule &rule : sleepers) {
    algebra::checkInterrupt();
    const std::vector<GuardedRelation> relations = semantics::relationsOf(*rule.constraint);
    Breach breach{rule.constraint};
    std::vector<Formula> entries;
    for (const Stay &stay : stays) {
      const Formula &broken =
          breach.conditions.emplace_back(breachIn(stay, relations, instantsMatter));
      if (broken.isFalse())
        continue;
      if (Formula entry = entryWith(broken, *rule.constraint, stay);
          !llvm::is_contained(entries, entry))
        entries.push_back(std::move(entry));
    }
    breach.entry = Formula::any(std::move(entries));
    if (breach.entry.isFalse())
      continue;
    if (!refuter)
      refuter.emplace(stays, component);
    if (!refuter->refutes(breach))
      breaches.push_back(std::move(breach));
  }
  return breaches;
}

} // namespace hydlac::passes
