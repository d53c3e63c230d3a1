#pragma once

#include "verify/query/query.h"

namespace hydlac::verify {

// A search goes depth first, so it may never get to a witness that a few phases would show. A probe
// is a search for the same target, to a smaller number of phases.

inline constexpr size_t firstProbeDepth = 2;
size_t nextProbeDepth(size_t depth);

/// What `search` makes of `query` within `depth` phases. Nothing if it is stopped with no witness.
std::optional<ir::Verdict> probe(Query query, size_t depth,
                                 llvm::function_ref<ir::Verdict(const Query &)> search);

/// `verdict` has a witness and is about a smaller bound than was asked for. So the parameters that
/// it clears are undecided, for `reason`, unless their runs had ended.
ir::Findings withRestUndecided(const ir::Verdict &verdict, const std::string &reason);

/// `searchBounded`, with ever deeper probes on a small part of its work wherever it has left runs
/// behind. A search that ends has the same findings. Once a probe has a witness, the search has a
/// budget for the exact region; if it is stopped, the findings have that probe's as their `bound`.
ir::Findings searchDeepening(semantics::System &system, const Query &query);

} // namespace hydlac::verify
