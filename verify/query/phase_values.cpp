#include "verify/query/phase_values.h"

#include "algebra/logic/domain.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify {
namespace {

using ir::Expr;
using ir::Formula;
using ir::Symbol;

/// A limit of values that meet `bound` meets this.
Formula closed(const Formula &bound) {
  return bound.mapComparisons([](const Formula &comparison) {
    return Formula::hasSign(comparison.difference(),
                            admittedBy(comparison.relation()) | algebra::SignSet::Zero);
  });
}

} // namespace

/// Goes back to the resolver's solution for what the executor has no value for.
class PhaseValues::Reader {
public:
  Reader(const semantics::System &system, const ExactPhase &phase, PhaseValues &result)
      : system_(system), phase_(phase), result_(result) {}

  std::optional<Expr> read(Symbol symbol) {
    if (!phase_.isInstant)
      symbol = symbol.present();
    if (std::optional<Expr> value = phase_.valueOf(symbol))
      return value;
    if (result_.isUnknown(symbol))
      return symbol;
    for (const ir::ComponentId id : system_.components.ids())
      if (const auto slot = system_.components[id]->slotOf(symbol))
        return readOpen(symbol, id, *slot);
    // A derivative above those of the program.
    return phase_.isInstant ? std::nullopt : addUnknown(symbol, false);
  }

private:
  std::optional<Expr> readOpen(Symbol symbol, ir::ComponentId id, semantics::Slot slot) {
    const bool isLeft = symbol.kind() == Symbol::Kind::LeftLimit;
    const std::shared_ptr<const semantics::Interval> flow = phase_.interval(id);
    const semantics::Resolution *solution = isLeft ? flow.get() : &phase_.resolution(id);
    if (solution == nullptr)
      return std::nullopt;
    const bool isEvent = solution != flow.get();
    const std::optional<Expr> &definition = solution->values.lookup(slot);
    if (definition && definition->asSymbol() != symbol.present())
      return evaluate(*definition, isLeft);
    if (!definition && isEvent)
      return readFreeAtEvent(symbol, system_.components[id]->slots().hasDerivative(slot));

    bool isArbitrary =
        isEvent || (!isLeft && symbol.order() == 0 && !llvm::is_contained(flow->states, slot));
    addUnknown(symbol, isArbitrary);
    for (const Formula &bound : solution->bounds.conjuncts()) {
      if (!bound.dependsOn(symbol.present()))
        continue;
      const std::optional<Formula> known = evaluate(algebra::guarded(bound), isLeft);
      isArbitrary = isArbitrary && known;
      if (known)
        result_.bounds_ = result_.bounds_ && (isLeft ? closed(*known) : *known);
    }
    return addUnknown(symbol, isArbitrary);
  }

  std::optional<Expr> readFreeAtEvent(Symbol symbol, bool mayBeState) {
    if (mayBeState && phase_.ending == ir::Ending::None) {
      result_.awaited_.push_back(symbol);
      return std::nullopt;
    }
    if (symbol.order() == 0)
      return addUnknown(symbol, true);
    // Only the interval that is not followed could tell whether this derivative exists.
    return mayBeState ? addUnknown(symbol, false) : std::nullopt;
  }

  template <class Term> std::optional<Term> evaluate(const Term &term, bool isLeft) {
    bool exists = true;
    Term value = term.substitute([&](Symbol symbol) {
      std::optional<Expr> own = read(isLeft ? symbol.leftLimit() : symbol);
      exists = exists && own;
      return own;
    });
    return exists ? std::optional(std::move(value)) : std::nullopt;
  }

  std::optional<Expr> addUnknown(Symbol symbol, bool isArbitrary) {
    result_.unknowns_[symbol] = isArbitrary;
    return symbol;
  }

  const semantics::System &system_;
  const ExactPhase &phase_;
  PhaseValues &result_;
};

PhaseValues::PhaseValues(const semantics::System &system, const ExactPhase &phase,
                         const std::vector<Symbol> &symbols) {
  Reader reader(system, phase, *this);
  for (const Symbol symbol : symbols)
    if (std::optional<Expr> value = reader.read(symbol))
      values_.emplace(symbol, std::move(*value));
}

std::optional<Expr> PhaseValues::operator()(Symbol symbol) const {
  const auto found = values_.find(symbol);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

bool PhaseValues::isUnknown(Symbol symbol) const { return unknowns_.contains(symbol); }

bool PhaseValues::isArbitrary(Symbol unknown) const { return unknowns_.at(unknown); }

void PhaseValues::complete(algebra::Substitution drawn) {
  for (const Symbol symbol : std::exchange(awaited_, {})) {
    if (std::optional<Expr> value = drawn(symbol)) {
      values_.emplace(symbol, std::move(*value));
    } else if (symbol.order() == 0) {
      values_.emplace(symbol, symbol);
      unknowns_.emplace(symbol, true);
    }
  }
}

} // namespace hydlac::verify
