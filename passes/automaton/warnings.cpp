#include "algebra/term/print.h"
#include "ir/automaton/values.h"
#include "ir/program/walk.h"
#include "passes/automaton/passes.h"

#include <llvm/ADT/STLExtras.h>

#include <map>
#include <set>

namespace hydlac::passes {
namespace {

using ir::AutomatonComponent;
using ir::Mode;
using ir::ModuleId;

/// One mistake in a list is made for each of its elements.
constexpr size_t maxWarningsOfAKind = 5;
constexpr size_t maxModulesNamed = 6;
constexpr size_t maxGuardQuoted = 100;
/// The name of a module that is written in place is its whole text.
constexpr size_t maxNameQuoted = 24;

using Place = std::tuple<uint32_t, uint32_t, uint32_t>;
Place placeOf(ir::SourceRange range) { return {range.file, range.begin, range.end}; }

class ModelCritic {
public:
  ModelCritic(const ir::Automaton &automaton, ir::Diagnostics &diagnostics)
      : automaton_(automaton), diagnostics_(diagnostics) {}

  void examine(const AutomatonComponent &component) {
    for (size_t index = 0; index < component.modes.size(); ++index)
      if (component.modes[index].kind == Mode::Kind::Stuck)
        warnOfConflict(component, static_cast<ir::ModeId>(index));
    for (const ir::Symbol symbol : component.declared) {
      const ir::Variable *variable = ir::findVariable(automaton_.variables, symbol);
      HYDLAC_ASSERT(variable != nullptr, "a component declares only variables of its automaton");
      warnIfUndetermined(component, *variable);
    }
    noteWhatIsUsed(component);
  }

  /// A guard in a definition is fine if any of its calls makes it hold.
  void warnOfIdleGuards() {
    for (const ModuleId id : adopted_)
      warnOfIdleGuardsIn(automaton_.module(id));
  }

private:
  void warn(const std::string &name, std::string message, ir::SourceRange range,
            std::vector<ir::Diagnostic> notes = {}) {
    if (++counts_[name] <= maxWarningsOfAKind)
      diagnostics_.report(
          {ir::Severity::Warning, name, std::move(message), range, std::move(notes)});
  }

  [[nodiscard]] std::string namesOf(const ir::ModuleSet &modules) const {
    std::string text;
    for (size_t index = 0; index < modules.size(); ++index) {
      if (index == maxModulesNamed)
        return text + " and " + std::to_string(modules.size() - index) + " more";
      text += index == 0 ? "" : index + 1 == modules.size() ? " and " : ", ";
      text += automaton_.module(modules[index]).name;
    }
    return text;
  }

  static bool isStart(const AutomatonComponent &component, ir::ModeId id) {
    return llvm::any_of(component.initial, [&](const ir::Start &s) { return s.target == id; });
  }

  static std::string whenEntered(const AutomatonComponent &component, ir::ModeId id) {
    if (isStart(component, id))
      return component.initial.size() == 1 ? "every run gets stuck at the start"
                                           : "a run may get stuck at the start";
    const auto jump =
        llvm::find_if(component.jumps, [&](const ir::Jump &each) { return each.target == id; });
    if (jump == component.jumps.end() || jump->guard.isFalse())
      return "a run may get stuck where events coincide";
    const std::string guard = algebra::toString(jump->guard);
    return "a run may get stuck in mode " + component.mode(jump->source).name +
           (!jump->guard.isTrue() && guard.size() <= maxGuardQuoted ? " when " + guard : "");
  }

  void warnOfConflict(const AutomatonComponent &component, ir::ModeId id) {
    const ir::ModuleSet &conflict = component.mode(id).fired;
    std::string message = whenEntered(component, id) + ": ";
    if (conflict.empty())
      return warn("no-consistent-set", message + component.mode(id).reason, {});
    message +=
        namesOf(conflict) + (conflict.size() == 1 ? " cannot hold" : " cannot hold together");
    std::vector<ir::Diagnostic> notes;
    for (const ModuleId other : llvm::drop_begin(conflict))
      if (notes.size() + 1 < maxModulesNamed)
        notes.push_back({ir::Severity::Note, "",
                         automaton_.module(other).name + " is in the conflict",
                         automaton_.module(other).range});
    warn("no-consistent-set", message, automaton_.module(conflict.front()).range, std::move(notes));
  }

  void warnIfUndetermined(const AutomatonComponent &component, const ir::Variable &variable) {
    const auto flows = [](const Mode &mode) { return mode.kind == Mode::Kind::Flowing; };
    const auto lacksIt = [&](const Mode &mode) {
      return flows(mode) && !ir::valueIn(mode, variable.symbol);
    };
    const auto mode = llvm::find_if(component.modes, lacksIt);
    if (variable.isLocal || mode == component.modes.end())
      return;
    std::string when = "after time 0";
    if (llvm::count_if(component.modes, lacksIt) != llvm::count_if(component.modes, flows)) {
      const bool isFirst =
          isStart(component, static_cast<ir::ModeId>(mode - component.modes.begin()));
      when = "in mode " + mode->name + (isFirst ? "" : ", which a run may reach");
    }
    warn("undetermined-variable", "nothing determines " + variable.symbol.name() + " " + when,
         variable.range);
  }

  void noteWhatIsUsed(const AutomatonComponent &component) {
    // Runs that are not followed may hide any use, and a stuck start is warned of already.
    const auto hasKind = [&](Mode::Kind kind) {
      return llvm::any_of(component.modes, [&](const Mode &mode) { return mode.kind == kind; });
    };
    if (hasKind(Mode::Kind::Unresolved) || !hasKind(Mode::Kind::Flowing) ||
        llvm::any_of(component.modes, [](const Mode &mode) { return mode.isUndetermined(); })) {
      for (const ModuleId id : component.modules)
        excuseGuardsOf(id);
      return;
    }
    ir::ModuleSet neverAdopted = component.modules;
    const auto note = [&](const auto &phase) {
      llvm::erase_if(neverAdopted,
                     [&](ModuleId id) { return !llvm::is_contained(phase.dropped, id); });
      for (const ir::SourceRange range : phase.firedGuards)
        held_.insert(placeOf(range));
    };
    for (const Mode &mode : component.modes)
      if (mode.kind == Mode::Kind::Flowing)
        note(mode);
      else
        llvm::for_each(mode.fired, [&](ModuleId id) { excuseGuardsOf(id); });
    llvm::for_each(component.initial, note);
    llvm::for_each(component.jumps, note);
    for (const ModuleId id : component.modules)
      if (!llvm::is_contained(neverAdopted, id))
        adopted_.push_back(id);
      else
        warn("module-never-adopted",
             automaton_.module(id).name + " is never adopted: it, or a stronger module, always "
                                          "conflicts with the rest",
             automaton_.module(id).range);
  }

  void excuseGuardsOf(ModuleId id) {
    for (const ir::ConstraintLabel &constraint : automaton_.module(id).constraints)
      if (constraint.kind == ir::Constraint::Kind::Guarded)
        held_.insert(placeOf(constraint.range));
  }

  /// A guard under an idle one is not to blame. One on constants alone selects a part of a
  /// definition, and is meant to be false in some calls.
  void warnOfIdleGuardsIn(const ir::ModuleLabel &module) {
    const std::string name = module.name.size() <= maxNameQuoted ? module.name : "its module";
    const ir::ConstraintLabel *idle = nullptr;
    for (const ir::ConstraintLabel &guard : module.constraints) {
      if (guard.kind != ir::Constraint::Kind::Guarded ||
          (idle != nullptr && guard.guardDepth > idle->guardDepth))
        continue;
      idle = held_.contains(placeOf(guard.range)) ? nullptr : &guard;
      if (idle != nullptr && !guard.isConstant && warned_.insert(placeOf(guard.range)).second)
        warn("guard-never-true", "this guard never holds while " + name + " is adopted",
             guard.range);
    }
  }

  const ir::Automaton &automaton_;
  ir::Diagnostics &diagnostics_;
  std::map<std::string, size_t> counts_;
  ir::ModuleSet adopted_;
  std::set<Place> held_;
  std::set<Place> warned_;
};

} // namespace

void warnAboutModel(const ir::Automaton &automaton, ir::Diagnostics &diagnostics) {
  ModelCritic critic(automaton, diagnostics);
  for (const AutomatonComponent &component : automaton.components)
    critic.examine(component);
  critic.warnOfIdleGuards();
  for (const std::string &gap : automaton.gaps)
    diagnostics.warning("incomplete-automaton", "the automaton is incomplete: " + gap);
  for (const std::string &reason : automaton.approximations)
    diagnostics.warning("inexact-automaton", "the automaton may add runs: " + reason);
}

} // namespace hydlac::passes
