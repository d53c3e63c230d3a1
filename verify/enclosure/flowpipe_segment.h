#pragma once

#include "algebra/validated/integrator.h"
#include "verify/enclosure/flow_plan.h"

namespace hydlac::verify::enclosure {

/// One step of a plan, over the fraction of the step from 0 to 1, both ends left out.
class FlowpipeSegment {
public:
  /// What is known of one surface besides its enclosure.
  struct Track {
    /// Its index in the step's outputs, unless it needs none or depends on an input.
    std::optional<size_t> output;
    /// The sign just after the start; see `Surface::order`.
    SignSet entering = SignSet::Any;
    size_t order = 0;
    /// Holds on the whole segment.
    SignSet throughout = SignSet::Any;
    bool endsAtZero = false;
  };
  using Tracks = IdVector<FlowSurfaceId, Track>;

  FlowpipeSegment(const FlowPlan &plan, algebra::FlowStep step, Tracks tracks)
      : tracks(std::move(tracks)), plan_(&plan), step_(std::move(step)) {}

  Tracks tracks;
  /// The stretch that a listener is to look at. If it is tentative, runs may end before its end.
  double from = 0;
  double to = 1;
  bool isTentative = false;

  [[nodiscard]] const FlowPlan &plan() const { return *plan_; }
  [[nodiscard]] const algebra::FlowStep &step() const { return step_; }
  [[nodiscard]] const algebra::ModelPolynomial &time() const { return step_.states[0]; }
  /// Where the segment has the given time, if it does at all.
  [[nodiscard]] Ball fractionAt(const Ball &moment) const;
  /// The part up to `end`, stretched to run from 0 to 1.
  [[nodiscard]] FlowpipeSegment upTo(const TaylorModel &end) const;

  [[nodiscard]] SignSet signsOver(FlowSurfaceId surface, double low, double high) const;
  /// From the start on, if the flow were never to end.
  [[nodiscard]] SignSet signsForEver(FlowSurfaceId surface) const;
  /// Of a reduced expression.
  [[nodiscard]] Ball rangeAt(const Expr &value, double position) const;
  /// In the order of `FlowPlan::variables`.
  [[nodiscard]] std::vector<Ball> valuesOver(const Ball &low, const Ball &high) const;

private:
  [[nodiscard]] Ball furthestFrom(double end, const Ball &moment) const;
  [[nodiscard]] std::vector<TaylorModel> evaluate(const algebra::Tape &tape, const Ball &low,
                                                  const Ball &high) const;

  const FlowPlan *plan_;
  algebra::FlowStep step_;
};

/// The signs of the surfaces over one stretch of a segment, each found when it is first needed.
class Stretch {
public:
  Stretch(const FlowpipeSegment &segment, double low, double high)
      : segment_(segment), low_(low), high_(high), signs_(segment.tracks.size(), SignSet::None) {}
  SignSet operator()(FlowSurfaceId surface) const;

private:
  const FlowpipeSegment &segment_;
  double low_;
  double high_;
  mutable IdVector<FlowSurfaceId, SignSet> signs_;
};

} // namespace hydlac::verify::enclosure
