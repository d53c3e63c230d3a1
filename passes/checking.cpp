#include "passes/checking.h"

#include "ir/automaton/check.h"
#include "ir/program/check.h"

#include <fmt/format.h>

namespace hydlac::passes {
namespace {

#ifdef NDEBUG
constexpr bool checksAllTerms = false;
#else
constexpr bool checksAllTerms = true;
#endif

/// Up to this many modules, variables, modes and jumps, checking terms takes next to no time.
constexpr size_t smallModel = 64;

ir::CheckDepth depthFor(size_t size) {
  return checksAllTerms || size <= smallModel ? ir::CheckDepth::Terms : ir::CheckDepth::Tables;
}

void blame(std::string_view pass, const std::vector<std::string> &faults) {
  if (!faults.empty())
    throw algebra::InternalError(fmt::format("after the pass {}, {}", pass, faults.front()));
}

} // namespace

void checkAfter(std::string_view pass, const ir::Program &program) {
  blame(pass,
        ir::checkProgram(program, depthFor(program.modules.size() + program.variables.size())));
}

void checkAfter(std::string_view pass, const ir::Automaton &automaton) {
  size_t size = automaton.modules.size();
  for (const ir::AutomatonComponent &component : automaton.components) {
    size += component.modes.size() + component.jumps.size();
    // Classifying a flow takes a derivative of every rate for each state.
    for (const ir::Mode &mode : component.modes)
      size += mode.flow.size() * mode.flow.size();
  }
  blame(pass, ir::checkAutomaton(automaton, depthFor(size)));
}

} // namespace hydlac::passes
