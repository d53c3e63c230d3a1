#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace hydlac::driver {

enum ExitStatus : int {
  Done = 0,     ///< Also `holds`, `reachable` and `equivalent`.
  Refuted = 1,  ///< The opposite verdicts; a failed assertion or no solution in a simulation.
  BadInput = 2, ///< Also bad usage, and output that cannot be written.
  Unknown = 3,  ///< Undecided, or stopped short of the bound.
};

struct Streams {
  std::istream &in;
  std::ostream &out;
  std::ostream &err;
  /// Whether progress may be drawn on `err`.
  bool errIsTerminal = false;
};

/// Does what the command line `arguments` asks; the first is the name of the command.
/// `leave` is called once all is written, and may end the process to spare it freeing memory. With
/// it, the command has the process to itself.
ExitStatus run(const std::vector<std::string> &arguments, const Streams &streams,
               void (*leave)(int status) = nullptr);

} // namespace hydlac::driver
