#pragma once

#include "algebra/ode/lie_chain.h"

#include <unordered_map>

namespace hydlac::semantics {

/// When a condition holds on a short open interval next to the present state.
struct LocalTruth {
  algebra::Formula holds;
  /// States at which `holds` says nothing, because all derivatives that are known vanish.
  algebra::Formula unsettled = algebra::Formula::constant(false);
};

/// By the first Lie derivative that is not zero, in a brief chain. `rateOf` is not asked about `t`
/// or parameters.
LocalTruth justAfter(const algebra::Formula &condition, algebra::RateOf rateOf);
LocalTruth justBefore(const algebra::Formula &condition, algebra::RateOf rateOf);

/// The same for a caller that meets one comparison under one flow many times. `rateOf` is asked the
/// same whether or not the answer is known.
class LocalTruthCache {
public:
  LocalTruth justAfter(const algebra::Formula &condition, algebra::RateOf rateOf,
                       algebra::LieReach reach);
  LocalTruth justBefore(const algebra::Formula &condition, algebra::RateOf rateOf,
                        algebra::LieReach reach);

private:
  struct Entry {
    algebra::LieReach reach;
    /// In the order in which the chain first read them.
    std::vector<std::pair<algebra::Symbol, std::optional<algebra::Expr>>> rates;
    LocalTruth truth;
  };

  using Table = std::unordered_map<algebra::Formula, std::vector<Entry>>;

  static LocalTruth lookUp(Table &table, const algebra::Formula &comparison, algebra::RateOf rateOf,
                           algebra::LieReach reach,
                           llvm::function_ref<LocalTruth(algebra::RateOf)> compute);

  Table after_;
  Table before_;
};

/// The truth just after `time` of a condition on closed forms in `Symbol::elapsed()`. With
/// `Asking::WhetherZero`, a sign is asked for only where the relation tells the two sides apart.
/// Throws `DomainError` for a comparison that is not smooth at `time`.
algebra::Truth truthJustAfter(const algebra::Formula &condition, const algebra::Expr &time,
                              algebra::Decider &decider, algebra::Asking asking);
/// The same with `Asking::Sign`. Throws `Undecided` where the truth is unknown.
bool holdsJustAfter(const algebra::Formula &condition, const algebra::Expr &time,
                    algebra::Decider &decider);

/// Differences of which one must be zero wherever `condition` stops having the truth `holds`. Of a
/// false conjunction with an equation, that equation is enough, unless `staysZero` says that it
/// may hold throughout.
std::vector<algebra::Expr> triggersOf(const algebra::Formula &condition, bool holds,
                                      llvm::function_ref<bool(const algebra::Expr &)> staysZero);

} // namespace hydlac::semantics
