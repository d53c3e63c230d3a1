#include "algebra/errors.h"

#include <fmt/format.h>

namespace hydlac::algebra {

bool succeeds(llvm::function_ref<void()> attempt) {
  try {
    attempt();
    return true;
  } catch (const Undecided &) {
    return false;
  }
}

std::optional<Undecided> failureOf(llvm::function_ref<void()> attempt) {
  try {
    attempt();
    return std::nullopt;
  } catch (const Undecided &failure) {
    return failure;
  } catch (const DomainError &error) {
    return Undecided(Undecided::Cause::Unsupported, error.what());
  }
}

void failAssertion(const char *promise, const char *file, int line) {
  throw InternalError(fmt::format("it should hold that {} ({}:{})", promise, file, line));
}

} // namespace hydlac::algebra
