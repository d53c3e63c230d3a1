#include "verify/query/box_approximation.h"

#include "algebra/logic/domain.h"
#include "ir/budgets.h"

#include <deque>

namespace hydlac::verify {
namespace {

using algebra::Formula;
using algebra::Region;
using algebra::Relation;
using algebra::Symbol;

struct Subregion {
  Region region;
  size_t depth = 0;
};

/// Cuts the next parameter in turn that has a bounded range.
std::vector<Subregion> halves(const Subregion &box, const std::vector<Symbol> &parameters) {
  for (size_t skipped = 0; skipped < parameters.size(); ++skipped) {
    const Symbol parameter = parameters[(box.depth + skipped) % parameters.size()];
    const auto side = box.region.boundsOf(parameter);
    if (!side || side->lower == side->upper)
      continue;
    const algebra::Rational margin = (side->upper - side->lower) * 2 / 5;
    const Formula low = Formula::compare(
        parameter, Relation::Less, simplestBetween(side->lower + margin, side->upper - margin));
    const size_t depth = box.depth + skipped + 1;
    return {{box.region.restrictedTo(low), depth}, {box.region.restrictedTo(!low), depth}};
  }
  return {};
}

bool hasCells(const Region &region, const std::vector<Symbol> &parameters) {
  return algebra::succeeds([&] { (void)region.cells(parameters); });
}

} // namespace

std::optional<BoxApproximation> boxesIfNeeded(const Region &region, const Region &domain,
                                              const std::vector<Symbol> &parameters) {
  if (hasCells(region, parameters))
    return std::nullopt;
  const Formula inside = region.formula();
  const auto misses = [](const Subregion &box, const Formula &condition) {
    return satisfiable(box.region.formula() && condition, 0) == algebra::Truth::False;
  };
  BoxApproximation found;
  std::deque<Subregion> boxes{{hasCells(domain, parameters) ? domain : Region()}};
  for (size_t count = 0; !boxes.empty(); boxes.pop_front(), ++count) {
    const Subregion &box = boxes.front();
    if (misses(box, inside))
      continue;
    const bool isInside = misses(box, !inside);
    const std::vector<Subregion> parts = isInside || count >= budgets::boxesOfARegion
                                             ? std::vector<Subregion>()
                                             : halves(box, parameters);
    if (isInside)
      found.inner = found.inner.unitedWith(box.region);
    if (parts.empty())
      found.outer = found.outer.unitedWith(box.region);
    boxes.insert(boxes.end(), parts.begin(), parts.end());
  }
  return found;
}

} // namespace hydlac::verify
