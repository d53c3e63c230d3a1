#pragma once

#include "verify/query/phase_values.h"

#include <map>

namespace hydlac::verify {

/// A state that an instant leaves free gets its parameter only when the next interval starts from
/// it. This shows such an instant again, with those values, just before that interval.
class InstantCompletion {
public:
  /// `system` and `options` outlive this. Values are read for the symbols of `condition`.
  InstantCompletion(const semantics::System &system, const RunOptions &options,
                    const ir::Formula &condition)
      : system_(system), options_(options), symbols_(condition.symbols()) {}

  /// This and `observer` outlive the result.
  ExactObserver around(const ExactObserver &observer);
  /// For the phase that such an observer is being shown.
  PhaseValues valuesIn(const ExactPhase &phase);

private:
  const semantics::System &system_;
  const RunOptions &options_;
  std::vector<ir::Symbol> symbols_;
  /// The instants of the present path that are incomplete, by their number.
  std::map<size_t, PhaseValues> incomplete_;
};

/// True for an instant when it is shown again.
inline bool isCompleted(const ExactPhase &phase) { return phase.siblings == 0; }
/// An instant after time 0, when it is shown for the first time.
bool isJump(const ExactPhase &phase);

} // namespace hydlac::verify
