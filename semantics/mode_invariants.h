#pragma once

#include "semantics/composition.h"
#include "semantics/mode_flow.h"

#include <deque>
#include <functional>

namespace hydlac::semantics {

using ir::Assignment;
using ir::AutomatonComponent;
using ir::Jump;
using ir::JumpId;
using ir::ModeId;
using ir::Start;

/// The four inequalities that compare `difference` with zero, strict ones first.
std::vector<Formula> sidesOf(const Expr &difference);

/// One way into a mode.
struct Arrival {
  /// What holds of the state that is left and of the choices.
  algebra::Assumptions premise;
  /// The target's states, over those same symbols. A state that is not listed keeps its value.
  std::vector<Assignment> values;

  /// False only if `condition`, on the states of the target, cannot hold as it is entered.
  [[nodiscard]] bool allows(const Formula &condition) const;
};

/// A compiler that finds the jumps of each mode when a search reaches it, and that may take some of
/// the mode's facts for granted to do so.
class ModeUnfolder {
public:
  virtual ~ModeUnfolder() = default;

  /// Called once for each mode that is reached, before its candidates are asked for. It fills the
  /// mode in, and appends its jumps and their targets to the component.
  virtual void unfold(ModeId id, const Arrival &first) = 0;
  /// If the mode's jumps rest on more than `facts`, appends others that replace them and returns
  /// true. The search does not take the old ones.
  virtual bool revise(ModeId id, const std::vector<Formula> &facts) = 0;
  /// A formula that implies `formula`, and agrees with it at all states that the mode can have.
  [[nodiscard]] virtual Formula tighten(ModeId id, const Formula &formula) const = 0;
};

/// Finds the modes that a run may reach and, for each, the largest set of candidate facts that hold
/// on the open interval of every stay. It starts from all candidates and drops each one that some
/// entry or the flow may break, until the rest support each other (the Houdini algorithm).
class InvariantSearch {
public:
  /// Called once for each mode that is reached.
  using Candidates = std::function<std::vector<Formula>(ModeId)>;

  InvariantSearch(const AutomatonComponent &component, algebra::Refuter &refuter,
                  const Candidates &candidates, ModeUnfolder *unfolder = nullptr);

  [[nodiscard]] const AutomatonComponent &component() const { return component_; }
  [[nodiscard]] bool reaches(ModeId id) const;
  [[nodiscard]] bool takes(JumpId id) const;
  /// The jumps that it takes, in the order of their ids.
  [[nodiscard]] std::vector<JumpId> jumpsTaken() const;

  /// The rest are for modes that are reached, and jumps from them.
  [[nodiscard]] const std::vector<Formula> &factsOf(ModeId id) const { return at(id).facts; }
  /// The mode's own invariant and the facts.
  [[nodiscard]] Formula allKnownOf(ModeId id) const;
  /// Its derivatives can be trusted wherever the facts allow the state to be.
  [[nodiscard]] const ModeFlow &flowIn(ModeId id) const { return *at(id).flow; }
  /// For a component whose jumps compose.
  [[nodiscard]] const JointJumps &jointJumpsFrom(ModeId id) const { return *at(id).joint; }
  /// What holds of the state and the choices as a run starts, or takes a jump.
  [[nodiscard]] static Formula premiseOf(const Start &start);
  [[nodiscard]] Formula premiseOf(const Jump &jump) const;
  [[nodiscard]] Arrival arrivalBy(const Start &start) const;
  [[nodiscard]] Arrival arrivalBy(const Jump &jump) const;

private:
  struct ModeFacts {
    std::optional<ModeFlow> flow;
    std::unique_ptr<JointJumps> joint;
    bool isReached = false;
    bool isQueued = false;
    std::vector<Formula> facts;
    std::vector<JumpId> jumps;
    std::unordered_map<Expr, std::vector<JumpId>> jumpsOn;
  };

  [[nodiscard]] const ModeFacts &at(ModeId id) const { return modes_[indexOf(id)]; }
  ModeFacts &at(ModeId id) { return modes_[indexOf(id)]; }
  void reach(ModeId id, const Candidates &candidates);
  void listNewJumps();
  bool revise(ModeId id);
  void enqueue(ModeId id);
  void enter(ModeId id, llvm::function_ref<bool(const Formula &)> allows);
  void enter(ModeId id, const Arrival &arrival);
  void followJointly(ModeId source, const Candidates &candidates);
  void follow(JumpId id, const Candidates &candidates);
  void dropWhatTheFlowBreaks(ModeId id);
  [[nodiscard]] Formula partAround(const Formula &known, ModeId id,
                                   const std::vector<Symbol> &symbols) const;
  [[nodiscard]] Formula noJumpAt(ModeId id, const Formula &fact) const;

  const AutomatonComponent &component_;
  algebra::Refuter &refuter_;
  ModeUnfolder *unfolder_;
  std::deque<ModeFacts> modes_;
  std::deque<ModeId> queue_;
  std::vector<bool> isTaken_;
};

} // namespace hydlac::semantics
