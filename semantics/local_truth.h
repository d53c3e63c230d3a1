#pragma once

#include "algebra/logic/formula.h"

namespace hydlac::semantics {

/// The rate of a symbol along a flow, or nothing if the flow does not determine it.
using RateOf = llvm::function_ref<std::optional<algebra::Expr>(algebra::Symbol)>;

/// When a condition holds on a short open interval next to the present state.
struct LocalTruth {
  algebra::Formula holds;
  /// States at which `holds` says nothing, because all derivatives that are known vanish.
  algebra::Formula unsettled = algebra::Formula::constant(false);
};

/// By the first Lie derivative that is not zero. `rateOf` is not asked about `t` or parameters.
LocalTruth justAfter(const algebra::Formula &condition, RateOf rateOf);
LocalTruth justBefore(const algebra::Formula &condition, RateOf rateOf);

/// Differences of which one must be zero wherever `condition` stops having the truth `holds`. Of a
/// false conjunction with an equation, that equation is enough, unless `staysZero` says that it
/// may hold throughout.
std::vector<algebra::Expr> triggersOf(const algebra::Formula &condition, bool holds,
                                      llvm::function_ref<bool(const algebra::Expr &)> staysZero);

} // namespace hydlac::semantics
