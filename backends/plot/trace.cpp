#include "backends/plot/chart.h"
#include "backends/plot/plot.h"
#include "backends/plot/sampling.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::backends {
namespace {

constexpr size_t mostCases = 16;
/// With more variables than this, they share a panel and colours tell them apart.
constexpr size_t mostPanels = 4;
constexpr size_t mostVariables = 64;
constexpr size_t mostKeys = 16;
/// With more events than this in a run, their marks would hide the curve.
constexpr size_t mostMarks = 150;

/// Unless the user chose: the variables themselves, without those that never change.
std::vector<ir::Symbol> variablesToDraw(const ir::Trace &trace, const Display &display) {
  std::vector<ir::Symbol> variables = variablesOf(trace);
  llvm::erase_if(variables, [&](ir::Symbol variable) {
    return !display.shows(variable) || (display.only.empty() && variable.order() != 0);
  });
  std::vector<ir::Symbol> changing = variables;
  for (const ir::Variable &variable : trace.program->variables)
    if (variable.isLocal || variable.role == ir::Role::Constant ||
        variable.role == ir::Role::Parameter)
      llvm::erase_value(changing, variable.symbol);
  if (display.only.empty() && !changing.empty())
    variables = std::move(changing);
  variables.resize(std::min(variables.size(), mostVariables));
  return variables;
}

class TracePlot {
public:
  TracePlot(const ir::Trace &trace, const Display &display)
      : display_(display),
        sampled_(sampleTrace(trace, variablesToDraw(trace, display), display, mostCases)),
        chart_(trace.program->name) {
    time_.include(0);
    forEachSample([&](const Sample &sample) { time_.include(sample.time); });
  }

  std::string draw() {
    const size_t panels = sharesPanel() ? 1 : sampled_.variables.size();
    const bool hasSensitivity = !display_.infinitesimals.empty();
    const double height = panels == 1 && !hasSensitivity ? 360 : 180;
    for (size_t panel = 0; panel < panels; ++panel) {
      const bool isLast = panel + 1 == panels;
      drawPanel(panel, false, isLast && !hasSensitivity, height);
      if (hasSensitivity)
        drawPanel(panel, true, isLast, height);
    }
    addLegend();
    return chart_.finish();
  }

private:
  [[nodiscard]] bool sharesPanel() const {
    return sampled_.variables.size() > mostPanels || sampled_.variables.empty();
  }

  void forEachSample(llvm::function_ref<void(const Sample &)> visit) const {
    for (const SampledRun &run : sampled_.runs)
      for (const SampledPhase &phase : run.phases)
        llvm::for_each(phase.samples, visit);
  }

  static Spread read(const Sample &sample, size_t column, bool isSensitivity) {
    return isSensitivity ? Spread{sample.sensitivities[column], sample.sensitivities[column]}
                         : sample.values[column];
  }

  void drawPanel(size_t panel, bool isSensitivity, bool isLast, double height) {
    const size_t first = sharesPanel() ? 0 : panel;
    const size_t last = sharesPanel() ? sampled_.variables.size() : panel + 1;
    Extent values;
    forEachSample([&](const Sample &sample) {
      for (size_t column = first; column < last; ++column) {
        values.include(read(sample, column, isSensitivity).lower);
        values.include(read(sample, column, isSensitivity).upper);
      }
    });
    std::string label = sharesPanel() ? "value" : sampled_.variables[panel].toString();
    if (isSensitivity)
      label = fmt::format("({} - limit) / {}", label, display_.infinitesimals.front());
    chart_.addPanel({isLast ? "t" : "", time_.padded(0.01)}, {label, values.padded(0.06)}, height);
    for (size_t column = first; column < last; ++column)
      for (size_t run = 0; run < sampled_.runs.size(); ++run)
        drawRun(sampled_.runs[run], column, isSensitivity,
                Chart::colour(sharesPanel() ? column : run));
  }

  void drawRun(const SampledRun &run, size_t column, bool isSensitivity,
               const std::string &colour) {
    const Spot gap{NAN, NAN};
    std::vector<Spot> curve;
    std::vector<Spot> jumps;
    std::vector<Spot> events;
    Spot latest = gap;
    for (const SampledPhase &phase : run.phases) {
      std::vector<Spot> middles;
      middles.reserve(phase.samples.size());
      for (const Sample &sample : phase.samples)
        middles.push_back({sample.time, read(sample, column, isSensitivity).middle()});
      if (middles.empty())
        continue;
      if (std::abs(latest.y - middles.front().y) > 1e-9)
        jumps.insert(jumps.end(), {latest, middles.front(), gap});
      latest = middles.back();
      if (phase.isInstant) {
        events.push_back(latest);
        continue;
      }
      curve.insert(curve.end(), middles.begin(), middles.end());
      curve.push_back(gap);
      if (!isSensitivity)
        drawBand(phase, column, colour);
    }
    chart_.line(jumps, colour, 1, true);
    chart_.line(curve, colour, 1.8);
    if (events.size() > mostMarks)
      return;
    for (const Spot event : events)
      chart_.dot(event, colour, 2.5);
    hasMarks_ = true;
  }

  void drawBand(const SampledPhase &phase, size_t column, const std::string &colour) {
    std::vector<Spot> outline;
    for (const Sample &sample : phase.samples)
      if (sample.values[column].lower < sample.values[column].upper)
        outline.push_back({sample.time, sample.values[column].lower});
    for (const Sample &sample : llvm::reverse(phase.samples))
      if (sample.values[column].lower < sample.values[column].upper)
        outline.push_back({sample.time, sample.values[column].upper});
    chart_.area(outline, colour, 0.25);
  }

  [[nodiscard]] std::string labelOf(const SampledRun &run) const {
    std::vector<std::string> parts;
    if (sampled_.runs.back().caseNumber > 1 || run.parameters.empty() || run.isEnclosed)
      parts.push_back(fmt::format("case {}", run.caseNumber));
    for (const auto &[parameter, value] : run.parameters)
      if (parts.size() < 4 && !run.isEnclosed)
        parts.push_back(
            fmt::format("{} = {:.5g}", parameterLabel(parameter), value.lower.toDouble()));
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  void addLegend() {
    const size_t count = sharesPanel() ? sampled_.variables.size() : sampled_.runs.size();
    for (size_t index = 0; index < std::min(count, mostKeys); ++index)
      chart_.addKey(Chart::Key::Line, Chart::colour(index),
                    sharesPanel() ? sampled_.variables[index].toString()
                                  : labelOf(sampled_.runs[index]));
    if (count > mostKeys)
      chart_.addKey(Chart::Key::Line, "none", fmt::format("and {} more", count - mostKeys));
    if (hasMarks_)
      chart_.addKey(Chart::Key::Dot, "#444", "event");
    if (sampled_.hasSpreads)
      chart_.addKey(Chart::Key::Area, "#888", "bounds, not exact");
  }

  const Display &display_;
  SampledTrace sampled_;
  Chart chart_;
  Extent time_;
  bool hasMarks_ = false;
};

} // namespace

std::string plotTrace(const ir::Trace &trace, const Display &display) {
  return TracePlot(trace, display).draw();
}

} // namespace hydlac::backends
