#include "backends/plot/chart.h"
#include "backends/plot/plot.h"
#include "backends/plot/sampling.h"
#include "backends/text/values.h"
#include "backends/text/verdict.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::backends {
namespace {

using Cells = std::vector<algebra::Cell>;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr size_t mostRows = 40;
constexpr int outlineSteps = 80;

struct Layer {
  std::string label;
  std::string colour;
  Cells cells;
};

Spread endsOf(const algebra::Range &range, const SamplePoint &point) {
  return {range.lower ? valueAt(range.lower->value, point) : -infinity,
          range.upper ? valueAt(range.upper->value, point) : infinity};
}

bool isClosed(const std::optional<algebra::Bound> &bound) { return bound && bound->closed; }

/// The lower and the upper edge of a cell of two parameters, from left to right.
std::pair<std::vector<Spot>, std::vector<Spot>> edgesOf(const algebra::Cell &cell, Extent shown) {
  const Spread across = endsOf(cell[0], {});
  const double from = std::max(across.lower, shown.lower);
  const double to = std::min(across.upper, shown.upper);
  std::vector<Spot> lower;
  std::vector<Spot> upper;
  for (int step = 0; step <= outlineSteps && from <= to; ++step) {
    // Denser near the ends, where roots are steep, and never on them, where a bound may have a
    // pole.
    const double share = 0.5 - 0.4999999 * std::cos(M_PI * step / outlineSteps);
    const double x = from + (to - from) * share;
    const algebra::Rational exact = algebra::Rational::fromDouble(x);
    const Spread ends = endsOf(cell[1], {{cell[0].parameter, {exact, exact}}});
    if (!std::isnan(ends.lower) && !std::isnan(ends.upper)) {
      lower.push_back({x, ends.lower});
      upper.push_back({x, ends.upper});
    }
  }
  return {lower, upper};
}

class RegionPlot {
public:
  RegionPlot(const ir::Verdict &verdict, ir::RegionOracle &regions)
      : verdict_(verdict), found_(verdict.findings()), regions_(regions),
        parameters_(found_.parameters) {
    parameters_.resize(std::min<size_t>(parameters_.size(), 2));
    const bool isGoal = verdict.answer() == ir::Answer::Reachable;
    colour_ = Chart::colour(isGoal ? 0 : 1);
    addLayer("all values", "#bbbbbb", found_.domain);
    addLayer("undecided", Chart::colour(4), found_.undecided);
    addLayer(isGoal                                      ? "goal met"
             : verdict.answer() == ir::Answer::Different ? "programs differ"
                                                         : "property fails",
             colour_, found_.region);
    for (const Layer &layer : layers_)
      for (const algebra::Cell &cell : layer.cells) {
        across_.include(endsOf(cell[0], {}).lower);
        across_.include(endsOf(cell[0], {}).upper);
      }
    across_ = across_.padded(0.05);
  }

  std::string draw() { return parameters_.size() == 1 ? drawLine() : drawPlane(); }

private:
  void addLayer(const std::string &label, const std::string &colour,
                const algebra::Region &region) {
    const Cells *cells = regions_.cellsOf(region, parameters_);
    if (cells == nullptr || llvm::any_of(*cells, [&](const algebra::Cell &cell) {
          return cell.front().parameter != parameters_.front();
        }))
      throw algebra::Undecided(algebra::Undecided::Cause::NoClosedForm,
                               "its bounds have no closed form along these axes");
    if (!cells->empty())
      layers_.push_back({label, colour, *cells});
  }

  [[nodiscard]] std::string title() const {
    const std::string bound = boundText(found_.bound);
    return fmt::format("{}: {}{}{}{}", answerName(verdict_.answer()), found_.question,
                       bound.empty() ? "" : ", up to " + bound,
                       found_.infinitesimals.empty() ? "" : ", for small enough infinitesimals",
                       found_.parameters.size() > 2 ? " (for some value of the others)" : "");
  }

  /// One row for each layer and for each behaviour.
  std::string drawLine() {
    for (const ir::Behaviour &behaviour : found_.behaviours)
      if (layers_.size() < mostRows && found_.behaviours.size() > 1) {
        std::string label = behaviourText(*found_.program, behaviour);
        addLayer("jumps: " + (label.size() > 40 ? label.substr(0, 37) + "..." : label), colour_,
                 behaviour.region);
      }
    ChartAxis rows{"", {-0.6, static_cast<double>(layers_.size()) - 0.4}};
    size_t longest = 0;
    for (const Layer &layer : llvm::reverse(layers_)) {
      rows.categories.push_back(layer.label);
      longest = std::max(longest, layer.label.size());
    }
    Chart chart(title(), 24 + 7.5 * static_cast<double>(longest));
    chart.addPanel({parameterLabel(parameters_[0]), across_}, rows,
                   30 * static_cast<double>(layers_.size()) + 10);
    auto row = static_cast<double>(layers_.size());
    for (const Layer &layer : layers_) {
      --row;
      for (const algebra::Cell &cell : layer.cells) {
        const Spread ends = endsOf(cell[0], {});
        chart.line({{ends.lower, row}, {ends.upper, row}}, layer.colour, 5);
        if (cell[0].lower)
          chart.dot({ends.lower, row}, layer.colour, 4, isClosed(cell[0].lower));
        if (cell[0].upper)
          chart.dot({ends.upper, row}, layer.colour, 4, isClosed(cell[0].upper));
      }
    }
    chart.addKey(Chart::Key::Dot, "#444", "end included");
    chart.addKey(Chart::Key::Ring, "#444", "end left out");
    return chart.finish();
  }

  std::string drawPlane() {
    Extent up;
    for (const Layer &layer : layers_)
      for (const algebra::Cell &cell : layer.cells) {
        const auto edges = edgesOf(cell, across_);
        for (const Spot spot : llvm::concat<const Spot>(edges.first, edges.second))
          up.include(spot.y);
      }
    Chart chart(title());
    chart.addPanel({parameterLabel(parameters_[0]), across_},
                   {parameterLabel(parameters_[1]), up.padded(0.05)}, 440);
    for (const Layer &layer : layers_) {
      for (const algebra::Cell &cell : layer.cells)
        drawCell(chart, cell, layer.colour);
      chart.addKey(Chart::Key::Area, layer.colour, layer.label);
    }
    if (const ir::Witness *witness = verdict_.witness();
        witness != nullptr && witness->parameters.size() >= 2) {
      const algebra::Point &point = witness->parameters;
      chart.dot({valueAt(point[0].second, {}), valueAt(point[1].second, {})}, "black", 3.5);
      chart.addKey(Chart::Key::Dot, "black", "witness");
    }
    return chart.finish();
  }

  /// An edge that is left out is dashed. A cell may be a curve or a single point.
  void drawCell(Chart &chart, const algebra::Cell &cell, const std::string &colour) const {
    auto [lower, upper] = edgesOf(cell, across_);
    if (lower.empty())
      return;
    if (cell[0].isPoint() && cell[1].isPoint())
      return chart.dot(lower.front(), colour, 3);
    if (cell[0].isPoint())
      return chart.line({lower.front(), upper.front()}, colour, 1.6);
    chart.line(lower, colour, 1.6, !isClosed(cell[1].lower));
    chart.line(upper, colour, 1.6, !isClosed(cell[1].upper));
    lower.insert(lower.end(), upper.rbegin(), upper.rend());
    chart.area(lower, colour, 0.5);
  }

  const ir::Verdict &verdict_;
  const ir::Findings &found_;
  ir::RegionOracle &regions_;
  std::vector<ir::Symbol> parameters_;
  std::string colour_;
  std::vector<Layer> layers_;
  Extent across_;
};

} // namespace

std::string plotRegion(const ir::Verdict &verdict, const Display &display) {
  return RegionPlot(verdict, *display.regions).draw();
}

} // namespace hydlac::backends
