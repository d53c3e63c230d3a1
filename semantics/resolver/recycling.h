#pragma once

#include "semantics/resolver/rules.h"

#include <map>
#include <set>

namespace hydlac::semantics::resolver {

/// Does the work of `Dynamics::recycleCopies`.
///
/// A copy is a **root** if its body mentions no variable of another copy. It moves together with
/// the copies inside it that are not roots. Roots with equal bodies share a **pool**, the copies of
/// one of their binders, so that a recursion comes back to the variables that it had.
class CopyRecycler {
public:
  explicit CopyRecycler(RuleTable &rules) : rules_(rules) {}

  std::optional<Instant> recycle(const Instant &instant,
                                 std::span<const std::shared_ptr<const Interval>> next,
                                 Oracle &oracle);

private:
  /// From each copy that moves to the one that takes its place.
  using Moves = std::map<BlockId, BlockId>;

  /// Nothing if its copies are not roots.
  std::optional<BinderId> poolOf(BinderId id);
  /// The innermost root around a block; `noBlock` outside all copies.
  BlockId rootOf(BlockId block);
  [[nodiscard]] std::vector<std::vector<BlockId>>
  linkedByVariables(const std::vector<BlockId> &blocks) const;
  bool haveExpired(const std::vector<BlockId> &blocks, const Instant &instant, Oracle &oracle);
  Moves packRoots(const std::vector<BlockId> &blocks, const std::set<BlockId> &inUse);
  BlockId follow(BlockId copy, Moves &moves);
  void moveValues(const Instant &from, const std::set<BlockId> &kept, Moves &moves, Instant &to);

  RuleTable &rules_;
  std::map<BinderId, std::optional<BinderId>> poolOfBinder_;
  std::vector<BinderId> pools_;
  std::map<std::vector<BlockId>, Formula> expiries_;
};

} // namespace hydlac::semantics::resolver
