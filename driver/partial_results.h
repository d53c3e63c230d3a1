#pragma once

#include "ir/results/phase_graph.h"
#include "ir/results/region_oracle.h"
#include "ir/results/unrolling.h"

namespace hydlac::driver {

// What makes a result quicker to write, once there is no time to write all of it.

/// Each question is a safe point, so that a writer can be stopped.
class HurriedRegions : public ir::RegionOracle {
public:
  HurriedRegions();

  /// From now on, only bounds that are known or plain are given; the others stay formulas.
  void hurry() { isHurried_ = true; }

  const std::vector<algebra::Cell> *cellsOf(const algebra::Region &region,
                                            const std::vector<ir::Symbol> &parameters) override;
  std::optional<algebra::Point> pointOf(const algebra::Region &region,
                                        const std::vector<ir::Symbol> &parameters) override;
  algebra::Region unionOf(const algebra::Region &a, const algebra::Region &b) override;
  std::optional<algebra::Region> restOf(const algebra::Region &whole, const algebra::Region &a,
                                        const algebra::Region &b) override;

private:
  template <class Question> auto ask(const Question &question) const;

  std::unique_ptr<ir::RegionOracle> solver_;
  bool isHurried_ = false;
};

// Each keeps the first sixteenth, and marks where the rest is left out as Interrupted.

void shorten(ir::Trace &trace);
void shorten(ir::Snapshots &snapshots);
void shorten(ir::PhaseGraph &graph);
/// Here the mark is a gap.
void shorten(ir::Unrolling &unrolling);

} // namespace hydlac::driver
