#include "passes/automaton/composition/stay.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"
#include "algebra/logic/simplify.h"
#include "passes/automaton/arrival.h"
#include "semantics/local_truth.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

using algebra::Assumptions;
using ir::Expr;
using ir::Formula;
using ir::Symbol;

Stay::Stay(ir::ModeId id, ir::Mode mode, const ModeTable &modes, const HeldFacts &facts,
           algebra::Refuter &refuter)
    : id_(id), mode_(std::move(mode)), interval_(modes.situationOf(id).interval),
      state_(modes.stateIn(id)), flow_(mode_), facts_(facts), nothing_(refuter),
      inside_(nothing_.with(mode_.invariant)),
      atEnd_(nothing_.with(flow_.mayHoldBefore(mode_.invariant))) {}

Formula Stay::read(const Formula &condition) const {
  return algebra::substituteDefined(condition, [&](Symbol symbol) {
    std::optional<Expr> value = state_.read(symbol);
    if (value && value->asSymbol() && value->asSymbol().kind() == Symbol::Kind::Parameter)
      throw algebra::Undecided(algebra::Undecided::Cause::Unsupported,
                               "nothing determines " + symbol.present().toString());
    return value;
  });
}

Formula Stay::guardOf(const ir::Constraint &rule) const {
  return read(algebra::byCases(rule.formula));
}

bool Stay::mayLast(const Formula &guard) const { return !flow_.mayHoldAfter(guard).isFalse(); }

Formula Stay::withoutInputs(const Formula &condition) const {
  const auto isInput = [&](Symbol symbol) { return llvm::is_contained(mode_.inputs, symbol); };
  return algebra::forget(condition, isInput);
}

Formula Stay::factsAbout(const std::vector<Symbol> &symbols) const {
  return state_.evaluate(facts_.about(symbols));
}

Assumptions Stay::inside(const std::vector<Symbol> &symbols) const {
  return inside_.with(factsAbout(symbols));
}

Assumptions Stay::atEnd(const std::vector<Symbol> &symbols) const {
  return atEnd_.with(factsAbout(symbols));
}

std::vector<Expr> Stay::surfacesOf(const Formula &condition, bool holds) const {
  const auto staysZero = [&](const Expr &difference) {
    return mayRestOn(difference, flow_, inside_);
  };
  std::vector<Expr> surfaces = semantics::triggersOf(condition, holds, staysZero);
  llvm::erase_if(surfaces, [&](const Expr &surface) { return !moves(surface, flow_); });
  return surfaces;
}

Formula Stay::reaching(const Expr &surface) const {
  return passes::reaching(surface, flow_, inside_);
}

} // namespace hydlac::passes
