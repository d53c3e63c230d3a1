#include "driver/invocation.h"

#include "algebra/stop.h"
#include "algebra/term/print.h"
#include "driver/process/watchdog.h"
#include "frontend/limits.h"
#include "passes/program/pipeline.h"
#include "semantics/resolver/resolver.h"

#include <llvm/ADT/STLExtras.h>

#include <ostream>

namespace hydlac::driver {

namespace {

bool restsOnAssertions(const Request &request) {
  if (request.action == Action::Emit)
    return request.argument == "smt2" && request.property.empty();
  return (request.action == Action::Check || request.action == Action::Prove) &&
         request.argument.empty();
}

} // namespace

std::string readProgram(const std::string &path, const Streams &streams) {
  return readInput(path, streams.in, frontend::maxFileBytes);
}

Invocation::Invocation(Options options, const Streams &streams)
    : options(std::move(options)), streams(streams), outputs(streams.out) {}

template <class T> T Invocation::require(std::optional<T> result) {
  flushDiagnostics();
  if (!result)
    throw Rejected();
  return std::move(*result);
}

Model Invocation::parse(const std::string &path, std::string bytes) {
  outputs.protect(path);
  Model parsed{path, std::move(bytes)};
  parsed.unit = frontend::Unit::parse(path == "-" ? "<stdin>" : path, parsed.bytes, options.macros,
                                      diagnostics);
  flushDiagnostics();
  if (!parsed.unit)
    throw Rejected();
  for (const std::string &included : parsed.unit->directives().includedFiles)
    outputs.protect(included);
  statistics.lap("parse");
  return parsed;
}

void Invocation::open(const std::string &path, std::string bytes) {
  model = parse(path, std::move(bytes));
  const frontend::Directives &directives = model.unit->directives();
  Settings defaults;
  try {
    defaults = parseDirective(directives.options);
  } catch (const UsageError &error) {
    diagnostics.error("hylagi-line", error.what(), directives.optionsRange);
  }
  for (const std::string &warning : defaults.warnings)
    diagnostics.warning("hylagi-line", warning, directives.optionsRange);
  flushDiagnostics();
  applyDefaults(options, defaults);
}

Model Invocation::openOther(const std::string &path) {
  return parse(path, readProgram(path, streams));
}

void Invocation::lower(Model &lowered, llvm::function_ref<void(const std::string &)> afterEach) {
  using frontend::StaleAssertions;
  const auto stale = restsOnAssertions(request()) ? StaleAssertions::Refuse : StaleAssertions::Drop;
  ir::Program &program = lowered.program = require(lowered.unit->lower(stale));
  if (lowered.path == "-")
    program.name = "unknown";
  for (const std::string &text : options.assumptions)
    program.assumption =
        program.assumption && require(lowered.unit->lowerGuard("--assume", text, program));
  statistics.lap("lower");
  passes::runProgramPasses(program, diagnostics, true, [&](const std::string &pass) {
    statistics.lap(pass);
    if (afterEach)
      afterEach(pass);
  });
  flushDiagnostics();
}

semantics::System &Invocation::makeSystem(const ir::Program &program) {
  semantics::ResolverOptions resolver;
  resolver.reuse = options.reuses;
  if (!options.reducesGuards)
    resolver.indexFrom = std::numeric_limits<size_t>::max();
  return systems_.emplace_back(semantics::makeSystem(program, resolver));
}

ir::Formula Invocation::guard(const std::string &origin, const std::string &text) {
  return require(model.unit->lowerGuard(origin, text, model.program));
}

ir::Expr Invocation::time(const std::string &origin, const std::string &text) {
  ir::Expr value = require(model.unit->lowerConstant(origin, text));
  if (algebra::sign(value) < 0)
    throw UsageError(origin + " needs a time that is not negative, not " + toString(value));
  return value;
}

ir::RunBound Invocation::bound() {
  ir::RunBound bound;
  if (options.phases > 0)
    bound.phases = static_cast<size_t>(*options.phases);
  if (options.time && options.time != "Infinity")
    bound.time = time("-t", *options.time);
  return bound;
}

backends::Display Invocation::display() const {
  backends::Display display{regions_};
  display.only = options.variables;
  for (const std::string &name : display.only)
    if (llvm::none_of(program().variables, [&](const ir::Variable &variable) {
          return variable.symbol.name() == name.substr(0, name.find('\''));
        }))
      throw UsageError("--variables names `" + name + "`, which the program does not have");
  display.digits = options.digits.value_or(display.digits);
  display.samples = options.samples;
  if (options.epsilonOrder >= 0)
    display.infinitesimals =
        options.infinitesimals.empty() ? std::vector<std::string>{"eps"} : options.infinitesimals;
  return display;
}

Format Invocation::requireFormat(std::initializer_list<Format> formats) const {
  const Format format = formatOf(options);
  if (llvm::is_contained(formats, format))
    return format;
  std::string offered;
  for (const Format other : formats)
    offered += (offered.empty() ? "" : " or ") + formatNames().at(static_cast<size_t>(other));
  throw UsageError("this action has no " + formatNames().at(static_cast<size_t>(format)) +
                   " form; use --format=" + offered);
}

void Invocation::flushDiagnostics() {
  if (diagnosticsShown_ < diagnostics.all().size())
    Watchdog::beforeSideEffect();
  for (; diagnosticsShown_ < diagnostics.all().size(); ++diagnosticsShown_)
    streams.err << diagnostics.render(diagnostics.all()[diagnosticsShown_]);
  if (diagnostics.hasErrors())
    throw Rejected();
}

void Invocation::beginOutput() {
  Watchdog::releaseRequests();
  wasStopped |= algebra::stopRequested().has_value();
  Watchdog::withdrawRequest();
}

void Invocation::writeInTime(llvm::function_ref<void()> write, llvm::function_ref<void()> shorten) {
  const size_t attempts = shorten ? 6 : 2;
  const size_t earlier = outputs.count();
  for (size_t attempt = 0; attempt < attempts; ++attempt) {
    beginOutput();
    // A long result takes about as long to write as to find, and its bounds may take for ever.
    if (shorten)
      Watchdog::withdrawRequest(attempt == 1 ? 2 : 0.25);
    try {
      // An understudy is stopped at the last safe point, which must not lie before the attempt.
      algebra::checkInterrupt();
      return write();
    } catch (const algebra::Stopped &) {
      outputs.keepFirst(earlier);
      regions_->hurry();
      if (shorten && attempt > 0)
        shorten();
    }
  }
  // With no algebra at all, writers leave out decimals too. Nothing is left to fall back on, so
  // this attempt is not stopped.
  beginOutput();
  const Watchdog::Shield shield;
  const algebra::WorkLimit limit(0);
  write();
}

void Invocation::say(std::string_view kind, const std::string &message) const {
  Watchdog::beforeSideEffect();
  streams.err << "hydlac: " + std::string(kind) + ": " + message + '\n';
}

void Invocation::warn(const std::vector<std::string> &warnings) const {
  for (const std::string &warning : warnings)
    say("warning", warning);
}

} // namespace hydlac::driver
