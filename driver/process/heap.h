#pragma once

#include <cstddef>

namespace hydlac::driver {

/// Tunes allocation for a process that runs one command. Until then `new` is plain `malloc`.
void prepareHeap();

/// Roughly the bytes that are allocated.
size_t heapInUse();

} // namespace hydlac::driver
