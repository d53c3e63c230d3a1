#pragma once

#include "algebra/validated/integrator.h"
#include "verify/enclosure/course.h"

namespace hydlac::verify::enclosure {

/// One step of a course, over the fraction of the step from 0 to 1, both ends left out.
class Arc {
public:
  /// What is known of one surface besides its enclosure.
  struct Track {
    /// Its index in the step's outputs, unless it needs none or depends on an input.
    std::optional<size_t> output;
    /// The sign just after the start; see `Surface::order`.
    Signs entering = Signs::Any;
    size_t order = 0;
    /// Holds on the whole arc.
    Signs throughout = Signs::Any;
    bool endsAtZero = false;
  };

  Arc(const Course &course, algebra::FlowStep step, std::vector<Track> tracks)
      : tracks(std::move(tracks)), course_(&course), step_(std::move(step)) {}

  std::vector<Track> tracks;
  /// The stretch that a watcher is to look at. If it is tentative, runs may end before its end.
  double from = 0;
  double to = 1;
  bool isTentative = false;

  [[nodiscard]] const Course &course() const { return *course_; }
  [[nodiscard]] const algebra::FlowStep &step() const { return step_; }
  [[nodiscard]] const algebra::ModelPolynomial &time() const { return step_.states[0]; }
  /// Where the arc has the given time, if it does at all.
  [[nodiscard]] Ball fractionAt(const Ball &moment) const;
  /// The part up to `end`, stretched to run from 0 to 1.
  [[nodiscard]] Arc upTo(const TaylorModel &end) const;

  [[nodiscard]] Signs signsOver(size_t surface, double low, double high) const;
  /// From the start on, if the flow were never to end.
  [[nodiscard]] Signs signsForEver(size_t surface) const;
  /// In the order of `Course::variables`.
  [[nodiscard]] std::vector<Ball> valuesOver(const Ball &low, const Ball &high) const;

private:
  [[nodiscard]] std::vector<TaylorModel> evaluate(const algebra::Tape &tape, const Ball &low,
                                                  const Ball &high) const;

  const Course *course_;
  algebra::FlowStep step_;
};

/// The signs of the surfaces over one stretch of an arc, each found when it is first needed.
class Stretch {
public:
  Stretch(const Arc &arc, double low, double high)
      : arc_(arc), low_(low), high_(high), signs_(arc.tracks.size(), Signs::None) {}
  Signs operator()(size_t surface) const;

private:
  const Arc &arc_;
  double low_;
  double high_;
  mutable std::vector<Signs> signs_;
};

} // namespace hydlac::verify::enclosure
