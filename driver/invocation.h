#pragma once

#include "backends/display.h"
#include "driver/driver.h"
#include "driver/parallel/shares.h"
#include "driver/partial_results.h"
#include "driver/process/files.h"
#include "driver/process/statistics.h"
#include "ir/results/run_bound.h"
#include "semantics/dynamics.h"

#include <deque>

namespace hydlac::driver {

/// The input has errors, and they are among the diagnostics.
class Rejected : public std::exception {};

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
  /// It lasts as long as the command, whose process need not take it apart.
  semantics::System &makeSystem(const ir::Program &program);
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
  /// Notes a stop request and withdraws it, so that what was found can be written.
  void beginOutput();
  /// Lets `write` add to the outputs. Each time that a stop request ends it, it starts again with
  /// less to do: first with regions as formulas, and then after each call of `shorten`.
  void writeInTime(llvm::function_ref<void()> write, llvm::function_ref<void()> shorten = nullptr);
  /// Adds the result proper to the outputs.
  void write(std::string text) { outputs.add(options.output, std::move(text)); }

  Options options;
  const Streams &streams;
  ir::Diagnostics diagnostics;
  Model model;
  Statistics statistics;
  Outputs outputs;
  std::vector<Share> sharesToMerge;
  /// By a signal or `--timeout`.
  bool wasStopped = false;

private:
  Model parse(const std::string &path, std::string bytes);
  template <class T> T require(std::optional<T> result);

  size_t diagnosticsShown_ = 0;
  std::deque<semantics::System> systems_;
  std::shared_ptr<HurriedRegions> regions_ = std::make_shared<HurriedRegions>();
};

/// The bytes of a program, or of standard input for `-`. Throws `UsageError`.
std::string readProgram(const std::string &path, const Streams &streams);

} // namespace hydlac::driver
