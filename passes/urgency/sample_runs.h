#pragma once

#include "ir/network/network.h"

namespace hydlac::passes {

/// How far sample runs go: up to `time` if there is one, and else for `phases`.
struct SampleBound {
  std::optional<double> time;
  size_t phases = 0;
};

/// What a few runs in floating point show. None of it is proved.
struct RunSamples {
  /// The latest time that matters: that of the last phase, or of a failure.
  double lastTime = 0;
  double longestStay = 0;
  /// The greatest `stiffnessOf` a flow, and the greatest size of a rate.
  double stiffness = 0;
  double speed = 0;
  /// On one run.
  size_t mostPhases = 0;
  size_t mostTransitions = 0;
  /// On all runs from one start.
  size_t mostVisits = 0;
  /// The first times at which stays have kept shrinking to a fraction of their length, and at which
  /// they are too short to follow.
  std::optional<double> dwindling;
  std::optional<double> pileUp;
  /// The first time at which transitions that assign nothing lead back to where they began.
  std::optional<double> idleLoop;
  /// The first times at which the radicand of a root in a flow is next to 0, and at which a flow
  /// has no finite rate for another reason. A run is followed no further.
  std::optional<double> vanishingRoot;
  std::optional<double> singularity;
  bool meetsForbidden = false;
  /// Some run comes as near as can be told to a forbidden set that is open there.
  bool touchesForbidden = false;
};

/// Follows a convex network from two corners and the centre of its initial sets, with inputs and
/// open values placed alike, until `budgets::sampleRunWork` is spent on each. Unless `keepsStrict`,
/// guards are read as closed.
RunSamples sampleRuns(const ir::Network &network, const SampleBound &bound, bool keepsStrict);

} // namespace hydlac::passes
