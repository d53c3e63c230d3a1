#include "semantics/influence.h"

#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics {
namespace {

using ir::Constraint;
using ir::Symbol;
using Names = std::set<std::string>;

bool isPlainValue(Symbol symbol) {
  return symbol.kind() == Symbol::Kind::Variable && symbol.order() == 0;
}

void addMentions(const Constraint &root, Names &names) {
  ir::forEachMention(root, [&](Symbol symbol, const Constraint &) { names.insert(symbol.name()); });
}

bool meet(const Names &a, const Names &b) {
  return llvm::any_of(a, [&](const std::string &name) { return b.contains(name); });
}

} // namespace

Influence::Influence(const ir::Program &program, const ir::Formula &property)
    : program_(program), property_(property) {}

Symbol Influence::firstThatMatters(std::span<const Symbol> presumed) {
  for (const Symbol free : presumed) {
    if (!links_)
      linkProgram();
    const auto [entry, isNew] = known_.try_emplace(free.name());
    if (isNew)
      entry->second = hasCalls_ ||
                      ir::findVariable(program_.variables, free.withOrder(0)) == nullptr ||
                      matters(free.name());
    if (entry->second)
      return free;
  }
  return {};
}

void Influence::linkProgram() {
  links_.emplace();
  const std::vector<bool> isOptional = ir::optionalModules(program_);
  Names optional;
  for (size_t index = 0; index < isOptional.size(); ++index)
    if (isOptional[index]) {
      // A module is dropped as a whole.
      Names own;
      addMentions(program_.modules[index].body, own);
      optional.insert(own.begin(), own.end());
      links_->push_back({own, own});
    }
  // It takes all weaker ones along.
  for (const ir::Priority &priority : program_.priorities) {
    Names tied;
    bool mayFall = false;
    for (const ir::ModuleId module : priority.stronger)
      if (isOptional[indexOf(module)]) {
        mayFall = true;
        addMentions(program_.module(module).body, tied);
      }
    if (!mayFall)
      continue;
    for (const ir::ModuleId module : priority.weaker)
      addMentions(program_.module(module).body, tied);
    links_->push_back({tied, tied});
  }
  for (const ir::Module &module : program_.modules)
    link(module.body, {}, optional);
}

/// `above` is what the guards around `constraint` add to each link below them.
void Influence::link(const Constraint &constraint, Link above, const Names &optional) {
  hasCalls_ = hasCalls_ || constraint.kind == Constraint::Kind::Call;
  const bool isRelation = constraint.kind == Constraint::Kind::Relation;
  const bool persists = constraint.kind == Constraint::Kind::Always && !above.causes.empty();
  above.isTimeless = above.isTimeless && !persists && constraint.kind != Constraint::Kind::Exists &&
                     !constraint.formula.dependsOn(Symbol::time()) &&
                     llvm::all_of(constraint.mentions, isPlainValue);
  for (const Symbol mention : constraint.mentions) {
    above.causes.insert(mention.name());
    // A conflict can be escaped by dropping what makes a guard hold.
    if (isRelation || optional.contains(mention.name()))
      above.effects.insert(mention.name());
  }
  if (isRelation)
    links_->push_back(above);
  for (const Constraint &child : constraint.children)
    link(child, above, optional);
}

bool Influence::matters(const std::string &free) const {
  Names swayed{free};
  for (size_t before = 0; before != swayed.size();) {
    before = swayed.size();
    for (const Link &each : *links_)
      if (meet(each.causes, swayed))
        swayed.insert(each.effects.begin(), each.effects.end());
  }
  const std::vector<Symbol> symbols = property_.symbols();
  const auto isSwayed = [&](Symbol symbol) { return swayed.contains(symbol.name()); };
  if (llvm::none_of(symbols, isSwayed))
    return false;
  // Variables with no memory, cut off from all others, have the same values to choose from at every
  // time. The runs that keep to one choice then show them all.
  const auto isCutOff = [&](const Link &each) {
    return !meet(each.causes, swayed) ||
           (each.isTimeless &&
            std::includes(swayed.begin(), swayed.end(), each.causes.begin(), each.causes.end()));
  };
  return !llvm::all_of(*links_, isCutOff) ||
         llvm::any_of(symbols, [&](Symbol each) { return isSwayed(each) && !isPlainValue(each); });
}

} // namespace hydlac::semantics
