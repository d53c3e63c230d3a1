#include "passes/automaton/mode_traits.h"

#include "algebra/logic/assumptions.h"
#include "algebra/term/print.h"
#include "ir/program/local_name.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <map>
#include <numeric>
#include <set>
#include <unordered_set>

namespace hydlac::passes {
namespace {

using algebra::Relation;
using ir::Expr;
using ir::Formula;
using ir::Mode;
using ir::ModeId;
using ir::Symbol;

/// With more variables that differ, each is named only where it has not its most common value.
constexpr size_t maxValuesNamed = 4;
constexpr size_t maxDefinitionsNamed = 2;
constexpr size_t maxVariablesOfASurface = 2;
constexpr size_t maxStemLength = 24;
constexpr size_t maxNumberLength = 8;

/// `a,-1` gives `a_m1`.
std::string asWord(std::string_view text) {
  std::string word;
  for (const char letter : text)
    if (llvm::isAlnum(letter))
      word += letter;
    else if (letter == '-')
      word += 'm';
    else if (!word.empty() && word.back() != '_')
      word += '_';
  return llvm::StringRef(word).rtrim('_').str();
}

/// Empty for a constraint that is written in the hierarchy, which has only its text for a name.
std::string definitionOf(const ir::ModuleLabel &module) {
  const llvm::StringRef name = llvm::StringRef(module.name).split('(').first;
  const auto isPlain = [](char letter) { return llvm::isAlnum(letter) || letter == '_'; };
  const bool isNamed = !name.empty() && name.front() >= 'A' && name.front() <= 'Z';
  return isNamed && llvm::all_of(name, isPlain) ? asWord(name.take_front(maxStemLength)) : "";
}

std::vector<std::string> argumentsOf(const ir::ModuleLabel &module) {
  std::vector<std::string> arguments;
  int depth = 0;
  for (const char letter : module.name) {
    depth += letter == '(' || letter == '{' ? 1 : 0;
    if (depth == 1 && (letter == '(' || letter == ','))
      arguments.emplace_back();
    else if (!arguments.empty())
      arguments.back() += letter;
    depth -= letter == ')' || letter == '}' ? 1 : 0;
  }
  return arguments;
}

/// For calls of one definition, the first argument that tells them all apart, else all that differ.
std::vector<std::string> distinguish(const std::vector<std::vector<std::string>> &calls) {
  std::vector<std::string> words(calls.size());
  for (size_t position = 0; position < calls.front().size() && calls.size() > 1; ++position) {
    std::vector<std::string> column;
    column.reserve(calls.size());
    for (const std::vector<std::string> &call : calls)
      column.push_back(position < call.size() ? asWord(call[position]) : "");
    const size_t count = std::set(column.begin(), column.end()).size();
    if (count == calls.size())
      return column;
    for (size_t index = 0; count > 1 && index < calls.size(); ++index)
      words[index] = joinWords(words[index], column[index]);
  }
  return words;
}

std::string_view sideWord(Relation relation) {
  if (admits(relation, 1) == admits(relation, -1))
    return admits(relation, 0) ? "at" : "off";
  if (admits(relation, 0))
    return admits(relation, 1) ? "from" : "upto";
  return admits(relation, 1) ? "above" : "below";
}

std::string numberWord(const Expr &number) {
  const std::string word = asWord(algebra::toString(number));
  return word.size() <= maxNumberLength ? word : "";
}

/// The stem and the word for a comparison: `x` and `above_3`, or `x` and `below_y`.
std::pair<std::string, std::string> describe(const Formula &comparison) {
  const algebra::Offset offset = algebra::offsetOf(comparison.difference());
  const std::vector<Symbol> symbols = offset.form.symbols();
  const std::string_view side = sideWord(comparison.relation());
  if (const Symbol symbol = offset.form.asSymbol())
    return {wordFor(symbol), joinWords(side, numberWord(offset.level))};
  if (symbols.size() == 2)
    for (const auto &[left, right] : {std::pair(0U, 1U), std::pair(1U, 0U)})
      if (comparison.difference() == Expr(symbols[left]) - symbols[right])
        return {wordFor(symbols[left]), joinWords(side, wordFor(symbols[right]))};
  std::string stem;
  for (size_t index = 0; index < std::min(symbols.size(), maxVariablesOfASurface); ++index)
    stem = joinWords(stem, wordFor(symbols[index]));
  return {stem, std::string(side)};
}

std::vector<Formula> comparisonsOf(const Mode &mode) {
  std::vector<Formula> parts = mode.invariant.conjuncts();
  llvm::erase_if(parts, [](const Formula &part) { return part.kind() != Formula::Kind::Compare; });
  return parts;
}

/// How many modes have each word.
std::map<std::string, size_t> tally(const Trait &trait) {
  std::map<std::string, size_t> counts;
  for (const auto &entry : trait.words)
    ++counts[entry.second];
  return counts;
}

class TraitFinder {
public:
  TraitFinder(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
              const std::vector<ModeId> &modes)
      : automaton_(automaton), component_(component), modes_(modes) {}

  std::vector<Trait> run() && {
    addRestingStates();
    addModules(&Mode::fired, "");
    addModules(&Mode::dropped, "no");
    addCreatedVariables();
    addSides();
    return std::move(traits_);
  }

private:
  struct RestingState {
    Trait trait;
    size_t valueCount = 0;

    /// A mode's first word stands.
    void add(ModeId id, std::string word, bool isValue) {
      if (!trait.words.empty() && trait.words.back().first == id)
        return;
      trait.words.emplace_back(id, std::move(word));
      valueCount += isValue ? 1 : 0;
    }
  };

  static void addValuesIn(ModeId id, const Mode &mode, std::map<Symbol, RestingState> &states) {
    for (const ir::Assignment &fixed : mode.fixed)
      states[fixed.target].add(id, numberWord(fixed.value), true);
    std::unordered_set<Symbol> resting;
    for (const ir::Assignment &state : mode.flow)
      if (state.value.isZero())
        resting.insert(state.target);
    for (const bool isValue : {true, false})
      for (const Formula &part : comparisonsOf(mode)) {
        const algebra::Offset offset = algebra::offsetOf(part.difference());
        if (resting.contains(offset.form.asSymbol()) &&
            (part.relation() == Relation::Equal) == isValue)
          states[offset.form.asSymbol()].add(
              id, isValue ? numberWord(offset.level) : describe(part).second, isValue);
      }
  }

  /// Those that have one value in some mode; in the others, a bound stands in for it.
  void addRestingStates() {
    std::map<Symbol, RestingState> states;
    for (const ModeId id : modes_)
      addValuesIn(id, component_.mode(id), states);
    std::vector<RestingState> differing;
    for (auto &[symbol, state] : states) {
      state.trait.stem = wordFor(symbol);
      if (state.valueCount > 0 && tally(state.trait).begin()->second < modes_.size())
        differing.push_back(std::move(state));
    }
    llvm::stable_sort(differing, [](auto &a, auto &b) { return a.valueCount > b.valueCount; });
    const auto isInAll = [&](const RestingState &each) { return each.valueCount == modes_.size(); };
    const bool areMany = static_cast<size_t>(llvm::count_if(differing, isInAll)) > maxValuesNamed;
    for (RestingState &state : differing) {
      if (areMany && isInAll(state)) {
        const std::map<std::string, size_t> counts = tally(state.trait);
        const auto common = std::max_element(counts.begin(), counts.end(), llvm::less_second());
        llvm::erase_if(state.trait.words, [&](auto &word) { return word.second == common->first; });
      }
      traits_.push_back(std::move(state.trait));
    }
  }

  void addModules(ir::ModuleSet Mode::*list, std::string_view prefix) {
    std::map<ir::ModuleId, std::vector<ModeId>> users;
    for (const ModeId id : modes_)
      for (const ir::ModuleId module : component_.mode(id).*list)
        users[module].push_back(id);
    llvm::MapVector<std::string, std::vector<ir::ModuleId>, std::map<std::string, unsigned>> calls;
    for (const auto &[module, modes] : users)
      if (const std::string name = definitionOf(automaton_.module(module));
          !name.empty() && modes.size() < modes_.size())
        calls[name].push_back(module);
    for (const auto &[name, modules] : calls) {
      std::vector<std::vector<std::string>> arguments;
      arguments.reserve(modules.size());
      for (const ir::ModuleId module : modules)
        arguments.push_back(argumentsOf(automaton_.module(module)));
      const std::vector<std::string> words = distinguish(arguments);
      for (size_t index = 0; index < modules.size(); ++index) {
        Trait &trait = traits_.emplace_back(Trait{joinWords(prefix, name)});
        for (const ModeId id : users[modules[index]])
          trait.words.emplace_back(id, words[index]);
      }
    }
  }

  /// `with_c`, `with_2_c`. The variables nested in a copy are named after it.
  void addCreatedVariables() {
    std::map<std::string, std::map<ModeId, size_t>> counts;
    const std::vector<Symbol> &declared = component_.declared;
    for (const ModeId id : modes_)
      for (const ir::Assignment &state : component_.mode(id).flow)
        if (const Symbol symbol = state.target;
            symbol.order() == 0 && ir::LocalName::names(symbol) &&
            !ir::LocalName::isIntegerPart(symbol) &&
            !std::binary_search(declared.begin(), declared.end(), symbol))
          ++counts[wordFor(symbol)][id];
    for (const auto &[name, inModes] : counts) {
      Trait &trait = traits_.emplace_back(Trait{"with"});
      size_t perCopy = 0;
      for (const auto &entry : inModes)
        perCopy = std::gcd(perCopy, entry.second);
      for (const auto &[id, count] : inModes)
        trait.words.emplace_back(
            id, joinWords(count == perCopy ? "" : std::to_string(count / perCopy), name));
    }
  }

  /// Surfaces with modes on several sides come first, and then those of one variable.
  void addSides() {
    llvm::MapVector<Expr, Trait, std::unordered_map<Expr, unsigned>> surfaces;
    for (const ModeId id : modes_)
      for (const Formula &part : comparisonsOf(component_.mode(id))) {
        auto [stem, word] = describe(part);
        Trait &trait = surfaces[part.difference()];
        trait.stem = std::move(stem);
        trait.words.emplace_back(id, std::move(word));
      }
    std::multimap<std::pair<bool, bool>, Trait> ranked;
    for (auto &[surface, trait] : surfaces) {
      trait.isOneSided = tally(trait).size() == 1;
      const std::pair rank(trait.isOneSided, surface.symbols().size() > 1);
      ranked.emplace(rank, std::move(trait));
    }
    for (auto &entry : ranked)
      traits_.push_back(std::move(entry.second));
  }

  const ir::Automaton &automaton_;
  const ir::AutomatonComponent &component_;
  const std::vector<ModeId> &modes_;
  std::vector<Trait> traits_;
};

bool drivesFlow(const ir::ConstraintLabel &constraint) {
  return constraint.isUnguardedRelation() && constraint.timing == ir::Timing::Lasting;
}

bool isGuard(const ir::ConstraintLabel &constraint) {
  return constraint.kind == ir::Constraint::Kind::Guarded;
}

bool isAny(const ir::ConstraintLabel & /*constraint*/) { return true; }

/// The first few definitions among those of `modules` that have such a constraint.
std::vector<std::string> definitionsOf(const ir::Automaton &automaton, const ir::ModuleSet &modules,
                                       bool (*isSuch)(const ir::ConstraintLabel &)) {
  std::vector<std::string> names;
  for (const ir::ModuleId id : modules) {
    const ir::ModuleLabel &module = automaton.module(id);
    if (names.size() == maxDefinitionsNamed || llvm::none_of(module.constraints, isSuch))
      continue;
    if (std::string name = definitionOf(module); !name.empty() && !llvm::is_contained(names, name))
      names.push_back(std::move(name));
  }
  return names;
}

} // namespace

std::vector<Trait> traitsOf(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                            const std::vector<ModeId> &modes) {
  return TraitFinder(automaton, component, modes).run();
}

std::string plainName(const ir::Automaton &automaton, const ir::AutomatonComponent &component,
                      const Mode &mode) {
  ir::ModuleSet adopted;
  std::ranges::set_difference(component.modules, mode.dropped, std::back_inserter(adopted));
  for (const std::vector<std::string> &names :
       {definitionsOf(automaton, mode.fired, isAny), definitionsOf(automaton, adopted, drivesFlow)})
    if (names.size() == 1)
      return names.front();
  return "flowing";
}

std::string conflictWord(const ir::Automaton &automaton, const Mode &mode) {
  const std::vector<std::string> guarded = definitionsOf(automaton, mode.fired, isGuard);
  return llvm::join(guarded.empty() ? definitionsOf(automaton, mode.fired, isAny) : guarded, "_");
}

std::string wordFor(Symbol variable) {
  const std::string name =
      ir::LocalName::names(variable) ? ir::LocalName(variable).written() : variable.name();
  return asWord(name) + std::string(variable.order(), 'd');
}

std::string joinWords(std::string_view first, std::string_view second) {
  return std::string(first) + (first.empty() || second.empty() ? "" : "_") + std::string(second);
}

} // namespace hydlac::passes
