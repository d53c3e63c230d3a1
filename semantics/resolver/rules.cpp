#include "semantics/resolver/rules.h"

#include "algebra/stop.h"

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

/// The name for the `ordinal`-th `\x.` inside the copy `outer`. First ones count on, as `c$1$1_2`,
/// `c$1$1_3`, so that a name does not grow with the depth of a recursion.
std::string nestedName(const std::string &outer, size_t ordinal) {
  if (ordinal > 1)
    return outer + "$b" + std::to_string(ordinal);
  const size_t mark = outer.find_last_of("_$");
  if (outer[mark] == '$')
    return outer + "_2";
  return outer.substr(0, mark + 1) + std::to_string(std::stoul(outer.substr(mark + 1)) + 1);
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
  return formula.substitute([](Symbol symbol) -> std::optional<Expr> {
    if (symbol.kind() == Symbol::Kind::LeftLimit)
      return Expr(symbol.present());
    return std::nullopt;
  });
}

RuleTable::RuleTable(const ir::Program &program, const ir::Component &component,
                     const ResolverOptions &options)
    : program_(program), options_(options) {
  for (const uint32_t index : component.variables) {
    const ir::Variable &variable = program.variables[index];
    addVariable(variable.symbol, variable.order, variable.role);
  }
  for (const ModuleId module : component.modules) {
    Scope scope{module};
    addTopLevel(program.module(module).body, scope, false);
  }
}

void RuleTable::addVariable(Symbol symbol, unsigned order, ir::Role role) {
  for (unsigned k = 0; k <= order; ++k) {
    const Symbol derivative = symbol.withOrder(k);
    slotByAtom_[derivative.data()] = slotByAtom_[derivative.leftLimit().data()] =
        static_cast<Slot>(slots_.size());
    slots_.push_back(derivative);
    roles_.push_back(role);
  }
}

std::optional<Slot> RuleTable::slotOf(Symbol symbol) const {
  const auto found = slotByAtom_.find(symbol.data());
  return found == slotByAtom_.end() ? std::nullopt : std::optional(found->second);
}

Slot RuleTable::requireSlot(Symbol symbol) const {
  if (const std::optional<Slot> slot = slotOf(symbol))
    return *slot;
  throw Undecided(Undecided::Cause::Unsupported,
                  symbol.toString() + " occurs only deep inside a recursive call");
}

bool RuleTable::isHighestOrder(Slot slot) const {
  return slot + 1 == slots_.size() || slots_[slot + 1].order() == 0;
}

void RuleTable::addTopLevel(const ir::Constraint &constraint, Scope &scope, bool isLasting) {
  if (constraint.kind == Kind::Relation || constraint.kind == Kind::Guarded) {
    (isLasting ? lasting_ : initial_).push_back(addRule(constraint, scope));
    return;
  }
  for (const ir::Constraint &child : constraint.children)
    addTopLevel(child, scope, isLasting || constraint.kind == Kind::Always);
}

RuleId RuleTable::addRule(const ir::Constraint &constraint, Scope &scope) {
  const auto id = static_cast<RuleId>(rules_.size());
  rules_.push_back(Rule{&constraint, scope.module, scope.owner});
  // A copy is unfolded at once, so that the names of the copies inside it do not depend on the run.
  if (scope.owner != none && constraint.kind == Kind::Guarded)
    rules_[id].body = addBlock(constraint.children[0], scope);
  return id;
}

BlockId RuleTable::addBlock(const ir::Constraint &constraint, Scope &scope) {
  const auto id = static_cast<BlockId>(blocks_.size());
  blocks_.emplace_back().owner = scope.owner;
  fill(id, constraint, scope);
  return id;
}

void RuleTable::fill(BlockId target, const ir::Constraint &constraint, Scope &scope) {
  switch (constraint.kind) {
  case Kind::Relation:
  case Kind::Guarded:
    return blocks_[target].rules.push_back(addRule(constraint, scope));
  case Kind::Always:
    return blocks_[target].always.push_back(addBlock(constraint.children[0], scope));
  case Kind::Conjunction:
    for (const ir::Constraint &child : constraint.children)
      fill(target, child, scope);
    return;
  case Kind::Exists:
    blocks_[target].binders.push_back(static_cast<uint32_t>(binders_.size()));
    binders_.push_back(
        {&constraint, scope.module, scope.owner,
         scope.owner == none ? constraint.local.name() : nestedName(scope.name, ++scope.binders),
         scope.depth + 1});
    return;
  case Kind::Call:
    algebra::checkInterrupt();
    return fill(target, unfolded_.emplace_back(constraint.definition->expand(constraint.arguments)),
                scope);
  }
}

BlockId RuleTable::bodyOf(RuleId guard) {
  Rule &rule = rules_[guard];
  if (rule.body == none) {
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
  Rule &rule = rules_[id];
  if (!rule.reach) {
    rule.reach = std::make_unique<Reach>();
    gather(*rule.source, false, *rule.reach);
    if (rule.isGuard()) {
      gather(rule.source->children[0], true, *rule.reach);
      rule.reach->isFixedAtInstant = readsOnlyLeftLimits(rule.source->formula);
    }
  }
  return *rule.reach;
}

const Formula &RuleTable::flowingFormula(RuleId id) {
  Rule &rule = rules_[id];
  if (!rule.flowing)
    rule.flowing = withoutLeftLimits(rule.source->formula);
  return *rule.flowing;
}

RuleId RuleTable::representativeOf(RuleId relation) {
  const ir::Constraint &source = *rules_[relation].source;
  const size_t hash = source.formula.hash();
  for (auto [at, end] = representatives_.equal_range(hash); at != end; ++at) {
    const ir::Constraint &other = *rules_[at->second].source;
    if (other.formula == source.formula && other.mentions == source.mentions)
      return at->second;
  }
  representatives_.emplace(hash, relation);
  return relation;
}

bool RuleTable::isAlive(BlockId copy, const History &history) const {
  for (const BlockId persistent : history.persistent)
    for (BlockId at = blocks_[persistent].owner; at != none; at = blocks_[at].owner)
      if (at == copy)
        return true;
  return false;
}

BlockId RuleTable::copyFor(uint32_t binder, const History &history) {
  const std::vector<BlockId> &copies = binders_[binder].copies;
  for (const BlockId copy : copies)
    if (std::binary_search(history.instances.begin(), history.instances.end(), copy))
      return copy;
  for (const BlockId copy : copies)
    if (!isAlive(copy, history))
      return copy;
  return makeCopy(binder);
}

BlockId RuleTable::makeCopy(uint32_t index) {
  Binder &binder = binders_[index];
  const std::string &local = binder.source->local.name();
  const std::string written = "`\\" + local.substr(0, local.find('$')) + ".`";
  if (binder.copies.size() >= options_.maxCopies)
    refuseGrowth("more than " + std::to_string(options_.maxCopies) + " copies of " + written +
                 " stay alive");
  if (binder.depth > options_.maxRecursion)
    refuseGrowth(written + " recurs more than " + std::to_string(options_.maxRecursion) +
                 " levels deep");
  const auto id = static_cast<BlockId>(blocks_.size());
  const bool isPlain = binder.owner != none && binder.copies.empty();
  Scope scope{binder.module, id,
              isPlain ? binder.name : binder.name + "$" + std::to_string(binder.copies.size() + 1),
              binder.depth};
  const Symbol variable = Symbol::variable(scope.name);
  const ir::Constraint &body =
      unfolded_.emplace_back(renamed(binder.source->children[0], binder.source->local, variable));
  addVariable(variable, highestOrder(body, variable, orderLookahead), ir::Role::Unknown);
  blocks_.emplace_back().owner = binder.owner;
  fill(id, body, scope);
  binder.copies.push_back(id);
  return id;
}

} // namespace hydlac::semantics::resolver
