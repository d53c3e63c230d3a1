#include "backends/text/trace.h"

#include "algebra/term/print.h"
#include "backends/text/values.h"
#include "ir/results/ending.h"

#include <fmt/core.h>

#include <set>

namespace hydlac::backends {
namespace {

std::string phaseText(const ir::Program &program, const ir::Phase &phase, size_t number,
                      const Display &display) {
  std::string text = fmt::format("  {} {}  ", phase.isInstant ? "PP" : "IP", number);
  text += (phase.isInstant ? "at t " : "from t ") + quantityText(phase.start, display);
  if (!phase.isInstant && phase.end)
    text += " to t " + quantityText(*phase.end, display);
  else if (phase.isEndless)
    text += " for ever";
  text += '\n';
  if (phase.ending == ir::Ending::Inconsistency)
    return text;
  if (!phase.fired.empty())
    text += "    fired: " + moduleList(program, phase.fired) + '\n';
  if (!phase.dropped.empty())
    text += "    dropped: " + moduleList(program, phase.dropped) + '\n';
  return text + valueLines(phase.values, display, "    ");
}

std::string caseHeading(size_t number, const algebra::Region &region,
                        const std::vector<ir::Symbol> &parameters, const Display &display) {
  std::string text = fmt::format("Case {}\n", number);
  if (!parameters.empty()) {
    const char *label = "  for ";
    for (const std::string &line : regionLines(region, parameters, display))
      text += std::exchange(label, "      ") + line + '\n';
  }
  return text;
}

std::string legendOf(const std::set<ir::Symbol> &parameters) {
  return parameters.empty() ? "" : parameterLegend({parameters.begin(), parameters.end()}) + '\n';
}

/// A time after many events can fill a page, which does not belong in a message.
std::string briefly(const ir::Quantity &time) {
  constexpr size_t longest = 120;
  std::string text = quantityText(time, {});
  if (text.size() <= longest)
    return text;
  const size_t decimal = text.rfind('~');
  return decimal == std::string::npos ? text.substr(0, longest) + "..." : text.substr(decimal);
}

} // namespace

std::string describeEnding(const ir::Program &program, const ir::Phase &leaf) {
  if (leaf.isEndless && leaf.ending == ir::Ending::TimeLimit)
    return "no event is left";
  std::string text = endingText(leaf.ending, leaf.reason);
  if (leaf.ending == ir::Ending::TimeLimit || leaf.ending == ir::Ending::StepLimit ||
      leaf.ending == ir::Ending::Zeno ||
      (leaf.ending == ir::Ending::Inconsistency && !leaf.reason.empty()))
    return text;
  const std::string when = (leaf.isInstant ? "at t " : "just after t ") + briefly(leaf.start);
  return leaf.ending == ir::Ending::Inconsistency
             ? ir::describeConflict(program, leaf.fired, when, ir::ConflictWording::Trace)
             : when + ", " + text;
}

std::string traceText(const ir::Trace &trace, const Display &display) {
  std::set<ir::Symbol> parameters;
  std::string text;
  size_t cases = 0;
  forEachPath(trace, [&](const PhasePath &path, size_t shared) {
    const ir::Phase &leaf = trace.phases[path.back()];
    parameters.insert(leaf.parameters.begin(), leaf.parameters.end());
    text += cases == 0 ? "" : "\n";
    text += caseHeading(++cases, leaf.region, leaf.parameters, display);
    const std::vector<size_t> numbers = phaseNumbers(trace, path);
    if (shared != 0)
      text += fmt::format(
          "  {} as in case {}\n",
          shared == 1 ? "phase 1" : fmt::format("phases 1 to {}", numbers[shared - 1]), cases - 1);
    for (size_t index = shared; index < path.size(); ++index)
      text += phaseText(*trace.program, trace.phases[path[index]], numbers[index], display);
    text += "  end: " + describeEnding(*trace.program, leaf) + '\n';
  });
  return cases == 0 ? "No trajectory.\n" : legendOf(parameters) + text;
}

std::string snapshotsText(const ir::Snapshots &snapshots, const Display &display) {
  std::set<ir::Symbol> parameters;
  std::string text = "At t = " + withDecimal(snapshots.time) + '\n';
  size_t cases = 0;
  for (const ir::Snapshot &state : snapshots.states) {
    parameters.insert(state.parameters.begin(), state.parameters.end());
    if (snapshots.states.size() > 1 || !state.parameters.empty())
      text += caseHeading(++cases, state.region, state.parameters, display);
    if (state.values.empty() && state.ending != ir::Ending::None)
      text += "  not reached: " + endingText(state.ending, state.reason) + '\n';
    text += valueLines(state.values, display, "  ");
  }
  return legendOf(parameters) + text;
}

} // namespace hydlac::backends
