#pragma once

// For .cpp files of this folder only.

#include "algebra/poly/univariate.h"

#include <flint/fmpq_mpoly.h>

#include <deque>
#include <span>

namespace hydlac::algebra {

/// FLINT's polynomials over Q, in generators that stand for powers of atoms and are taken to be
/// independent. Expressions have no denominators. FLINT cannot be interrupted, so callers keep
/// them small.
class FlintRing {
public:
  /// The factors, up to a rational, with their multiplicities; nothing if a degree is over
  /// `maxDegree`. No exponent is negative.
  static std::optional<std::vector<std::pair<Expr, long>>> factor(const Expr &polynomial,
                                                                  long maxDegree);
  /// Throws `Undecided`.
  static Expr resultant(const Polynomial &a, const Polynomial &b);
  /// Up to sign, by fraction-free elimination. Throws `Undecided`.
  static Expr determinant(const std::vector<std::vector<Expr>> &matrix);

  FlintRing(const FlintRing &) = delete;
  FlintRing &operator=(const FlintRing &) = delete;

private:
  /// It lives as long as the ring.
  using Element = fmpq_mpoly_struct *;

  /// With `hasUnknown` there is one more generator, the last, for the unknown of a `Polynomial`.
  FlintRing(std::vector<Power> generators, bool hasUnknown);
  ~FlintRing();

  Element zero();
  /// The sum of `coefficients[k] * unknown^k`; null if a generator's degree is over `maxDegree`.
  Element tryFrom(std::span<const Expr> coefficients, long maxDegree);
  Element from(std::span<const Expr> coefficients);
  [[nodiscard]] Expr toExpr(const fmpq_mpoly_struct *element) const;

  /// In the order of `Expr::atoms`.
  std::vector<Power> generators_;
  size_t variableCount_;
  std::deque<fmpq_mpoly_struct> elements_;
  fmpq_mpoly_ctx_t context_;
};

} // namespace hydlac::algebra
