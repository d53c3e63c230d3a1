#pragma once

#include <cstddef>
#include <limits>
#include <utility>

namespace hydlac::algebra {

/// While it lives, every `Budget` in this process is `factor` times as large.
class Effort {
public:
  explicit Effort(unsigned factor) : outer_(std::exchange(factor_, factor)) {}
  Effort(const Effort &) = delete;
  Effort &operator=(const Effort &) = delete;
  ~Effort() { factor_ = outer_; }

  [[nodiscard]] static unsigned factor() { return factor_; }

private:
  static inline unsigned factor_ = 1;
  unsigned outer_;
};

/// An amount of counted work, after which a method gives up.
template <class Count> class Budget {
public:
  explicit constexpr Budget(Count base) : base_(base) {}

  /// At the present effort. It stops at a quarter of the largest `Count`, so a few can be added.
  [[nodiscard]] Count value() const {
    constexpr Count most = std::numeric_limits<Count>::max() / 4;
    const auto factor = static_cast<Count>(Effort::factor());
    return factor == 1 ? base_ : base_ > most / factor ? most : base_ * factor;
  }
  operator Count() const { return value(); }

private:
  Count base_;
};

} // namespace hydlac::algebra
