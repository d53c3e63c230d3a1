#pragma once

#include <cstdint>

namespace hydlac::algebra {

/// Kleene's truth values. True and False are proved; there is no conversion to `bool`.
enum class Truth : uint8_t { False, True, Unknown };

constexpr Truth truthOf(bool holds) { return holds ? Truth::True : Truth::False; }

/// The conjunction or the disjunction of `parts`. It looks at no more of them than it must.
template <class Parts, class TruthOf>
Truth combine(bool isConjunction, const Parts &parts, const TruthOf &truthOfPart) {
  Truth result = truthOf(isConjunction);
  for (const auto &part : parts) {
    const Truth truth = truthOfPart(part);
    if (truth == truthOf(!isConjunction))
      return truth;
    if (truth == Truth::Unknown)
      result = truth;
  }
  return result;
}

} // namespace hydlac::algebra
