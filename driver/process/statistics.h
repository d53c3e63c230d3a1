#pragma once

#include "semantics/dynamics.h"

#include <chrono>

namespace hydlac::driver {

/// What `--stats` prints.
class Statistics {
public:
  /// Books the time since the last lap to `stage`.
  void lap(const std::string &stage);
  void add(const semantics::ResolverStatistics &counts);
  void add(const semantics::System &system);
  /// For calls made in other processes.
  void addSolverCalls(size_t calls) { solverCalls_ += calls; }
  [[nodiscard]] const semantics::ResolverStatistics &resolver() const { return resolver_; }
  [[nodiscard]] std::string toString() const;

private:
  std::chrono::steady_clock::time_point lastLap_ = std::chrono::steady_clock::now();
  std::vector<std::pair<std::string, double>> milliseconds_;
  semantics::ResolverStatistics resolver_;
  size_t solverCalls_ = 0;
};

} // namespace hydlac::driver
