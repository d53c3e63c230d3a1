#pragma once

#include "ir/program/program.h"

#include <map>
#include <set>

namespace hydlac::backends {

/// webHydLa reads names of letters and digits only, so a variable that `\x.` makes gets such a name
/// in a .hydat file: `x$1$2` becomes `xL1L2`, with more `L`s after it while that is taken.
class PlainNames {
public:
  explicit PlainNames(const ir::Program &program);

  /// A name, a parameter or an expression, with each such name replaced.
  std::string rewrite(std::string_view text);

private:
  const std::string &nameFor(std::string_view local);

  std::set<std::string> taken_;
  std::map<std::string, std::string> names_;
};

} // namespace hydlac::backends
