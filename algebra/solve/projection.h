#pragma once

#include "algebra/poly/subresultant.h"
#include "algebra/solve/critical_points.h"

#include <unordered_map>

namespace hydlac::algebra {

/// Expressions that must keep their signs. Each is a polynomial in its last symbol, unless that is
/// the first symbol of all.
using ProjectionSet = std::vector<Expr>;

/// A zero of a surface over the sample point.
struct Section {
  Mark at;
  Expr surface;
  /// Among the distinct real zeros, from 0.
  size_t index = 0;
};

/// A sample point that grows one coordinate at a time, with Collins' projection cut down to what
/// matters around it. That projection needs only continuous coefficients, so they may hold any
/// constants, and any functions of earlier symbols. Everything here may throw `Undecided`.
class Projector {
public:
  /// Only `firstRange` of the first symbol is of interest.
  Projector(std::vector<Symbol> symbols, IntervalSet firstRange);

  [[nodiscard]] const Point &sample() const { return sample_; }
  /// Sets the next coordinate, at which `zeros` are known to vanish.
  void push(const Expr &coordinate, const ProjectionSet &zeros);
  void pop();

  /// The number of coordinates that `value` needs.
  size_t levelOf(const Expr &value);
  /// Nothing where it is not real.
  std::optional<int> signOf(const Expr &value);

  /// Adds surfaces on whose connected cell around the sample `value` keeps its sign, or stays
  /// undefined.
  void explain(const Expr &value, ProjectionSet &surfaces);

  /// The zeros in the next symbol, ascending.
  const std::vector<Section> &sectionsOf(const Expr &surface);
  /// The section as a function of the earlier symbols.
  Expr formulaOf(const Section &section);
  /// Adds surfaces that keep the number of zeros of `surface` in the next symbol.
  void keepSections(const Expr &surface, ProjectionSet &surfaces);
  /// Adds surfaces that keep which zeros of `bound`, whose sections are kept, `other` shares.
  void keepOrder(const Expr &bound, const Expr &other, ProjectionSet &surfaces);

private:
  /// What is known for the first so many coordinates.
  struct Frame {
    std::unordered_map<Expr, std::optional<int>> signs;
    std::unordered_map<Expr, std::vector<Section>> sections;
  };

  /// Returns whether `value` vanishes at the sample. Throws `DomainError` if it is not real there.
  bool add(const Expr &value, ProjectionSet &surfaces);
  bool addFactor(const Expr &factor, ProjectionSet &surfaces);
  void keepCommonDivisor(const Polynomial &a, const Polynomial &b, ProjectionSet &surfaces);
  /// In the next symbol, without the leading coefficients that vanish at the sample.
  Polynomial reduced(const Expr &surface, ProjectionSet *surfaces);
  const std::vector<Expr> &factorsOf(const Expr &value);

  std::vector<Symbol> symbols_;
  IntervalSet firstRange_;
  Point sample_;
  std::vector<Frame> frames_;
  std::unordered_map<Expr, size_t> levels_;
  std::unordered_map<Expr, std::vector<Expr>> factors_;
};

} // namespace hydlac::algebra
