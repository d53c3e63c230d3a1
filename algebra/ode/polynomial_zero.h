#pragma once

#include "algebra/ode/crossing.h"
#include "algebra/poly/univariate.h"

namespace hydlac::algebra::ode {

inline Crossing never() { return {Crossing::Kind::Never, {}}; }
inline Crossing always() { return {Crossing::Kind::Always, {}}; }
inline Crossing at(Expr time) { return {Crossing::Kind::At, std::move(time)}; }
inline Crossing notBefore(Expr time) { return {Crossing::Kind::NotBefore, std::move(time)}; }

/// The next zero of a product, from those of its two factors.
Crossing earlier(const Crossing &a, const Crossing &b, Decider &decider);

/// The least root above `after`; nothing if the polynomial is too large for exact roots to pay.
std::optional<Crossing> firstRoot(Polynomial polynomial, const Expr &after, Decider &decider);

} // namespace hydlac::algebra::ode
