#pragma once

#include "algebra/logic/region.h"

namespace hydlac::algebra {

/// A decider for one path through the questions that a computation asks about a region.
class Branch : public Decider {
public:
  /// Where the answers so far hold.
  [[nodiscard]] virtual const Region &region() const = 0;
  /// Narrows the region with no sibling for the rest; false if nothing is left.
  virtual bool assume(const Formula &condition) = 0;
};

/// Runs `work` once for each way in which its questions can be answered inside `region`, true
/// before false. `work` must ask the same questions when it gets the same answers.
void forEachBranch(const Region &region, llvm::function_ref<void(Branch &)> work);

} // namespace hydlac::algebra
