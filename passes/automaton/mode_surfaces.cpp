#include "passes/automaton/mode_surfaces.h"

#include "ir/budgets.h"
#include "passes/automaton/arrival.h"
#include "semantics/level_search.h"
#include "semantics/local_truth.h"

#include <llvm/ADT/STLExtras.h>

#include <unordered_set>

namespace hydlac::passes {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;

/// Up to this many levels are asked for one by one, which gives plainer guards than bisection.
constexpr size_t maxLevelsScanned = 4;
// These count families of parallel surfaces, since parallel ones never meet.

std::vector<semantics::SurfaceId> sorted(std::vector<semantics::SurfaceId> gates) {
  llvm::sort(gates);
  gates.erase(std::unique(gates.begin(), gates.end()), gates.end());
  return gates;
}

} // namespace

ModeSurfaces::ModeSurfaces(const semantics::Dynamics &dynamics, const ModeTable &modes,
                           ir::ModeId id, const semantics::ModeFlow &flow,
                           const algebra::Assumptions &invariant)
    : dynamics_(dynamics), flow_(flow), resting_(modes.situationOf(id).interval->gates) {
  const SymbolicState state = modes.stateIn(id);
  const auto staysZero = [&](const Expr &difference) {
    return mayRestOn(difference, flow, invariant);
  };
  for (const semantics::Watch &watch : modes.situationOf(id).interval->watches)
    for (const Expr &trigger :
         semantics::triggersOf(state.evaluate(watch.condition), watch.holds, staysZero))
      add(trigger);

  const auto isMissing = [](ir::Symbol s) { return s.kind() == ir::Symbol::Kind::Parameter; };
  for (const semantics::FamilyId id : dynamics.families().ids()) {
    const semantics::SurfaceFamily &family = dynamics.families()[id];
    const Expr form = state.evaluate(family.form);
    if (llvm::any_of(form.symbols(), isMissing))
      continue;
    bool moves = false;
    for (const semantics::LevelId level : family.levelIds()) {
      const semantics::SurfaceId gate{id, level};
      if (llvm::is_contained(resting_, gate))
        continue;
      if (std::vector<semantics::SurfaceId> *gates = add(form - family.level(level))) {
        gates->push_back(gate);
        moves = true;
      }
    }
    if (moves)
      families_.push_back({id, form});
  }
}

std::vector<semantics::SurfaceId> *ModeSurfaces::add(const Expr &difference) {
  const Formula equation = Formula::compare(difference, Relation::Equal);
  if (equation.kind() != Formula::Kind::Compare)
    return nullptr;
  const Expr &surface = equation.difference();
  if (const auto known = gates_.find(surface); known != gates_.end())
    return &known->second;
  if (!moves(surface, flow_))
    return nullptr;
  surfaces_.push_back(surface);
  return &gates_[surface];
}

bool areCrowded(const std::vector<Expr> &surfaces, const semantics::ModeFlow &flow) {
  std::unordered_set<Expr> forms;
  for (const Expr &surface : surfaces)
    forms.insert(algebra::offsetOf(surface).form);
  const auto isCurved = [&](const Expr &form) {
    return llvm::any_of(form.symbols(), [&](ir::Symbol symbol) {
      return !flow.isAtRest(symbol) && !flow.isAtRest(form.derivative(symbol));
    });
  };
  return forms.size() > budgets::maxFormsResolvedTogether ||
         llvm::count_if(forms, isCurved) > budgets::maxCurvedFormsResolvedTogether;
}

bool ModeSurfaces::areCrowded() const {
  return families_.size() > budgets::maxFamiliesResolvedTogether ||
         passes::areCrowded(surfaces_, flow_);
}

std::vector<semantics::SurfaceId> ModeSurfaces::gatesOn(const Expr &surface) const {
  std::vector<semantics::SurfaceId> gates = resting_;
  llvm::append_range(gates, gates_.at(surface));
  return sorted(std::move(gates));
}

std::vector<semantics::SurfaceId> ModeSurfaces::gatesIn(SymbolicCase &current) const {
  std::vector<semantics::SurfaceId> gates = resting_;
  for (const MovingFamily &family : families_)
    if (const auto level =
            semantics::levelOf(dynamics_.families()[family.id].levels, maxLevelsScanned,
                               semantics::comparing(family.form, current)))
      gates.push_back({family.id, idAt<semantics::LevelId>(*level)});
  return sorted(std::move(gates));
}

} // namespace hydlac::passes
