#include "passes/automaton/composition/twins.h"

#include "algebra/logic/domain.h"
#include "passes/automaton/component_refuter.h"
#include "passes/automaton/fired_guards.h"
#include "semantics/composition.h"
#include "semantics/mode_flow.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Formula;
using ir::Jump;

bool isPlain(const Jump &jump) {
  return !jump.isBinding && jump.joins.isFalse() && !jump.guard.isFalse() &&
         jump.target == jump.source;
}

bool touchTheSame(const Jump &a, const Jump &b) {
  const auto touches = [](const Jump &jump, const Jump &other) {
    return llvm::any_of(other.instant, [&](const ir::Assignment &change) {
      return ir::lookUp(jump.instant, change.target) != nullptr ||
             llvm::is_contained(jump.kept, change.target) ||
             llvm::is_contained(jump.undefined, change.target);
    });
  };
  return touches(a, b) || touches(b, a);
}

} // namespace

void joinTwins(ir::AutomatonComponent &component) {
  algebra::Refuter refuter = componentRefuter();
  std::map<std::pair<ir::ModeId, ir::EventId>, std::vector<Jump *>> events;
  std::unordered_map<ir::Expr, std::vector<Jump *>> bySurface;
  for (Jump &jump : component.jumps) {
    events[{jump.source, jump.event}].push_back(&jump);
    bySurface[jump.surface].push_back(&jump);
  }
  for (Jump &guest : component.jumps) {
    const std::vector<Jump *> &others = bySurface.at(guest.surface);
    if (others.size() == 1 || others.size() > budgets::jumpsTakenTogether || !isPlain(guest) ||
        events.at({guest.source, guest.event}).size() > 1)
      continue;
    const semantics::ModeFlow flow(component.mode(guest.source));
    const algebra::Assumptions atEnd = algebra::Assumptions(refuter).with(
        flow.mayHoldBefore(component.mode(guest.source).invariant));
    const auto implies = [&](const Jump &a, const Jump &b) {
      return !atEnd.allows(a.guard && !algebra::guarded(b.guard));
    };
    const auto host = llvm::find_if(others, [&](const Jump *other) {
      const auto isAlternative = [&](const Jump *sibling) {
        return sibling != other && atEnd.allows(other->guard && semantics::dueAt(*sibling));
      };
      return other != &guest && other->source == guest.source && isPlain(*other) &&
             !touchTheSame(*other, guest) && implies(*other, guest) && implies(guest, *other) &&
             llvm::none_of(events.at({other->source, other->event}), isAlternative);
    });
    if (host == others.end())
      continue;
    absorb(**host, guest);
    llvm::append_range((*host)->instant, guest.instant);
    llvm::append_range((*host)->reset, guest.reset);
    llvm::append_range((*host)->kept, guest.kept);
    guest.guard = Formula::constant(false);
  }
  llvm::erase_if(component.jumps,
                 [](const Jump &jump) { return semantics::dueAt(jump).isFalse(); });
}

void absorb(Jump &host, const Jump &guest) {
  const auto unite = [](auto &list, const auto &more) {
    for (const auto &each : more)
      if (!llvm::is_contained(list, each))
        list.push_back(each);
    llvm::sort(list);
  };
  unite(host.undefined, guest.undefined);
  unite(host.choices, guest.choices);
  unite(host.fired, guest.fired);
  unite(host.dropped, guest.dropped);
  addFiredGuards(host.firedGuards, guest.firedGuards);
  host.isSeam = host.isSeam && guest.isSeam;
  host.choiceBounds = host.choiceBounds && guest.choiceBounds;
}

} // namespace hydlac::passes
