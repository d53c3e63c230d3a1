#include "semantics/composition.h"

#include "algebra/logic/domain.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

namespace hydlac::semantics {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Jump;
using ir::Symbol;

Symbol nextOf(Symbol variable) { return Symbol::auxiliary(variable.toString() + "@next"); }

Formula takenAt(const Jump &jump) { return dueAt(jump) && jump.choiceBounds; }

Formula noneDueOf(const std::vector<const Jump *> &jumps) {
  std::vector<Formula> parts;
  parts.reserve(jumps.size());
  for (const Jump *jump : jumps)
    parts.push_back(!algebra::guarded(dueAt(*jump)));
  return Formula::all(std::move(parts));
}

} // namespace

JointJumps::JointJumps(const ir::AutomatonComponent &component, ir::ModeId source)
    : rule_(component.composition), source_(component.mode(source)) {
  for (const Jump &jump : component.jumps) {
    if (jump.source != source)
      continue;
    events_[jump.event].push_back(&jump);
    if (jump.isBinding)
      continue;
    for (const ir::Assignment &value : jump.instant)
      writers_[value.target].push_back(&jump);
    for (const auto *list : {&jump.kept, &jump.undefined})
      for (const Symbol variable : *list)
        writers_[variable].push_back(&jump);
  }
}

const JointJumps::Jumps &JointJumps::writersOf(Symbol variable) const {
  static const Jumps none;
  const auto found = writers_.find(variable);
  return found == writers_.end() ? none : found->second;
}

size_t JointJumps::countWritersOf(const std::vector<Symbol> &variables) const {
  size_t count = 0;
  for (const Symbol variable : variables)
    count += writersOf(variable).size();
  return count;
}

/// What `jump` demands of the value of `variable`.
Formula JointJumps::gives(const Jump &jump, Symbol variable) const {
  if (ir::lookUp(jump.instant, variable) == nullptr && !llvm::is_contained(jump.kept, variable))
    return {};
  const std::optional<Expr> value = ir::valueAt(&source_, jump, variable);
  return value ? Formula::compare(nextOf(variable), Relation::Equal, *value) : Formula();
}

/// The value of `variable` comes from some jump, or is its left limit.
Formula JointJumps::sourceOf(Symbol variable) const {
  const std::optional<Expr> before = ir::valueIn(source_, variable);
  std::vector<Formula> ways{before ? Formula::compare(nextOf(variable), Relation::Equal, *before)
                                   : Formula()};
  if (llvm::is_contained(rule_.contested, variable))
    ways[0] = ways[0] && noneDueOf(writersOf(variable));
  for (const Jump *jump : writersOf(variable))
    ways.push_back(takenAt(*jump) && gives(*jump, variable));
  return Formula::any(std::move(ways));
}

Formula JointJumps::takesOne(const Jumps &event, const std::vector<Symbol> &variables) const {
  std::vector<Formula> ways{noneDueOf(event)};
  for (const Jump *jump : event) {
    std::vector<Formula> parts{Formula::constant(!jump->isBinding), takenAt(*jump)};
    for (const Symbol variable : variables)
      if (!llvm::is_contained(rule_.contested, variable))
        parts.push_back(gives(*jump, variable));
    ways.push_back(Formula::all(std::move(parts)));
  }
  return Formula::any(std::move(ways));
}

JointJumps::Step JointJumps::stepOf(std::vector<Symbol> variables) const {
  const auto isDerived = [&](Symbol symbol) { return llvm::is_contained(rule_.derived, symbol); };
  const bool hasDerived = llvm::any_of(variables, isDerived);
  if (hasDerived)
    for (const Symbol symbol : rule_.derivedBounds.symbols())
      if (symbol.kind() == Symbol::Kind::Variable && !llvm::is_contained(variables, symbol))
        variables.push_back(symbol);

  Step step;
  std::vector<Formula> parts;
  std::set<ir::EventId> events;
  for (const Symbol variable : variables) {
    const Jumps &writers = writersOf(variable);
    if (!writers.empty())
      parts.push_back(sourceOf(variable));
    for (const Jump *jump : writers)
      events.insert(jump->event);
    if (!writers.empty() || isDerived(variable))
      step.values.push_back({variable, nextOf(variable)});
    else if (const std::optional<Expr> before = ir::valueIn(source_, variable))
      step.values.push_back({variable, *before});
  }
  for (const ir::EventId event : events)
    parts.push_back(takesOne(events_.at(event), variables));
  if (hasDerived)
    parts.push_back(rule_.derivedBounds.substitute([&](Symbol symbol) -> std::optional<Expr> {
      if (ir::isLeftLimit(symbol))
        return ir::valueIn(source_, symbol.present());
      const Expr *value = ir::lookUp(step.values, symbol);
      return value == nullptr ? std::nullopt : std::optional(*value);
    }));
  step.relation = Formula::all(std::move(parts));
  return step;
}

} // namespace hydlac::semantics
