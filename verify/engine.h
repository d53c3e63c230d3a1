#pragma once

#include "ir/automaton/automaton.h"
#include "verify/query/query.h"

namespace hydlac::verify {

/// Other automata of a program, on which a proof may succeed where it failed on the first.
enum class Variant : uint8_t {
  Unrolled,  ///< The values of counters are in the modes, as far as the budgets allow.
  Presuming, ///< It has `Effect::presumed` in place of what free variables do to guards.
};

/// A program in both of its forms: proofs read the automaton, and witnesses are runs of the system.
class Subject {
public:
  using Recompile = std::function<ir::Automaton(Variant)>;

  /// `recompile` may be empty.
  Subject(semantics::System &system, std::function<ir::Automaton()> compile,
          Recompile recompile = nullptr)
      : system_(system), compile_(std::move(compile)), recompile_(std::move(recompile)) {}

  [[nodiscard]] semantics::System &system() const { return system_; }
  /// Compiled on first use, since most bounded questions never need it.
  const ir::Automaton &automaton() {
    return automaton_ ? *automaton_ : automaton_.emplace(compile_());
  }
  /// Null until then.
  [[nodiscard]] const ir::Automaton *compiledAutomaton() const {
    return automaton_ ? &*automaton_ : nullptr;
  }
  /// Compiled anew at each call.
  [[nodiscard]] std::optional<ir::Automaton> variant(Variant which) const {
    return recompile_ ? std::optional(recompile_(which)) : std::nullopt;
  }

private:
  semantics::System &system_;
  std::function<ir::Automaton()> compile_;
  Recompile recompile_;
  std::optional<ir::Automaton> automaton_;
};

/// A query, and all that an engine may use to answer it.
struct Task {
  Query query;
  Subject *subject = nullptr;
  /// For Equivalence.
  Subject *other = nullptr;
  /// `query.bound` is then empty. A bounded query with an empty bound gets the default one.
  bool isForAllTime = false;
  /// If set, it stands for `searchBounded`, so that workers or shards can share that search.
  std::function<std::vector<ir::Findings>(const Query &)> searchInParts;
};

/// Counted in phases that are resolved, never in seconds.
using Work = double;
/// The work that has been done on the programs of `task` so far.
Work workDone(const Task &task);

/// What a step comes to. Findings that name no reason report progress and no obstacle.
using StepResult = std::variant<ir::Findings, ir::Verdict>;

/// One method of answering a task, which it keeps a reference to. It works in steps, between which
/// the strategy lets others work.
class Engine {
public:
  virtual ~Engine() = default;
  /// What the next step is expected to cost, given what all engines have found so far. Nothing if
  /// there is no step to take, or none yet.
  [[nodiscard]] virtual std::optional<Work> nextCost(const ir::Findings &known) const = 0;
  /// An engine that throws `Unfinished` gets no further step.
  virtual StepResult step(const ir::Findings &known) = 0;
};

/// An engine whose one step is `attempt`. Such a step keeps to budgets of its own.
std::unique_ptr<Engine> singleStep(std::function<StepResult()> attempt);

/// Findings that leave the whole of `task` undecided.
ir::Findings nothingDecided(const Task &task, std::string reason, ir::RunBound checked = {});
/// The verdict of a proof for all time and all parameters.
ir::Verdict provedForAllTime(const Task &task, ir::Proof proof,
                             std::vector<std::string> warnings = {});

} // namespace hydlac::verify
