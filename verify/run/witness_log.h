#pragma once

#include "ir/results/verdict.h"

namespace hydlac::verify {

/// The jumps along each path of a run, as a witness lists them. A token names a path; 0 is the path
/// with no jump.
class WitnessLog {
public:
  size_t extended(size_t token, ir::WitnessStep jump) {
    entries_.push_back({token, std::move(jump)});
    return entries_.size();
  }

  [[nodiscard]] std::vector<ir::WitnessStep> steps(size_t token) const {
    std::vector<ir::WitnessStep> reversed;
    for (; token != 0; token = entries_[token - 1].parent)
      reversed.push_back(entries_[token - 1].jump);
    return {reversed.rbegin(), reversed.rend()};
  }

private:
  struct Entry {
    size_t parent;
    ir::WitnessStep jump;
  };
  std::vector<Entry> entries_;
};

} // namespace hydlac::verify
