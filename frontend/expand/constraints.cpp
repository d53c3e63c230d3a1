#include "frontend/expand/constraints.h"

#include "algebra/term/print.h"
#include "frontend/expand/recursive_definition.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/ScopeExit.h>

namespace hydlac::frontend {

namespace {

using ir::Constraint;
using Kind = Node::Kind;

/// Deeper recursion is left to the run, even where its guards are constant.
constexpr size_t maxUnrolledCalls = 64;
/// What it costs to keep a constraint, against one step for an operator.
constexpr size_t stepsPerConstraint = 8;

Constraint conjunction(std::vector<Constraint> parts, SourceRange range) {
  if (parts.size() == 1)
    return std::move(parts.front());
  return {.children = std::move(parts), .range = range};
}

/// True if `node` means the same at every call of the definition that it stands in.
bool isClosed(const Node &node, const Scope &scope) {
  if (node.kind == Kind::Name)
    return lookUp(scope, node.word) == nullptr;
  return node.kind <= Kind::Comparison &&
         llvm::all_of(node.children, [&](const Node &child) { return isClosed(child, scope); });
}

/// An error that a false guard excuses, as in `n > 0 => x = 1/n`.
bool dependsOnArguments(const Failure &failure) {
  const std::string &name = failure.diagnostic().name;
  return name == "no-value" || name == "index-out-of-range";
}

Failure misplaced(const Node &node, bool isInGuard) {
  const auto message = [&]() -> std::string {
    switch (node.kind) {
    case Kind::Or:
      return "`|` can only stand in a guard, before `=>`";
    case Kind::Not:
      return "`!` can only stand in a guard, before `=>`";
    case Kind::Always:
      return "`[]` cannot stand in a guard";
    case Kind::Exists:
      return "`\\` cannot stand in a guard";
    case Kind::Implies:
      return "`=>` cannot stand in a guard; write `!(a) | b`";
    case Kind::Parallel:
      return "`,` joins modules; constraints are joined by `&`";
    case Kind::Chain:
      return "`<<` ranks modules and cannot stand inside a constraint";
    default:
      return std::string("expected ") + (isInGuard ? "a comparison" : "a constraint") +
             " but found " + (node.kind >= Kind::List ? "a list" : "a number");
    }
  };
  return {"wrong-sort", message(), node.range};
}

} // namespace

Constraint ConstraintLowering::lower(const Node &node, const Scope &scope) {
  Parts parts;
  append(node, scope, {}, parts);
  return conjunction(std::move(parts), node.range);
}

Constraint ConstraintLowering::lower(const DefinitionCall &invocation) {
  Parts parts;
  appendCall(invocation, {}, parts);
  return conjunction(std::move(parts), invocation.definition->body.range);
}

Constraint ConstraintLowering::lowerRecursive(const DefinitionCall &invocation) {
  Parts parts;
  appendCall(invocation, {.guards = 1, .openGuards = 1}, parts);
  return conjunction(std::move(parts), invocation.definition->body.range);
}

ConstraintLowering::Pairs ConstraintLowering::pairsOf(const Node &chain, const Scope &scope) {
  Pairs pairs;
  Operand left = evaluator_.term(chain.children[0], scope);
  for (size_t index = 1; index < chain.children.size(); ++index) {
    const Node &side = chain.children[index];
    Operand right = evaluator_.term(side, scope);
    const SourceRange range = span(chain.children[index - 1].range, side.range);
    Pair pair{.range = range, .sides = {left.value, right.value}};
    left.absorb(right);
    located(range, [&] {
      pair.formula = compare(left, side.joiner, right);
      pair.conditions = lostConditions(left.partialTerms, pair.formula.difference());
    });
    // The condition of a derivative is on the variables themselves.
    for (const SideCondition &condition : pair.conditions)
      left.mentions.append(Operand::of(condition.bound.difference()).mentions);
    removeRepeats(left.mentions);
    pair.mentions = std::move(left.mentions);
    pairs.push_back(std::move(pair));
    left = std::move(right);
  }
  return pairs;
}

template <typename Visit>
void ConstraintLowering::forEachPair(const Node &chain, const Scope &scope, Visit visit) {
  const auto visitAll = [&](const Pairs &pairs) {
    for (const Pair &pair : pairs) {
      evaluator_.spend((stepsPerConstraint + pair.mentions.size()) * (1 + pair.conditions.size()),
                       pair.range);
      sides_.insert(sides_.end(), {pair.sides.left, pair.sides.right});
      visit(pair);
    }
  };
  if (scope == nullptr || !isClosed(chain, scope))
    return visitAll(pairsOf(chain, scope));
  Pairs &shared = closedComparisons_[&chain];
  if (shared.empty())
    shared = pairsOf(chain, scope);
  visitAll(shared);
}

void ConstraintLowering::keepSides(const Pair &pair) {
  const auto &[left, right] = pair.sides;
  const bool isPlain =
      (left.asSymbol() && right.isConstant()) || (left.isConstant() && right.asSymbol());
  if (pair.formula.kind() != Formula::Kind::Compare || isPlain)
    return;
  comparisons_.push_back(pair.sides);
  keptSides_.push_back(sides_.size() - 2);
}

void ConstraintLowering::append(const Node &node, const Scope &scope, Context context,
                                Parts &parts) {
  try {
    appendUnchecked(node, scope, context, parts);
  } catch (Failure &failure) {
    if (context.isUnderFalseGuard && dependsOnArguments(failure)) {
      evaluator_.spend(stepsPerExcusedError, node.range);
      return;
    }
    const DefinitionCall *call = active_.empty() ? nullptr : active_.back().invocation;
    if (call != nullptr && dependsOnArguments(failure) && !call->arguments.empty())
      reporter_.error(std::move(failure).withNote("in the call " + quote(evaluator_.textOf(*call)),
                                                  call->range));
    else
      reporter_.error(failure);
  }
}

void ConstraintLowering::appendUnchecked(const Node &node, const Scope &scope, Context context,
                                         Parts &parts) {
  const DepthGuard depth = evaluator_.enter(node);
  if (const std::optional<Value> value = evaluator_.alias(node, scope))
    return value->deferred != nullptr
               ? append(*value->deferred, value->scope, context, parts)
               : appendCall(evaluator_.invocation(value->term, node.range), context, parts);
  switch (node.kind) {
  case Kind::Name:
  case Kind::Call:
    return appendCall(evaluator_.invocation(node, scope), context, parts);
  case Kind::Comparison:
    return forEachPair(node, scope, [&](const Pair &pair) {
      const auto appendRelation = [&](const Formula &formula) {
        parts.push_back({.kind = Constraint::Kind::Relation,
                         .formula = formula,
                         .mentions = {pair.mentions.begin(), pair.mentions.end()},
                         .range = pair.range});
      };
      appendRelation(pair.formula);
      if (pair.formula.relation() != algebra::Relation::Equal)
        keepSides(pair);
      for (const SideCondition &condition : pair.conditions)
        appendRelation(condition.bound);
    });
  case Kind::True:
  case Kind::False:
    evaluator_.spend(stepsPerConstraint, node.range);
    return parts.push_back({.kind = Constraint::Kind::Relation,
                            .formula = Formula::constant(node.kind == Kind::True),
                            .range = node.range});
  case Kind::And:
    if (parts.empty())
      parts.reserve(node.children.size());
    for (const Node &child : node.children)
      append(child, scope, context, parts);
    return;
  case Kind::Always:
    return parts.push_back(above(Constraint::Kind::Always, node, scope, context));
  case Kind::Implies:
    return appendGuarded(node, scope, context, parts);
  case Kind::Exists:
    return appendExists(node, scope, context, parts);
  default:
    throw misplaced(node, false);
  }
}

/// A constraint of `kind` over the last child of `node`.
Constraint ConstraintLowering::above(Constraint::Kind kind, const Node &node, const Scope &scope,
                                     Context context) {
  evaluator_.spend(stepsPerConstraint, node.range);
  Constraint result{.kind = kind, .range = node.range};
  const Node &body = node.children.back();
  append(body, scope, context, result.children);
  if (result.children.size() != 1) {
    Constraint all = conjunction(std::exchange(result.children, {}), body.range);
    result.children.push_back(std::move(all));
  }
  return result;
}

void ConstraintLowering::appendGuarded(const Node &node, const Scope &scope, Context context,
                                       Parts &parts) {
  const auto isBareTerm = [](const Node &side) {
    return side.kind == Kind::Number || (side.kind > Kind::Call && side.kind < Kind::Element);
  };
  if (isBareTerm(node.children[0]) || isBareTerm(node.children[1]))
    throw Failure("wrong-sort", "`=>` joins a guard and a constraint; \"at least\" is `>=`",
                  node.range);
  Mentions mentions;
  Formula condition = guard(node.children[0], scope, mentions);
  ++context.guards;
  context.openGuards += condition.isTrue() && mentions.empty() ? 0U : 1U;
  context.isUnderFalseGuard |= condition.isFalse();
  parts.push_back(above(Constraint::Kind::Guarded, node, scope, context));
  parts.back().formula = std::move(condition);
  removeRepeats(mentions);
  parts.back().mentions.assign(mentions.begin(), mentions.end());
}

void ConstraintLowering::appendExists(const Node &node, const Scope &scope, Context context,
                                      Parts &parts) {
  evaluator_.spend(2 * stepsPerConstraint, node.range);
  const Symbol local = evaluator_.freshLocal(node.word);
  const Scope inner = frontend::bind(scope, node.word, {Operand::of(local)});
  ++context.binders;
  if (context.guards == 0) {
    hoisted_.push_back(local);
    return append(node.children[0], inner, context, parts);
  }
  context.isUnderExists = true;
  parts.push_back(above(Constraint::Kind::Exists, node, inner, context));
  parts.back().local = local;
}

const ConstraintLowering::ActiveCall *
ConstraintLowering::findActive(const DefinitionCall &invocation) {
  evaluator_.spend(active_.size() / 16, invocation.range);
  const auto found = std::find_if(active_.rbegin(), active_.rend(), [&](const ActiveCall &call) {
    return call.invocation->definition == invocation.definition;
  });
  return found == active_.rend() ? nullptr : &*found;
}

Failure ConstraintLowering::circular(const DefinitionCall &invocation,
                                     std::string_view advice) const {
  return {"circular-definition",
          quote(evaluator_.spelling(invocation.definition->name)) + " calls itself without end" +
              std::string(advice),
          invocation.range};
}

void ConstraintLowering::requireConstraint(const DefinitionCall &invocation) const {
  if (invocation.definition->kind != Statement::Kind::Constraint)
    throw Failure("wrong-sort",
                  quote(evaluator_.spelling(invocation.definition->name)) +
                      " is a hierarchy and cannot stand inside a constraint",
                  invocation.range)
        .withNote("it is defined here", invocation.definition->range);
}

/// Whether a call of a definition inside its own expansion, `outer`, is expanded now.
bool ConstraintLowering::unrolls(const DefinitionCall &invocation, const ActiveCall &outer,
                                 Context context) const {
  const bool isStatic = context.openGuards == outer.context.openGuards;
  const bool hasBinder = context.binders > outer.context.binders;
  if (context.guards == outer.context.guards || (!isStatic && !hasBinder))
    throw circular(invocation, "; a recursive call needs a guard and a `\\x.` above it");
  // Where the `\x.` was made a plain variable, one more level brings one that stays.
  if (!hasBinder || !context.isUnderExists)
    return true;
  return isStatic && active_.size() < maxUnrolledCalls;
}

/// A call that is left to the run keeps only the values of its arguments.
void ConstraintLowering::warnOfLostConditions(const DefinitionCall &deferred) {
  for (const Operand &argument : deferred.arguments)
    for (const SideCondition &lost : located(
             deferred.range, [&] { return lostConditions(argument.partialTerms, argument.value); }))
      reporter_.warning("lost-condition",
                        "an argument of this recursive call is simplified, and no longer needs " +
                            quote(algebra::toString(lost.bound)) + "; write that as a constraint",
                        deferred.range);
}

void ConstraintLowering::appendCall(const DefinitionCall &invocation, Context context,
                                    Parts &parts) {
  requireConstraint(invocation);
  if (const ActiveCall *outer = findActive(invocation)) {
    if (context.isUnderFalseGuard)
      return;
    if (!unrolls(invocation, *outer, context)) {
      warnOfLostConditions(invocation);
      return parts.push_back(deferredCall(evaluator_, invocation));
    }
  }
  active_.push_back({&invocation, context});
  const auto leave = llvm::make_scope_exit([&] { active_.pop_back(); });
  append(invocation.definition->body, Evaluator::scopeOf(invocation), context, parts);
}

Formula ConstraintLowering::guard(const Node &node, const Scope &scope, Mentions &mentions) {
  const DepthGuard depth = evaluator_.enter(node);
  if (const std::optional<Value> value = evaluator_.alias(node, scope))
    return value->deferred != nullptr
               ? guard(*value->deferred, value->scope, mentions)
               : guardOfCall(evaluator_.invocation(value->term, node.range), mentions);
  switch (node.kind) {
  case Kind::Name:
  case Kind::Call:
    return guardOfCall(evaluator_.invocation(node, scope), mentions);
  case Kind::Comparison: {
    Formula result;
    std::vector<Formula> pairs;
    forEachPair(node, scope, [&](const Pair &pair) {
      mentions.append(pair.mentions);
      keepSides(pair);
      Formula each = restricted(pair.formula, pair.conditions);
      if (node.children.size() == 2)
        result = std::move(each);
      else
        pairs.push_back(std::move(each));
    });
    return pairs.empty() ? result : located(node.range, [&] {
      return joinGuards(Formula::Kind::And, std::move(pairs));
    });
  }
  case Kind::True:
  case Kind::False:
    return Formula::constant(node.kind == Kind::True);
  case Kind::Not:
    return !guard(node.children[0], scope, mentions);
  case Kind::And:
  case Kind::Or:
    return junction(node, scope, mentions);
  default:
    throw misplaced(node, true);
  }
}

Formula ConstraintLowering::junction(const Node &node, const Scope &scope, Mentions &mentions) {
  std::vector<Formula> parts;
  parts.reserve(node.children.size());
  bool isSettled = false;
  for (const Node &child : node.children) {
    try {
      parts.push_back(guard(child, scope, mentions));
      isSettled |= node.kind == Kind::And ? parts.back().isFalse() : parts.back().isTrue();
    } catch (const Failure &failure) {
      if (!isSettled || !dependsOnArguments(failure))
        throw;
      evaluator_.spend(stepsPerExcusedError, child.range);
    }
  }
  const Formula::Kind kind = node.kind == Kind::And ? Formula::Kind::And : Formula::Kind::Or;
  Formula result = located(node.range, [&] { return joinGuards(kind, std::move(parts)); });
  evaluator_.spend(result.parts().size(), node.range);
  return result;
}

Formula ConstraintLowering::guardOfCall(const DefinitionCall &invocation, Mentions &mentions) {
  requireConstraint(invocation);
  if (findActive(invocation) != nullptr)
    throw circular(invocation, "");
  active_.push_back({&invocation, {}});
  const auto leave = llvm::make_scope_exit([&] { active_.pop_back(); });
  try {
    return guard(invocation.definition->body, Evaluator::scopeOf(invocation), mentions);
  } catch (Failure &failure) {
    if (!failure.diagnostic().notes.empty())
      throw;
    throw std::move(failure).withNote("it is part of a guard through this call", invocation.range);
  }
}

} // namespace hydlac::frontend
