#pragma once

#include "ir/automaton/automaton.h"
#include "ir/results/region_oracle.h"
#include "ir/results/verdict.h"

namespace hydlac::backends {

/// The page has a section for each result that is given.
struct ReportContents {
  const ir::Diagnostics *sources = nullptr;
  const ir::Program *program = nullptr;
  const ir::Automaton *automaton = nullptr;
  const ir::Trace *trace = nullptr;
  const ir::Verdict *verdict = nullptr;
  /// Shown at the top: why a result is missing, for example.
  std::vector<std::string> notes;
  /// Needed with a trace or a verdict.
  std::shared_ptr<ir::RegionOracle> regions;
};

/// One HTML page that needs no other file and no network.
std::string reportHtml(const ReportContents &contents);

} // namespace hydlac::backends
