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

std::vector<Symbol> symbolsReadBy(const Jump &jump) {
  std::vector<Symbol> symbols = takenAt(jump).symbols();
  for (const auto *list : {&jump.instant, &jump.reset})
    for (const ir::Assignment &each : *list)
      llvm::append_range(symbols, each.value.symbols());
  return symbols;
}

Formula readAt(const Formula &condition, const ir::Mode &source, const ir::Effect &effect) {
  return algebra::substituteDefined(condition, [&](Symbol symbol) {
    return ir::isLeftLimit(symbol) ? ir::valueIn(source, symbol.present())
                                   : ir::valueAt(&source, effect, symbol);
  });
}

std::vector<ir::Assignment> resetOf(const Jump &jump, const ir::Mode &source,
                                    const ir::Mode &target) {
  std::vector<ir::Assignment> reset;
  llvm::copy_if(jump.instant, std::back_inserter(reset),
                [&](const ir::Assignment &each) { return ir::lookUp(target.flow, each.target); });
  if (jump.source != jump.target)
    for (const ir::Assignment &state : target.flow)
      if (!ir::lookUp(reset, state.target) && !ir::lookUp(source.flow, state.target))
        if (const std::optional<Expr> value = ir::valueIn(source, state.target))
          reset.push_back({state.target, *value});
  return reset;
}

JointJumps::JointJumps(const ir::AutomatonComponent &component, ir::ModeId source)
    : component_(component), rule_(component.composition), id_(source),
      source_(component.mode(source)) {
  for (const Jump &jump : component.jumps) {
    if (jump.source != source)
      continue;
    events_[jump.event].push_back(&jump);
    if (jump.isBinding) {
      for (const Symbol symbol : dueAt(jump).symbols())
        endings_.emplace(symbol, jump.event);
      continue;
    }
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

Jump JointJumps::instantOf(std::vector<Symbol> variables) const {
  const auto isDerived = [&](Symbol symbol) { return llvm::is_contained(rule_.derived, symbol); };
  const bool hasDerived = llvm::any_of(variables, isDerived);
  if (hasDerived)
    llvm::append_range(variables, rule_.derivedBounds.symbols());
  for (Symbol &variable : variables)
    variable = ir::isLeftLimit(variable) ? variable.present() : variable;
  llvm::erase_if(variables, [](Symbol each) { return each.kind() != Symbol::Kind::Variable; });
  llvm::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());

  Jump joint{{.target = id_}, id_};
  std::vector<Formula> parts;
  std::set<ir::EventId> events;
  for (const Symbol variable : variables) {
    const Jumps &writers = writersOf(variable);
    for (const Jump *jump : writers)
      events.insert(jump->event);
    for (const auto &ending : llvm::make_range(endings_.equal_range(variable)))
      events.insert(ending.second);
    if (!writers.empty())
      parts.push_back(sourceOf(variable));
    if (!writers.empty() || isDerived(variable))
      joint.instant.push_back({variable, joint.choices.emplace_back(nextOf(variable))});
    if (const std::optional<Expr> value = ir::valueAt(&source_, joint, variable))
      joint.reset.push_back({variable, *value});
  }
  for (const ir::EventId event : events)
    parts.push_back(takesOne(events_.at(event), variables));
  if (hasDerived)
    parts.push_back(readAt(rule_.derivedBounds, source_, joint));
  joint.choiceBounds = Formula::all(std::move(parts));
  return joint;
}

Jump JointJumps::towards(ir::ModeId target, std::vector<Symbol> states) const {
  // Only what no jump can change is a state where they disagree.
  if (target == rule_.onDisagreement)
    return {{.target = target}, id_};
  const Formula &entry = component_.mode(target).entry;
  llvm::append_range(states, entry.symbols());
  Jump joint = instantOf(std::move(states));
  joint.target = target;
  joint.choiceBounds = joint.choiceBounds && readAt(entry, source_, joint);
  return joint;
}

std::vector<ir::ModeId> JointJumps::targets() const {
  std::vector<ir::ModeId> found;
  for (const ir::ModeId id : IdRange<ir::ModeId>(component_.modes.size()))
    if (id == rule_.onDisagreement || !component_.mode(id).entry.isFalse())
      found.push_back(id);
  return found;
}

bool JointJumps::mayDisagree(const algebra::Assumptions &atEnd) const {
  for (const auto &[variable, writers] : writers_)
    for (size_t first = 0; first < writers.size(); ++first)
      for (size_t second = 0; second < first; ++second) {
        const Jump &a = *writers[first];
        const Jump &b = *writers[second];
        const std::optional<Expr> one = ir::valueAt(&source_, a, variable);
        const std::optional<Expr> other = ir::valueAt(&source_, b, variable);
        if (a.event != b.event && one && other && *one != *other &&
            !llvm::is_contained(rule_.contested, variable) &&
            atEnd.allows(Formula::all(
                {takenAt(a), takenAt(b), Formula::compare(*one, Relation::NotEqual, *other)})))
          return true;
      }
  return false;
}

} // namespace hydlac::semantics
