#include "ir/program/typing.h"

#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

namespace {

using algebra::Relation;
using algebra::Truth;
using Kind = Constraint::Kind;

/// What lies above a constraint.
struct Context {
  Timing timing;
  /// A guard with a left limit. This and the next end at a `[]`.
  bool looksBack = false;
  /// A guard such as `y = 0`, which a flow may cross and may also rest on.
  bool mayCross = false;
};

struct Types {
  Timing timing;
  RelationKind relationKind = RelationKind::Unknown;
  Tense tense = Tense::Unknown;
};

bool isPresent(Symbol symbol) { return symbol.kind() == Symbol::Kind::Variable; }

/// True for `x != x-`, `x > x-` and `x < x-`.
bool needsJump(const Formula &comparison) {
  if (admits(comparison.relation(), 0))
    return false;
  const std::vector<Symbol> symbols = comparison.symbols();
  if (symbols.size() != 2 || symbols[0].present() != symbols[1].present())
    return false;
  const Expr leap = Expr(symbols[0]) - symbols[1];
  return comparison.difference() == leap || comparison.difference() == -leap;
}

/// True if `guard` fails wherever the comparisons that `isNeeded` picks do, whatever else holds.
bool needs(const Formula &guard, llvm::function_ref<bool(const Formula &)> isNeeded) {
  return !guard.isFalse() && guard.truth([&](const Formula &comparison) {
    return isNeeded(comparison) ? Truth::False : Truth::Unknown;
  }) == Truth::False;
}

/// True if `guard` needs a jump, or a crossing of `t` or of a left limit.
bool marksInstants(const Formula &guard, VariableLookup variableOf) {
  const auto moves = [&](Symbol symbol) {
    const Variable *variable = variableOf(symbol);
    return !isPresent(symbol) && (variable == nullptr || !restsBetweenJumps(variable->role));
  };
  return needs(guard,
               [&](const Formula &part) { return isCrossing(part, moves) || needsJump(part); });
}

/// True if `guard` needs an equation over a variable that has a flow.
bool needsSurface(const Formula &guard, VariableLookup variableOf) {
  const auto flows = [&](Symbol symbol) {
    const Variable *variable = variableOf(symbol);
    return variable != nullptr && variable->role == Role::Continuous;
  };
  return needs(guard, [&](const Formula &part) { return isCrossing(part, flows); });
}

Tense tenseOf(const Constraint &guarded) {
  // A present value that cancels is not read, but a left limit that cancels must still exist.
  if (llvm::any_of(guarded.mentions, isPresent) &&
      llvm::any_of(guarded.formula.symbols(), isPresent))
    return Tense::Present;
  return llvm::any_of(guarded.mentions, isLeftLimit) ? Tense::LeftLimits : Tense::Time;
}

/// What an equation defines: people write it first, and at the highest order. Empty if it has no
/// present value.
Symbol subjectOf(const Constraint &equation) {
  Symbol subject;
  for (const Symbol symbol : equation.mentions)
    if (isPresent(symbol) && (!subject || symbol.order() > subject.order()))
      subject = symbol;
  return subject;
}

/// True for `n = n- + 1`, for `v = w-` under `y = 0`, and for `x = 0` under `x- >= 9` where `x` has
/// a flow to start again.
bool overwrites(const Constraint &equation, Context context, VariableLookup variableOf) {
  const Symbol subject = subjectOf(equation);
  if (!subject)
    return false;
  const auto isCarriedOver = [&](Symbol symbol) {
    return isLeftLimit(symbol) && (context.mayCross || symbol.present() == subject);
  };
  if (llvm::any_of(equation.mentions, isCarriedOver))
    return true;
  if (!context.looksBack || subject.order() > 0)
    return false;
  const Variable *variable = variableOf(subject);
  return variable != nullptr && variable->order > 0;
}

RelationKind kindOf(const Constraint &relation, Context context, VariableLookup variableOf) {
  const Formula &formula = relation.formula;
  if (context.timing == Timing::Start)
    return RelationKind::Initial;
  if (formula.kind() == Formula::Kind::Compare && formula.relation() != Relation::Equal)
    return RelationKind::Bound;
  if (context.timing == Timing::Instants || overwrites(relation, context, variableOf))
    return RelationKind::Reset;
  // Through an interval a left limit is the value itself, so `z' = -z-` is a flow.
  const bool hasDerivative =
      llvm::any_of(relation.mentions, [](Symbol symbol) { return symbol.order() > 0; });
  return hasDerivative ? RelationKind::Flow : RelationKind::Algebraic;
}

/// Calls `visit(node, types)` on `node` and all below it.
template <class Node, class Visit>
void deriveTypes(Node &node, Context context, VariableLookup variableOf, const Visit &visit) {
  Types types{context.timing};
  if (node.kind == Kind::Relation) {
    types.relationKind = kindOf(node, context, variableOf);
  } else if (node.kind == Kind::Always) {
    context = {Timing::Lasting};
  } else if (node.kind == Kind::Guarded) {
    types.tense = tenseOf(node);
    context.looksBack = context.looksBack || llvm::any_of(node.mentions, isLeftLimit);
    if (context.timing == Timing::Lasting && marksInstants(node.formula, variableOf))
      context.timing = Timing::Instants;
    if (context.timing == Timing::Lasting && !context.mayCross)
      context.mayCross = needsSurface(node.formula, variableOf);
  }
  visit(node, types);
  for (Node &child : node.children)
    deriveTypes(child, context, variableOf, visit);
}

} // namespace

bool neverChanges(Role role) { return role == Role::Constant || role == Role::Parameter; }

bool restsBetweenJumps(Role role) {
  return neverChanges(role) || role == Role::Discrete || role == Role::Held;
}

bool isCrossing(const Formula &comparison, llvm::function_ref<bool(Symbol)> moves) {
  return comparison.isEquation() && llvm::any_of(comparison.symbols(), moves);
}

void storeTypes(Constraint &root, Timing timing, VariableLookup variableOf) {
  HYDLAC_ASSERT(timing != Timing::Unknown, "a constraint is typed in a place that has a timing");
  deriveTypes(root, {timing}, variableOf, [](Constraint &node, Types types) {
    node.timing = types.timing;
    node.relationKind = types.relationKind;
    node.tense = types.tense;
  });
}

bool hasRightTypes(const Constraint &root, Timing timing, VariableLookup variableOf) {
  bool areRight = true;
  deriveTypes(root, {timing}, variableOf, [&](const Constraint &node, Types types) {
    areRight = areRight && node.timing == types.timing && node.relationKind == types.relationKind &&
               node.tense == types.tense;
  });
  return areRight;
}

} // namespace hydlac::ir
