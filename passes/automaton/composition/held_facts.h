#pragma once

#include "algebra/logic/assumptions.h"
#include "ir/automaton/values.h"
#include "semantics/events/lasting_rules.h"

namespace hydlac::passes {

/// What is taken to hold of resting variables at all times: the ranges of parameters, and the few
/// values of each variable that guards test. They are guesses until `dropBroken` drops none.
class HeldFacts {
public:
  /// `starts` are those that lead to a stay.
  HeldFacts(const std::vector<semantics::LastingRule> &rules, const ir::VariableIndex &variables,
            const std::vector<const ir::Start *> &starts);

  [[nodiscard]] ir::Formula all() const { return ir::Formula::all(facts_); }
  /// Those that mention one of `symbols`, or the variable of a left limit among them.
  [[nodiscard]] ir::Formula about(const std::vector<ir::Symbol> &symbols) const;
  /// The values that `variable` may have, or none if they are not listed.
  [[nodiscard]] std::vector<ir::Expr> valuesOf(ir::Symbol variable) const;
  /// `condition`, led by an equation for each variable to which it leaves one value under `given`.
  [[nodiscard]] ir::Formula spelledOut(const ir::Formula &condition,
                                       const algebra::Assumptions &given) const;
  /// Drops each that a flow or a jump of `component` may break. True if there was one.
  bool dropBroken(const ir::AutomatonComponent &component, algebra::Refuter &refuter);

private:
  void add(const ir::Formula &fact);

  std::vector<ir::Formula> facts_;
  std::unordered_map<ir::Symbol, std::vector<size_t>> factsOn_;
};

/// What `effect` tells of those of `variables` that it sets to a constant or draws from a range.
ir::Formula knownAfter(const ir::Effect &effect, const std::vector<ir::Symbol> &variables);

} // namespace hydlac::passes
