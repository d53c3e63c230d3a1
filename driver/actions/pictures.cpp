#include "backends/plot/plot.h"
#include "backends/report/report.h"
#include "driver/actions/actions.h"

namespace hydlac::driver {
namespace {

/// A picture of a run with no bound shows its first phases.
ir::RunBound forPicture(ir::RunBound bound) {
  constexpr size_t phases = 20;
  if (isUnbounded(bound))
    bound.phases = phases;
  return bound;
}

} // namespace

void addPlotOfRun(Invocation &invocation, const ir::RunBound &bound) {
  if (invocation.options.plot.empty())
    return;
  ir::Trace trace = traceForPicture(invocation, forPicture(bound));
  const auto write = [&] {
    invocation.outputs.add(invocation.options.plot,
                           backends::plotTrace(trace, invocation.display()));
  };
  invocation.writeInTime(write, [&] { shorten(trace); });
}

void addReport(Invocation &invocation, Results results) {
  if (invocation.options.report.empty())
    return;
  const ir::RunBound bound = forPicture(results.bound ? *results.bound : invocation.bound());
  std::optional<ir::Automaton> automaton;
  std::optional<ir::Trace> trace;
  std::optional<ir::Verdict> verdict;
  std::vector<std::string> notes;
  if (!invocation.wasStopped) {
    try {
      if (results.automaton == nullptr)
        results.automaton = &automaton.emplace(compile(invocation, invocation.program()));
    } catch (const algebra::Unfinished &failure) {
      notes.push_back(std::string("There is no automaton: ") + failure.what());
    }
    if (results.verdict == nullptr && !invocation.program().assertions.empty())
      results.verdict = &verdict.emplace(checkAssertions(invocation, bound));
    if (results.trace == nullptr)
      results.trace = &trace.emplace(traceForPicture(invocation, bound));
  }
  const auto write = [&] {
    std::vector<std::string> shown = notes;
    if (invocation.wasStopped)
      shown.emplace_back(
          "The run was stopped early, so this page has only what was found by then.");
    invocation.outputs.add(invocation.options.report,
                           backends::reportHtml({&invocation.diagnostics, &invocation.program(),
                                                 results.automaton, results.trace, results.verdict,
                                                 shown, invocation.display().regions}));
  };
  invocation.writeInTime(write, [&] {
    if (results.trace == nullptr)
      return;
    if (!trace)
      results.trace = &trace.emplace(*results.trace);
    shorten(*trace);
  });
}

} // namespace hydlac::driver
