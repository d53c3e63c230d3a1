#include "driver/process/progress.h"

#include <fmt/core.h>

#include <ostream>

namespace hydlac::driver {
namespace {
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
constexpr const char *wipeLine = "\r\x1b[K";
} // namespace

Progress::Progress(const Streams &streams)
    : streams_(streams), nextDrawing_(Clock::now() + 500ms) {}

Progress::~Progress() {
  if (isDrawn_)
    streams_.err << wipeLine << std::flush;
}

void Progress::note(const verify::ExactPhase &phase) {
  if (!streams_.errIsTerminal)
    return;
  ++phases_;
  cases_ += phase.ending == ir::Ending::None ? 0 : 1;
  if (Clock::now() < nextDrawing_)
    return;
  nextDrawing_ = Clock::now() + 100ms;
  isDrawn_ = true;
  std::string line = fmt::format("{}case {}, phase {}", wipeLine, cases_ + 1, phase.number);
  if (phase.start.isConstant())
    line += fmt::format(", t = {:.6g}", algebra::approximate(phase.start));
  streams_.err << line + fmt::format("; {} phases in all; Ctrl-C keeps them", phases_)
               << std::flush;
}

} // namespace hydlac::driver
