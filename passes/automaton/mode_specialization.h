#pragma once

#include "passes/automaton/data_profile.h"
#include "passes/automaton/options.h"
#include "passes/automaton/strides.h"

#include <set>
#include <unordered_map>

namespace hydlac::passes {

/// Decides which resting states have their value in the mode, and which are data in a variable.
///
/// It starts by pinning all that could simplify a guard or a flow, and gives up on each one that
/// turns out to take too many values, or one that is not a constant. If it is sparing, it also
/// gives up on those that only multiply the modes: on a counter soon, and on the rest once there
/// are many.
class ModeSpecialization {
public:
  ModeSpecialization(const ir::Program &program, const ir::Component &component,
                     Unrolling unrolling);

  [[nodiscard]] bool pins(ir::Symbol state) const { return states_.count(state) != 0; }
  /// Gives up on all but the constants of the program.
  void pinOnlyConstants() { states_ = constants_; }
  /// Notes the values of a mode that is reached.
  void record(const ir::Mode &mode);
  /// Gives up the strides that the finished `component` does not preserve.
  void confirmStrides(const ir::AutomatonComponent &component);
  /// Gives up recycling if the finished `component` drops a module that creates variables. That
  /// lets go of them, so a dead one could come back with any value.
  void confirmRecycling(const ir::AutomatonComponent &component);
  /// True if something was given up since `forgetModes`, so the modes must be found anew.
  [[nodiscard]] bool isOutdated() const { return isOutdated_; }
  void forgetModes();
  /// True if `Unrolling::Full` would have kept a state that was given up.
  [[nodiscard]] bool hasSpared() const { return hasSpared_; }
  /// False if the flows have so many kinks that they are better left whole.
  [[nodiscard]] bool splitsKinks() const { return splitsKinks_; }
  /// Whether the variables of dead `\x.` copies are used again.
  [[nodiscard]] bool recyclesCopies() const { return !creators_.empty(); }

  [[nodiscard]] const DataProfiles &profiles() const { return profiles_; }
  /// They are guesses until `confirmStrides` has kept them.
  [[nodiscard]] const Strides &strides() const { return strides_; }

private:
  struct Usage {
    std::vector<ir::Expr> values;
    bool restsUnpinned = false;
  };
  using Usages = std::unordered_map<ir::Symbol, Usage>;

  [[nodiscard]] bool isCounter(ir::Symbol state) const;
  void unpin(ir::Symbol state);
  void spare(const ir::Mode &mode);

  std::set<ir::Symbol> states_;
  std::set<ir::Symbol> constants_;
  /// The modules with a `\x.`, as long as none is known to be dropped.
  std::set<ir::ModuleId> creators_;
  DataProfiles profiles_;
  Strides strides_;
  Usages usage_;
  /// Among the modes that flow alike, by a hash of that flow.
  std::unordered_map<size_t, Usages> usageByFlow_;
  /// States that have several values in modes that flow alike.
  std::set<ir::Symbol> multipliers_;
  size_t modeCount_ = 0;
  size_t restarts_ = 0;
  Unrolling unrolling_;
  bool isOutdated_ = false;
  bool hasSpared_ = false;
  bool splitsKinks_ = true;
};

} // namespace hydlac::passes
