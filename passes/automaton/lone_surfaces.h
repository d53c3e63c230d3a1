#pragma once

#include "semantics/mode_flow.h"

namespace hydlac::passes {

/// The surfaces of a mode that has too many to list how they meet, and whose jumps do not compose.
/// Each is resolved for the states that are on no other.
class LoneSurfaces {
public:
  /// Both outlive this.
  LoneSurfaces(const semantics::ModeFlow &flow, const std::vector<ir::Expr> &surfaces);

  /// What `invariant` implies of a state that reaches `surface` and is on no other.
  [[nodiscard]] ir::Formula atEnd(size_t surface, const ir::Formula &invariant) const;
  /// `question`, asked on `surface`, with no other surface at zero.
  [[nodiscard]] ir::Formula apart(size_t surface, const ir::Formula &question) const;
  /// Where the state is on a later surface that is not parallel to `surface`.
  [[nodiscard]] ir::Formula meetings(size_t surface) const;

private:
  [[nodiscard]] bool isOther(const ir::Expr &difference, size_t surface) const;

  const semantics::ModeFlow &flow_;
  const std::vector<ir::Expr> &surfaces_;
  std::unordered_map<ir::Expr, size_t> indexOf_;
  std::vector<ir::Expr> forms_;
};

} // namespace hydlac::passes
