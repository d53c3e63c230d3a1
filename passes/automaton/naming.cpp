#include "passes/automaton/mode_traits.h"
#include "passes/automaton/passes.h"

#include <llvm/ADT/STLExtras.h>

#include <llvm/ADT/StringRef.h>
#include <map>
#include <set>
#include <unordered_map>

namespace hydlac::passes {
namespace {

using ir::Mode;

constexpr size_t maxNameLength = 40;

/// Splits some modes into groups with one name each, a trait at a time. A mode gets a word only if
/// that sets it apart from another that still has its name. The work is that of reading the traits.
class NameTree {
public:
  /// All names start with `root`.
  NameTree(std::string root, size_t modeCount)
      : groups_{{std::move(root), "", modeCount}}, modeCount_(modeCount) {}

  void refine(const Trait &trait) {
    std::map<std::pair<size_t, std::string_view>, std::vector<ir::ModeId>> parts;
    std::map<std::string_view, size_t> counts;
    for (const auto &[id, word] : trait.words) {
      parts[{groupOf_[id], word}].push_back(id);
      ++counts[word];
    }
    std::map<size_t, size_t> sizes;
    for (const auto &[key, members] : parts) {
      const Group old = groups_[key.first];
      const bool isWhole = members.size() == sizes.emplace(key.first, old.size).first->second;
      const bool wantsAWord = key.first == 0 && old.size != modeCount_ && !trait.isOneSided;
      if (isWhole && !(wantsAWord && counts[key.second] < modeCount_))
        continue;
      std::string name = extended(old, trait.stem, key.second);
      if (name.size() > maxNameLength)
        continue;
      groups_[key.first].size -= members.size();
      for (const ir::ModeId id : members)
        groupOf_[id] = groups_.size();
      groups_.push_back({std::move(name), trait.stem, members.size()});
    }
  }

  [[nodiscard]] const std::string &nameOf(ir::ModeId id) { return groups_[groupOf_[id]].name; }

private:
  struct Group {
    std::string name;
    std::string lastStem;
    size_t size = 0;
  };

  /// A stem is not repeated: `SLIDE_x1_x3`.
  [[nodiscard]] std::string extended(const Group &group, const std::string &stem,
                                     std::string_view word) const {
    const bool isInRoot = llvm::StringRef(groups_.front().name + "_").contains("_" + stem + "_");
    const bool repeats = (stem == group.lastStem || isInRoot) && !word.empty();
    return joinWords(joinWords(group.name, repeats ? "" : stem), word);
  }

  std::vector<Group> groups_;
  /// A mode that has no entry is in the first group, which has no word yet.
  std::unordered_map<ir::ModeId, size_t> groupOf_;
  size_t modeCount_;
};

/// Two modes may still have one name.
void nameModesOf(const ir::Automaton &automaton, ir::AutomatonComponent &component) {
  std::vector<ir::ModeId> flowing;
  std::map<std::string, std::vector<ir::ModeId>> stuck;
  for (size_t index = 0; index < component.modes.size(); ++index) {
    Mode &mode = component.modes[index];
    if (mode.kind == Mode::Kind::Stuck)
      stuck[joinWords("stuck", conflictWord(automaton, mode))].push_back(idAt<ir::ModeId>(index));
    else if (mode.kind == Mode::Kind::Flowing && !mode.isUndetermined())
      flowing.push_back(idAt<ir::ModeId>(index));
    else
      mode.name = mode.kind == Mode::Kind::Flowing ? "undetermined" : "unresolved";
  }
  const auto name = [&](const std::vector<ir::ModeId> &members, const std::string &root) {
    NameTree tree(root, members.size());
    if (members.size() > 1)
      for (const Trait &trait : traitsOf(automaton, component, members))
        tree.refine(trait);
    for (const ir::ModeId id : members) {
      Mode &mode = component.modes[indexOf(id)];
      mode.name = tree.nameOf(id).empty() ? plainName(automaton, component, mode) : tree.nameOf(id);
    }
  };
  name(flowing, "");
  for (const auto &[root, members] : stuck)
    name(members, root);
}

void listVariables(ir::AutomatonComponent &component) {
  std::set<ir::Symbol> variables;
  for (const Mode &mode : component.modes) {
    variables.insert(mode.inputs.begin(), mode.inputs.end());
    for (const auto *list : {&mode.flow, &mode.definitions})
      for (const ir::Assignment &each : *list)
        variables.insert(each.target);
  }
  component.variables.assign(variables.begin(), variables.end());
}

} // namespace

void nameModes(ir::Automaton &automaton) {
  std::map<std::string, std::set<const ir::AutomatonComponent *>> users;
  for (ir::AutomatonComponent &component : automaton.components) {
    listVariables(component);
    nameModesOf(automaton, component);
    for (const Mode &mode : component.modes)
      users[mode.name].insert(&component);
  }
  std::set<std::string> taken;
  std::map<std::string, size_t> repeats;
  for (ir::AutomatonComponent &component : automaton.components)
    for (Mode &mode : component.modes) {
      if (users[mode.name].size() > 1 && !component.declared.empty())
        mode.name = joinWords(mode.name, wordFor(component.declared.front()));
      const std::string stem = mode.name;
      while (!taken.insert(mode.name).second)
        mode.name = stem + "_" + std::to_string(++repeats[stem] + 1);
    }
}

} // namespace hydlac::passes
