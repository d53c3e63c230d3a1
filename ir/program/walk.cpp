#include "ir/program/walk.h"

#include <algorithm>
#include <numeric>

namespace hydlac::ir {

VariableIndex::VariableIndex(const Program &program) : variables_(program.variables) {
  uint32_t position = 0;
  for (const Variable &variable : program.variables) {
    ++position;
    for (unsigned order = 0; order <= variable.order; ++order) {
      const Symbol derivative = variable.symbol.withOrder(order);
      for (const uint32_t id : {derivative.id(), derivative.leftLimit().id()}) {
        positions_.resize(std::max<size_t>(positions_.size(), id + 1));
        positions_[id] = position;
      }
    }
  }
}

std::optional<uint32_t> VariableIndex::find(Symbol symbol) const {
  if (const uint32_t id = symbol.id(); id < positions_.size() && positions_[id] != 0)
    return positions_[id] - 1;
  const Symbol plain = symbol.withOrder(0);
  return plain == symbol ? std::nullopt : find(plain);
}

const Variable *findVariable(const std::vector<Variable> &sorted, Symbol symbol) {
  const auto found = std::partition_point(sorted.begin(), sorted.end(), [&](const Variable &each) {
    return each.symbol.name() < symbol.name();
  });
  return found != sorted.end() && found->symbol.name() == symbol.name() ? &*found : nullptr;
}

std::vector<bool> optionalModules(const Program &program) {
  std::vector<bool> isOptional(program.modules.size());
  for (const Priority &priority : program.priorities)
    for (const ModuleId id : priority.weaker)
      isOptional[static_cast<size_t>(id)] = true;
  return isOptional;
}

namespace {

/// For each module, the priorities in which it is on the weaker side.
struct PrioritiesAbove {
  explicit PrioritiesAbove(const Program &program) : starts(program.modules.size() + 1) {
    for (const Priority &priority : program.priorities)
      for (const ModuleId id : priority.weaker)
        ++starts[static_cast<size_t>(id)];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    priorities.resize(starts.back());
    for (size_t index = program.priorities.size(); index-- > 0;)
      for (const ModuleId id : program.priorities[index].weaker)
        priorities[--starts[static_cast<size_t>(id)]] = static_cast<uint32_t>(index);
  }

  std::vector<size_t> starts;
  std::vector<uint32_t> priorities;
};

} // namespace

// A depth-first search in which a priority is left for good once all above it is clear, so the
// time is linear in the sizes of the sets, not in the number of pairs.
std::vector<PriorityStep> findPriorityCycle(const Program &program) {
  enum class State : uint8_t { New, OnPath, Clear };
  const PrioritiesAbove above(program);
  std::vector<State> states(program.modules.size(), State::New);
  std::vector<size_t> nextPriority = above.starts;
  std::vector<size_t> nextStronger(program.priorities.size());
  std::vector<PriorityStep> path;
  for (size_t root = 0; root < states.size(); ++root) {
    path.push_back({static_cast<ModuleId>(root), 0});
    while (!path.empty()) {
      const auto module = static_cast<size_t>(path.back().module);
      states[module] = State::OnPath;
      if (nextPriority[module] == above.starts[module + 1]) {
        states[module] = State::Clear;
        path.pop_back();
        continue;
      }
      const uint32_t priority = path.back().priority = above.priorities[nextPriority[module]];
      const ModuleSet &stronger = program.priorities[priority].stronger;
      if (nextStronger[priority] == stronger.size()) {
        ++nextPriority[module];
        continue;
      }
      const ModuleId next = stronger[nextStronger[priority]];
      const State state = states[static_cast<size_t>(next)];
      if (state == State::OnPath)
        return {std::find_if(path.begin(), path.end(),
                             [&](const PriorityStep &step) { return step.module == next; }),
                path.end()};
      if (state == State::Clear)
        ++nextStronger[priority];
      else
        path.push_back({next, 0});
    }
  }
  return {};
}

} // namespace hydlac::ir
