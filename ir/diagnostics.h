#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace hydlac::ir {

/// Bytes `begin` to `end` of the decoded text of a file. File 0 stands for no place.
struct SourceRange {
  uint32_t file = 0;
  uint32_t begin = 0;
  uint32_t end = 0;
  friend bool operator==(const SourceRange &, const SourceRange &) = default;
  friend bool operator==(const SourceRange &, const SourceRange &) = default;
};

enum class Severity { Note, Warning, Error };

struct Diagnostic {
  Severity severity = Severity::Error;
  /// Stable, in lower case with hyphens: `argument-count`.
  std::string name;
  std::string message;
  SourceRange range;
  std::vector<Diagnostic> notes;
};

/// The source files of one compilation and all that is reported about them.
class Diagnostics {
public:
  Diagnostics();
  ~Diagnostics();

  /// `text` is UTF-8 with LF line ends. Returns the file's number, from 1.
  uint32_t addFile(std::string name, std::string text);
  [[nodiscard]] std::string_view fileName(uint32_t file) const;
  [[nodiscard]] std::string_view fileText(uint32_t file) const;
  [[nodiscard]] std::string_view text(SourceRange range) const;

  void report(Diagnostic diagnostic);
  void error(std::string name, std::string message, SourceRange range = {});
  void warning(std::string name, std::string message, SourceRange range = {});
  [[nodiscard]] bool hasErrors() const;
  [[nodiscard]] const std::vector<Diagnostic> &all() const;
  /// `file:line:column: error: message [name]`, the line, a caret and the notes.
  [[nodiscard]] std::string render(const Diagnostic &diagnostic) const;

private:
  struct Data;
  std::unique_ptr<Data> data_;
};

} // namespace hydlac::ir
