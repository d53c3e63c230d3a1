#include "backends/plot/sampling.h"

#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::backends {
namespace {

using algebra::Bounds;
using algebra::Rational;

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
/// About this many runs are sampled from a trace with parameters and few cases.
constexpr size_t wantedRuns = 5;

/// Closed forms in absolute time cancel badly, so doubles will not do.
std::optional<Bounds> boundsAt(const ir::Expr &value, const SamplePoint &point) {
  const auto box = [&](ir::Symbol symbol) -> Bounds {
    for (const auto &[parameter, bounds] : point)
      if (parameter == symbol)
        return bounds;
    throw algebra::DomainError("no value");
  };
  std::optional<Bounds> bounds;
  try {
    for (long bits = 128; bits <= 8192; bits *= 4) {
      bounds = algebra::encloseOver(value, box, bits);
      if (bounds && (bounds->upper - bounds->lower).toDouble() <=
                        1e-17 * std::max(1e-8, std::abs(bounds->upper.toDouble())))
        break;
    }
  } catch (const algebra::DomainError &) {
    return std::nullopt;
  }
  return bounds;
}

double middleOf(const Bounds &bounds) {
  const bool holdsZero = bounds.lower.sign() <= 0 && bounds.upper.sign() >= 0;
  return holdsZero ? 0 : ((bounds.lower + bounds.upper) / 2).toDouble();
}

/// The value at `share` of the way through `range`, moved a little to one with few digits.
std::optional<Bounds> choose(const algebra::Range &range, const SamplePoint &before,
                             const Rational &share, bool isInfinitesimal) {
  auto lower = range.lower ? boundsAt(range.lower->value, before) : std::nullopt;
  const auto upper = range.upper ? boundsAt(range.upper->value, before) : std::nullopt;
  if (range.isPoint())
    return lower;
  const Rational low = lower ? lower->upper : upper ? upper->lower - 10 : Rational(-5);
  const Rational high = upper ? upper->lower : low + 10;
  if (high <= low)
    return lower;
  Rational value = low + (high - low) * share;
  if (isInfinitesimal)
    value = high.sign() > 0 ? std::max(low, Rational(0)) + (high - low) / 10'000
                            : high - (high - low) / 10'000;
  for (int digits = 2; digits < 40; ++digits) {
    const auto rounded = Rational::parse(algebra::toDecimal(value, digits));
    if (rounded && low < *rounded && *rounded < high && (*rounded - value).abs() * 25 < high - low)
      return Bounds{*rounded, *rounded};
  }
  return Bounds{value, value};
}

class Sampler {
public:
  Sampler(const ir::Trace &trace, const std::vector<ir::Symbol> &variables, const Display &display)
      : trace_(trace), display_(display), result_{variables} {
    for (const ir::Symbol variable : variables)
      columns_.emplace(variable, columns_.size());
  }

  SampledTrace sample(size_t mostCases) {
    std::vector<PhasePath> paths;
    forEachPath(trace_, [&](const PhasePath &path, size_t /*shared*/) {
      if (paths.size() < mostCases)
        paths.push_back(path);
    });
    for (size_t index = 0; index < paths.size(); ++index) {
      // An enclosure is the same for all points of its case.
      const bool isEnclosed = llvm::any_of(
          paths[index], [&](uint32_t phase) { return !trace_.phases[phase].slices.empty(); });
      const size_t wanted = isEnclosed ? 1 : (wantedRuns - 1) / paths.size() + 1;
      for (SamplePoint &point : pointsOf(trace_.phases[paths[index].back()], wanted))
        result_.runs.push_back(sampleRun(paths[index], {index + 1, isEnclosed, std::move(point)}));
    }
    return std::move(result_);
  }

private:
  std::vector<SamplePoint> pointsOf(const ir::Phase &leaf, size_t wanted) {
    const std::vector<algebra::Cell> *cells =
        display_.regions->cellsOf(leaf.region, leaf.parameters);
    if (cells == nullptr)
      return onePointOf(leaf);
    std::vector<SamplePoint> points;
    for (const algebra::Cell &cell : *cells) {
      const bool varies = llvm::any_of(cell, [&](const algebra::Range &range) {
        return !range.isPoint() && !display_.isInfinitesimal(range.parameter);
      });
      const auto count = static_cast<long>(varies ? (wanted - 1) / cells->size() + 1 : 1);
      for (long index = 0; index < count && points.size() < wanted; ++index)
        if (std::optional<SamplePoint> point = pointIn(cell, Rational(2 * index + 1, 2 * count)))
          points.push_back(std::move(*point));
    }
    return points;
  }

  [[nodiscard]] std::optional<SamplePoint> pointIn(const algebra::Cell &cell,
                                                   const Rational &share) const {
    SamplePoint point;
    for (const algebra::Range &range : cell) {
      const auto value = choose(range, point, share, display_.isInfinitesimal(range.parameter));
      if (!value)
        return std::nullopt;
      point.emplace_back(range.parameter, *value);
    }
    return point;
  }

  [[nodiscard]] std::vector<SamplePoint> onePointOf(const ir::Phase &leaf) const {
    const auto exact = display_.regions->pointOf(leaf.region, leaf.parameters);
    if (!exact)
      return {};
    try {
      SamplePoint point;
      for (const auto &[parameter, value] : *exact)
        point.emplace_back(parameter, algebra::enclose(value, 128));
      return {point};
    } catch (const algebra::Unfinished &) {
      return {};
    }
  }

  static std::optional<Bounds> timeOf(const ir::Quantity &time, const SamplePoint &point) {
    if (time.exact || !time.enclosure)
      return time.exact ? boundsAt(*time.exact, point) : std::nullopt;
    const Rational middle = (time.enclosure->lower + time.enclosure->upper) / 2;
    return Bounds{middle, middle};
  }

  SampledRun sampleRun(const PhasePath &path, SampledRun run) {
    SamplePoint point = run.parameters;
    const ir::Phase &leaf = trace_.phases[path.back()];
    const std::optional<Bounds> last = timeOf(leaf.end.value_or(leaf.start), point);
    // An endless interval is shown for a third of what came before it, or for 2 at least.
    const double lastTime = last ? middleOf(*last) : 0;
    const double horizon = leaf.isEndless ? lastTime + std::max(2.0, lastTime / 3) : lastTime;
    const double step = horizon / static_cast<double>(display_.samples);
    point.emplace_back(ir::Symbol::time(), Bounds{});
    const std::vector<size_t> numbers = phaseNumbers(trace_, path);
    for (const uint32_t index : path) {
      const ir::Phase &phase = trace_.phases[index];
      SampledPhase &sampled = run.phases.emplace_back();
      sampled.number = numbers[run.phases.size() - 1];
      sampled.isInstant = phase.isInstant;
      const std::optional<Bounds> start = timeOf(phase.start, point);
      if (!start || phase.values.empty())
        continue;
      if (!phase.slices.empty()) {
        sampleSlices(phase, sampled);
        continue;
      }
      std::optional<Bounds> end = phase.end ? timeOf(*phase.end, point) : std::nullopt;
      if (phase.isEndless)
        end = Bounds{Rational::fromDouble(horizon), Rational::fromDouble(horizon)};
      for (const Bounds &time : timesBetween(*start, phase.isInstant ? std::nullopt : end, step)) {
        point.back().second = time;
        sampled.samples.push_back(sampleAt(phase, point));
      }
    }
    return run;
  }

  /// Both ends, and enough times between them to draw a curve.
  static std::vector<Bounds> timesBetween(const Bounds &start, const std::optional<Bounds> &end,
                                          double step) {
    std::vector<Bounds> times{start};
    if (!end)
      return times;
    const double from = middleOf(start);
    const double length = middleOf(*end) - from;
    const double steps = length / step;
    const long count = steps > 0 ? std::max(std::lround(steps), steps < 0.25 ? 2L : 8L) : 1;
    for (long index = 1; index < count; ++index) {
      const Rational time = Rational::fromDouble(from + length * static_cast<double>(index) /
                                                            static_cast<double>(count));
      times.push_back({time, time});
    }
    times.push_back(*end);
    return times;
  }

  [[nodiscard]] Sample emptySample(double time) const {
    return {time, std::vector<Spread>(columns_.size(), {missing, missing}),
            std::vector<double>(display_.infinitesimals.empty() ? 0 : columns_.size(), missing)};
  }

  Sample sampleAt(const ir::Phase &phase, const SamplePoint &point) {
    Sample sample = emptySample(middleOf(point.back().second));
    const auto small = llvm::find_if(
        point, [&](const auto &entry) { return display_.isInfinitesimal(entry.first); });
    for (const ir::Binding &binding : phase.values) {
      const auto column = columns_.find(binding.variable);
      if (column == columns_.end())
        continue;
      sample.values[column->second] = spreadOf(binding.value, point);
      if (const auto difference = differenceFromLimit(binding.value);
          difference && small != point.end())
        sample.sensitivities[column->second] =
            valueAt(*difference, point) / middleOf(small->second);
    }
    return sample;
  }

  Spread spreadOf(const ir::Quantity &quantity, const SamplePoint &point) {
    if (quantity.exact) {
      const double value = valueAt(*quantity.exact, point);
      return {value, value};
    }
    if (quantity.enclosure)
      return spreadOf(*quantity.enclosure);
    if (!quantity.range || !quantity.range->lower || !quantity.range->upper)
      return {missing, missing};
    result_.hasSpreads = true;
    return {valueAt(quantity.range->lower->value, point),
            valueAt(quantity.range->upper->value, point)};
  }

  Spread spreadOf(const Bounds &bounds) {
    result_.hasSpreads = true;
    // Wider by more than the rounding to doubles, and to 15 digits in a table.
    const double lower = bounds.lower.toDouble();
    const double upper = bounds.upper.toDouble();
    return {lower - std::abs(lower) * 2e-14, upper + std::abs(upper) * 2e-14};
  }

  void sampleSlices(const ir::Phase &phase, SampledPhase &sampled) {
    for (const ir::Slice &slice : phase.slices) {
      Sample sample = emptySample(((slice.time.lower + slice.time.upper) / 2).toDouble());
      for (size_t index = 0; index < phase.values.size(); ++index)
        if (const auto column = columns_.find(phase.values[index].variable);
            column != columns_.end())
          sample.values[column->second] = spreadOf(slice.values[index]);
      sampled.samples.push_back(std::move(sample));
    }
  }

  const ir::Trace &trace_;
  const Display &display_;
  SampledTrace result_;
  std::unordered_map<ir::Symbol, size_t> columns_;
};

} // namespace

double valueAt(const ir::Expr &value, const SamplePoint &point) {
  const std::optional<Bounds> bounds = boundsAt(value, point);
  return bounds ? middleOf(*bounds) : missing;
}

SampledTrace sampleTrace(const ir::Trace &trace, const std::vector<ir::Symbol> &variables,
                         const Display &display, size_t mostCases) {
  return Sampler(trace, variables, display).sample(mostCases);
}

} // namespace hydlac::backends
