#pragma once

#include "ir/automaton/values.h"

#include <map>
#include <unordered_map>

namespace hydlac::semantics {

/// Where `jump` is taken if a stay ends.
inline ir::Formula dueAt(const ir::Jump &jump) { return jump.guard || jump.joins; }

/// The jumps from one mode, taken together by the rule of `ir::Composition`.
class JointJumps {
public:
  /// `component` outlives this, and its jumps stay as they are.
  JointJumps(const ir::AutomatonComponent &component, ir::ModeId source);

  struct Step {
    /// Over the states of the source, choices and the symbols in `values`.
    ir::Formula relation;
    /// Of the variables that were asked about, where they have one in the source or get one.
    std::vector<ir::Assignment> values;
  };
  /// What an instant can make of `variables`. Its size is that of the events that set them. It
  /// covers each instant at which the jumps agree and none is binding, also if none is due. A
  /// value that is left undefined may be anything.
  [[nodiscard]] Step stepOf(std::vector<ir::Symbol> variables) const;
  /// How many jumps set or keep one of `variables`.
  [[nodiscard]] size_t countWritersOf(const std::vector<ir::Symbol> &variables) const;

private:
  using Jumps = std::vector<const ir::Jump *>;

  [[nodiscard]] const Jumps &writersOf(ir::Symbol variable) const;
  [[nodiscard]] ir::Formula gives(const ir::Jump &jump, ir::Symbol variable) const;
  [[nodiscard]] ir::Formula sourceOf(ir::Symbol variable) const;
  [[nodiscard]] ir::Formula takesOne(const Jumps &event,
                                     const std::vector<ir::Symbol> &variables) const;

  const ir::Composition &rule_;
  const ir::Mode &source_;
  std::unordered_map<ir::Symbol, Jumps> writers_;
  std::map<ir::EventId, Jumps> events_;
};

} // namespace hydlac::semantics
