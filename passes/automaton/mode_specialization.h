#pragma once

#include "ir/automaton/automaton.h"

#include <set>
#include <unordered_map>

namespace hydlac::passes {

/// Decides which resting states have their value in the mode rather than in a variable.
///
/// It starts with all that could simplify a guard or a flow, and gives up on each one that turns
/// out to take too many values, or one that is not a constant.
class ModeSpecialization {
public:
  ModeSpecialization(const ir::Program &program, const ir::Component &component);

  [[nodiscard]] bool pins(ir::Symbol state) const { return states_.count(state) != 0; }
  /// Gives up on all but the constants of `program`.
  void pinOnlyConstants(const ir::Program &program);
  /// Notes the values of a mode that is reached.
  void record(const ir::Mode &mode);
  /// True if a state was given up since `forgetModes`, so the modes must be found anew.
  [[nodiscard]] bool isOutdated() const { return isOutdated_; }
  void forgetModes();
  /// False if the flows have so many kinks that they are better left whole.
  [[nodiscard]] bool splitsKinks() const { return splitsKinks_; }

private:
  struct Usage {
    std::vector<ir::Expr> values;
    bool restsUnpinned = false;
  };

  std::set<ir::Symbol> states_;
  std::unordered_map<ir::Symbol, Usage> usage_;
  bool isOutdated_ = false;
  bool splitsKinks_ = true;
};

} // namespace hydlac::passes
