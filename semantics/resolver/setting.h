#pragma once

#include "semantics/resolver/equations.h"

namespace hydlac::semantics::resolver {

enum class PhaseKind : uint8_t { Start, Instant, Interval };

/// What is fixed while one phase is resolved.
struct Setting {
  RuleTable &rules;
  const Hierarchy &hierarchy;
  PhaseKind kind;
  /// Which slots had a value in the phase before.
  const SlotFlags &known;
  const History &history;
  Oracle &oracle;
  bool splitsKinks = oracle.splitsKinks();
  /// Where only some rules are resolved at an instant: the slots that the others keep continuous.
  const SlotFlags *steady = nullptr;

  [[nodiscard]] bool isKnown(Slot slot) const { return known.lookup(slot); }
  [[nodiscard]] bool isSteady(Slot slot) const { return steady != nullptr && steady->lookup(slot); }
};

} // namespace hydlac::semantics::resolver
