#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hydlac::verify {

/// The steps along each path of a run, with what paths share stored once. A token names a path; 0
/// is the path with no step.
template <class Step> class PathLog {
public:
  size_t extended(size_t token, Step step) {
    entries_.push_back({static_cast<uint32_t>(token), std::move(step)});
    return entries_.size();
  }

  [[nodiscard]] std::vector<Step> steps(size_t token) const {
    std::vector<Step> reversed;
    for (; token != 0; token = entries_[token - 1].parent)
      reversed.push_back(entries_[token - 1].step);
    return {reversed.rbegin(), reversed.rend()};
  }

private:
  struct Entry {
    uint32_t parent;
    Step step;
  };
  std::vector<Entry> entries_;
};

} // namespace hydlac::verify
