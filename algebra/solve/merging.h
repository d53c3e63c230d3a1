#pragma once

#include "algebra/solve/covering.h"

namespace hydlac::algebra {

/// Joins neighbouring slabs of `symbol` where one description serves for both. `sample` is a point
/// of the cell that they lie over.
std::vector<Slab> mergeNeighbours(std::vector<Slab> slabs, Symbol symbol, const Point &sample);

} // namespace hydlac::algebra
