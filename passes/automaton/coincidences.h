#pragma once

#include "semantics/mode_flow.h"

#include <unordered_set>

namespace hydlac::passes {

/// Tells which surfaces of a mode have events that may affect each other when they coincide.
///
/// The footprint of a surface is every variable that its events test, mention, drop a constraint on
/// or change, with all that steer those through the flow. Two surfaces are independent if all their
/// jumps stay in the mode and their footprints share only variables that rest and never change.
class Coincidences {
public:
  Coincidences(const ir::Program &program, const semantics::ModeFlow &flow,
               const std::vector<ir::Expr> &surfaces);

  /// What `invariant` implies of a state that reaches `surface` and is on no other.
  [[nodiscard]] ir::Formula atEnd(size_t surface, const ir::Formula &invariant) const;
  /// `question`, asked on `surface`, with no other surface at zero.
  ir::Formula apart(size_t surface, const ir::Formula &question);
  void noteJump(size_t surface, const ir::Jump &jump);

  /// For each surface, where it meets a later one that is not independent of it.
  [[nodiscard]] std::vector<ir::Formula> interactions() const;

private:
  struct Footprint {
    std::set<std::string> names;
    bool affectsAll = false;
  };

  [[nodiscard]] bool interact(const Footprint &a, const Footprint &b) const;

  const ir::Program &program_;
  const semantics::ModeFlow &flow_;
  const std::vector<ir::Expr> &surfaces_;
  std::unordered_set<ir::Expr> isSurface_;
  std::vector<Footprint> footprints_;
  std::set<std::string> changed_;
};

} // namespace hydlac::passes
