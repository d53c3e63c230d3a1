#include "verify/query/region_solver.h"

#include "algebra/errors.h"

#include <unordered_map>

namespace hydlac::verify {
namespace {

using algebra::Cell;
using algebra::Region;
using Parameters = std::vector<algebra::Symbol>;

template <class Find> auto ifFinished(const Find &find) -> std::optional<decltype(find())> {
  try {
    return find();
  } catch (const algebra::Unfinished &) {
    return std::nullopt;
  }
}

class RegionSolver : public ir::RegionOracle {
public:
  const std::vector<Cell> *cellsOf(const Region &region, const Parameters &parameters) override {
    const auto [entry, isNew] = cells_.try_emplace({region.formula(), parameters});
    if (isNew)
      entry->second = ifFinished([&] { return region.cells(parameters); });
    return entry->second ? &*entry->second : nullptr;
  }

  std::optional<algebra::Point> pointOf(const Region &region,
                                        const Parameters &parameters) override {
    return ifFinished([&] { return region.sample(parameters); }).value_or(std::nullopt);
  }

  Region unionOf(const Region &a, const Region &b) override { return a.unitedWith(b); }

  std::optional<Region> restOf(const Region &whole, const Region &a, const Region &b) override {
    return ifFinished([&] { return whole.without(a).without(b); });
  }

private:
  using Key = std::pair<algebra::Formula, Parameters>;
  struct Hash {
    size_t operator()(const Key &key) const { return key.first.hash() + key.second.size(); }
  };
  std::unordered_map<Key, std::optional<std::vector<Cell>>, Hash> cells_;
};

} // namespace

std::unique_ptr<ir::RegionOracle> makeRegionSolver() { return std::make_unique<RegionSolver>(); }

} // namespace hydlac::verify
