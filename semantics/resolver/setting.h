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
  /// For a resolver that does not presume: the slots that had the value of an input in the interval
  /// before. Null for one that does.
  const SlotFlags *inputs = nullptr;

  [[nodiscard]] bool presumes() const { return inputs == nullptr; }
  [[nodiscard]] bool wasInput(Slot slot) const { return !presumes() && inputs->lookup(slot); }
  [[nodiscard]] bool isKnown(Slot slot) const { return known.lookup(slot); }
};

} // namespace hydlac::semantics::resolver
