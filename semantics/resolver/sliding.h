#pragma once

#include "semantics/dynamics.h"

namespace hydlac::semantics::resolver {

/// As `Dynamics::explainSliding`. It resolves the interval for states a hair to either side, so it
/// may overlook a surface; no verdict rests on it.
std::optional<std::string> explainSliding(Dynamics &dynamics, const Instant &before,
                                          Oracle &oracle);

} // namespace hydlac::semantics::resolver
