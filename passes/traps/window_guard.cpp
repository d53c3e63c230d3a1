// In a timed automaton, a jump whose guard is `1 <= c <= 2` may be taken at any time of that
// window. In HydLa modules are chosen only where a guard changes its truth.

#include "passes/traps/survey.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes::traps {
namespace {

using ir::Constraint;
using ir::Formula;
using ir::Symbol;

/// The inequalities of a guard on what moves.
struct Window {
  std::vector<Symbol> moving;
  std::vector<Formula> bounds;
};

Window windowOf(const Formula &guard, const Survey &survey) {
  Window window;
  guard.forEachComparison([&](const Formula &part) {
    std::vector<Symbol> own = part.symbols();
    llvm::erase_if(own, [&](Symbol symbol) { return !survey.moves(symbol); });
    if (own.empty() || part.relation() == mirrored(part.relation()))
      return;
    window.bounds.push_back(part);
    for (const Symbol symbol : own)
      if (!llvm::is_contained(window.moving, symbol.present()))
        window.moving.push_back(symbol.present());
  });
  return window;
}

/// `t`, or a variable whose every flow is at one and the same rate.
bool isClock(Symbol symbol, Survey &survey) {
  if (symbol == Symbol::time())
    return true;
  const Symbol rate = symbol.withOrder(symbol.order() + 1);
  const std::vector<Site> &flows = survey.relationsOn(rate);
  return !flows.empty() && llvm::all_of(flows, [&](const Site &flow) {
    const Formula &formula = flow.constraint->formula;
    return isEquation(*flow.constraint) && (formula.difference() - rate).isConstant() &&
           formula == flows.front().constraint->formula;
  });
}

/// The values that the consequent of `guard` gives, and that are continuous otherwise.
std::vector<Symbol> jumpsUnder(const Constraint &guard, Survey &survey) {
  std::vector<Symbol> jumps;
  ir::forEachConstraint(guard, [&](const Constraint &part, ir::Placement) {
    if (part.kind != Constraint::Kind::Relation)
      return;
    // People write first what a relation gives a value.
    const std::vector<Symbol> present = presentIn(part);
    const auto subject = llvm::find_if(present, [&](Symbol s) { return !survey.neverChanges(s); });
    if (subject != present.end() && part.relationKind != ir::RelationKind::Flow &&
        (isEquation(part) || !survey.moves(*subject)) && !survey.holdersOf(*subject).empty())
      jumps.push_back(*subject);
  });
  return jumps;
}

/// Can `module` and what keeps `jump` continuous each be dropped for the other?
bool isChoice(ir::ModuleId module, Symbol jump, Survey &survey) {
  const std::set<ir::ModuleId> stronger = survey.above(module);
  return !stronger.empty() && llvm::any_of(survey.holdersOf(jump), [&](const Site &holder) {
    const std::set<ir::ModuleId> aboveHolder = survey.above(holder.module);
    return holder.module != module && !aboveHolder.empty() && !aboveHolder.contains(module) &&
           !stronger.contains(holder.module);
  });
}

/// A clock passes the far end of a window only if the jump was not taken at the near one, so
/// whoever writes that end expects the jump to wait.
bool hasIdleEnd(const Formula &guard, const Window &window, const std::vector<Symbol> &jumps,
                Survey &survey) {
  const auto isReset = [&](Symbol symbol) { return llvm::is_contained(jumps, symbol.present()); };
  const std::vector<Formula> conjuncts = guard.conjuncts();
  return window.moving.size() == 1 && window.bounds.size() == 2 &&
         llvm::all_of(window.bounds,
                      [&](const Formula &bound) { return llvm::is_contained(conjuncts, bound); }) &&
         llvm::any_of(guard.symbols(), isReset) && isClock(window.moving.front(), survey);
}

} // namespace

std::optional<ir::Diagnostic> windowGuardAt(const Site &site, Survey &survey) {
  const Constraint &guard = *site.constraint;
  const Formula condition = site.condition() && guard.formula;
  if (guard.children.front().timing == ir::Timing::Instants || survey.waitsForCrossing(condition) ||
      windowOf(guard.formula, survey).bounds.empty())
    return std::nullopt;
  // An inner guard may still pick an instant of the window.
  const Constraint &consequent = guard.children.front();
  if (consequent.kind == Constraint::Kind::Guarded && survey.waitsForCrossing(consequent.formula))
    return std::nullopt;
  const std::vector<Symbol> jumps = jumpsUnder(guard, survey);
  const bool isOptional =
      llvm::any_of(jumps, [&](Symbol jump) { return isChoice(site.module, jump, survey); });
  const Formula tested =
      consequent.kind == Constraint::Kind::Guarded ? condition && consequent.formula : condition;
  const Window window = windowOf(tested, survey);
  if (window.moving.empty() || (!isOptional && !hasIdleEnd(tested, window, jumps, survey)))
    return std::nullopt;
  const Symbol moving = window.moving.front();
  const std::string message =
      isOptional
          ? "this jump is chosen or passed over only at the ends of its guard's window, and at "
            "other events, not at each time inside it"
          : "this jump is urgent: it is not put off to a later time inside its guard's window";
  const std::string remedy =
      "to jump at any time of a window, draw that time and wait for it: give a new variable the "
      "window as its range, as in `1 <= due <= 2 & [](due' = 0)`, and guard the jump by `" +
      moving.leftLimit().toString() + " = due-`";
  return ir::Diagnostic{ir::Severity::Warning,
                        "window-guard",
                        message,
                        guard.range,
                        {{ir::Severity::Note, "", remedy}}};
}

} // namespace hydlac::passes::traps
