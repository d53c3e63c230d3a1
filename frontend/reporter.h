#pragma once

#include "ir/diagnostics.h"

#include <exception>
#include <optional>

namespace hydlac::frontend {

using ir::SourceRange;

/// An error in the input. It unwinds to the nearest place where reading can go on.
class Failure : public std::exception {
public:
  Failure(std::string name, std::string message, SourceRange range);
  Failure &&withNote(std::string message, SourceRange range) &&;

  [[nodiscard]] const char *what() const noexcept override { return diagnostic_.message.c_str(); }
  [[nodiscard]] const ir::Diagnostic &diagnostic() const { return diagnostic_; }

private:
  ir::Diagnostic diagnostic_;
};

/// An error after which nothing more is read.
struct FatalFailure {
  ir::Diagnostic diagnostic;
};

/// Ends the reading with "`what` exceeds the limit of `limit` `unit`".
[[noreturn]] void exceedLimit(std::string_view what, size_t limit, std::string_view unit,
                              SourceRange range);

/// Counts one level of recursion while it lives.
class DepthGuard {
public:
  DepthGuard(size_t &depth, size_t limit, std::string_view what, SourceRange range)
      : depth_(depth) {
    if (depth >= limit)
      exceedLimit(what, limit, "levels", range);
    ++depth_;
  }
  DepthGuard(const DepthGuard &) = delete;
  DepthGuard &operator=(const DepthGuard &) = delete;
  ~DepthGuard() { --depth_; }

private:
  size_t &depth_;
};

/// Collects diagnostics so that one mistake is reported once, however often it is expanded.
class Reporter {
public:
  /// Throws `FatalFailure` after too many errors.
  void error(const Failure &failure);
  void warning(std::string name, std::string message, SourceRange range);
  /// Repeated errors count too.
  [[nodiscard]] size_t errorCount() const { return errorCount_; }
  /// Hands over what was collected and starts afresh.
  std::vector<ir::Diagnostic> take();

private:
  [[nodiscard]] bool isNew(const ir::Diagnostic &diagnostic) const;

  std::vector<ir::Diagnostic> diagnostics_;
  size_t errorCount_ = 0;
  size_t warningCount_ = 0;
};

/// From the start of `first` to the end of `last`, if they lie that way in one file.
inline SourceRange span(SourceRange first, SourceRange last) {
  if (first.file == last.file && first.end < last.end)
    first.end = last.end;
  return first;
}

/// The text in backquotes, shortened if it is long.
std::string quote(std::string_view text);
/// "1 argument", "2 arguments".
std::string countOf(size_t count, std::string_view noun);
/// "; did you mean `NAME`?" for the candidate nearest to `typed`; empty if none is near.
std::string didYouMean(std::string_view typed, const std::vector<std::string_view> &candidates);

} // namespace hydlac::frontend
