#include "passes/automaton/data_profile.h"

#include "algebra/logic/assumptions.h"
#include "algebra/logic/domain.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Rational;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

class Profiler {
public:
  Profiler(const ir::Program &program, const ir::Component &component) {
    for (const uint32_t index : component.variables)
      if (const ir::Variable &variable = program.variables[index];
          variable.role == ir::Role::Held || variable.role == ir::Role::Discrete)
        profiles_[variable.symbol].stride = 0;
    if (profiles_.empty())
      return;
    for (const ir::ModuleId id : component.modules)
      ir::forEachConstraint(program.module(id).body,
                            [&](const ir::Constraint &constraint, ir::Placement placement) {
                              if (constraint.kind == ir::Constraint::Kind::Guarded)
                                readGuard(constraint.formula);
                              else if (constraint.formula.kind() == Formula::Kind::Compare)
                                readRelation(constraint, placement);
                            });
  }

  DataProfiles take() && {
    std::erase_if(profiles_, [&](const auto &entry) { return !tested_.contains(entry.first); });
    for (auto &entry : profiles_)
      if (entry.second.stride == Rational(0))
        entry.second.stride = 1;
    return std::move(profiles_);
  }

private:
  DataProfile *find(Symbol symbol) {
    const auto found = symbol ? profiles_.find(symbol) : profiles_.end();
    return found == profiles_.end() ? nullptr : &found->second;
  }

  void readGuard(const Formula &guard) {
    guard.forEachComparison([&](const Formula &part) {
      for (const Symbol symbol : part.symbols())
        if (find(symbol.present()) != nullptr)
          tested_.insert(symbol.present());
      const algebra::Offset offset = algebra::offsetOf(part.difference());
      if (const Symbol symbol = offset.form.asSymbol())
        if (DataProfile *profile = find(symbol.present()))
          profile->levels.insert(offset.level);
    });
  }

  /// People write first the variable that a relation is about.
  void readRelation(const ir::Constraint &relation, ir::Placement placement) {
    const auto subject = llvm::find_if_not(relation.mentions, ir::isLeftLimit);
    DataProfile *profile = subject == relation.mentions.end() ? nullptr : find(*subject);
    if (profile == nullptr)
      return;
    const Expr &difference = relation.formula.difference();
    if (relation.formula.relation() != algebra::Relation::Equal) {
      profile->isDrawn |= placement.isGuarded;
      profile->isComputed = true;
      profile->stride.reset();
      if (algebra::offsetOf(difference).form == *subject)
        profile->bounds.push_back(relation.formula);
    } else if (const auto coefficients = difference.coefficientsIn(*subject);
               coefficients && coefficients->size() == 2 && coefficients->back().isConstant()) {
      readValue(*subject, -coefficients->front() / coefficients->back(), *profile);
    } else {
      profile->isComputed = true;
      profile->stride.reset();
    }
  }

  void readValue(Symbol variable, const Expr &value, DataProfile &profile) {
    if (value == variable.leftLimit())
      return;
    if (const Rational *number = value.asRational())
      profile.values.insert(*number);
    else
      profile.isComputed = true;
    // As data, a value that `mod` wraps round would put a step into each guard that tests it.
    const bool isPolynomial = algebra::isPolynomial(value);
    profile.isCounter |= isPolynomial && value.dependsOn(variable.leftLimit());
    if (!profile.stride)
      return;
    const auto isData = [&](Symbol symbol) { return find(symbol.present()) != nullptr; };
    const auto isWhole = [](const algebra::Product &term) {
      return term.powers.empty() || term.coefficient.isInteger();
    };
    if (!isPolynomial || !llvm::all_of(value.symbols(), isData) ||
        !llvm::all_of(value.terms(), isWhole))
      return profile.stride.reset();
    const bool readsOthers =
        llvm::any_of(value.symbols(), [&](Symbol symbol) { return symbol.present() != variable; });
    for (const Rational &part : {value.constantTerm(), Rational(readsOthers ? 1 : 0)})
      if (!part.isZero())
        profile.stride = profile.stride->isZero() ? part.abs() : gcd(*profile.stride, part);
  }

  /// A stride is 0 until a value other than 0 is met.
  DataProfiles profiles_;
  std::set<Symbol> tested_;
};

} // namespace

DataProfiles profileData(const ir::Program &program, const ir::Component &component) {
  return Profiler(program, component).take();
}

} // namespace hydlac::passes
