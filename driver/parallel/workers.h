#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

namespace hydlac::driver {

using WorkerJob = std::function<std::string(std::atomic<size_t> &counter, bool isFirst)>;

/// Runs `work` in each of `count` child processes and returns what it returned there. Processes,
/// because the algebra is not thread-safe. All of them share the counter that `work` is given, and
/// are told of a stop request. If one fails, the others are ended and `Undecided` is thrown.
std::vector<std::string> runWorkers(unsigned count, const WorkerJob &work);

} // namespace hydlac::driver
