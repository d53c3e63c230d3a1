#pragma once

#include "passes/urgency/conditions.h"
#include "passes/urgency/may_automaton.h"

#include <map>

namespace hydlac::backends {

/// The encoding as one automaton, for a tool that has neither networks nor inputs.
/// Throws `ExportRefused`.
MayAutomaton flatModelFor(std::string_view tool, const ir::Automaton &automaton);

/// The conditions of those `sets` that have a state in one location of a flat model.
std::vector<Formula> conditionsAt(const MayAutomaton &model, size_t location,
                                  const std::vector<StateSet> &sets);

/// Constant bounds on one variable.
struct BoxSide {
  std::optional<Expr> lower;
  std::optional<Expr> upper;
};

/// A closed box that holds `conjunction`, from its comparisons that are affine. It has an entry for
/// each symbol.
std::map<Symbol, BoxSide> boxAround(const Formula &conjunction);

} // namespace hydlac::backends
