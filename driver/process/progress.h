#pragma once

#include "driver/driver.h"
#include "verify/run/executor.h"

#include <chrono>

namespace hydlac::driver {

/// One line on a terminal that says how far a long run has come. It is wiped at the end.
class Progress {
public:
  explicit Progress(const Streams &streams);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  void note(const verify::ExactPhase &phase);

private:
  const Streams &streams_;
  std::chrono::steady_clock::time_point nextDrawing_;
  size_t phases_ = 0;
  size_t cases_ = 0;
  bool isDrawn_ = false;
};

} // namespace hydlac::driver
