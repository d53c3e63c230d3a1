#include "semantics/resolver/hierarchy.h"

#include <llvm/ADT/IntEqClasses.h>

#include <algorithm>

namespace hydlac::semantics::resolver {
namespace {
uint32_t key(ModuleId module) { return static_cast<uint32_t>(module); }
} // namespace

void insert(ModuleSet &set, ModuleId module) {
  const auto at = std::lower_bound(set.begin(), set.end(), module);
  if (at == set.end() || *at != module)
    set.insert(at, module);
}

void insertAll(ModuleSet &set, const ModuleSet &modules) {
  constexpr size_t mostInsertedSingly = 8;
  if (modules.size() <= mostInsertedSingly) {
    for (const ModuleId module : modules)
      insert(set, module);
    return;
  }
  ModuleSet both;
  both.reserve(set.size() + modules.size());
  std::set_union(set.begin(), set.end(), modules.begin(), modules.end(), std::back_inserter(both));
  set = std::move(both);
}

bool contains(const ModuleSet &set, ModuleId module) {
  return std::binary_search(set.begin(), set.end(), module);
}

Hierarchy::Hierarchy(const ir::Program &program, const ir::Component &component)
    : program_(program) {
  for (const uint32_t index : component.priorities)
    for (const ModuleId module : program.priorities[index].weaker)
      if (!isOptional(module) && !program.priorities[index].stronger.empty() &&
          contains(component.modules, module))
        optional_.try_emplace(key(module), Optional{optional_.size(), {}});
  llvm::IntEqClasses clusters(optional_.size());
  for (const uint32_t index : component.priorities) {
    const ir::Priority &priority = program.priorities[index];
    std::optional<uint32_t> first;
    for (const ModuleId module : priority.stronger)
      if (const auto found = optional_.find(key(module)); found != optional_.end()) {
        found->second.above.push_back(index);
        first = clusters.join(first.value_or(found->second.cluster), found->second.cluster);
      }
    if (first)
      for (const ModuleId module : priority.weaker)
        if (isOptional(module))
          clusters.join(*first, clusterOf(module));
  }
  for (auto &entry : optional_)
    entry.second.cluster = clusters.findLeader(entry.second.cluster);
}

uint32_t Hierarchy::clusterOf(ModuleId module) const {
  const auto found = optional_.find(key(module));
  return found == optional_.end() ? none : found->second.cluster;
}

bool Hierarchy::hasWeaker(ModuleId module) const {
  const auto found = optional_.find(key(module));
  HYDLAC_ASSERT(found != optional_.end(), "only an optional module is asked for weaker ones");
  return !found->second.above.empty();
}

ModuleSet Hierarchy::alsoDropping(ModuleSet dropped, ModuleId module) const {
  std::vector<ModuleId> waiting{module};
  while (!waiting.empty()) {
    const ModuleId next = waiting.back();
    waiting.pop_back();
    if (contains(dropped, next) || !isOptional(next))
      continue;
    insert(dropped, next);
    for (const uint32_t index : optional_.find(key(next))->second.above) {
      const ModuleSet &weaker = program_.priorities[index].weaker;
      waiting.insert(waiting.end(), weaker.begin(), weaker.end());
    }
  }
  return dropped;
}

bool Hierarchy::prefers(const ModuleSet &a, const ModuleSet &b) const {
  if (a.size() != b.size())
    return a.size() < b.size();
  const auto names = [&](const ModuleSet &set) {
    std::vector<std::string_view> sorted;
    sorted.reserve(set.size());
    for (const ModuleId module : set)
      sorted.emplace_back(program_.module(module).name);
    std::sort(sorted.begin(), sorted.end());
    return sorted;
  };
  return std::pair(names(a), a) < std::pair(names(b), b);
}

} // namespace hydlac::semantics::resolver
