#pragma once

#include "ir/automaton/automaton.h"

namespace hydlac::verify {

/// What a proof says of one mode.
struct ModeClaim {
  /// If false, it says that no run gets here, and nothing else.
  bool isReached = false;
  /// They hold on the open interval of every stay.
  std::vector<ir::Formula> facts;
  /// No stay comes near a state at which a rate is not smooth, though there are such states.
  bool avoidsSingularities = false;
  /// These two serve to look back over a stay. The first gives states their values after
  /// `Symbol::elapsed()`; the flow keeps the second constant.
  std::vector<ir::Assignment> motions;
  std::vector<ir::Expr> conserved;
};

/// An inductive invariant of one component, as a search hands it in. None of it is taken on trust.
struct InvariantClaim {
  IdVector<ir::ModeId, ModeClaim> modes;
  /// Over how many stays a failure may be traced back before it is refuted.
  size_t depth = 0;
};

/// One step of a proof. It is valid exactly if `premise & failure` has no real solution.
struct Obligation {
  enum class Kind : uint8_t {
    Start,       ///< A start establishes the invariant.
    Flow,        ///< A flow keeps it, or moves as is claimed.
    Jump,        ///< A jump keeps it.
    Implication, ///< It excludes a failure of the property, or an Unresolved mode.
  };
  Kind kind = Kind::Start;
  /// For people: `in mode FALL`.
  std::string place;
  ir::Formula premise;
  ir::Formula failure;
};

} // namespace hydlac::verify
