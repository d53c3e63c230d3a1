#include "ir/network/walk.h"

#include <set>

namespace hydlac::ir {
namespace {

using SiteKind = ExpressionSite::Kind;

void visitAll(const Formula &condition, const ExpressionSite &site, ExpressionVisitor visit) {
  condition.forEachComparison([&](const Formula &each) { visit(each.difference(), site); });
}

void visitAll(const std::vector<Assignment> &assignments, const ExpressionSite &site,
              ExpressionVisitor visit) {
  for (const Assignment &each : assignments)
    visit(each.value, site);
}

} // namespace

std::string toString(const ExpressionSite &site) {
  const std::string owner(site.owner);
  switch (site.kind) {
  case SiteKind::Flow:
    return "the flow of " + owner;
  case SiteKind::Invariant:
    return "the invariant of " + owner;
  case SiteKind::Guard:
    return "the guard of " + owner;
  case SiteKind::Assignment:
    return "the reset of " + owner;
  case SiteKind::Initial:
    return "the initial set";
  case SiteKind::Forbidden:
    break;
  }
  return "an assertion";
}

void forEachExpression(const Process &process, ExpressionVisitor visit) {
  for (const Location &location : process.locations) {
    visitAll(location.flow, {SiteKind::Flow, location.name}, visit);
    visitAll(location.invariant, {SiteKind::Invariant, location.name}, visit);
  }
  for (const Transition &transition : process.transitions) {
    visitAll(transition.assignments, {SiteKind::Assignment, transition.origin}, visit);
    visitAll(transition.guard, {SiteKind::Guard, transition.origin}, visit);
    visitAll(transition.choiceBounds, {SiteKind::Guard, transition.origin}, visit);
  }
}

void forEachExpression(const Network &network, ExpressionVisitor visit) {
  for (const Process &process : network.processes)
    forEachExpression(process, visit);
  for (const StatePredicate &states : network.initial)
    visitAll(states.condition, {SiteKind::Initial}, visit);
  for (const StatePredicate &states : network.forbidden)
    visitAll(states.condition, {SiteKind::Forbidden}, visit);
}

std::vector<Symbol> freeVariablesOf(const Network &network) {
  std::set<Symbol> found;
  forEachExpression(network, [&](const Expr &value, const ExpressionSite &) {
    for (const Symbol symbol : value.symbols())
      found.insert(symbol);
  });
  for (const Process &process : network.processes)
    for (const Symbol variable : process.variables)
      found.erase(variable);
  return {found.begin(), found.end()};
}

std::vector<Symbol> variablesOf(const Network &network) {
  std::vector<Symbol> variables;
  for (const Process &process : network.processes)
    llvm::append_range(variables, process.variables);
  llvm::append_range(variables, freeVariablesOf(network));
  return variables;
}

std::vector<Formula> conditionsAt(LocationId location, const std::vector<StatePredicate> &sets) {
  std::vector<Formula> conditions;
  for (const StatePredicate &states : sets)
    if (states.locations.empty() || states.locations.front().location == location)
      conditions.push_back(states.condition);
  return conditions;
}

std::vector<std::string> warningsOf(const Network &network) {
  std::vector<std::string> warnings;
  for (const Process &process : network.processes)
    llvm::append_range(warnings, process.warnings);
  llvm::append_range(warnings, network.warnings);
  return warnings;
}

} // namespace hydlac::ir
