#include "passes/automaton/compile.h"
#include "backends/automaton.h"
#include "backends/export/export.h"
#include "input.h"
#include "ir/automaton/check.h"
#include "mutator.h"
#include "passes/urgency/pipeline.h"

using namespace hydlac;

namespace {

void writeInEveryFormat(const ir::Automaton &automaton) {
  std::vector<std::string> texts{backends::automatonText(automaton),
                                 backends::automatonJson(automaton),
                                 backends::toDot(backends::automatonGraph(automaton))};
  using enum passes::ExportTarget;
  for (const auto &[target, write] : {std::pair(SpaceEx, &backends::exportSpaceEx),
                                      std::pair(FlowStar, &backends::exportFlowStar),
                                      std::pair(DReach, &backends::exportDReach)}) {
    try {
      texts.push_back(write(passes::encodeUrgency(automaton, target)).model);
    } catch (const ir::ExportRefused &refusal) {
      texts.emplace_back(refusal.what());
    }
  }
  for (const std::string &text : texts)
    if (text.empty())
      fuzz::requireNone({"a format has neither output nor a reason"});
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const fuzz::Deadline deadline(500);
  ir::Diagnostics diagnostics;
  try {
    const auto program = fuzz::read({reinterpret_cast<const char *>(data), size}, diagnostics);
    if (program)
      writeInEveryFormat(passes::compileAutomaton(
          *program, diagnostics, [](const std::string &, const ir::Automaton &automaton) {
            fuzz::requireNone(ir::checkAutomaton(automaton));
          }));
  } catch (const algebra::Unfinished &) {
    // "Unknown" and the deadline are answers. Any other exception is a finding.
    return 0;
  }
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t maxSize,
                                          unsigned seed) {
  return fuzz::Mutator(seed).mutate(data, size, maxSize, 9);
}
