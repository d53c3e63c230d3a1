#pragma once

#include "verify/run/executor.h"

namespace hydlac::verify {

/// The times of a phase, counted from its start.
struct TimeSpan {
  /// An instant has only the time 0. An interval lacks it.
  bool isInstant = true;
  /// Missing if the interval is endless.
  std::optional<ir::Expr> duration;
  bool includesEnd = false;

  /// The end of an interval belongs to it only where the time limit cuts it.
  static TimeSpan of(const ExactPhase &phase);
  /// That `Symbol::elapsed()` is one of these times.
  [[nodiscard]] ir::Formula formula() const;
};

/// Parameters for which a condition comes to hold within a phase.
struct FirstHit {
  algebra::Region region;
  /// The infimum of the times at which it holds; missing if that has no closed form.
  std::optional<ir::Expr> elapsed;
  /// Whether it holds at `elapsed` itself, and not only just after.
  bool isAttained = false;
};

/// Disjoint hits that make up exactly the part of `region` where `condition`, which is over
/// `parameters` and `Symbol::elapsed()`, holds at some time of `span`. Throws `Undecided`.
std::vector<FirstHit> firstHits(const ir::Formula &condition, const TimeSpan &span,
                                const algebra::Region &region,
                                const std::vector<ir::Symbol> &parameters,
                                Arithmetic *arithmetic = nullptr);

/// Bounds that hold `value` throughout `region`, if some are at hand. They need not be tight.
std::optional<algebra::Bounds> boundsOver(const ir::Expr &value, const algebra::Region &region);
/// The same for what is inside a `floor`, unless they are too far apart for each whole number
/// between them to be a case.
std::optional<algebra::Bounds> fewStepsOver(const ir::Expr &inside, const algebra::Region &region);

algebra::Region unionOf(const std::vector<FirstHit> &hits);

/// A time of `span` at which `condition` holds: the first if there is one, else one for which
/// `start + time` is rational. Neither has parameters, and `hit` has a time.
ir::Expr timeOfHit(const ir::Formula &condition, const TimeSpan &span, const FirstHit &hit,
                   const ir::Expr &start);

} // namespace hydlac::verify
