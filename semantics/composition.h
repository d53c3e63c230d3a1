#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/values.h"

#include <map>
#include <unordered_map>

namespace hydlac::semantics {

/// Where `jump` is taken if a stay ends.
inline ir::Formula dueAt(const ir::Jump &jump) {
  return jump.joins.isFalse() ? jump.guard : jump.guard || jump.joins;
}

/// What decides whether `jump` is due, and what it makes of the states.
std::vector<ir::Symbol> symbolsReadBy(const ir::Jump &jump);

/// A condition on the values at the instant of `effect` and their left limits, over the states of
/// `source` and the choices.
ir::Formula readAt(const ir::Formula &condition, const ir::Mode &source, const ir::Effect &effect);

/// The states of `target` that do not keep their value when `jump` is taken alone.
std::vector<ir::Assignment> resetOf(const ir::Jump &jump, const ir::Mode &source,
                                    const ir::Mode &target);

/// The jumps from one mode, taken together by the rule of `ir::Composition`.
class JointJumps {
public:
  /// `component` outlives this, and its jumps stay as they are.
  JointJumps(const ir::AutomatonComponent &component, ir::ModeId source);

  /// One ordinary jump that stands for every instant at which the jumps agree and none is binding,
  /// but only as far as `variables` go. Its guard is true, and its choices are the new values, so
  /// its size is that of the events that set them. A value that is left undefined may be anything.
  [[nodiscard]] ir::Jump instantOf(std::vector<ir::Symbol> variables) const;
  /// The same for the instants after which a run may go on in `target`, and for its states.
  [[nodiscard]] ir::Jump towards(ir::ModeId target, std::vector<ir::Symbol> states) const;
  /// Each mode in which a run may go on, other than by a binding jump.
  [[nodiscard]] std::vector<ir::ModeId> targets() const;
  /// False only if no two jumps give a variable different values at a state within `atEnd`.
  [[nodiscard]] bool mayDisagree(const algebra::Assumptions &atEnd) const;
  /// How many jumps set or keep one of `variables`.
  [[nodiscard]] size_t countWritersOf(const std::vector<ir::Symbol> &variables) const;

private:
  using Jumps = std::vector<const ir::Jump *>;

  [[nodiscard]] const Jumps &writersOf(ir::Symbol variable) const;
  [[nodiscard]] ir::Formula gives(const ir::Jump &jump, ir::Symbol variable) const;
  [[nodiscard]] ir::Formula sourceOf(ir::Symbol variable) const;
  [[nodiscard]] ir::Formula takesOne(const Jumps &event,
                                     const std::vector<ir::Symbol> &variables) const;

  const ir::AutomatonComponent &component_;
  const ir::Composition &rule_;
  ir::ModeId id_;
  const ir::Mode &source_;
  /// The events that may be binding, by the symbols of where they are.
  std::unordered_multimap<ir::Symbol, ir::EventId> endings_;
  std::unordered_map<ir::Symbol, Jumps> writers_;
  std::map<ir::EventId, Jumps> events_;
};

} // namespace hydlac::semantics
