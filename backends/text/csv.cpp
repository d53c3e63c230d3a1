#include "backends/text/csv.h"

#include "backends/plot/sampling.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

#include <cmath>
#include <set>

namespace hydlac::backends {
namespace {

/// Names have no quotes in them, but those of parameters have commas.
std::string heading(const std::string &name) {
  return name.find(',') == std::string::npos ? "," + name : ",\"" + name + '"';
}

std::string field(double value) { return std::isnan(value) ? "," : fmt::format(",{:.15g}", value); }

} // namespace

std::string traceCsv(const ir::Trace &trace, const Display &display) {
  std::vector<ir::Symbol> variables = variablesOf(trace);
  llvm::erase_if(variables, [&](ir::Symbol variable) { return !display.shows(variable); });
  const SampledTrace sampled = sampleTrace(trace, variables, display, trace.phases.size());
  std::set<ir::Symbol> parameters;
  for (const SampledRun &run : sampled.runs)
    for (const auto &entry : run.parameters)
      parameters.insert(entry.first);

  std::string text = "run,case";
  for (const ir::Symbol parameter : parameters)
    text += heading(parameter.toString());
  text += ",phase,t";
  for (const ir::Symbol variable : variables) {
    const std::string name = variable.toString();
    text +=
        sampled.hasSpreads ? heading(name + " lower") + heading(name + " upper") : heading(name);
  }
  text += '\n';

  size_t number = 0;
  for (const SampledRun &run : sampled.runs) {
    std::string start = fmt::format("{},{}", ++number, run.caseNumber);
    for (const ir::Symbol parameter : parameters)
      start += field(valueAt(parameter, run.parameters));
    for (const SampledPhase &phase : run.phases)
      for (const Sample &sample : phase.samples) {
        text += fmt::format("{},{}{}", start, phase.number, field(sample.time));
        for (const Spread &value : sample.values)
          text += field(value.lower) + (sampled.hasSpreads ? field(value.upper) : "");
        text += '\n';
      }
  }
  return text;
}

} // namespace hydlac::backends
