#pragma once

#include "ir/program/program.h"

namespace hydlac::frontend {

struct Macro {
  std::string name;
  std::string text;
};

/// What comments say to the driver.
struct Directives {
  /// The words of the first `#hylagi` line.
  std::vector<std::string> options;
  ir::SourceRange optionsRange;
  /// The names on `#output` and `#omit` lines, with their primes.
  std::vector<std::string> output;
  std::vector<std::string> omit;
  /// The paths of the files that `#include` has read.
  std::vector<std::string> includedFiles;
};

/// What to do with an assertion that names a variable or a derivative that the program lacks.
enum class StaleAssertions {
  Refuse, ///< An error, for a verdict would rest on it.
  Drop,   ///< A warning; HyLaGI runs such programs.
};

/// One source file, read and parsed. Everything that goes wrong is reported; only a request to
/// stop (algebra/stop.h) is thrown.
class Unit {
public:
  /// Decodes, preprocesses and parses `bytes`. `path` names it in messages and anchors `#include`.
  /// Null after an error.
  static std::unique_ptr<Unit> parse(const std::string &path, std::string_view bytes,
                                     const std::vector<Macro> &macros,
                                     ir::Diagnostics &diagnostics);
  virtual ~Unit() = default;

  [[nodiscard]] virtual const Directives &directives() const = 0;
  [[nodiscard]] virtual std::string printSyntaxTree() const = 0;
  /// Expands definitions and lists. The program does not depend on this unit staying alive.
  virtual std::optional<ir::Program> lower(StaleAssertions stale = StaleAssertions::Refuse) = 0;
  /// A guard from the command line, over the variables of `program` and `t`; it may use the file's
  /// macros, lists and definitions. `origin` names it in messages: `--check`.
  virtual std::optional<ir::Formula> lowerGuard(const std::string &origin, std::string_view text,
                                                const ir::Program &program) = 0;
  /// A constant expression from the command line, such as `2*Pi`.
  virtual std::optional<ir::Expr> lowerConstant(const std::string &origin,
                                                std::string_view text) = 0;
};

} // namespace hydlac::frontend
