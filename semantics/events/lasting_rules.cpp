#include "semantics/events/lasting_rules.h"

#include "algebra/logic/piecewise.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {
namespace {

using ir::Constraint;
using Kind = Constraint::Kind;

void addRelations(const Constraint &constraint, ir::Formula guard,
                  std::vector<GuardedRelation> &found) {
  if (constraint.kind == Kind::Relation)
    found.push_back({guard, &constraint});
  if (constraint.kind == Kind::Guarded)
    guard = guard && algebra::byCases(constraint.formula);
  for (const Constraint &child : constraint.children)
    addRelations(child, guard, found);
}

} // namespace

std::optional<std::vector<LastingRule>> lastingRulesOf(const ir::Program &program,
                                                       const ir::Component &component) {
  std::vector<LastingRule> rules;
  bool remembers = false;
  for (const ir::ModuleId id : component.modules)
    ir::forEachConstraint(program.module(id).body, [&](const Constraint &each, ir::Placement at) {
      remembers = remembers || each.kind == Kind::Exists ||
                  (each.kind == Kind::Always && at.isGuarded) ||
                  (at.isLasting && algebra::hasFloor(each.formula));
      if (at.isLasting && !at.isGuarded &&
          (each.kind == Kind::Relation || each.kind == Kind::Guarded))
        rules.push_back({&each, id});
    });
  return remembers ? std::nullopt : std::optional(std::move(rules));
}

std::vector<GuardedRelation> relationsOf(const Constraint &rule) {
  std::vector<GuardedRelation> found;
  addRelations(rule, {}, found);
  return found;
}

bool hasRate(ir::Symbol symbol, const ir::VariableIndex &variables) {
  const ir::Variable *variable = variables.variable(symbol);
  return variable != nullptr && symbol.order() < variable->order;
}

bool isMeantForInstants(const LastingRule &rule, const ir::VariableIndex &variables) {
  if (!rule.isGuard())
    return false;
  if (rule.constraint->children[0].timing == ir::Timing::Instants)
    return true;
  bool setsOnlyStates = true;
  ir::forEachMention(*rule.constraint, [&](ir::Symbol mention, const Constraint &part) {
    setsOnlyStates = setsOnlyStates && (part.kind == Kind::Guarded || ir::isLeftLimit(mention) ||
                                        hasRate(mention, variables));
  });
  return setsOnlyStates && llvm::any_of(rule.constraint->mentions, ir::isLeftLimit);
}

} // namespace hydlac::semantics
