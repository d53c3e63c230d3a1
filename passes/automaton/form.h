#pragma once

#include <cstdint>

namespace hydlac::passes {

/// How a component describes events that coincide. Where the form that is asked for cannot be had,
/// it gets the other.
enum class Form : uint8_t {
  /// Listed while that is small, else composed.
  Smallest,
  /// Listed also where jumps would compose over several modes, if that is complete. Proofs and
  /// exports can do more with such a list.
  ForAnalysis,
  Listed,
  Composed,
};

} // namespace hydlac::passes
