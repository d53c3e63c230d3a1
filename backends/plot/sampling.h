#pragma once

#include "backends/display.h"

// Floating-point samples of exact results, for pictures and tables. No verdict rests on them.

namespace hydlac::backends {

/// A value for each of some parameters, as a narrow interval because it may be irrational.
using SamplePoint = std::vector<std::pair<ir::Symbol, algebra::Bounds>>;

/// NaN where `value` is not real at `point`.
double valueAt(const ir::Expr &value, const SamplePoint &point);

/// What is known of one value. Both ends are equal for an exact one, and NaN for a missing one.
struct Spread {
  double lower;
  double upper;
  [[nodiscard]] double middle() const { return lower == upper ? lower : (lower + upper) / 2; }
};

struct Sample {
  double time = 0;
  /// One for each of `SampledTrace::variables`.
  std::vector<Spread> values;
  /// In epsilon mode: each value's difference from its limit, over the first infinitesimal.
  std::vector<double> sensitivities;
};

struct SampledPhase {
  /// From 1 along the path.
  size_t number = 0;
  bool isInstant = false;
  /// Those of an interval include its limits at both ends.
  std::vector<Sample> samples;
};

/// One trajectory at one point of its case.
struct SampledRun {
  /// From 1, as in the text.
  size_t caseNumber = 0;
  /// If true, the samples with no closed form hold for the whole case.
  bool isEnclosed = false;
  SamplePoint parameters;
  std::vector<SampledPhase> phases;
};

struct SampledTrace {
  std::vector<ir::Symbol> variables;
  std::vector<SampledRun> runs;
  /// True if some value is an enclosure or a range.
  bool hasSpreads = false;
};

/// Samples the first `mostCases` cases, at several points each if there are few.
SampledTrace sampleTrace(const ir::Trace &trace, const std::vector<ir::Symbol> &variables,
                         const Display &display, size_t mostCases);

} // namespace hydlac::backends
