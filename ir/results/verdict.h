#pragma once

#include "ir/results/trace.h"

#include <variant>

namespace hydlac::ir {

/// Each kind of question looks for runs of one sort, its target.
enum class QuestionKind : uint8_t {
  Check,       ///< Does a property hold at all times? The target is its failure.
  Reach,       ///< For which parameters is a goal met at some time? The target is the goal.
  Equivalence, ///< Do two programs have the same trajectories? The target is a difference.
};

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

/// What is established about the target of a question, before anything is concluded from it.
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
  /// In epsilon mode. All that is said then is only about small enough values of these parameters.
  std::vector<Symbol> infinitesimals;
};

/// Every run of a domain that is not empty was followed to the bound, and none has the target.
class ExhaustiveSearch {
public:
  /// Nothing unless `findings` leave no part of their domain open.
  static std::optional<ExhaustiveSearch> of(const Findings &findings);
  /// The same, if besides no run was cut short, so that the proof is about all time.
  static std::optional<ExhaustiveSearch> ofWholeRuns(const Findings &findings);

  [[nodiscard]] bool coversAllTime() const { return coversAllTime_; }

private:
  explicit ExhaustiveSearch(bool coversAllTime) : coversAllTime_(coversAllTime) {}
  bool coversAllTime_;
};

/// Facts that hold at the start, that flows and jumps keep, and that exclude the target.
struct InductiveInvariant {
  /// How many jumps the argument looks back over; 0 if the facts alone exclude the target.
  size_t depth = 0;
  /// One line for each mode that may be reached.
  std::vector<std::string> facts;
};

/// Every run comes back to a phase that was tested before.
struct ClosedPhaseGraph {
  size_t phases = 0;
};

/// Each of two automata can follow every flow and every jump of the other.
struct Bisimulation {
  /// One line for each pair of modes that correspond.
  std::vector<std::string> pairs;
};

/// Shows that no run has the target.
using Proof = std::variant<ExhaustiveSearch, InductiveInvariant, ClosedPhaseGraph, Bisimulation>;

/// The answer to a question. It follows from the evidence, and cannot be set.
class Verdict {
public:
  // Each asserts that `findings` agree with the evidence.
  static Verdict proved(QuestionKind kind, Findings findings, Proof proof);
  static Verdict witnessed(QuestionKind kind, Findings findings, Witness witness);
  static Verdict unknown(QuestionKind kind, Findings findings);

  [[nodiscard]] Answer answer() const;
  [[nodiscard]] const Findings &findings() const { return findings_; }
  /// At most one of these is not null.
  [[nodiscard]] const Proof *proof() const { return std::get_if<Proof>(&evidence_); }
  [[nodiscard]] const Witness *witness() const { return std::get_if<Witness>(&evidence_); }

private:
  using Evidence = std::variant<std::monostate, Proof, Witness>;
  Verdict(QuestionKind kind, Findings findings, Evidence evidence)
      : kind_(kind), findings_(std::move(findings)), evidence_(std::move(evidence)) {}

  QuestionKind kind_;
  Findings findings_;
  Evidence evidence_;
};

} // namespace hydlac::ir
