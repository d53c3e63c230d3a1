#pragma once

#include "driver/driver.h"

#include <sstream>

namespace hydlac::support {

struct CommandResult {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs `hydlac OPTIONS... -` in this process, with `source` as its standard input.
inline CommandResult runCommand(std::vector<std::string> options, const std::string &source) {
  options.insert(options.begin(), "hydlac");
  options.emplace_back("-");
  std::istringstream in(source);
  std::ostringstream out;
  std::ostringstream err;
  const int status = driver::run(options, {in, out, err});
  return {status, out.str(), err.str()};
}

} // namespace hydlac::support
