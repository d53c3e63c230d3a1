#include "backends/json/results.h"
#include "backends/plot/plot.h"
#include "backends/text/csv.h"
#include "backends/text/trace.h"
#include "backends/text/values.h"
#include "driver/actions/actions.h"
#include "driver/parallel/exploration.h"
#include "driver/parallel/shards.h"
#include "semantics/property.h"
#include "verify/enclosure/handover.h"
#include "verify/run/recorders.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <ostream>

namespace hydlac::driver {
namespace {

using ir::Ending;

/// Says on standard error how paths ended that did not reach their bound, and gives the status.
class EndingReport {
public:
  /// With `fallsShort`, the phase limit is not the bound that the user asked for.
  EndingReport(Invocation &invocation, bool fallsShort)
      : invocation_(invocation), fallsShort_(fallsShort) {}

  void add(Ending ending, llvm::function_ref<std::string()> describe) {
    if (ending == Ending::None || ending == Ending::TimeLimit ||
        (ending == Ending::StepLimit && !fallsShort_))
      return;
    Tally &tally = tallies_[ending];
    if (tally.count++ == 0)
      tally.first = describe();
  }

  void addShortening() {
    if (!tallies_.contains(Ending::Interrupted))
      add(Ending::Interrupted, [] { return "there was no time to write all that was found"; });
  }

  [[nodiscard]] ExitStatus report() const {
    // On a terminal, the messages belong below a long result.
    invocation_.outputs.commit();
    bool isRefuted = false;
    bool isUnknown = false;
    for (const auto &[ending, tally] : tallies_) {
      const std::string others =
          tally.count == 1 ? "" : " (in " + std::to_string(tally.count) + " cases)";
      if (ending == Ending::NotSimulated) {
        invocation_.say("note", "there are more cases than the one shown; --fnd follows them all");
      } else if (ending == Ending::Assertion || ending == Ending::Inconsistency) {
        invocation_.say("failed", tally.first + others);
        isRefuted |= !invocation_.options.actsAsHylagi;
      } else {
        const bool isDefault = ending == Ending::StepLimit && !(invocation_.options.phases > 0);
        invocation_.say("stopped", isDefault ? ir::defaultBoundMessage() : tally.first + others);
        isUnknown |= ending != Ending::Interrupted || !invocation_.options.actsAsHylagi;
      }
    }
    return isRefuted ? Refuted : isUnknown ? Unknown : Done;
  }

private:
  struct Tally {
    size_t count = 0;
    std::string first;
  };
  Invocation &invocation_;
  bool fallsShort_;
  std::map<Ending, Tally> tallies_;
};

/// `#output` and `#omit` bear on text alone, and `--variables` overrides them.
backends::Display textDisplay(const Invocation &invocation) {
  backends::Display display = invocation.display();
  const frontend::Directives &directives = invocation.model.unit->directives();
  if (display.only.empty() && !directives.omit.empty())
    display.omit = directives.omit;
  else if (display.only.empty())
    display.only = directives.output;
  return display;
}

void writeAsHylagi(Invocation &invocation, const ir::Trace &trace) {
  const backends::Display display = textDisplay(invocation);
  invocation.outputs.add("", backends::hylagiText(trace, display));
  std::string path = invocation.options.output;
  if (path.empty()) {
    makeDirectory("hydat");
    const std::string base =
        "hydat/" + (invocation.model.path == "-" ? "no_name" : trace.program->name);
    path = base + ".hydat";
    if (!display.infinitesimals.empty())
      invocation.outputs.add(base + "_diff.hydat", backends::hydatOfDifferences(trace, display));
  }
  invocation.outputs.add(path, backends::hydatOf(trace, display));
}

void writeTrace(Invocation &invocation, const ir::Trace &trace) {
  const backends::Display display = invocation.display();
  if (!invocation.options.plot.empty())
    invocation.outputs.add(invocation.options.plot, backends::plotTrace(trace, display));
  if (invocation.options.actsAsHylagi && !invocation.options.format)
    return writeAsHylagi(invocation, trace);
  switch (formatOf(invocation.options)) {
  case Format::Text:
    return invocation.write(backends::traceText(trace, textDisplay(invocation)));
  case Format::Json:
    return invocation.write(backends::traceJson(trace, display));
  case Format::Hydat:
    return invocation.write(backends::hydatOf(trace, display));
  case Format::Csv:
    return invocation.write(backends::traceCsv(trace, display));
  }
}

verify::RunOptions runOptions(const Invocation &invocation, const ir::RunBound &bound) {
  verify::RunOptions options;
  options.bound = bound;
  options.followAll = invocation.options.followsAll.value_or(false);
  return options;
}

/// Adds what HyLaGI's `--fdump_in_progress` and `--ffail_on_stop` ask for.
verify::ExactObserver withHylagiFlags(Invocation &invocation, const ir::Trace &trace,
                                      verify::ExactObserver record) {
  Options &options = invocation.options;
  const bool dumps = options.actsAsHylagi && options.dumpsInProgress == true;
  const bool failsOnStop = options.failsOnStop == true && !options.shard;
  if (!dumps && !failsOnStop)
    return record;
  // Both depend on the order in which phases are met.
  options.jobs = 1;
  return [&invocation, &trace, dumps, failsOnStop,
          record = std::move(record)](const verify::ExactPhase &phase) {
    const auto index = static_cast<uint32_t>(trace.phases.size());
    verify::Continuation next = record(phase);
    if (dumps && phase.ending != Ending::NotSimulated && index < trace.phases.size())
      invocation.streams.out << "------ In Progress ------\n"
                             << backends::hylagiPhaseText(trace, index, textDisplay(invocation))
                             << std::flush;
    next.stopsRun |= failsOnStop && phase.ending == Ending::Assertion;
    return next;
  };
}

/// In epsilon mode, turns what was recorded into series with their limits.
template <class Recorded>
Recorded presented(Invocation &invocation, verify::EpsilonMode *epsilon, Recorded recorded) {
  if (epsilon == nullptr)
    return recorded;
  Recorded series;
  invocation.writeInTime([&] { epsilon->present(series = recorded); }, [&] { shorten(recorded); });
  return series;
}

std::vector<Share> exploreTrace(Invocation &invocation, verify::RunOptions options) {
  const std::unique_ptr<verify::EpsilonMode> epsilon = epsilonMode(invocation);
  options.arithmetic = epsilon.get();
  semantics::System &system = invocation.makeSystem(invocation.program());
  verify::TraceRecorder recorder(invocation.program(), options.bound);
  ir::Trace &trace = recorder.trace();
  const verify::ExactObserver record = withHylagiFlags(
      invocation, trace,
      verify::withHandover(system, options, enclosureOptions(invocation),
                           std::bind_front(&verify::TraceRecorder::record, &recorder),
                           trace.warnings));
  return gatherShares(invocation, system, [&](const Walker &walker) -> Finding {
    walker.walk(system, options, record, [&] { return trace.phases.size(); });
    return presented(invocation, epsilon.get(), std::move(trace));
  });
}

} // namespace

std::unique_ptr<verify::EpsilonMode> epsilonMode(const Invocation &invocation) {
  if (!(invocation.options.epsilonOrder >= 0))
    return nullptr;
  return std::make_unique<verify::EpsilonMode>(
      verify::EpsilonOptions{static_cast<unsigned>(*invocation.options.epsilonOrder),
                             invocation.display().infinitesimals});
}

verify::EnclosureOptions enclosureOptions(const Invocation &invocation) {
  using verify::Handover;
  const Options &options = invocation.options;
  const bool isForced = options.forcesEnclosures == true || options.engine == "enclosure";
  const Handover unforced = options.engine == "exact" ? Handover::Never : Handover::WhenNeeded;
  return {invocation.display().digits, isForced ? Handover::AtOnce : unforced};
}

ir::Trace traceForPicture(Invocation &invocation, const ir::RunBound &bound) {
  verify::RunOptions options;
  options.bound = bound;
  invocation.options.jobs = 1;
  return joinTraces(exploreTrace(invocation, options));
}

ExitStatus simulate(Invocation &invocation) {
  const ir::RunBound bound = invocation.bound();
  verify::RunOptions options = runOptions(invocation, orDefault(bound));
  options.assertion = semantics::allOf(invocation.program().assertions);
  std::vector<Share> shares = exploreTrace(invocation, options);
  if (invocation.options.shard)
    return writeShard(invocation, std::move(shares));
  ir::Trace trace = joinTraces(std::move(shares));
  invocation.warn(trace.warnings);
  EndingReport endings(invocation, isUnbounded(bound));
  invocation.beginOutput();
  for (const ir::Phase &phase : trace.phases)
    endings.add(phase.ending, [&] { return backends::describeEnding(*trace.program, phase); });
  invocation.writeInTime([&] { writeTrace(invocation, trace); },
                         [&] {
                           shorten(trace);
                           endings.addShortening();
                         });
  addReport(invocation, {.trace = &trace});
  return endings.report();
}

ExitStatus stateAt(Invocation &invocation) {
  const Format format = invocation.requireFormat({Format::Text, Format::Json});
  const ir::Expr time = invocation.time("--at", invocation.request().argument);
  semantics::System &system = invocation.makeSystem(invocation.program());
  verify::SnapshotRecorder recorder(invocation.program(), time);
  const std::unique_ptr<verify::EpsilonMode> epsilon = epsilonMode(invocation);
  verify::RunOptions options = recorder.bounded(runOptions(invocation, invocation.bound()));
  options.arithmetic = epsilon.get();
  ir::Snapshots &recorded = recorder.snapshots();
  const verify::ExactObserver record = verify::withHandover(
      system, options, enclosureOptions(invocation),
      std::bind_front(&verify::SnapshotRecorder::record, &recorder), recorded.warnings);
  std::vector<Share> shares =
      gatherShares(invocation, system, [&](const Walker &walker) -> Finding {
        walker.walk(system, options, record, [&] { return recorded.states.size(); });
        return presented(invocation, epsilon.get(), std::move(recorded));
      });
  if (invocation.options.shard)
    return writeShard(invocation, std::move(shares));

  ir::Snapshots snapshots = joinSnapshots(std::move(shares));
  EndingReport endings(invocation, true);
  for (const ir::Snapshot &state : snapshots.states)
    if (state.values.empty())
      endings.add(state.ending, [&] { return backends::endingText(state.ending, state.reason); });
  llvm::erase_if(snapshots.states,
                 [](const ir::Snapshot &state) { return state.ending == Ending::NotSimulated; });
  invocation.warn(snapshots.warnings);
  const auto write = [&] {
    invocation.write(format == Format::Json
                         ? backends::snapshotsJson(snapshots, invocation.display())
                         : backends::snapshotsText(snapshots, textDisplay(invocation)));
  };
  invocation.writeInTime(write, [&] {
    shorten(snapshots);
    endings.addShortening();
  });
  addPlotOfRun(invocation, options.bound);
  addReport(invocation, {.bound = options.bound});
  return endings.report();
}

} // namespace hydlac::driver
