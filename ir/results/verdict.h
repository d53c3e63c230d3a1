#pragma once

#include "ir/results/trace.h"

namespace hydlac::ir {

enum class Answer : uint8_t {
  Holds,
  Violated,
  Reachable,
  Unreachable,
  Equivalent,
  Different,
  Unknown,
};

struct WitnessStep {
  Quantity time;
  ModuleSet fired;
};

/// One run that shows the answer, replayed at fixed parameters.
struct Witness {
  algebra::Point parameters;
  Quantity time;
  std::vector<Binding> values;
  /// The jumps up to `time`.
  std::vector<WitnessStep> steps;
  /// For Different: the first variable in which the programs part, and its value in the other one.
  Symbol variable;
  std::optional<Quantity> otherValue;
  /// For Different: when the programs part, if they still agree at that instant, so that `time` is
  /// later.
  std::optional<Quantity> partingTime;
};

/// A row of the table of behaviour against range.
struct Behaviour {
  /// The modules that fired at each jump before the goal was met.
  std::vector<ModuleSet> jumps;
  algebra::Region region;
};

/// What a bounded search has established, before anything is concluded from it.
struct Findings {
  const Program *program = nullptr;
  /// The property or the goal, as the user wrote it.
  std::string question;
  /// Neither part is set for an answer about all time.
  RunBound bound;
  /// Sorted.
  std::vector<Symbol> parameters;
  /// All parameter values that the program allows.
  algebra::Region domain;
  /// Where the property is proved to fail, the goal to be met, or the programs to differ.
  algebra::Region region = algebra::Region::nothing();
  /// Where neither that nor the opposite is proved. In the rest of `domain` the opposite is.
  algebra::Region undecided = algebra::Region::nothing();
  std::vector<Behaviour> behaviours;
  /// Why the answer is Unknown, or `undecided` is not empty.
  std::string reason;
  /// With `reason`: how far every run was followed.
  RunBound checked;
  /// Some run was cut short by `bound.phases`.
  bool reachesPhaseBound = false;
  /// True if enclosures were used, so `region` may be smaller than the true set.
  bool usesEnclosures = false;
  std::vector<std::string> warnings;
};

struct Verdict : Findings {
  Answer answer = Answer::Unknown;
  std::optional<Witness> witness;
  /// For a proof: how it was found, and the invariant as lines of text.
  std::string method;
  std::vector<std::string> invariant;
};

} // namespace hydlac::ir
