#include "driver/driver.h"

#include "algebra/effort.h"
#include "driver/actions/actions.h"
#include "driver/parallel/shards.h"
#include "driver/process/watchdog.h"

#include <ostream>

namespace hydlac::driver {
namespace {

const std::string &programPath(Options &options) {
  if (options.files.empty() && options.actsAsHylagi)
    options.files.emplace_back("-");
  if (options.files.empty())
    throw UsageError("no input file; see --help");
  if (options.files.size() == 1)
    return options.files.front();
  const bool lacksGuard =
      options.request && options.request->argument.empty() &&
      (options.request->action == Action::Check || options.request->action == Action::Prove);
  throw UsageError("one input file at a time, not `" + options.files[0] + "` and `" +
                   options.files[1] + "`" +
                   (lacksGuard ? "; a guard follows `=`, as in --check=\"y >= 0\"" : ""));
}

/// An option that the action would ignore is an error, so that nobody relies on it.
void checkCombination(const Options &options) {
  const Action action = options.request->action;
  const auto require = [](bool isFine, const char *message) {
    if (!isFine)
      throw UsageError(message);
  };
  const bool isRun = action == Action::Simulate || action == Action::At;
  const bool isBoundedQuery = action == Action::Check || action == Action::Reach;
  require(action != Action::At || !options.time, "--at is its own time limit, so leave out -t");
  require(action != Action::Prove || !(options.time || options.phases > 0),
          "--prove is about all time; for a bound, use --check");
  require(!(options.epsilonOrder >= 0) ||
              (action != Action::Prove && action != Action::Equiv && action != Action::Fha),
          "-e does not go with --prove, --equiv or --fha");
  require(options.infinitesimals.empty() || options.epsilonOrder >= 0 || !(isRun || isBoundedQuery),
          "--infinitesimals needs an order, such as -e 1");
  require(options.dumpAfter.empty() || action == Action::Emit, "--dump-after goes with --emit");
  const bool isQuery = isBoundedQuery || action == Action::Prove || action == Action::Equiv;
  const std::string &engine = options.engine;
  require(engine.empty() || isQuery || isRun,
          "--engine needs --check, --reach, --prove, --equiv, --simulate or --at");
  require(engine.empty() || !isRun || engine == "exact" || engine == "enclosure",
          "only the engines `exact` and `enclosure` can run a program");
  require(engine != "enclosure" || !(options.epsilonOrder >= 0),
          "-e does not go with --engine=enclosure");
  require(engine != "exact" || options.forcesEnclosures != true,
          "--enclose does not go with --engine=exact");
  require(!options.shard || isRun || isBoundedQuery,
          "--shard needs --check, --reach, --simulate or --at");
  require(!options.shard || !(options.epsilonOrder >= 0), "--shard does not go with -e");
  require(!options.shard || (options.plot.empty() && options.report.empty()),
          "give --plot and --report to --merge, not to a shard");
}

ExitStatus dispatch(Invocation &invocation) {
  const Action action = invocation.request().action;
  if (action != Action::Emit && invocation.sharesToMerge.empty())
    invocation.lower(invocation.model);
  switch (action) {
  case Action::ParseOnly:
    invocation.write("successfully parsed\n");
    return Done;
  case Action::Emit:
    return emit(invocation);
  case Action::Simulate:
    return simulate(invocation);
  case Action::At:
    return stateAt(invocation);
  case Action::Prove:
    return prove(invocation);
  case Action::Equiv:
    return compare(invocation);
  case Action::Fha:
    return foldPhases(invocation);
  default:
    return checkOrReach(invocation);
  }
}

ExitStatus perform(Invocation &invocation, bool ownsProcess) {
  Options &options = invocation.options;
  if (!options.information.empty()) {
    invocation.outputs.add("", options.information);
    invocation.outputs.commit();
    return Done;
  }
  invocation.warn(options.warnings);
  const Watchdog watchdog(options.timeout, ownsProcess);
  if (options.request && options.request->action == Action::Merge) {
    openShards(invocation);
  } else {
    const std::string &path = programPath(options);
    invocation.open(path, readProgram(path, invocation.streams));
  }
  checkCombination(options);
  const algebra::Effort effort(options.effort);
  // The series of epsilon mode live in the process that made them.
  if (options.epsilonOrder >= 0)
    options.jobs = 1;
  for (const std::string *output : {&options.output, &options.plot, &options.report})
    invocation.outputs.checkWritable(*output);

  const ExitStatus status = dispatch(invocation);
  invocation.outputs.commit();
  invocation.statistics.lap("write");
  if (options.showsStatistics)
    invocation.streams.err << invocation.statistics.toString();
  return status;
}

} // namespace

ExitStatus run(const std::vector<std::string> &arguments, const Streams &streams,
               void (*leave)(int status)) {
  const auto fail = [&](ExitStatus status, const char *message) {
    streams.err << (status == BadInput ? "hydlac: error: " : "hydlac: unknown: ") << message
                << '\n';
    return status;
  };
  try {
    Invocation invocation(parseCommandLine(arguments), streams);
    const ExitStatus status = perform(invocation, leave != nullptr);
    if (leave != nullptr)
      leave(status);
    return status;
  } catch (const Rejected &) {
    return BadInput;
  } catch (const UsageError &error) {
    return fail(BadInput, error.what());
  } catch (const algebra::DomainError &error) {
    return fail(BadInput, error.what());
  } catch (const std::bad_alloc &) {
    return fail(Unknown, "out of memory");
  } catch (const std::runtime_error &error) {
    // Work that is `Unfinished`, or trouble outside hydlac.
    return fail(Unknown, error.what());
  } catch (const std::exception &error) {
    streams.err << "hydlac: internal error: " << error.what()
                << "\nThis is a bug in hydlac. Please report it with the program.\n";
    return Unknown;
  }
}

} // namespace hydlac::driver
