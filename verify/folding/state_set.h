#pragma once

#include "algebra/logic/region.h"

namespace hydlac::verify {

/// The points that some coordinates take as their parameters range over a region.
class StateSet {
public:
  StateSet(std::vector<algebra::Expr> coordinates, algebra::Region region)
      : coordinates_(std::move(coordinates)), region_(std::move(region)) {}

  /// Cheap, and true whenever `contains` is.
  [[nodiscard]] bool mayContain(const StateSet &other) const;
  /// True only if that is proved. Both sets have the same number of coordinates.
  bool contains(const StateSet &other);

private:
  /// The set in terms of the coordinates alone.
  struct Description {
    std::vector<algebra::Formula> equations;
    /// Alternatives, each a list of conditions that are defined where those before them hold.
    std::vector<std::vector<algebra::Formula>> pieces;
  };
  [[nodiscard]] Description describe() const;
  bool provesContainment(const StateSet &other);

  std::vector<algebra::Expr> coordinates_;
  algebra::Region region_;
  std::optional<Description> description_;
};

} // namespace hydlac::verify
