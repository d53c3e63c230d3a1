#pragma once

#include "backends/display.h"
#include "driver/driver.h"
#include "driver/files.h"
#include "driver/options.h"
#include "driver/statistics.h"
#include "driver/watchdog.h"

namespace hydlac::driver {

/// The input has errors, and they are among the diagnostics.
class Rejected : public std::exception {};

/// A run with no bound stops after this many phases.
inline constexpr size_t defaultPhases = 1000;

/// One source file on its way through the compiler.
struct Model {
  std::string path;
  std::string bytes;
  std::unique_ptr<frontend::Unit> unit;
  ir::Program program;
};

/// What all steps of one command share.
class Invocation {
public:
  Invocation(Options options, const Streams &streams);

  /// Parses the program, and lets its `#hylagi` line complete the options.
  void open(const std::string &path, std::string bytes);
  /// Reads and parses another program, whose `#hylagi` line has no say.
  Model openOther(const std::string &path);
  /// Lowers `model`, applies `--assume` and runs the program passes.
  void lower(Model &model, llvm::function_ref<void(const std::string &)> afterEach = nullptr);

  [[nodiscard]] const Request &request() const { return *options.request; }
  [[nodiscard]] const ir::Program &program() const { return model.program; }
  [[nodiscard]] ir::System makeSystem(const ir::Program &program) const;
  /// A guard from the command line; `origin` is its option.
  ir::Formula guard(const std::string &origin, const std::string &text);
  /// A constant that is not negative.
  ir::Expr time(const std::string &origin, const std::string &text);
  /// `-p` and `-t`; either may be missing.
  ir::RunBound bound();
  [[nodiscard]] backends::Display display() const;
  /// Throws `UsageError` unless the chosen format is among `formats`.
  Format requireFormat(std::initializer_list<Format> formats) const;

  /// Prints the diagnostics that are new. Throws `Rejected` if there is an error among them.
  void flushDiagnostics();
  /// Prints `hydlac: KIND: message`.
  void say(std::string_view kind, const std::string &message) const;
  void warn(const std::vector<std::string> &warnings) const;
  /// Adds the result proper to the outputs.
  void write(std::string text) { outputs.add(options.output, std::move(text)); }

  Options options;
  const Streams &streams;
  ir::Diagnostics diagnostics;
  Model model;
  Statistics statistics;
  Outputs outputs;
  Watchdog watchdog;

private:
  Model parse(const std::string &path, std::string bytes);
  template <class T> T require(std::optional<T> result);

  size_t diagnosticsShown_ = 0;
};

/// The bytes of a program, or of standard input for `-`. Throws `UsageError`.
std::string readProgram(const std::string &path, const Streams &streams);

} // namespace hydlac::driver
