#pragma once

#include "ir/program/program.h"
#include "verify/run/path_log.h"

#include <map>

namespace hydlac::verify {

/// The modules that fired along each path of a run, in eight bytes a jump. A token names a path;
/// 0 is the path with no jump.
class JumpLog {
public:
  size_t extended(size_t token, const ir::ModuleSet &fired) {
    const auto [place, isNew] = numbers_.try_emplace(fired, static_cast<uint32_t>(sets_.size()));
    if (isNew)
      sets_.push_back(fired);
    return log_.extended(token, place->second);
  }

  [[nodiscard]] std::vector<ir::ModuleSet> jumps(size_t token) const {
    std::vector<ir::ModuleSet> fired;
    for (const uint32_t set : log_.steps(token))
      fired.push_back(sets_[set]);
    return fired;
  }

private:
  PathLog<uint32_t> log_;
  std::vector<ir::ModuleSet> sets_;
  std::map<ir::ModuleSet, uint32_t> numbers_;
};

} // namespace hydlac::verify
