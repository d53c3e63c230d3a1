#include "verify/induction/product.h"

#include "algebra/logic/domain.h"
#include "algebra/stop.h"
#include "ir/budgets.h"
#include "ir/program/local_name.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>

#include <map>

namespace hydlac::verify {
namespace {

using ir::AutomatonComponent;
using ir::Effect;
using ir::Jump;
using ir::Mode;
using ir::ModeId;

template <class T> std::vector<T> joined(std::vector<T> a, const std::vector<T> &b) {
  llvm::append_range(a, b);
  return a;
}

Mode pairOf(const Mode &a, const Mode &b) {
  if (a.kind != Mode::Kind::Flowing || b.kind != Mode::Kind::Flowing)
    return a.kind > b.kind ? a : b;
  const bool isClassified = std::min(a.flowClass, b.flowClass) != ir::FlowClass::Unknown;
  return {.name = a.name + ", " + b.name,
          .flow = joined(a.flow, b.flow),
          .fixed = joined(a.fixed, b.fixed),
          .definitions = joined(a.definitions, b.definitions),
          .inputs = joined(a.inputs, b.inputs),
          .inputBounds = a.inputBounds && b.inputBounds,
          .invariant = a.invariant && b.invariant,
          .flowClass = isClassified ? std::max(a.flowClass, b.flowClass) : ir::FlowClass::Unknown,
          .approximations = joined(a.approximations, b.approximations)};
}

class ComponentProduct {
public:
  ComponentProduct(const AutomatonComponent &left, const AutomatonComponent &right)
      : left_(left), right_(right) {}

  AutomatonComponent build() && {
    for (const ir::Start &a : left_.initial)
      for (const ir::Start &b : right_.initial)
        result_.initial.push_back(together(a, b));
    for (size_t index = 0; index < pairs_.size(); ++index)
      if (result_.modes[index].kind == Mode::Kind::Flowing)
        addJumpsFrom(static_cast<ModeId>(index));
    return std::move(result_);
  }

private:
  Effect together(const Effect &a, const Effect &b) {
    const auto [entry, isNew] =
        ids_.emplace(std::pair(a.target, b.target), static_cast<ModeId>(pairs_.size()));
    if (isNew) {
      pairs_.push_back(entry->first);
      result_.modes.push_back(pairOf(left_.mode(a.target), right_.mode(b.target)));
    }
    return {.choices = joined(a.choices, b.choices),
            .choiceBounds = a.choiceBounds && b.choiceBounds,
            .instant = joined(a.instant, b.instant),
            .undefined = joined(a.undefined, b.undefined),
            .reset = joined(a.reset, b.reset),
            .target = entry->second,
            .hasInstant = a.hasInstant && b.hasInstant};
  }

  /// The jumps from a mode, then staying in it. One that is not urgent may fall on an urgent jump
  /// of the other component, so its guard gets the invariant.
  static std::vector<Jump> movesFrom(const AutomatonComponent &component, ModeId id) {
    std::vector<Jump> moves;
    llvm::copy_if(component.jumps, std::back_inserter(moves),
                  [&](const Jump &jump) { return jump.source == id; });
    for (Jump &move : moves)
      if (!move.isUrgent)
        move.guard = move.guard && component.mode(id).invariant;
    moves.push_back({{.target = id}, id, {}, noJumpFrom(component, id), false});
    return moves;
  }

  void addJumpsFrom(ModeId id) {
    const auto pair = pairs_[static_cast<size_t>(id)];
    const std::vector<Jump> leftMoves = movesFrom(left_, pair.first);
    const std::vector<Jump> rightMoves = movesFrom(right_, pair.second);
    for (const Jump &a : leftMoves)
      for (const Jump &b : rightMoves) {
        algebra::checkInterrupt();
        const bool bothStay = &a == &leftMoves.back() && &b == &rightMoves.back();
        const ir::Formula guard = a.guard && b.guard;
        if (!bothStay && !guard.isFalse())
          result_.jumps.push_back({together(a, b), id, a.isUrgent ? a.surface : b.surface, guard,
                                   a.isUrgent || b.isUrgent});
        if (result_.jumps.size() > budgets::productJumps)
          throw algebra::Undecided(algebra::Undecided::Cause::TooLarge,
                                   "the product of the components has too many jumps");
      }
  }

  const AutomatonComponent &left_;
  const AutomatonComponent &right_;
  AutomatonComponent result_;
  std::vector<std::pair<ModeId, ModeId>> pairs_;
  std::map<std::pair<ModeId, ModeId>, ModeId> ids_;
};

} // namespace

ir::Formula noJumpFrom(const AutomatonComponent &component, ModeId id) {
  std::vector<ir::Formula> guards;
  for (const Jump &jump : component.jumps)
    if (jump.source == id && jump.isUrgent)
      guards.push_back(algebra::guarded(jump.guard));
  return !ir::Formula::any(std::move(guards));
}

AutomatonComponent productOf(const ir::Automaton &automaton, const ComponentSet &set) {
  AutomatonComponent result = automaton.component(set.front());
  for (const ir::ComponentId id : llvm::drop_begin(set)) {
    const AutomatonComponent &next = automaton.component(id);
    if (result.jumpsCompose || next.jumpsCompose)
      throw algebra::Undecided(algebra::Undecided::Cause::TooLarge,
                               "a component has too many surfaces to be paired with another");
    result = ComponentProduct(result, next).build();
  }
  return result;
}

std::vector<ComponentSet> linkedComponents(const ir::Automaton &automaton,
                                           const std::vector<std::vector<ir::Symbol>> &links) {
  std::map<std::string, unsigned> owners;
  for (const ir::ComponentId id : automaton.componentIds())
    for (const ir::Symbol variable : variablesOf(automaton, {id}))
      owners.emplace(variable.name(), indexOf(id));
  llvm::IntEqClasses classes(static_cast<unsigned>(automaton.components.size()));
  for (const std::vector<ir::Symbol> &link : links) {
    std::optional<unsigned> leader;
    for (const ir::Symbol symbol : link)
      if (const auto owner = owners.find(symbol.name()); owner != owners.end())
        leader = classes.join(leader.value_or(owner->second), owner->second);
  }
  classes.compress();
  std::vector<ComponentSet> sets(classes.getNumClasses());
  for (const ir::ComponentId id : automaton.componentIds())
    sets[classes[indexOf(id)]].push_back(id);
  return sets;
}

std::vector<ir::Symbol> variablesOf(const ir::Automaton &automaton, const ComponentSet &set) {
  std::vector<ir::Symbol> variables;
  for (const ir::ComponentId id : set)
    llvm::append_range(variables, automaton.component(id).declared);
  llvm::erase_if(variables, ir::LocalName::names);
  llvm::sort(variables);
  return variables;
}

} // namespace hydlac::verify
