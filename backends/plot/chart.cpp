#include "backends/plot/chart.h"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <utility>

namespace hydlac::backends {
namespace {

constexpr double panelWidth = 620;
constexpr double titleHeight = 44;
constexpr double characterWidth = 7.2;

using Attributes = std::initializer_list<std::pair<const char *, std::string>>;

std::string pixels(double value) { return fmt::format("{:.1f}", value); }

pugi::xml_node append(pugi::xml_node parent, const char *name, Attributes attributes) {
  pugi::xml_node node = parent.append_child(name);
  for (const auto &[key, value] : attributes)
    node.append_attribute(key) = value.c_str();
  return node;
}

/// Round values inside `extent`, about `count` of them, with their labels.
std::vector<std::pair<double, std::string>> ticksOf(const ChartAxis &axis, double count) {
  std::vector<std::pair<double, std::string>> ticks;
  for (const std::string &category : axis.categories)
    ticks.emplace_back(static_cast<double>(ticks.size()), category);
  if (!ticks.empty())
    return ticks;
  const double rough = (axis.extent.upper - axis.extent.lower) / count;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  const double ratio = rough / power;
  const double step = power * (ratio < 1.5 ? 1 : ratio < 3.5 ? 2 : ratio < 7.5 ? 5 : 10);
  const double first = std::ceil(axis.extent.lower / step);
  for (int index = 0; index < 30 && (first + index) * step <= axis.extent.upper; ++index)
    ticks.emplace_back((first + index) * step,
                       fmt::format("{:.10g}", (first + index) * step + 0.0));
  return ticks;
}

} // namespace

void Extent::include(double value) {
  if (!std::isfinite(value))
    return;
  lower = std::min(lower, value);
  upper = std::max(upper, value);
}

Extent Extent::padded(double margin) const {
  if (lower > upper)
    return {0, 1};
  const double size = std::max(std::abs(lower), std::abs(upper));
  const double room =
      upper - lower <= 1e-9 * size ? std::max(1.0, size / 10) : (upper - lower) * margin;
  return {lower - room, upper + room};
}

struct Chart::Data {
  pugi::xml_document document;
  pugi::xml_node svg;
  double left = 0;
  double right = 0;
  /// The latest panel.
  double top = titleHeight;
  double height = 0;
  Extent x;
  Extent y;
  double bottom = titleHeight;
  double nextKey = titleHeight + 8;

  [[nodiscard]] Spot place(Spot spot) const {
    return {left + panelWidth * std::clamp((spot.x - x.lower) / (x.upper - x.lower), 0.0, 1.0),
            top + height * std::clamp((y.upper - spot.y) / (y.upper - y.lower), 0.0, 1.0)};
  }

  [[nodiscard]] std::string path(const std::vector<Spot> &spots) const {
    std::string text;
    bool isDrawing = false;
    for (const Spot spot : spots) {
      const bool continues = std::exchange(isDrawing, !std::isnan(spot.x + spot.y));
      if (isDrawing)
        text += fmt::format("{}{:.1f} {:.1f}", continues ? 'L' : 'M', place(spot).x, place(spot).y);
    }
    return text;
  }

  pugi::xml_node text(Spot at, const std::string &anchor, const std::string &content) {
    pugi::xml_node node =
        append(svg, "text", {{"x", pixels(at.x)}, {"y", pixels(at.y)}, {"text-anchor", anchor}});
    node.text() = content.c_str();
    return node;
  }

  pugi::xml_node box(Spot corner, Spot size, const std::string &fill) {
    return append(svg, "rect",
                  {{"x", pixels(corner.x)},
                   {"y", pixels(corner.y)},
                   {"width", pixels(size.x)},
                   {"height", pixels(size.y)},
                   {"fill", fill}});
  }

  void circle(Spot centre, const std::string &colour, double radius, bool isFilled) {
    append(svg, "circle",
           {{"cx", pixels(centre.x)},
            {"cy", pixels(centre.y)},
            {"r", pixels(radius)},
            {"fill", isFilled ? colour : "white"},
            {"stroke", colour}});
  }
};

Chart::Chart(const std::string &title, double leftMargin) : data_(std::make_unique<Data>()) {
  data_->left = leftMargin;
  data_->right = std::max(leftMargin + panelWidth + 24,
                          leftMargin + 1.2 * characterWidth * static_cast<double>(title.size()));
  data_->svg = append(data_->document, "svg",
                      {{"xmlns", "http://www.w3.org/2000/svg"},
                       {"font-family", "Helvetica, Arial, sans-serif"},
                       {"font-size", "13"}});
  data_->svg.append_child("title").text() = title.c_str();
  append(data_->svg, "rect", {{"width", "100%"}, {"height", "100%"}, {"fill", "white"}});
  data_->text({leftMargin, 26}, "start", title).append_attribute("font-size") = 16;
}

Chart::~Chart() = default;

void Chart::addPanel(const ChartAxis &x, const ChartAxis &y, double height) {
  Data &data = *data_;
  data.top = data.bottom;
  data.height = height;
  data.x = x.extent;
  data.y = y.extent;
  const double base = data.top + height;
  data.bottom = base + (x.label.empty() ? 32 : 52);
  for (const auto &[value, label] : ticksOf(x, 8)) {
    line({{value, y.extent.lower}, {value, y.extent.upper}}, "#e6e6e6", 1);
    data.text({data.place({value, 0}).x, base + 17}, "middle", label);
  }
  for (const auto &[value, label] : ticksOf(y, std::max(3.0, height / 50))) {
    line({{x.extent.lower, value}, {x.extent.upper, value}}, "#e6e6e6", 1);
    data.text({data.left - 7, data.place({0, value}).y + 4}, "end", label);
  }
  data.box({data.left, data.top}, {panelWidth, height}, "none").append_attribute("stroke") = "#444";
  if (!x.label.empty())
    data.text({data.left + panelWidth / 2, base + 38}, "middle", x.label);
  if (!y.label.empty())
    data.text({0, 0}, "middle", y.label).append_attribute("transform") =
        fmt::format("translate(18 {:.1f}) rotate(-90)", data.top + height / 2).c_str();
}

void Chart::line(const std::vector<Spot> &spots, const std::string &colour, double width,
                 bool isDashed) {
  const std::string path = data_->path(spots);
  if (path.empty())
    return;
  pugi::xml_node node =
      append(data_->svg, "path",
             {{"d", path}, {"fill", "none"}, {"stroke", colour}, {"stroke-width", pixels(width)}});
  if (isDashed)
    node.append_attribute("stroke-dasharray") = "3 3";
}

void Chart::area(const std::vector<Spot> &outline, const std::string &colour, double opacity) {
  if (const std::string path = data_->path(outline); !path.empty())
    append(data_->svg, "path",
           {{"d", path + "Z"}, {"fill", colour}, {"fill-opacity", fmt::format("{}", opacity)}});
}

void Chart::dot(Spot spot, const std::string &colour, double radius, bool isFilled) {
  if (!std::isnan(spot.x + spot.y))
    data_->circle(data_->place(spot), colour, radius, isFilled);
}

void Chart::addKey(Key key, const std::string &colour, const std::string &label) {
  Data &data = *data_;
  const Spot at{data.left + panelWidth + 18, std::exchange(data.nextKey, data.nextKey + 21)};
  if (key == Key::Line)
    data.box({at.x, at.y - 1}, {22, 2}, colour);
  else if (key == Key::Area)
    data.box({at.x, at.y - 6}, {22, 12}, colour).append_attribute("fill-opacity") = "0.5";
  else
    data.circle({at.x + 11, at.y}, colour, 3.5, key == Key::Dot);
  data.text({at.x + 30, at.y + 4}, "start", label);
  data.right = std::max(data.right, at.x + 44 + characterWidth * static_cast<double>(label.size()));
}

std::string Chart::finish() {
  const std::string width = fmt::format("{:.0f}", data_->right);
  const std::string height = fmt::format("{:.0f}", std::max(data_->bottom, data_->nextKey));
  data_->svg.append_attribute("width") = width.c_str();
  data_->svg.append_attribute("height") = height.c_str();
  data_->svg.append_attribute("viewBox") = fmt::format("0 0 {} {}", width, height).c_str();
  std::ostringstream text;
  data_->document.save(text, "", pugi::format_indent | pugi::format_no_declaration);
  return text.str();
}

std::string Chart::colour(size_t index) {
  static constexpr std::array colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                         "#e69f00", "#56b4e9", "#882255", "#777777"};
  return colours.at(index % colours.size());
}

} // namespace hydlac::backends
