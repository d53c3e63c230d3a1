#pragma once

#include "semantics/mode_flow.h"

#include <unordered_set>

namespace hydlac::passes {

/// Tells which surfaces of a mode have events that may affect each other when they coincide.
///
/// The footprint of a surface has each rule that tests the surface or reads a value that one of its
/// jumps changes, whether or not that jump alone makes a difference to the rule. It has every
/// variable that those rules and the jumps mention, with all that steer those through the flow.
/// Two surfaces are independent if all their jumps stay in the mode, and their footprints share no
/// rule, and only variables that rest and that no event has a say in. No rule then sees both
/// events, so the same holds of any number of surfaces that are independent in pairs.
class Coincidences {
public:
  /// `mode` belongs to the component of `modules`, and has `flow` and `surfaces`.
  Coincidences(const ir::Program &program, const ir::ModuleSet &modules, ir::Mode mode,
               const semantics::ModeFlow &flow, const std::vector<ir::Expr> &surfaces);

  /// What `invariant` implies of a state that reaches `surface` and is on no other.
  [[nodiscard]] ir::Formula atEnd(size_t surface, const ir::Formula &invariant) const;
  /// `question`, asked on `surface`, with no other surface at zero.
  [[nodiscard]] ir::Formula apart(size_t surface, const ir::Formula &question) const;
  void noteJump(size_t surface, const ir::Jump &jump);

  /// For each surface, where it meets a later one that is not independent of it.
  [[nodiscard]] std::vector<ir::Formula> interactions() const;

private:
  /// A guard with all that is under it, or a relation that may be active in the mode.
  using Rule = const ir::Constraint *;
  using Symbols = std::unordered_set<ir::Symbol>;

  struct Footprint {
    std::set<std::string> names;
    std::unordered_set<Rule> rules;
    bool affectsAll = false;
  };

  void addRules(const ir::Constraint &constraint, bool mayBeActive, bool guardsMayHold);
  void addRule(Rule rule);
  [[nodiscard]] ir::Expr differenceIn(const ir::Formula &comparison) const;
  [[nodiscard]] std::vector<size_t> bordersOf(const ir::Formula &comparison) const;
  [[nodiscard]] Symbols changesOf(const ir::Jump &jump) const;
  [[nodiscard]] bool staysFalse(Rule guard, size_t surface, const Symbols &changes) const;
  void cover(const ir::Constraint &constraint, bool mayComeOrGo, Footprint &footprint);
  void coverRule(Rule rule, Footprint &footprint);
  void coverConserved(const Symbols &changes, Footprint &footprint) const;
  [[nodiscard]] bool interact(const Footprint &a, const Footprint &b) const;

  const ir::Program &program_;
  /// A copy, since the modes of the component grow while jumps are found.
  ir::Mode mode_;
  const semantics::ModeFlow &flow_;
  const std::vector<ir::Expr> &surfaces_;
  std::unordered_map<ir::Expr, size_t> indexOf_;
  std::vector<Footprint> footprints_;
  /// By variable or derivative: the rules to which its value at an instant, or after it, matters.
  std::unordered_map<ir::Symbol, std::vector<Rule>> readers_;
  /// The variables that some event changes, or constrains in another way than the mode does.
  std::set<std::string> contested_;
  /// What a run makes of `\x.` is not in the program's text, so nothing is known of its rules.
  bool createsRules_ = false;
};

} // namespace hydlac::passes
