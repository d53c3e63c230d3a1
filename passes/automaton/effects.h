#pragma once

#include "passes/automaton/mode_specialization.h"
#include "passes/automaton/mode_table.h"

namespace hydlac::passes {

/// `value`, or a shorter term that equals it where `given` holds.
ir::Expr shortened(const ir::Expr &value, const algebra::Assumptions &given);

/// Moves what `cases` say of choices into the bounds of `effect`, and lists its choices. Returns
/// the rest, without guesses; `effect` may be spurious if there were any.
ir::Formula narrowChoices(ir::Effect &effect, const ir::Formula &cases);

/// Resolves the instant and the interval that follow one symbolic state, and lists the distinct
/// effects that come of it.
class EffectTable {
public:
  /// `given` is what all cases share. `source` is empty for the start.
  EffectTable(semantics::Dynamics &dynamics, ModeTable &modes,
              const ModeSpecialization &specialization, const algebra::Assumptions &given,
              std::optional<ir::ModeId> source);

  /// Nothing if this case is no event. `touched` are the gates that are zero in it.
  std::optional<OutcomeId> resolve(SymbolicCase &current,
                                   std::span<const semantics::SurfaceId> touched,
                                   const SymbolicOracle::Filter &filter);
  /// The same for an instant that an input brings about, so that the state need not be an event.
  OutcomeId resolveAtAnyTime(SymbolicCase &current, std::span<const semantics::SurfaceId> touched);

  /// The guard and the effect of an outcome that comes about under `condition`.
  [[nodiscard]] std::pair<ir::Formula, ir::Effect> finish(OutcomeId outcome,
                                                          const ir::Formula &cases) const;
  OutcomeId unresolved(const std::string &reason);

private:
  OutcomeId followAny(const std::vector<semantics::Instant> &instants, SymbolicCase &current,
                      const SymbolicOracle::Filter &filter);
  [[nodiscard]] const ir::Mode *source() const;
  ir::Effect follow(const semantics::Instant &instant, SymbolicCase &current,
                    const SymbolicOracle::Filter &filter);
  void recordInstant(const SymbolicState &now, ir::Effect &effect) const;
  void enter(std::shared_ptr<const semantics::Interval> interval, const SymbolicState &now,
             ir::Effect &effect);
  [[nodiscard]] ir::Expr shorten(const ir::Expr &value) const;
  [[nodiscard]] bool isUnchanged(semantics::Slot slot, const ir::Expr &value) const;
  OutcomeId intern(ir::Effect effect);

  semantics::Dynamics &dynamics_;
  ModeTable &modes_;
  const ModeSpecialization &specialization_;
  const algebra::Assumptions &given_;
  std::optional<ir::ModeId> source_;
  std::shared_ptr<const semantics::Interval> before_;
  SymbolicState left_;
  std::vector<ir::Effect> effects_;
  std::unordered_multimap<size_t, OutcomeId> byHash_;
};

} // namespace hydlac::passes
