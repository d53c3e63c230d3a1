#include "algebra/term/print.h"
#include "passes/automaton/passes.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using ir::Mode;

constexpr size_t maxNameLength = 28;

/// `HIT(a,-1)` gives `HIT_a_m1`.
std::string asWord(const std::string &text) {
  std::string word;
  for (const char letter : text)
    if (llvm::isAlnum(letter))
      word += letter;
    else if (letter == '-')
      word += 'm';
    else if (!word.empty() && word.back() != '_')
      word += '_';
  return llvm::StringRef(word).rtrim('_').str();
}

std::string nameOfModules(const ir::Automaton &automaton, const ir::ModuleSet &modules) {
  std::string text;
  for (const ir::ModuleId id : modules) {
    const std::string &name = automaton.module(id).name;
    // A constraint written in the hierarchy has only its own text for a name.
    if (!name.empty() && name.front() >= 'A' && name.front() <= 'Z')
      text += name + " ";
  }
  return asWord(text);
}

std::string nameOfValues(const ir::AutomatonComponent &component, const Mode &mode) {
  std::string text;
  for (const ir::Assignment &own : mode.fixed)
    if (llvm::any_of(component.modes, [&](const Mode &other) {
          return other.kind == Mode::Kind::Flowing && !other.isUndetermined() &&
                 !llvm::is_contained(other.fixed, own);
        }))
      text += own.target.name() + std::string(own.target.order(), 'd') + " " +
              algebra::toString(own.value) + " ";
  return asWord(text);
}

bool drivesFlow(const ir::ModuleLabel &module) {
  return llvm::any_of(module.constraints, [](const ir::ConstraintLabel &constraint) {
    return constraint.isUnguardedRelation() && constraint.timing == ir::Timing::Lasting;
  });
}

std::string stemOf(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                   const Mode &mode) {
  if (mode.kind != Mode::Kind::Flowing)
    return mode.kind == Mode::Kind::Stuck ? "stuck" : "unresolved";
  if (mode.isUndetermined())
    return "undetermined";
  ir::ModuleSet driving;
  for (const ir::ModuleId id : component.modules)
    if (!llvm::is_contained(mode.dropped, id) && drivesFlow(automaton.module(id)))
      driving.push_back(id);
  for (const std::string &stem :
       {nameOfValues(component, mode), nameOfModules(automaton, mode.fired),
        nameOfModules(automaton, driving)})
    if (!stem.empty() && stem.size() <= maxNameLength)
      return stem;
  return "flowing";
}

void listVariables(ir::AutomatonComponent &component) {
  std::set<ir::Symbol> variables;
  for (const Mode &mode : component.modes) {
    variables.insert(mode.inputs.begin(), mode.inputs.end());
    for (const auto *list : {&mode.flow, &mode.definitions})
      for (const ir::Assignment &each : *list)
        variables.insert(each.target);
  }
  component.variables.assign(variables.begin(), variables.end());
}

} // namespace

void nameModes(ir::Automaton &automaton) {
  std::set<std::string> taken;
  std::map<std::string, size_t> repeats;
  for (ir::AutomatonComponent &component : automaton.components) {
    listVariables(component);
    for (Mode &mode : component.modes) {
      const std::string stem = stemOf(automaton, component, mode);
      mode.name = stem;
      while (!taken.insert(mode.name).second)
        mode.name = stem + "_" + std::to_string(++repeats[stem] + 1);
    }
  }
}

} // namespace hydlac::passes
