#pragma once

#include "algebra/validated/integrator.h"
#include "verify/enclosure/flow_system.h"

namespace hydlac::verify::enclosure {

/// The first moments of a flow that starts with roots at zero, as when a row of empty tanks begins
/// to fill. Differential inequalities bound every solution until all roots are clear of zero, and
/// Taylor steps can take over.
class BoundaryLayer {
public:
  /// It is thinner for more `bits`. Throws `NeedsRefinement` unless each root is proved to leave
  /// zero at once.
  BoundaryLayer(const FlowSystem &motion, const EnclosureEnvironment &known, long bits);

  /// Of a reduced expression throughout the layer, without its start.
  [[nodiscard]] SignSet signsOf(const Expr &value) const;
  /// A step whose states hold throughout the layer, and one whose states hold at its end.
  [[nodiscard]] algebra::FlowStep throughout() const { return stepOver(tube_); }
  [[nodiscard]] algebra::FlowStep atEnd() const { return stepOver(end_); }

private:
  /// Exact ends, since a ball cannot end just at zero.
  struct Range {
    Ball lower;
    Ball upper;
  };
  /// For each state, how far it is from its start; for a root that starts at zero, its radicand.
  using Box = std::vector<Range>;

  void cross(double length);
  [[nodiscard]] bool isClear(size_t state) const;
  [[nodiscard]] bool startsOnBorder(size_t state) const;
  [[nodiscard]] TaylorModel modelOf(size_t state, const Box &box) const;
  [[nodiscard]] Ball rangeOver(const algebra::Tape &tape, const Box &box) const;
  [[nodiscard]] Range moved(size_t state, const Range &from, const Ball &change) const;
  [[nodiscard]] Box tubeFrom(const Box &box, double length) const;
  [[nodiscard]] Range barriers(size_t state, const Range &from, Box tube, double length) const;
  [[nodiscard]] SignSet signsOf(const Expr &value, int depth) const;
  [[nodiscard]] SignSet signsOfTerms(const Expr &value, int depth) const;
  [[nodiscard]] algebra::FlowStep stepOver(const Box &box) const;

  const FlowSystem &motion_;
  const EnclosureEnvironment &known_;
  double length_ = 0;
  /// The rate of each entry of a box.
  std::vector<Expr> rates_;
  std::vector<algebra::Tape> tapes_;
  std::vector<TaylorModel> starts_;
  Box tube_;
  Box end_;
};

} // namespace hydlac::verify::enclosure
