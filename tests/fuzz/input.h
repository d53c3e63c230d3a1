#pragma once

#include "algebra/stop.h"
#include "frontend/frontend.h"
#include "frontend/text/decode.h"
#include "frontend/text/plain_text.h"
#include "ir/program/check.h"
#include "passes/program/pipeline.h"

#include <sys/time.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

namespace hydlac::fuzz {

/// Ends the process, which makes libFuzzer keep the input, if anything is in `faults`.
inline void requireNone(const std::vector<std::string> &faults) {
  for (const std::string &fault : faults)
    std::cerr << fault << '\n';
  if (!faults.empty())
    std::abort();
}

/// Asks for a stop after some processor time. Work that ignores it trips libFuzzer's own timeout.
class Deadline {
public:
  explicit Deadline(long milliseconds) {
    algebra::clearStopRequest();
    std::signal(SIGVTALRM, [](int) { algebra::requestStop(algebra::Stopped::Cause::Timeout); });
    set(milliseconds);
  }
  Deadline(const Deadline &) = delete;
  Deadline &operator=(const Deadline &) = delete;
  ~Deadline() { set(0); }

private:
  static void set(long milliseconds) {
    const itimerval timer{{0, 0}, {milliseconds / 1000, milliseconds % 1000 * 1000}};
    setitimer(ITIMER_VIRTUAL, &timer, nullptr);
  }
};

/// The front end and the program passes, with the program checked after each.
inline std::optional<ir::Program> read(std::string_view bytes, ir::Diagnostics &diagnostics) {
  // Random text must not name files to open.
  if (frontend::PlainText(frontend::decode(bytes)).text().find("#include") != std::string::npos)
    return std::nullopt;
  const auto unit = frontend::Unit::parse("fuzz.hydla", bytes, {}, diagnostics);
  if (unit && unit->printSyntaxTree().find('\0') != std::string::npos)
    requireNone({"the syntax tree is not text"});
  std::optional<ir::Program> program = unit ? unit->lower() : std::nullopt;
  if (program.has_value() == diagnostics.hasErrors())
    requireNone({"there must be either a program or an error"});
  if (program) {
    requireNone(ir::checkProgram(*program));
    passes::runProgramPasses(*program, diagnostics, true,
                             [&](const std::string &) { requireNone(ir::checkProgram(*program)); });
  }
  return program;
}

} // namespace hydlac::fuzz
