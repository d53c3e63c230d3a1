#pragma once

#include "semantics/implicit_values.h"
#include "verify/enclosure/environment.h"

namespace hydlac::verify::enclosure {

/// The simplest fraction in `range`, if it is proved to be a zero of `equation`, whose other
/// symbols are those of `known`.
std::optional<Expr> exactRoot(const Expr &equation, Symbol unknown, const Ball &range,
                              const EnclosureEnvironment &known);

/// The root where the other symbols have their `valueOf`. That is what `valueOf` gives for the
/// unknown, if it fits, or a fraction, or else a new unknown of `known`. Throws `Undecided`.
Expr solveImplicitly(const semantics::ImplicitValue &value, algebra::Substitution valueOf,
                     EnclosureEnvironment &known);

} // namespace hydlac::verify::enclosure
