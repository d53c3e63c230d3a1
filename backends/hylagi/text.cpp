#include "algebra/term/print.h"
#include "backends/text/trace.h"
#include "backends/text/values.h"

#include <fmt/core.h>

namespace hydlac::backends {
namespace {

std::string formula(const ir::Expr &value) { return toString(value, algebra::Syntax::Hydat); }

std::string valueOf(const ir::Quantity &quantity, const Display &display) {
  if (quantity.exact)
    return formula(*quantity.exact);
  if (quantity.enclosure) {
    const DecimalBounds bounds = decimalBounds(*quantity.enclosure, display.digits);
    return fmt::format("[{}, {}] (enclosure)", bounds.lower, bounds.upper);
  }
  return quantity.range ? intervalText(*quantity.range) : "???";
}

std::string conditionText(const std::string &title, const ir::Phase &phase,
                          const algebra::Region &region, const Display &display) {
  if (phase.parameters.empty())
    return "";
  const auto heading = [&](const std::string &suffix) {
    return fmt::format("---------parameter condition({}{})---------\n", title, suffix);
  };
  const std::vector<algebra::Cell> *cells = display.regions->cellsOf(region, phase.parameters);
  if (cells == nullptr)
    return heading("") + toString(region.formula(), algebra::Syntax::Hydat) + '\n';
  std::string text;
  for (size_t index = 0; index < cells->size(); ++index) {
    text += heading(cells->size() == 1 ? "" : fmt::format("_{}", index + 1));
    for (const algebra::Range &range : (*cells)[index])
      text += fmt::format("{}\t: {}\n", range.parameter.toString(),
                          range.isPoint() ? formula(range.lower->value) : intervalText(range));
  }
  return text;
}

std::string endLine(const ir::Phase &leaf) {
  switch (leaf.ending) {
  case ir::Ending::TimeLimit:
    return "time reached limit";
  case ir::Ending::StepLimit:
    return "number of phases reached limit";
  case ir::Ending::Assertion:
    return "assertion failed";
  case ir::Ending::Inconsistency:
    return "execution stuck";
  case ir::Ending::Interrupted:
    return "simulation was interrupted";
  default:
    return endingText(leaf.ending, leaf.reason);
  }
}

} // namespace

std::string hylagiPhaseText(const ir::Trace &trace, uint32_t index, const Display &display) {
  const ir::Phase &phase = trace.phases[index];
  std::string text = fmt::format("---------{} {}---------\nunadopted modules: {{{}}}\n",
                                 phase.isInstant ? "PP" : "IP", index + 1,
                                 moduleList(*trace.program, phase.dropped));
  if (phase.ending == ir::Ending::Inconsistency)
    text += fmt::format("unsat modules\t: {{{}}}\n", moduleList(*trace.program, phase.fired));
  text += "t\t: " + valueOf(phase.start, display);
  if (!phase.isInstant)
    text += "->" + (phase.end         ? valueOf(*phase.end, display)
                    : phase.isEndless ? "Infinity"
                                      : "???");
  text += '\n';
  if (phase.start.limit)
    text += "Limit(t)\t: " + limitText(*phase.start.limit) + '\n';
  for (const ir::Binding &binding : phase.values) {
    if (!display.shows(binding.variable))
      continue;
    const std::string name = binding.variable.toString();
    text += fmt::format("{}\t: {}\n", name, valueOf(binding.value, display));
    if (binding.value.limit)
      text += fmt::format("Limit({})\t: {}\n", name, limitText(*binding.value.limit));
  }
  return text;
}

std::string hylagiText(const ir::Trace &trace, const Display &display) {
  if (trace.roots.empty())
    return "No Result.\n";
  algebra::Region domain = algebra::Region::nothing();
  for (const uint32_t root : trace.roots)
    domain = display.regions->unionOf(domain, trace.phases[root].region);
  std::string text = "------ Result of Simulation ------\n" +
                     conditionText("global", trace.phases[trace.roots.front()], domain, display);
  size_t cases = 0;
  forEachPath(trace, [&](const PhasePath &path, size_t /*shared*/) {
    text += fmt::format("---------Case {}---------\n", ++cases);
    size_t steps = 0;
    for (size_t index = 0; index < path.size(); ++index) {
      if (trace.phases[path[index]].isInstant && index + 1 < path.size())
        text += fmt::format("---------{}---------\n", ++steps);
      text += hylagiPhaseText(trace, path[index], display);
    }
    const ir::Phase &leaf = trace.phases[path.back()];
    text += conditionText(fmt::format("Case{}", cases), leaf, leaf.region, display);
    text += "# " + endLine(leaf) + "\n\n";
  });
  return text;
}

} // namespace hydlac::backends
