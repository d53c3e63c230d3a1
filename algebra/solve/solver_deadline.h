#pragma once

#include <chrono>
#include <functional>

namespace hydlac::algebra {

/// While it lives, another thread calls `interrupt` over and over once a stop is requested or the
/// process has used `allowance` more processor time. Only one lives at a time; none across a fork.
class SolverDeadline {
public:
  SolverDeadline(std::chrono::milliseconds allowance, std::function<void()> interrupt);
  SolverDeadline(const SolverDeadline &) = delete;
  SolverDeadline &operator=(const SolverDeadline &) = delete;
  ~SolverDeadline();
};

} // namespace hydlac::algebra
