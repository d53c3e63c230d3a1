#pragma once

#include "algebra/validated/tape.h"

namespace hydlac::algebra {

/// A zero of `equation` in `unknown`, for every value of its other symbols, by interval Newton
/// steps. The equation rises with the unknown. Nothing unless a zero is proved to exist.
std::optional<TaylorModel> encloseRoot(const Expr &equation, Symbol unknown, Tape::ValueOf valueOf);

} // namespace hydlac::algebra
