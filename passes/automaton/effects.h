#pragma once

#include "passes/automaton/mode_table.h"
#include "passes/automaton/pinning.h"

namespace hydlac::passes {

/// Resolves the instant and the interval that follow one symbolic state, and lists the distinct
/// effects that come of it.
class EffectTable {
public:
  /// `given` is what all cases share. `source` is empty for the start.
  EffectTable(ir::Dynamics &dynamics, ModeTable &modes, const Pinning &pinning,
              const algebra::Assumptions &given, std::optional<ir::ModeId> source);

  /// Nothing if this case is no event. `touched` are the gates that are zero in it.
  std::optional<Outcome> resolve(Case &current, std::span<const ir::Gate> touched,
                                 const SymbolicOracle::Filter &filter);

  /// The guard and the effect of an outcome that comes about under `condition`.
  [[nodiscard]] std::pair<ir::Formula, ir::Effect> finish(Outcome outcome,
                                                          const ir::Formula &condition) const;
  Outcome unresolved(const std::string &reason);

private:
  ir::Effect follow(const ir::Instant &instant, Case &current,
                    const SymbolicOracle::Filter &filter);
  void recordInstant(const SymbolicState &now, ir::Effect &effect) const;
  void enter(std::shared_ptr<const ir::Interval> interval, const SymbolicState &now,
             ir::Effect &effect);
  [[nodiscard]] ir::Expr shorten(const ir::Expr &value) const;
  [[nodiscard]] bool isUnchanged(ir::Slot slot, const ir::Expr &value) const;
  Outcome intern(ir::Effect effect);

  ir::Dynamics &dynamics_;
  ModeTable &modes_;
  const Pinning &pinning_;
  const algebra::Assumptions &given_;
  std::shared_ptr<const ir::Interval> before_;
  SymbolicState left_;
  std::vector<ir::Effect> effects_;
  std::unordered_multimap<size_t, Outcome> byHash_;
};

} // namespace hydlac::passes
