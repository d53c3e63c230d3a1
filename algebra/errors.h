#pragma once

#include <stdexcept>
#include <string>

namespace hydlac::algebra {

/// A question that has an answer which hydlac could not find. It ends as `unknown`, never as a
/// guess.
class Undecided : public std::runtime_error {
public:
  enum class Cause {
    NoClosedForm, ///< A flow or an event time is outside exact algebra.
    TooLarge,     ///< An exact value outgrew its size limit.
    Sign,         ///< The sign of a value, or the emptiness of a region, is not proved.
    Unsupported,  ///< Constraints of a shape that hydlac cannot solve.
    Timeout,
    Interrupted,
  };
  Undecided(Cause cause, const std::string &reason) : std::runtime_error(reason), cause_(cause) {}
  [[nodiscard]] Cause cause() const { return cause_; }
  /// True if the whole run must end, not just the case at hand.
  [[nodiscard]] bool stopsRun() const {
    return cause_ == Cause::Timeout || cause_ == Cause::Interrupted;
  }

private:
  Cause cause_;
};

/// An expression with no real value: division by zero, the root or logarithm of a negative number.
class DomainError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace hydlac::algebra
