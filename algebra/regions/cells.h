#pragma once

#include "algebra/regions/conjunction.h"

namespace hydlac::algebra {

/// As `Region::cells`.
std::vector<Cell> cellsOf(const Conjunction &set, const std::vector<Symbol> &parameters);

/// As `Region::sample`.
std::optional<Point> samplePoint(const Conjunction &set, const std::vector<Symbol> &parameters);

} // namespace hydlac::algebra
