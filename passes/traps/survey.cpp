#include "passes/traps/survey.h"

#include "ir/program/typing.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes::traps {
namespace {

using ir::Constraint;
using ir::Formula;
using ir::Symbol;
using Kind = Constraint::Kind;

void visitSites(const Constraint &node, Site &site, llvm::function_ref<void(const Site &)> visit) {
  site.constraint = &node;
  if (node.kind == Kind::Guarded || node.kind == Kind::Relation)
    visit(site);
  if (node.kind == Kind::Always && !site.guards.empty()) {
    Site persistent{.module = site.module, .isPersistent = true};
    return visitSites(node.children.front(), persistent, visit);
  }
  if (node.kind == Kind::Guarded)
    site.guards.push_back(&node);
  for (const Constraint &child : node.children)
    visitSites(child, site, visit);
  if (node.kind == Kind::Guarded)
    site.guards.pop_back();
}

} // namespace

Formula Site::condition() const {
  Formula all;
  for (const Constraint *guard : guards)
    all = all && guard->formula;
  return all;
}

void forEachSite(const ir::Program &program, llvm::function_ref<void(const Site &)> visit) {
  Site site;
  for (const ir::ModuleId id : IdRange<ir::ModuleId>(program.modules.size())) {
    site.module = id;
    visitSites(program.module(id).body, site, visit);
  }
}

bool isEquation(const Constraint &constraint) {
  return constraint.kind == Kind::Relation && constraint.formula.isEquation();
}

std::vector<Symbol> presentIn(const Constraint &relation) {
  std::vector<Symbol> symbols = relation.mentions;
  llvm::erase_if(symbols, [](Symbol symbol) { return symbol.kind() != Symbol::Kind::Variable; });
  return symbols;
}

bool Survey::moves(Symbol symbol) const {
  const ir::Variable *variable = index_.variable(symbol);
  return variable == nullptr || !ir::restsBetweenJumps(variable->role);
}

bool Survey::neverChanges(Symbol symbol) const {
  const ir::Variable *variable = index_.variable(symbol);
  return variable != nullptr && ir::neverChanges(variable->role);
}

bool Survey::waitsForCrossing(const Formula &guard) const {
  return guard.truth([&](const Formula &part) {
    const bool isCrossing = ir::isCrossing(part, [&](Symbol symbol) { return moves(symbol); });
    return isCrossing ? algebra::Truth::False : algebra::Truth::Unknown;
  }) == algebra::Truth::False;
}

void Survey::makeTables() {
  if (std::exchange(hasTables_, true))
    return;
  for (const ir::Priority &priority : program_.priorities)
    for (const ir::ModuleId id : priority.weaker)
      prioritiesAbove_[id].push_back(&priority);
  forEachSite(program_, [&](const Site &site) {
    if (site.constraint->kind != Kind::Relation)
      return;
    const bool isAlwaysActive =
        site.guards.empty() && !site.isPersistent && site.constraint->timing != ir::Timing::Start;
    for (const Symbol symbol : presentIn(*site.constraint)) {
      relations_[symbol].push_back(site);
      for (unsigned order = 0; isAlwaysActive && order < symbol.order(); ++order)
        holders_[symbol.withOrder(order)].push_back(site);
    }
  });
}

const std::vector<Site> &Survey::relationsOn(Symbol symbol) {
  makeTables();
  return relations_[symbol];
}

const std::vector<Site> &Survey::holdersOf(Symbol symbol) {
  makeTables();
  return holders_[symbol];
}

std::set<ir::ModuleId> Survey::above(ir::ModuleId module) {
  makeTables();
  std::set<ir::ModuleId> stronger;
  std::set<const ir::Priority *> followed;
  for (std::vector pending{module}; !pending.empty();) {
    const ir::ModuleId next = pending.back();
    pending.pop_back();
    for (const ir::Priority *priority : prioritiesAbove_[next])
      if (followed.insert(priority).second)
        llvm::copy_if(priority->stronger, std::back_inserter(pending),
                      [&](ir::ModuleId id) { return stronger.insert(id).second; });
  }
  return stronger;
}

} // namespace hydlac::passes::traps
