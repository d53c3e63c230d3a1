#pragma once

#include "ir/results/trace.h"

namespace hydlac::verify {

/// Why a path cannot be followed further.
struct Breakdown {
  /// Missing after a stop request.
  std::optional<algebra::Undecided::Cause> cause;
  std::string reason;

  [[nodiscard]] ir::Ending ending() const {
    return cause ? ir::Ending::Undecided : ir::Ending::Interrupted;
  }
};

/// Runs one step of a path. A stop request ends the path too, so that the others are kept.
inline std::optional<Breakdown> breakdownOf(llvm::function_ref<void()> step) {
  try {
    if (const auto failure = algebra::failureOf(step))
      return Breakdown{failure->cause(), failure->what()};
    return std::nullopt;
  } catch (const algebra::Stopped &stop) {
    return Breakdown{std::nullopt, stop.what()};
  }
}

} // namespace hydlac::verify
