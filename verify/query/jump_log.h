#pragma once

#include "ir/program/program.h"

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
    entries_.push_back({static_cast<uint32_t>(token), place->second});
    return entries_.size();
  }

  [[nodiscard]] std::vector<ir::ModuleSet> jumps(size_t token) const {
    std::vector<ir::ModuleSet> reversed;
    for (; token != 0; token = entries_[token - 1].parent)
      reversed.push_back(sets_[entries_[token - 1].set]);
    return {reversed.rbegin(), reversed.rend()};
  }

private:
  struct Entry {
    uint32_t parent;
    uint32_t set;
  };
  std::vector<Entry> entries_;
  std::vector<ir::ModuleSet> sets_;
  std::map<ir::ModuleSet, uint32_t> numbers_;
};

} // namespace hydlac::verify
