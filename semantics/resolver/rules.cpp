#include "semantics/resolver/rules.h"

#include "algebra/logic/linear_terms.h"
#include "algebra/logic/piecewise.h"
#include "algebra/stop.h"
#include "ir/program/typing.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

using algebra::Undecided;
using Kind = ir::Constraint::Kind;

/// Calls are looked into this deep for the derivatives of a new variable.
constexpr unsigned orderLookahead = 3;

bool isSameVariable(Symbol symbol, Symbol variable) {
  return symbol.present().withOrder(0) == variable;
}

ir::Constraint renamed(ir::Constraint constraint, Symbol from, Symbol to) {
  const auto rename = [&](Symbol symbol) {
    if (!isSameVariable(symbol, from))
      return symbol;
    const Symbol target = to.withOrder(symbol.order());
    return symbol.kind() == Symbol::Kind::LeftLimit ? target.leftLimit() : target;
  };
  const auto replacement = [&](Symbol symbol) { return std::optional<Expr>(rename(symbol)); };
  constraint.formula = constraint.formula.substitute(replacement);
  for (Symbol &mention : constraint.mentions)
    mention = rename(mention);
  for (Expr &argument : constraint.arguments)
    argument = argument.substitute(replacement);
  if (constraint.kind != Kind::Exists || constraint.local != from)
    for (ir::Constraint &child : constraint.children)
      child = renamed(std::move(child), from, to);
  return constraint;
}

unsigned highestOrder(const ir::Constraint &constraint, Symbol variable, unsigned lookahead) {
  unsigned order = 0;
  for (const Symbol mention : constraint.mentions)
    if (mention.order() > order && isSameVariable(mention, variable))
      order = mention.order();
  for (const ir::Constraint &child : constraint.children)
    order = std::max(order, highestOrder(child, variable, lookahead));
  const auto passesIt = [&](const Expr &argument) {
    const std::vector<Symbol> symbols = argument.symbols();
    return std::any_of(symbols.begin(), symbols.end(),
                       [&](Symbol symbol) { return isSameVariable(symbol, variable); });
  };
  if (lookahead > 0 &&
      std::any_of(constraint.arguments.begin(), constraint.arguments.end(), passesIt))
    order = std::max(order, highestOrder(constraint.definition->expand(constraint.arguments),
                                         variable, lookahead - 1));
  return order;
}

[[noreturn]] void refuseGrowth(const std::string &what) {
  throw Undecided(Undecided::Cause::Unsupported,
                  "the program creates variables without a known bound: " + what);
}

} // namespace

void raiseOrder(Orders &orders, VariableId variable, unsigned order) {
  for (auto &entry : orders)
    if (entry.first == variable) {
      entry.second = std::max(entry.second, order);
      return;
    }
  orders.emplace_back(variable, order);
}

bool readsOnlyLeftLimits(const Formula &formula) {
  return llvm::none_of(formula.symbols(),
                       [](Symbol symbol) { return symbol.kind() == Symbol::Kind::Variable; });
}

Formula withoutLeftLimits(const Formula &formula) {
  return algebra::renamed(formula, [](Symbol symbol) { return symbol.present(); });
}

RuleTable::RuleTable(const ir::Program &program, const ir::Component &component,
                     const ResolverOptions &options, std::shared_ptr<size_t> integerPartCount)
    : program_(program), options_(options), integerPartCount_(std::move(integerPartCount)) {
  for (const uint32_t index : component.variables) {
    const ir::Variable &variable = program.variables[index];
    addVariable(variable.symbol, variable.order, &variable);
  }
  for (const ModuleId module : component.modules) {
    Scope scope{module};
    addTopLevel(program.module(module).body, scope);
  }
}

void RuleTable::addVariable(Symbol symbol, unsigned order, const ir::Variable *declaration) {
  for (unsigned k = 0; k <= order; ++k) {
    const Symbol derivative = symbol.withOrder(k);
    slotByAtom_[derivative.data()] = slotByAtom_[derivative.leftLimit().data()] = slots_.nextId();
    slots_.push_back(derivative);
    declarations_.push_back(declaration);
  }
}

std::optional<Slot> RuleTable::slotOf(Symbol symbol) const {
  const auto found = slotByAtom_.find(symbol.data());
  return found == slotByAtom_.end() ? std::nullopt : std::optional(found->second);
}

const ir::Variable *RuleTable::declarationOf(Symbol symbol) const {
  const std::optional<Slot> slot = slotOf(symbol);
  return slot ? declarations_[*slot] : nullptr;
}

Slot RuleTable::requireSlot(Symbol symbol) const {
  if (const std::optional<Slot> slot = slotOf(symbol))
    return *slot;
  throw Undecided(Undecided::Cause::Unsupported,
                  symbol.toString() + " occurs only deep inside a recursive call");
}

void RuleTable::addTopLevel(const ir::Constraint &constraint, Scope &scope) {
  HYDLAC_ASSERT(constraint.timing != ir::Timing::Unknown, "the resolver gets typed constraints");
  if (constraint.kind == Kind::Relation || constraint.kind == Kind::Guarded) {
    const bool isLeftOut = options_.leftOut != nullptr && options_.leftOut->contains(&constraint);
    (constraint.timing == ir::Timing::Start || isLeftOut ? initial_ : lasting_)
        .push_back(addRule(constraint, scope));
    return;
  }
  for (const ir::Constraint &child : constraint.children)
    addTopLevel(child, scope);
}

RuleId RuleTable::addRule(const ir::Constraint &constraint, Scope &scope) {
  const auto id = idAt<RuleId>(rules_.size());
  Rule &rule = rules_.emplace_back(Rule{&constraint, scope.module, scope.owner});
  rule.formula = rule.isGuard() ? algebra::byCases(constraint.formula) : constraint.formula;
  rule.hasFloor = (rule.isGuard() || constraint.relationKind == ir::RelationKind::Bound) &&
                  algebra::hasFloor(rule.formula);
  // A copy is unfolded at once, so that the names of the copies inside it do not depend on the run.
  if (scope.owner != noBlock && constraint.kind == Kind::Guarded)
    at(id).body = addBlock(constraint.children[0], scope);
  return id;
}

BlockId RuleTable::addBlock(const ir::Constraint &constraint, Scope &scope) {
  const auto id = idAt<BlockId>(blocks_.size());
  blocks_.emplace_back().owner = scope.owner;
  fill(id, constraint, scope);
  return id;
}

void RuleTable::fill(BlockId target, const ir::Constraint &constraint, Scope &scope) {
  switch (constraint.kind) {
  case Kind::Relation:
  case Kind::Guarded:
    return at(target).rules.push_back(addRule(constraint, scope));
  case Kind::Always:
    return at(target).always.push_back(addBlock(constraint.children[0], scope));
  case Kind::Conjunction:
    for (const ir::Constraint &child : constraint.children)
      fill(target, child, scope);
    return;
  case Kind::Exists:
    at(target).binders.push_back(idAt<BinderId>(binders_.size()));
    binders_.push_back(
        {&constraint, scope.module, scope.owner,
         scope.name ? scope.name->nested(++scope.binders) : ir::LocalName(constraint.local),
         scope.depth + 1});
    return;
  case Kind::Call:
    return fill(target, unfold(constraint), scope);
  }
}

/// The body of a recursive call comes after the passes, so it is typed here.
const ir::Constraint &RuleTable::unfold(const ir::Constraint &call) {
  algebra::checkInterrupt();
  ir::Constraint &body = unfolded_.emplace_back(call.definition->expand(call.arguments));
  ir::storeTypes(body, call.timing, [&](Symbol symbol) { return declarationOf(symbol); });
  return body;
}

BlockId RuleTable::bodyOf(RuleId guard) {
  Rule &rule = at(guard);
  HYDLAC_ASSERT(rule.isGuard(), "only a guard has a body");
  if (rule.body == noBlock) {
    Scope scope{rule.module};
    rule.body = addBlock(rule.source->children[0], scope);
  }
  return rule.body;
}

void RuleTable::gather(const ir::Constraint &constraint, bool lends, Reach &reach) const {
  lends = lends && constraint.kind != Kind::Guarded;
  for (const Symbol mention : constraint.mentions) {
    const bool isLeft = mention.kind() == Symbol::Kind::LeftLimit;
    reach.hasLeftLimit = reach.hasLeftLimit || isLeft;
    const std::optional<Slot> slot = slotOf(mention);
    if (!slot) // The variable of a `\x.` further down.
      continue;
    for (Orders *orders :
         {&reach.all, lends ? &reach.lentAll : nullptr, isLeft ? nullptr : &reach.present,
          lends && !isLeft ? &reach.lentPresent : nullptr})
      if (orders != nullptr)
        raiseOrder(*orders, variableOf(*slot), mention.order());
  }
  reach.createsVariables =
      reach.createsVariables || constraint.kind == Kind::Exists || constraint.kind == Kind::Call;
  for (const ir::Constraint &child : constraint.children) {
    reach.isPlainGuard =
        reach.isPlainGuard && (child.kind == Kind::Relation || child.kind == Kind::Conjunction);
    gather(child, lends, reach);
  }
}

const Reach &RuleTable::reachOf(RuleId id) {
  Rule &rule = at(id);
  if (!rule.reach) {
    rule.reach = std::make_unique<Reach>();
    gather(*rule.source, false, *rule.reach);
    if (rule.isGuard())
      gather(rule.source->children[0], true, *rule.reach);
  }
  return *rule.reach;
}

const Formula &RuleTable::flowingFormula(RuleId id) {
  Rule &rule = at(id);
  if (!rule.flowing)
    rule.flowing = withoutLeftLimits(rule.formula);
  return *rule.flowing;
}

RuleId RuleTable::representativeOf(RuleId relation) {
  const ir::Constraint &source = *at(relation).source;
  const size_t hash = source.formula.hash();
  for (const auto &entry : llvm::make_range(representatives_.equal_range(hash))) {
    const ir::Constraint &other = *rule(entry.second).source;
    if (other.formula == source.formula && other.mentions == source.mentions)
      return entry.second;
  }
  representatives_.emplace(hash, relation);
  return relation;
}

Slot RuleTable::integerPartOf(const Expr &inside) {
  const auto [entry, isNew] = integerParts_.try_emplace(inside, slots_.nextId());
  if (isNew)
    addVariable(ir::LocalName::integerPart(++*integerPartCount_), 1, nullptr);
  return entry->second;
}

bool RuleTable::isAlive(BlockId copy, const History &history) const {
  for (const BlockId persistent : history.persistent)
    for (BlockId owner = block(persistent).owner; owner != noBlock; owner = block(owner).owner)
      if (owner == copy)
        return true;
  return false;
}

BlockId RuleTable::copyFor(BinderId id, const History &history) {
  const Binder &binder = binders_[indexOf(id)];
  for (const BlockId copy : binder.copies)
    if (std::binary_search(history.instances.begin(), history.instances.end(), copy))
      return copy;
  for (const BlockId copy : binder.copies)
    if (!isAlive(copy, history))
      return copy;
  return makeCopy(id);
}

BlockId RuleTable::copyAt(BinderId id, size_t ordinal) {
  while (binder(id).copies.size() <= ordinal)
    makeCopy(id);
  return binder(id).copies[ordinal];
}

BlockId RuleTable::makeCopy(BinderId of) {
  Binder &binder = binders_[indexOf(of)];
  const std::string written = "`\\" + ir::LocalName(binder.source->local).written() + ".`";
  if (binder.copies.size() >= options_.maxCopies)
    refuseGrowth("more than " + std::to_string(options_.maxCopies) + " copies of " + written +
                 " stay alive");
  if (binder.depth > options_.maxRecursion)
    refuseGrowth(written + " recurs more than " + std::to_string(options_.maxRecursion) +
                 " levels deep");
  const auto id = idAt<BlockId>(blocks_.size());
  const bool isPlain = binder.owner != noBlock && binder.copies.empty();
  const ir::LocalName name = isPlain ? binder.name : binder.name.copy(binder.copies.size() + 1);
  Scope scope{binder.module, id, name, binder.depth};
  const Symbol variable = name.symbol();
  const ir::Constraint &body =
      unfolded_.emplace_back(renamed(binder.source->children[0], binder.source->local, variable));
  copies_[id] = {of, binder.copies.size(), idAt<BinderId>(binders_.size()), slots_.nextId()};
  addVariable(variable, highestOrder(body, variable, orderLookahead), nullptr);
  blocks_.emplace_back().owner = binder.owner;
  fill(id, body, scope);
  binder.copies.push_back(id);
  return id;
}

} // namespace hydlac::semantics::resolver
