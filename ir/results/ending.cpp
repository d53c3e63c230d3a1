#include "ir/results/ending.h"

#include <fmt/format.h>

#include <algorithm>

namespace hydlac::ir {

std::string describeConflict(const Program &program, const ModuleSet &conflict,
                             std::string_view when, ConflictWording wording) {
  constexpr const char *excluded = "no solution: the assumption excludes every initial value";
  std::vector<std::string> names = namesOf(program, conflict);
  if (wording == ConflictWording::Trace)
    std::sort(names.begin(), names.end());
  const std::string list = fmt::format("{}", fmt::join(names, ", "));
  if (wording == ConflictWording::Verdict)
    return fmt::format("a run has no solution {}{}, so it never reaches the bound", when,
                       list.empty() ? "" : " (" + list + " in conflict)");
  if (wording == ConflictWording::Trace)
    return fmt::format("{}, {}", when,
                       list.empty() ? excluded : "no solution: these modules conflict: " + list);
  if (list.empty())
    return excluded;
  return fmt::format("no solution {}: {} {}", when,
                     wording == ConflictWording::State ? "the modules in conflict are"
                                                       : "the conflict is in",
                     list);
}

std::string describeSliding(std::string_view when, std::string_view explanation) {
  return fmt::format("no solution {}: {}", when, explanation);
}

} // namespace hydlac::ir
