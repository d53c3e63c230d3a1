#include "backends/automaton.h"
#include "backends/text/automaton_wording.h"
#include "ir/automaton/flow_class.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <array>

namespace hydlac::backends {
namespace {

constexpr size_t headingWidth = 11;
constexpr size_t itemWidth = 80;
constexpr std::array formulaHeadings{"when", "seam at", "joins at", "invariant", "entry"};

void writeEntries(std::string &out, size_t indent, const std::vector<Entry> &entries) {
  for (const Entry &entry : entries) {
    const bool isFormula = llvm::is_contained(formulaHeadings, entry.heading);
    std::string heading = entry.heading;
    for (const std::string &line : wrapped(entry.items, isFormula ? " &" : ",", itemWidth)) {
      heading.resize(headingWidth, ' ');
      out.append(indent, ' ').append(heading).append(line) += '\n';
      heading.clear();
    }
  }
}

void writeComponent(std::string &out, const ir::Automaton &automaton,
                    const ir::AutomatonComponent &component) {
  Entry variables{"variables", {}};
  for (const algebra::Symbol variable : component.variables)
    variables.items.push_back(variable.toString());
  writeEntries(out, 2, {variables, {"modules", namesOf(automaton, component.modules)}});
  for (const ir::Start &start : component.initial) {
    out += "\n  start in " + component.mode(start.target).name + "\n";
    writeEntries(out, 4, describeStart(automaton, start));
  }

  std::vector<std::vector<const ir::Jump *>> leaving(component.modes.size());
  for (const ir::Jump &jump : component.jumps)
    leaving[static_cast<size_t>(jump.source)].push_back(&jump);
  for (size_t index = 0; index < component.modes.size(); ++index) {
    const ir::Mode &mode = component.modes[index];
    const bool flows = mode.kind == ir::Mode::Kind::Flowing;
    out += "\n  mode " + mode.name + " (";
    out.append(flows ? toString(mode.flowClass) : nameOf(mode.kind)) += ")\n";
    writeEntries(out, 4, describeMode(automaton, mode));
    for (const ir::Jump *jump : leaving[index]) {
      out += "    jump to " + component.mode(jump->target).name + "\n";
      writeEntries(out, 6, describeJump(automaton, *jump));
    }
  }
  if (component.jumpsCompose)
    out += "\n  " + llvm::join(describeComposition(component), "\n  ") + "\n";
}

std::string counted(size_t count, const std::string &noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

} // namespace

std::string automatonText(const ir::Automaton &automaton) {
  size_t modes = 0;
  size_t jumps = 0;
  for (const ir::AutomatonComponent &component : automaton.components) {
    modes += component.modes.size();
    jumps += component.jumps.size();
  }
  std::string out = "automaton " + automaton.name + ": " + counted(modes, "mode") + ", " +
                    counted(jumps, "jump") + "\n";
  for (const std::string &gap : automaton.gaps)
    out += "incomplete: " + gap + "\n";
  for (const std::string &reason : automaton.approximations)
    out += "inexact: " + reason + "\n";
  for (size_t index = 0; index < automaton.components.size(); ++index) {
    if (automaton.components.size() > 1)
      out += "\ncomponent " + std::to_string(index + 1) + "\n";
    writeComponent(out, automaton, automaton.components[index]);
  }
  return out;
}

} // namespace hydlac::backends
