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

/// How far the values of resting states are made into modes.
enum class Unrolling : uint8_t {
  Sparing, ///< A counter is data, and so is whatever only multiplies the modes of a large
           ///< automaton.
  Full,    ///< Each state that has few values is fixed in the modes.
};

struct CompileOptions {
  Form form = Form::Smallest;
  Unrolling unrolling = Unrolling::Sparing;
  /// The automaton lacks the runs on which a free variable changes a guard, and has
  /// `Effect::presumed` in their place.
  bool presumes = false;
};

} // namespace hydlac::passes
