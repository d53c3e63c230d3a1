#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>
#include <stdexcept>
#include <string>

namespace hydlac::algebra {

/// Work that ended without its answer. Catch this only to keep what was found so far; to try
/// another method, catch `Undecided`.
class Unfinished : public std::runtime_error {
protected:
  using std::runtime_error::runtime_error;
};

/// A question that has an answer which hydlac could not find. It ends as `unknown`, never as a
/// guess.
class Undecided : public Unfinished {
public:
  enum class Cause {
    NoClosedForm, ///< A flow or an event time is outside exact algebra.
    TooLarge,     ///< An exact value outgrew its size limit.
    Sign,         ///< The sign of a value, or the emptiness of a region, is not proved.
    Unsupported,  ///< Constraints of a shape that hydlac cannot solve.
  };
  Undecided(Cause cause, const std::string &reason) : Unfinished(reason), cause_(cause) {}
  [[nodiscard]] Cause cause() const { return cause_; }

private:
  Cause cause_;
};

/// All work must end, not just the case at hand (stop.h).
class Stopped : public Unfinished {
public:
  enum class Cause { Timeout, Interrupt, WorkLimit };
  explicit Stopped(Cause cause);
};

/// An expression with no real value: division by zero, the root or logarithm of a negative number.
class DomainError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// A bug in hydlac. Only the driver catches it, to say so.
class InternalError : public std::logic_error {
public:
  using std::logic_error::logic_error;
};

/// Runs `attempt`, and returns false if it is undecided.
bool succeeds(llvm::function_ref<void()> attempt);
/// Runs `attempt`, and returns why it is undecided, if it is. A value that is not real counts too.
std::optional<Undecided> failureOf(llvm::function_ref<void()> attempt);

[[noreturn]] void failAssertion(const char *promise, const char *file, int line);

} // namespace hydlac::algebra

/// Checked in every build, since a broken promise must not turn into a verdict.
#define HYDLAC_ASSERT(condition, promise)                                                          \
  ((condition) ? void() : ::hydlac::algebra::failAssertion(promise, __FILE_NAME__, __LINE__))
