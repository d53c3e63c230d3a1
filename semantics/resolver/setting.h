#pragma once

#include "semantics/local_truth.h"
#include "semantics/resolver/equations.h"

namespace hydlac::semantics::resolver {

enum class PhaseKind : uint8_t { Start, Instant, Interval };

/// An oracle that guesses has no need of derivatives that its solver could not use.
inline algebra::LieReach reachFor(const Oracle &oracle) {
  return oracle.guesses() ? algebra::LieReach::Brief : algebra::LieReach::Full;
}

/// What is fixed while one phase is resolved.
struct Setting {
  RuleTable &rules;
  const Hierarchy &hierarchy;
  PhaseKind kind;
  /// Which slots had a value in the phase before.
  const SlotFlags &known;
  const History &history;
  Oracle &oracle;
  LocalTruthCache &localTruths;
  bool splitsKinks = oracle.splitsKinks();
  /// The oracle grants at most one guess.
  bool guessesOnce = false;
  /// Where only some rules are resolved at an instant: the slots that the others keep continuous.
  const SlotFlags *steady = nullptr;
  /// For a resolver that does not presume: the slots that had the value of an input in the interval
  /// before. Null for one that does.
  const SlotFlags *inputs = nullptr;

  /// The same with `other`, which passes questions on to the oracle.
  [[nodiscard]] Setting askingThrough(Oracle &other) const {
    return {rules,       hierarchy,   kind,        known,  history, other,
            localTruths, splitsKinks, guessesOnce, steady, inputs};
  }
  [[nodiscard]] bool presumes() const { return inputs == nullptr; }
  [[nodiscard]] bool wasInput(Slot slot) const { return !presumes() && inputs->lookup(slot); }
  [[nodiscard]] bool isSteady(Slot slot) const { return steady != nullptr && steady->lookup(slot); }
  [[nodiscard]] bool isKnown(Slot slot) const { return known.lookup(slot); }
  [[nodiscard]] LocalTruth justAfter(const Formula &condition, algebra::RateOf rateOf) const {
    return localTruths.justAfter(condition, rateOf, reachFor(oracle));
  }
};

} // namespace hydlac::semantics::resolver
