#include "verify/folding/phase_graph.h"

#include "ir/automaton/gaps.h"
#include "ir/budgets.h"
#include "verify/folding/state_set.h"
#include "verify/run/recorders.h"

#include <algorithm>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Ending;
using ir::Expr;
using ir::Symbol;

bool readsTime(const ir::Formula &formula) {
  const std::vector<Symbol> symbols = formula.symbols();
  return std::count(symbols.begin(), symbols.end(), Symbol::time()) != 0;
}

bool mayReadTime(const ir::Constraint &constraint) {
  return constraint.kind == ir::Constraint::Kind::Call || readsTime(constraint.formula) ||
         std::any_of(constraint.children.begin(), constraint.children.end(), mayReadTime);
}

bool isSameFlow(const semantics::Interval &a, const semantics::Interval &b) {
  return &a == &b || (a.states == b.states && a.values == b.values && a.bounds == b.bounds &&
                      a.watches == b.watches);
}

/// All but the values that decides how one component goes on.
struct Control {
  semantics::History history;
  ir::ModuleSet dropped;
  /// Null at an instant that is an event of the component.
  std::shared_ptr<const semantics::Interval> flow;
  /// The slots that have a value.
  std::vector<Symbol> slots;
  /// On those that are only bounded.
  ir::Formula bounds;

  friend bool operator==(const Control &a, const Control &b) {
    return a.history == b.history && a.dropped == b.dropped && a.slots == b.slots &&
           a.bounds == b.bounds &&
           (a.flow && b.flow ? isSameFlow(*a.flow, *b.flow) : a.flow == b.flow);
  }
};

struct KeptPhase {
  uint32_t phase = 0;
  StateSet states;
};

/// The phases that differ in their values alone.
struct PhaseClass {
  bool isInstant = true;
  std::vector<Control> controls;
  std::vector<KeptPhase> members;
};

/// False if the path ends here for a reason other than the bound.
bool goesOn(const ExactPhase &phase) {
  return phase.ending == Ending::None || phase.ending == Ending::StepLimit ||
         phase.ending == Ending::TimeLimit;
}

class Folder {
public:
  Folder(const semantics::System &system, const ir::RunBound &bound, bool mindsTime)
      : system_(system), recorder_(*system.program, bound, TraceRecorder::Seams::Kept),
        mindsTime_(mindsTime ||
                   std::any_of(system.program->modules.begin(), system.program->modules.end(),
                               [](const ir::Module &module) { return mayReadTime(module.body); })) {
  }

  Continuation visit(const ExactPhase &phase) {
    if (!goesOn(phase))
      return keep(phase);
    std::vector<Expr> coordinates;
    PhaseClass &alike = classOf(phase, coordinates);
    StateSet states(std::move(coordinates), phase.region);
    if (const auto earlier = phase.parent == 0 ? std::nullopt : container(alike, states)) {
      const ir::PhaseGraph::Fold fold{static_cast<uint32_t>(phase.parent - 1), *earlier};
      if (std::count(graph_.folds.begin(), graph_.folds.end(), fold) == 0)
        graph_.folds.push_back(fold);
      return {0, true};
    }
    Continuation next = keep(phase);
    if (phase.ending == Ending::None || phase.isEndless)
      alike.members.push_back({static_cast<uint32_t>(next.token - 1), std::move(states)});
    return next;
  }

  /// Notes that not all that may follow the phase of `token` is in the graph.
  void leaveOpen(size_t token, const std::string &reason) {
    if (std::string &own = recorder_.trace().phases[token - 1].reason; own.empty())
      own = reason;
    if (const auto phase = static_cast<uint32_t>(token - 1);
        !llvm::is_contained(graph_.open, phase))
      graph_.open.push_back(phase);
  }

  ir::PhaseGraph finish() {
    graph_.tree = std::move(recorder_.trace());
    return std::move(graph_);
  }

private:
  Continuation keep(const ExactPhase &phase) {
    Continuation next = recorder_.record(phase);
    if (phase.ending != Ending::None && phase.ending != Ending::Inconsistency && !phase.isEndless)
      graph_.open.push_back(static_cast<uint32_t>(next.token - 1));
    return next;
  }

  /// Also collects the values with which the phase begins.
  PhaseClass &classOf(const ExactPhase &phase, std::vector<Expr> &coordinates) {
    std::vector<Control> controls;
    for (const ir::ComponentId id : system_.components.ids()) {
      const semantics::Resolution &resolution = phase.resolution(id);
      Control control{resolution.history, resolution.dropped, phase.interval(id)};
      if (control.flow.get() != &resolution)
        control.flow = nullptr;
      const semantics::SlotTable &slots = system_.components[id]->slots();
      const auto staysOpen = [&](Symbol symbol) { return !phase.valueOf(symbol); };
      if (llvm::any_of(resolution.open, staysOpen))
        control.bounds = resolution.bounds;
      for (const semantics::Slot slot : slots.ids()) {
        // In an interval the states determine all else.
        if (control.flow &&
            std::count(control.flow->states.begin(), control.flow->states.end(), slot) == 0)
          continue;
        if (const auto value = phase.valueOf(slots[slot])) {
          control.slots.push_back(slots[slot]);
          coordinates.push_back(value->substitute(Symbol::elapsed(), {}));
        }
      }
      controls.push_back(std::move(control));
    }
    if (mindsTime_)
      coordinates.push_back(phase.start);
    for (PhaseClass &alike : classes_)
      if (alike.isInstant == phase.isInstant && alike.controls == controls)
        return alike;
    return classes_.emplace_back(PhaseClass{phase.isInstant, std::move(controls), {}});
  }

  static std::optional<uint32_t> container(PhaseClass &alike, const StateSet &states) {
    std::vector<KeptPhase *> candidates;
    for (KeptPhase &member : alike.members)
      if (member.states.mayContain(states))
        candidates.push_back(&member);
    for (size_t k = 0; k < candidates.size(); ++k)
      if ((k < budgets::containersTried || k + budgets::containersTried >= candidates.size()) &&
          candidates[k]->states.contains(states))
        return candidates[k]->phase;
    return std::nullopt;
  }

  const semantics::System &system_;
  TraceRecorder recorder_;
  bool mindsTime_;
  std::vector<PhaseClass> classes_;
  ir::PhaseGraph graph_;
};

RunOptions exhaustive(RunOptions options) {
  options.followAll = true;
  options.assertion = {};
  return options;
}

} // namespace

ir::PhaseGraph foldPhases(semantics::System &system, RunOptions options) {
  Folder folder(system, options.bound, false);
  execute(system, exhaustive(std::move(options)), [&](const ExactPhase &phase) {
    Continuation next = folder.visit(phase);
    // The runs that a presumption leaves out would branch off here.
    for (const ir::ComponentId id : system.components.ids())
      if (const std::vector<Symbol> &free = phase.resolution(id).presumed; !free.empty())
        folder.leaveOpen(next.token == 0 ? phase.parent : next.token,
                         ir::describePresumption(free.front()));
    return next;
  });
  return folder.finish();
}

std::optional<ir::PhaseGraph>
proveByFolding(semantics::System &system, const RunOptions &options, const ir::Formula &property,
               llvm::function_ref<bool(const ExactPhase &)> holdsThroughout) {
  Folder folder(system, options.bound, readsTime(property));
  bool holds = true;
  // A folded phase is tested too: its left limits are no part of its state.
  execute(system, exhaustive(options), [&](const ExactPhase &phase) {
    holds = holds && goesOn(phase) && holdsThroughout(phase);
    return holds ? folder.visit(phase) : Continuation{0, true, true};
  });
  ir::PhaseGraph graph = folder.finish();
  if (!holds || !graph.isClosed() || graph.tree.phases.empty())
    return std::nullopt;
  return graph;
}

} // namespace hydlac::verify
