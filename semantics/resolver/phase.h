#pragma once

#include "semantics/resolver/reuse.h"

namespace hydlac::semantics::resolver {

/// Resolves a phase from the rules that are in force and awake: splits them into connected groups,
/// resolves each through the reuse table, and joins the results.
class PhaseResolver {
public:
  explicit PhaseResolver(bool reuse) : reuse_(reuse) {}

  /// Instants use only what intervals have in common with them.
  std::vector<Interval> resolve(const Setting &setting, const std::vector<RuleId> &live);
  /// True if no group had to be solved since the last call.
  bool takeAllReused() { return std::exchange(allReused_, true); }

private:
  /// An interval that took no question. Most events lead back to the one before.
  struct Settled {
    uint32_t situation;
    std::vector<RuleId> live;
    History history;
    std::vector<Interval> phases;
  };

  std::vector<Interval> resolveGroups(const Setting &setting, const std::vector<RuleId> &live,
                                      const GroupSolution &shared);
  uint32_t situationOf(const Setting &setting);

  ReuseTable reuse_;
  /// By a character for each of `Setting::known`.
  std::unordered_map<std::string, uint32_t> situations_;
  std::optional<Settled> settled_;
  bool allReused_ = true;
};

} // namespace hydlac::semantics::resolver
