#pragma once

#include "algebra/series/series.h"

namespace hydlac::algebra::series {

/// The series of a symbol; null for one that does not vary with the scale.
using SeriesOf = llvm::function_ref<const Series *(Symbol)>;

/// Throws as `Calculator` does.
Series expand(const Expr &value, SeriesOf seriesOf, Calculator &calculator);

} // namespace hydlac::algebra::series
