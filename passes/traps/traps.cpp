#include "passes/traps/traps.h"

#include "passes/traps/survey.h"

namespace hydlac::passes {
namespace {

/// The calls of a definition are much alike, and a list may make very many.
constexpr size_t maxCallsExamined = 8;
constexpr size_t maxWarningsOfAKind = 5;

} // namespace

void warnAboutTraps(const ir::Program &program, ir::Diagnostics &diagnostics) {
  traps::Survey survey(program);
  std::map<std::pair<uint32_t, uint32_t>, size_t> callsExamined;
  std::set<std::pair<uint32_t, uint32_t>> warned;
  std::map<std::string, size_t> counts;
  traps::forEachSite(program, [&](const traps::Site &site) {
    const ir::Constraint &constraint = *site.constraint;
    const bool isGuard = constraint.kind == ir::Constraint::Kind::Guarded;
    if (constraint.timing == ir::Timing::Start || (!isGuard && site.guards.empty()) ||
        ++callsExamined[{constraint.range.file, constraint.range.begin}] > maxCallsExamined)
      return;
    std::optional<ir::Diagnostic> warning;
    // Where algebra gives up there is no ground for a warning.
    algebra::failureOf(
        [&] { warning = isGuard ? windowGuardAt(site, survey) : staleDrawAt(site, survey); });
    if (warning && warned.emplace(warning->range.file, warning->range.begin).second &&
        ++counts[warning->name] <= maxWarningsOfAKind)
      diagnostics.report(std::move(*warning));
  });
}

} // namespace hydlac::passes
