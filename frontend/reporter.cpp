#include "frontend/reporter.h"

#include <fmt/core.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <utility>

namespace hydlac::frontend {

namespace {

constexpr size_t maxErrors = 20;
constexpr size_t maxWarnings = 50;
constexpr size_t maxQuoted = 80;

} // namespace

Failure::Failure(std::string name, std::string message, SourceRange range)
    : diagnostic_{ir::Severity::Error, std::move(name), std::move(message), range, {}} {}

Failure &&Failure::withNote(std::string message, SourceRange range) && {
  diagnostic_.notes.push_back({ir::Severity::Note, "", std::move(message), range, {}});
  return std::move(*this);
}

void exceedLimit(std::string_view what, size_t limit, std::string_view unit, SourceRange range) {
  const std::string message =
      fmt::format("{} exceeds the limit of {}{}{}", what, limit, unit.empty() ? "" : " ", unit);
  throw FatalFailure{Failure("limit", message, range).diagnostic()};
}

bool Reporter::isNew(const ir::Diagnostic &diagnostic) const {
  return std::none_of(diagnostics_.begin(), diagnostics_.end(), [&](const ir::Diagnostic &old) {
    return old.name == diagnostic.name && old.range.file == diagnostic.range.file &&
           old.range.begin == diagnostic.range.begin;
  });
}

void Reporter::error(const Failure &failure) {
  if (++errorCount_ > maxErrors)
    throw FatalFailure{{ir::Severity::Note, "", "stopping after too many errors", {}, {}}};
  if (isNew(failure.diagnostic()))
    diagnostics_.push_back(failure.diagnostic());
}

void Reporter::warning(std::string name, std::string message, SourceRange range) {
  ir::Diagnostic diagnostic{ir::Severity::Warning, std::move(name), std::move(message), range, {}};
  if (warningCount_ > maxWarnings || !isNew(diagnostic))
    return;
  if (++warningCount_ > maxWarnings)
    diagnostic = {ir::Severity::Note, "", "further warnings are not shown", {}, {}};
  diagnostics_.push_back(std::move(diagnostic));
}

std::vector<ir::Diagnostic> Reporter::take() {
  errorCount_ = warningCount_ = 0;
  return std::exchange(diagnostics_, {});
}

std::string quote(std::string_view text) {
  if (text.size() <= maxQuoted)
    return fmt::format("`{}`", text);
  size_t length = maxQuoted;
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
    --length;
  return fmt::format("`{}...`", text.substr(0, length));
}

std::string countOf(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string didYouMean(std::string_view typed, const std::vector<std::string_view> &candidates) {
  if (typed.size() > maxQuoted)
    return "";
  const std::string lower = llvm::StringRef(typed).lower();
  // A swap of two letters costs two edits. Any one-letter name is near any other, so none counts.
  auto bound =
      static_cast<unsigned>(typed.size() < 4 ? typed.size() / 2 : (typed.size() + 4) / 4) + 1;
  std::string_view best;
  for (const std::string_view candidate : candidates) {
    const unsigned distance =
        llvm::StringRef(lower).edit_distance(llvm::StringRef(candidate).lower(), true, bound);
    if (distance < bound && candidate != typed) {
      best = candidate;
      bound = distance;
    }
    if (bound == 0)
      break;
  }
  return best.empty() ? "" : "; did you mean " + quote(best) + "?";
}

} // namespace hydlac::frontend
