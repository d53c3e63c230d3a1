#pragma once

#include "ir/budgets.h"
#include "verify/exact/case.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::exact {

/// One entry of each list, in every way, with the first list changing slowest. Unless `followAll`,
/// only the first entries and those with other bounds, which are cases rather than choices.
template <typename T, typename BoundsOf>
std::vector<std::vector<T>> combinations(std::vector<std::vector<T>> lists, bool followAll,
                                         BoundsOf boundsOf) {
  std::vector<std::vector<T>> all(1);
  for (std::vector<T> &list : lists) {
    if (!followAll && list.size() > 1)
      list.erase(
          std::remove_if(list.begin() + 1, list.end(),
                         [&](const T &entry) { return boundsOf(entry) == boundsOf(list[0]); }),
          list.end());
    if (list.size() == 1 && all.size() == 1) {
      all[0].push_back(std::move(list[0]));
      continue;
    }
    if (all.size() * list.size() > budgets::solutionsOfAPhase)
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "one phase has more than the limit of " +
                                   std::to_string(budgets::solutionsOfAPhase) + " solutions");
    for (const std::vector<T> &prefix : std::exchange(all, {}))
      for (const T &entry : list)
        all.emplace_back(prefix).push_back(entry);
  }
  return all;
}

/// Joins the cases that `isSame` finds equal but for their regions. `absorb` may adjust the one
/// kept.
inline void mergeEqual(std::vector<Case> &cases,
                       llvm::function_ref<bool(const Case &, const Case &)> isSame,
                       llvm::function_ref<void(Case &, const Case &)> absorb) {
  if (cases.size() < 2)
    return;
  for (Case &state : std::exchange(cases, {})) {
    const auto twin = llvm::find_if(cases, [&](const Case &other) {
      return other.ending == state.ending && other.reason == state.reason &&
             other.parameters == state.parameters && other.conflict == state.conflict &&
             isSame(other, state);
    });
    if (twin == cases.end()) {
      cases.push_back(std::move(state));
      continue;
    }
    twin->region = twin->region.unitedWith(state.region);
    absorb(*twin, state);
  }
}

inline bool isSameResolution(const semantics::Resolution &a, const semantics::Resolution &b) {
  return a.dropped == b.dropped && a.fired == b.fired && a.values == b.values &&
         a.bounds == b.bounds && a.history == b.history && a.gates == b.gates;
}

} // namespace hydlac::verify::exact
