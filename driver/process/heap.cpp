// Terms and constraints are many small objects. Kept by size in chunks of an arena, they need no
// header, cost a few instructions each, and lie in the order in which the passes walk them.

#include "driver/process/heap.h"

#include <array>
#include <atomic>
#include <climits>
#include <cstdint>
#include <cstdlib>
#include <malloc.h>
#include <new>
#include <sys/mman.h>

namespace hydlac::driver {
namespace {

constexpr size_t granule = __STDCPP_DEFAULT_NEW_ALIGNMENT__;
constexpr size_t largestSmallObject = 512;
constexpr size_t chunkSize = size_t{16} << 10;
/// A chunk keeps its size of object for good, so this also bounds what can lie idle.
constexpr size_t arenaSize = size_t{96} << 20;
constexpr size_t mallocReserve = size_t{96} << 20;
constexpr size_t hugePage = size_t{2} << 20;
/// At least so much of the arena and of the reserve has small pages.
constexpr size_t smallPages = size_t{512} << 10;

/// The blocks of one size that a thread can hand out.
struct Pool {
  /// Each holds the address of the next.
  void *freed;
  char *fresh;
  size_t freshBytes;
};

// `operator new` takes no context.
char *arena = nullptr;
size_t arenaBytes = 0;
std::atomic<size_t> chunksTaken = 0;
std::array<uint8_t, arenaSize / chunkSize> poolOfChunk;
/// By size in granules, less one. Z3's timer is a second thread.
thread_local std::array<Pool, largestSmallObject / granule> pools;

/// Null once the arena is used up.
void *allocateSmall(size_t index) {
  Pool &pool = pools[index];
  if (void *block = pool.freed) {
    pool.freed = *static_cast<void **>(block);
    return block;
  }
  const size_t size = (index + 1) * granule;
  if (pool.freshBytes < size) {
    const size_t chunks = arenaBytes / chunkSize;
    const size_t chunk = chunksTaken < chunks ? chunksTaken++ : chunks;
    if (chunk >= chunks)
      return nullptr;
    poolOfChunk[chunk] = static_cast<uint8_t>(index);
    pool.fresh = arena + chunk * chunkSize;
    pool.freshBytes = chunkSize;
  }
  pool.freshBytes -= size;
  pool.fresh += size;
  return pool.fresh - size;
}

[[maybe_unused]] void *allocate(size_t size) {
  size = size == 0 ? 1 : size;
  if (void *block = size <= largestSmallObject ? allocateSmall((size - 1) / granule) : nullptr)
    return block;
  if (void *block = std::malloc(size))
    return block;
  throw std::bad_alloc();
}

[[maybe_unused]] void release(void *block) {
  const size_t offset = reinterpret_cast<uintptr_t>(block) - reinterpret_cast<uintptr_t>(arena);
  if (offset >= arenaBytes)
    return std::free(block);
  Pool &pool = pools[poolOfChunk[offset / chunkSize]];
  *static_cast<void **>(block) = pool.freed;
  pool.freed = block;
}

size_t untilHugePage(const char *address) {
  return (hugePage - reinterpret_cast<uintptr_t>(address) % hugePage) % hugePage;
}

/// Page faults are half the time of a large model. A small one would only pay for clearing the
/// pages, so the start is left out.
void useHugePages(char *block, size_t size) {
  const size_t skipped = smallPages + untilHugePage(block + smallPages);
  madvise(block + skipped, size - skipped, MADV_HUGEPAGE);
}

} // namespace

void prepareHeap() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  char *volatile reserve = static_cast<char *>(std::malloc(mallocReserve));
  if (reserve != nullptr)
    useHugePages(reserve, mallocReserve);
  std::free(reserve);

  void *mapped = mmap(nullptr, arenaSize + hugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED)
    return;
  arena = static_cast<char *>(mapped);
  arena += untilHugePage(arena + smallPages);
  arenaBytes = arenaSize;
  useHugePages(arena, arenaSize);
}

size_t heapInUse() { return mallinfo2().uordblks + chunksTaken * chunkSize; }

} // namespace hydlac::driver

// The sanitizer's own operators know where each object ends.
#ifndef HYDLAC_SANITIZE
void *operator new(size_t size) { return hydlac::driver::allocate(size); }
void operator delete(void *block) noexcept { hydlac::driver::release(block); }
void operator delete(void *block, size_t /*size*/) noexcept { hydlac::driver::release(block); }
#endif
