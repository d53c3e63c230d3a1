#include "passes/urgency/conditions.h"
#include "passes/urgency/cover.h"
#include "passes/urgency/passes.h"

#include <llvm/ADT/Hashing.h>

namespace hydlac::passes {
namespace {

using ir::Transition;

/// An origin names no more of those that were joined.
constexpr size_t maxOrigins = 3;

/// Transitions are alike if they differ in their guards alone.
struct Likeness {
  size_t operator()(const Transition *transition) const {
    llvm::hash_code hash = llvm::hash_combine(transition->source, transition->target,
                                              transition->label.value_or(ir::LabelId{}),
                                              transition->surface.value_or(0).hash());
    for (const ir::Assignment &each : transition->assignments)
      hash = llvm::hash_combine(hash, each.target.id(), each.value.hash());
    return hash;
  }
  bool operator()(const Transition *a, const Transition *b) const {
    return a->source == b->source && a->target == b->target && a->label == b->label &&
           a->surface == b->surface && a->assignments == b->assignments &&
           a->choiceBounds == b->choiceBounds;
  }
};

using Group = std::vector<const Transition *>;

/// In the order of their first members.
std::vector<Group> groupsOf(const std::vector<Transition> &transitions) {
  std::vector<Group> groups;
  std::unordered_map<const Transition *, size_t, Likeness, Likeness> places;
  for (const Transition &transition : transitions) {
    const auto [place, isNew] = places.try_emplace(&transition, groups.size());
    (isNew ? groups.emplace_back() : groups[place->second]).push_back(&transition);
  }
  return groups;
}

/// One transition for those of `group` that can be taken where `guard` holds.
Transition joined(const Group &group, const Formula &guard, const Formula &context) {
  Transition result = *group.front();
  result.guard = guard;
  result.directionTests.clear();
  std::vector<std::string_view> origins;
  for (const Transition *member : group) {
    if (const auto shared = coverOf(member->guard && guard, context); shared && shared->empty())
      continue;
    if (!llvm::is_contained(origins, member->origin))
      origins.push_back(member->origin);
    for (const ir::DirectionTest &test : member->directionTests)
      if (!llvm::is_contained(result.directionTests, test))
        result.directionTests.push_back(test);
  }
  result.origin.clear();
  for (const std::string_view origin :
       llvm::ArrayRef<std::string_view>(origins).take_front(maxOrigins))
    (result.origin += result.origin.empty() ? "" : ", or ") += origin;
  if (origins.size() > maxOrigins)
    result.origin += ", or " + std::to_string(origins.size() - maxOrigins) + " more like it";
  return result;
}

void join(const Group &group, ir::Process &process) {
  const Transition &first = *group.front();
  const Formula onSurface = first.surface ? isZero(*first.surface) : Formula();
  const Formula context = first.surface ? onSurface : process.location(first.source).invariant;
  std::vector<Formula> guards;
  for (const Transition *member : group)
    guards.push_back(member->guard);
  // Those into a gap list coincidences of surfaces, which are many and never join.
  const bool mayJoin = group.size() > 1 && !process.location(first.target).gap;
  const auto pieces = mayJoin ? coverOf(Formula::any(guards), context) : std::nullopt;
  // With no piece left, a label would be lost.
  if (pieces && !pieces->empty() && pieces->size() < group.size())
    for (const Formula &piece : *pieces)
      process.transitions.push_back(joined(group, onSurface && piece, context));
  else
    for (const Transition *member : group)
      process.transitions.push_back(*member);
}

} // namespace

void joinTransitions(ir::Network &network) {
  for (ir::Process &process : network.processes) {
    const std::vector<Transition> apart = std::exchange(process.transitions, {});
    for (const Group &group : groupsOf(apart))
      join(group, process);
  }
}

} // namespace hydlac::passes
