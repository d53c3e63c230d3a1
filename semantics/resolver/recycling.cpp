#include "semantics/resolver/recycling.h"

#include "ir/program/walk.h"
#include "semantics/resolver/expiry.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

using Renaming = std::unordered_map<Symbol, Symbol>;

/// Are they the same but for the names of their bound variables? `names` takes those of `a` to
/// those of `b`.
bool areEqual(const ir::Constraint &a, const ir::Constraint &b, Renaming &names) {
  if (a.kind != b.kind || a.definition != b.definition)
    return false;
  if (a.kind == ir::Constraint::Kind::Exists)
    names[a.local] = b.local;
  const auto rename = [&](Symbol symbol) {
    const auto found = names.find(symbol.present().withOrder(0));
    if (found == names.end())
      return symbol;
    const Symbol renamed = found->second.withOrder(symbol.order());
    return ir::isLeftLimit(symbol) ? renamed.leftLimit() : renamed;
  };
  const auto replacement = [&](Symbol symbol) { return std::optional<Expr>(rename(symbol)); };
  return a.formula.substitute(replacement) == b.formula &&
         std::ranges::equal(a.mentions, b.mentions, {}, rename) &&
         std::ranges::equal(a.arguments, b.arguments, {},
                            [&](const Expr &value) { return value.substitute(replacement); }) &&
         std::ranges::equal(a.children, b.children,
                            [&](const auto &x, const auto &y) { return areEqual(x, y, names); });
}

/// The id that is as far from `to` as `id` is from `from`.
template <class Id> Id shifted(Id id, Id from, Id to) {
  return Id{indexOf(id) - indexOf(from) + indexOf(to)};
}

} // namespace

std::optional<BinderId> CopyRecycler::poolOf(BinderId id) {
  const auto [entry, isNew] = poolOfBinder_.try_emplace(id);
  if (!isNew)
    return entry->second;
  const Binder &binder = rules_.binder(id);
  bool isRoot = true;
  ir::forEachMention(*binder.source, [&](Symbol symbol, const ir::Constraint &) {
    isRoot = isRoot && !isCreated(rules_, symbol);
  });
  if (!isRoot)
    return std::nullopt;
  const auto pool = llvm::find_if(pools_, [&](BinderId other) {
    Renaming names;
    return rules_.binder(other).module == binder.module &&
           areEqual(*rules_.binder(other).source, *binder.source, names);
  });
  return entry->second = pool == pools_.end() ? pools_.emplace_back(id) : *pool;
}

BlockId CopyRecycler::rootOf(BlockId block) {
  BlockId copy = rules_.block(block).owner;
  while (copy != noBlock && !poolOf(rules_.copy(copy).binder))
    copy = rules_.block(copy).owner;
  return copy;
}

std::vector<std::vector<BlockId>>
CopyRecycler::linkedByVariables(const std::vector<BlockId> &blocks) const {
  const auto count = static_cast<unsigned>(blocks.size());
  llvm::IntEqClasses classes(count + static_cast<unsigned>(rules_.slots().size()));
  for (unsigned index = 0; index < count; ++index) {
    const auto link = [&](Symbol symbol, const ir::Constraint &) {
      if (isCreated(rules_, symbol))
        classes.join(index, count + indexOf(rules_.variableOf(rules_.requireSlot(symbol))));
    };
    for (const RuleId rule : rules_.block(blocks[index]).rules)
      ir::forEachMention(*rules_.rule(rule).source, link);
    for (const BinderId binder : rules_.block(blocks[index]).binders)
      ir::forEachMention(*rules_.binder(binder).source, link);
  }
  std::vector<std::vector<BlockId>> linked(count);
  for (unsigned index = 0; index < count; ++index)
    linked[classes.findLeader(index)].push_back(blocks[index]);
  std::erase_if(linked, [](const std::vector<BlockId> &each) { return each.empty(); });
  return linked;
}

bool CopyRecycler::haveExpired(const std::vector<BlockId> &blocks, const Instant &instant,
                               Oracle &oracle) {
  auto known = expiries_.find(blocks);
  if (known == expiries_.end())
    known = expiries_.emplace(blocks, expiryOf(rules_, blocks)).first;
  const auto hasValue = [&](Symbol symbol) {
    const std::optional<Slot> slot = rules_.slotOf(symbol);
    return !slot || instant.values.lookup(*slot);
  };
  return llvm::all_of(known->second.symbols(), hasValue) && algebra::ask(oracle, known->second);
}

/// A new copy is made behind those of its pool, or by another binder, so ages give the order.
CopyRecycler::Moves CopyRecycler::packRoots(const std::vector<BlockId> &blocks,
                                            const std::set<BlockId> &inUse) {
  std::map<BinderId, std::set<std::pair<bool, BlockId>>> members;
  for (const BlockId block : blocks)
    if (const BlockId root = rootOf(block); root != noBlock && !inUse.contains(root)) {
      const BinderId binder = rules_.copy(root).binder;
      const BinderId pool = poolOf(binder).value_or(binder);
      members[pool].emplace(binder != pool, root);
    }
  Moves moves;
  for (const auto &[pool, roots] : members) {
    size_t ordinal = 0;
    for (const auto &root : roots) {
      while (inUse.contains(rules_.copyAt(pool, ordinal)))
        ++ordinal;
      moves.emplace(root.second, rules_.copyAt(pool, ordinal++));
    }
  }
  return moves;
}

/// The copy that takes the place of `copy`.
BlockId CopyRecycler::follow(BlockId copy, Moves &moves) {
  if (const auto known = moves.find(copy); known != moves.end())
    return known->second;
  const Copy &own = rules_.copy(copy);
  if (poolOf(own.binder))
    return copy;
  const BlockId outer = rules_.block(copy).owner;
  const BinderId binder = shifted(own.binder, rules_.copy(outer).firstInner,
                                  rules_.copy(follow(outer, moves)).firstInner);
  return moves[copy] = rules_.copyAt(binder, own.ordinal);
}

/// A variable that is free for the next copy must have no value, or that would start from it.
void CopyRecycler::moveValues(const Instant &from, const std::set<BlockId> &kept, Moves &moves,
                              Instant &to) {
  const SlotTable &slots = rules_.slots();
  to.values.resize(slots.size());
  for (const Slot slot : slots.ids())
    if (isCreated(rules_, slots[slot]) && !ir::LocalName::isIntegerPart(slots[slot]))
      to.values[slot].reset();
  for (const BlockId copy : kept) {
    const VariableId source = rules_.copy(copy).variable;
    const VariableId target = rules_.copy(follow(copy, moves)).variable;
    for (const Slot slot : slots.ordersOf(source))
      to.values[shifted(slot, source, target)] = from.values.lookup(slot);
  }
}

std::optional<Instant> CopyRecycler::recycle(const Instant &instant,
                                             std::span<const std::shared_ptr<const Interval>> next,
                                             Oracle &oracle) {
  std::vector<BlockId> blocks;
  History history;
  for (const BlockId block : instant.history.persistent)
    (rules_.block(block).owner == noBlock ? history.persistent : blocks).push_back(block);
  if (blocks.empty() || instant.isSeam ||
      llvm::any_of(next, [](const auto &interval) { return !interval->isSolved; }))
    return std::nullopt;

  // A copy whose guard goes on holding stays where that guard finds it.
  std::set<BlockId> inUse;
  for (const auto &interval : next)
    for (BlockId copy : interval->history.instances)
      for (; copy != noBlock; copy = rules_.block(copy).owner)
        inUse.insert(copy);
  llvm::copy_if(instant.history.instances, std::back_inserter(history.instances),
                [&](BlockId copy) { return inUse.contains(copy); });

  std::vector<BlockId> live;
  for (const std::vector<BlockId> &linked : linkedByVariables(blocks))
    if (llvm::any_of(linked, [&](BlockId block) { return inUse.contains(rootOf(block)); }) ||
        !haveExpired(linked, instant, oracle))
      llvm::append_range(live, linked);

  Moves moves = packRoots(live, inUse);
  std::set<BlockId> kept = inUse;
  for (const BlockId block : live) {
    BlockId copy = rules_.block(block).owner;
    history.persistent.push_back(shifted(block, copy, follow(copy, moves)));
    for (kept.insert(copy); copy != rootOf(block); kept.insert(copy))
      copy = rules_.block(copy).owner;
  }
  if (live.size() == blocks.size() &&
      llvm::all_of(moves, [](const auto &move) { return move.first == move.second; }))
    return std::nullopt;
  llvm::sort(history.persistent);
  Instant recycled = instant;
  recycled.history = std::move(history);
  moveValues(instant, kept, moves, recycled);
  return recycled;
}

} // namespace hydlac::semantics::resolver
