#pragma once

#include "ir/program/program.h"

#include <map>
#include <set>
#include <span>

namespace hydlac::semantics {

/// Tells whether the runs that a presumption leaves out (`Resolution::presumed`) could give a
/// property values that the other runs do not. It reads only the text of the program.
class Influence {
public:
  /// `program` outlives this.
  Influence(const ir::Program &program, const ir::Formula &property);

  /// The first of `presumed` that is not shown to be harmless, if there is one.
  ir::Symbol firstThatMatters(std::span<const ir::Symbol> presumed);

private:
  using Names = std::set<std::string>;
  /// A change in any of `causes` may change all of `effects`.
  struct Link {
    Names causes;
    Names effects;
    /// It relates values at one time only, and in the same way at all times.
    bool isTimeless = true;
  };

  void linkProgram();
  void link(const ir::Constraint &constraint, Link above, const Names &optional);
  [[nodiscard]] bool matters(const std::string &free) const;

  const ir::Program &program_;
  ir::Formula property_;
  /// Made on first use, since most programs presume nothing.
  std::optional<std::vector<Link>> links_;
  /// A recursive call hides what it mentions.
  bool hasCalls_ = false;
  std::map<std::string, bool> known_;
};

} // namespace hydlac::semantics
