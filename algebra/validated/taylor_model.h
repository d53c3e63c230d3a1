#pragma once

#include "algebra/validated/ball.h"

namespace hydlac::algebra {

struct Monomials;

/// A quantity as a function of unknowns in [-1, 1]: a polynomial in the parameters, plus a linear
/// form in noise symbols, plus a remainder.
///
/// A noise symbol names an error, so that quantities which share it stay correlated. Coefficients
/// are balls, and the remainder is the radius of the constant one. All models that meet in one
/// operation have the same parameters and degree, or no parameters.
class TaylorModel {
public:
  TaylorModel() = default;
  TaylorModel(Ball constant) : constant_(std::move(constant)) {}
  /// The `index`-th of `count` parameters, which runs over `range`. Products keep terms up to
  /// `degree`.
  static TaylorModel parameter(const Ball &range, size_t index, size_t count, unsigned degree);

  [[nodiscard]] bool isZero() const { return isBall() && constant_.isZero(); }
  [[nodiscard]] bool isBall() const { return terms_.empty() && noise_.empty(); }
  [[nodiscard]] const Ball &constant() const { return constant_; }
  /// Holds every value.
  [[nodiscard]] Ball range() const;
  /// Bounds the part of the range that the parameters do not explain.
  [[nodiscard]] Ball error() const;
  /// The same with all radii dropped. It encloses nothing, and serves as a guess.
  [[nodiscard]] TaylorModel midpoint() const;
  [[nodiscard]] size_t noiseCount() const { return noise_.size(); }
  /// Turns the remainder into the noise symbol `index`, which no other model may use yet.
  void nameRemainder(size_t index);

  void addProduct(const TaylorModel &a, const TaylorModel &b);
  TaylorModel &operator+=(const TaylorModel &other);
  TaylorModel &operator*=(const Ball &factor);
  friend TaylorModel operator+(TaylorModel a, const TaylorModel &b) { return std::move(a += b); }
  friend TaylorModel operator-(TaylorModel a, const TaylorModel &b);
  friend TaylorModel operator*(const TaylorModel &a, const TaylorModel &b);
  friend TaylorModel apply(const Elementary &function, const TaylorModel &argument);

  /// Re-expresses all errors of `models` by at most one noise symbol for each, along orthogonal
  /// directions that follow the largest errors (Lohner's cure for the wrapping effect). Models
  /// that are left out must not be combined with these afterwards.
  friend void recondition(const std::vector<TaylorModel *> &models);

  /// Grows with the multiplications done in this process: a measure of work that is the same in
  /// every run.
  static size_t work();

private:
  void addMultiple(const Ball &factor, const TaylorModel &other);
  void addProductOfVariations(const TaylorModel &a, const TaylorModel &b);

  Ball constant_;
  const Monomials *monomials_ = nullptr;
  /// One for each of `monomials_`, or none.
  std::vector<Ball> terms_;
  std::vector<Ball> noise_;
};

TaylorModel reciprocal(const TaylorModel &value);

} // namespace hydlac::algebra
