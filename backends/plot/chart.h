#pragma once

#include <limits>
#include <memory>
#include <string>
#include <vector>

namespace hydlac::backends {

struct Spot {
  double x;
  double y;
};

/// The values that an axis must show.
struct Extent {
  double lower = std::numeric_limits<double>::infinity();
  double upper = -std::numeric_limits<double>::infinity();
  /// Ignores what is not finite.
  void include(double value);
  /// Wider by `margin` of its length on each side, and never empty.
  [[nodiscard]] Extent padded(double margin) const;
};

struct ChartAxis {
  std::string label;
  Extent extent;
  /// If not empty, these name the values 0, 1 and so on in place of numbered ticks.
  std::vector<std::string> categories;
};

/// An SVG picture: a title, panels one below the other, and a legend to their right. Shapes are
/// given in the units of the latest panel.
class Chart {
public:
  enum class Key { Line, Area, Dot, Ring };

  explicit Chart(const std::string &title, double leftMargin = 76);
  ~Chart();

  void addPanel(const ChartAxis &x, const ChartAxis &y, double height);
  /// It breaks at each spot that is not finite.
  void line(const std::vector<Spot> &spots, const std::string &colour, double width,
            bool isDashed = false);
  void area(const std::vector<Spot> &outline, const std::string &colour, double opacity);
  void dot(Spot spot, const std::string &colour, double radius, bool isFilled = true);
  void addKey(Key key, const std::string &colour, const std::string &label);
  std::string finish();

  /// Colours that people with colour blindness can tell apart; they repeat.
  static std::string colour(size_t index);

private:
  struct Data;
  std::unique_ptr<Data> data_;
};

} // namespace hydlac::backends
