#include "driver/process/statistics.h"

#include "algebra/logic/region.h"
#include "algebra/stop.h"

#include <fmt/core.h>

#include <algorithm>
#include <sys/resource.h>

namespace hydlac::driver {
namespace {

double ratio(size_t share, size_t whole) {
  return whole == 0 ? 0 : static_cast<double>(share) / static_cast<double>(whole);
}

double peakMegabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

} // namespace

void Statistics::lap(const std::string &stage) {
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double, std::milli> spent = now - std::exchange(lastLap_, now);
  const auto known = std::find_if(milliseconds_.begin(), milliseconds_.end(),
                                  [&](const auto &entry) { return entry.first == stage; });
  if (known == milliseconds_.end())
    milliseconds_.emplace_back(stage, spent.count());
  else
    known->second += spent.count();
}

void Statistics::add(const semantics::ResolverStatistics &counts) {
  resolver_.phases += counts.phases;
  resolver_.reusedPhases += counts.reusedPhases;
  resolver_.events += counts.events;
  resolver_.guardsExamined += counts.guardsExamined;
}

void Statistics::add(const semantics::System &system) {
  for (const auto &component : system.components)
    add(component->statistics());
}

std::string Statistics::toString() const {
  std::string text = "statistics:\n";
  const auto row = [&](std::string_view name, double value, int places, std::string_view unit) {
    text += fmt::format("  {:<26}{:>12.{}f}{}\n", name, value, places, unit);
  };
  double total = 0;
  for (const auto &[stage, spent] : milliseconds_) {
    row(stage, spent, 2, " ms");
    total += spent;
  }
  row("total", total, 2, " ms");
  row("peak memory", peakMegabytes(), 1, " MB");
  row("solver calls", static_cast<double>(solverCalls_ + algebra::solverCalls()), 0, "");
  row("counted work", static_cast<double>(algebra::countedWork()), 0, "");
  if (resolver_.phases != 0) {
    row("phases resolved", static_cast<double>(resolver_.phases), 0, "");
    row("phases reused", 100 * ratio(resolver_.reusedPhases, resolver_.phases), 1, " %");
    row("guards examined per event", ratio(resolver_.guardsExamined, resolver_.events), 1, "");
  }
  return text;
}

} // namespace hydlac::driver
