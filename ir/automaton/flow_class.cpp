#include "ir/automaton/flow_class.h"

#include <llvm/ADT/STLExtras.h>

#include <array>
#include <map>
#include <unordered_map>

namespace hydlac::ir {
namespace {

/// A term of an affine expression: a symbol that does not rest, times what does.
struct LinearTerm {
  Symbol symbol;
  Expr coefficient;
};
using Row = std::vector<LinearTerm>;

/// A flow as `x' = A*x + b`, where the states at rest are part of A and b.
class AffineFlow {
public:
  explicit AffineFlow(const Mode &mode) : flow_(mode.flow) {
    for (size_t state = 0; state < flow_.size(); ++state)
      positions_.emplace(flow_[state].target, state);
  }

  /// Nothing unless `value` is affine.
  [[nodiscard]] std::optional<Row> rowOf(const Expr &value) const {
    if (!llvm::all_of(value.denominatorFactors(), [&](auto &factor) { return rests(factor); }))
      return std::nullopt;
    Row row;
    const Expr denominator = value.denominator();
    for (algebra::Product &term : value.terms()) {
      const auto moves = [&](const algebra::Power &power) { return !rests(power); };
      const auto power = llvm::find_if(term.powers, moves);
      if (power == term.powers.end())
        continue;
      if (power->atom.kind() != algebra::Atom::Kind::Symbol || !power->exponent.isOne() ||
          std::any_of(std::next(power), term.powers.end(), moves))
        return std::nullopt;
      const Symbol symbol = power->atom.symbol();
      term.powers.erase(power);
      row.push_back({symbol, Expr(term) / denominator});
    }
    return row;
  }

  /// `rows` are those of the rates. Solutions are polynomials if there is no input and A is
  /// nilpotent.
  [[nodiscard]] bool isPolynomialInTime(const std::vector<Row> &rows) const {
    Matrix matrix;
    for (size_t state = 0; state < rows.size(); ++state)
      for (const auto &[symbol, coefficient] : rows[state])
        if (const auto column = positions_.find(symbol); column != positions_.end())
          matrix[{state, column->second}] += coefficient;
        else if (symbol != Symbol::time())
          return false;
    return hasZeroTraces(matrix) && llvm::all_of(statesAfterCycles(matrix), [&](size_t state) {
             return hasVanishingDerivative(flow_[state].value);
           });
  }

private:
  /// By row and column, without zeros.
  using Matrix = std::map<std::pair<size_t, size_t>, Expr>;

  /// `t` has rate 1; for an input it matters only that this is not zero.
  [[nodiscard]] Expr rateOf(Symbol symbol) const {
    const auto found = positions_.find(symbol);
    return found == positions_.end() ? 1 : flow_[found->second].value;
  }

  [[nodiscard]] bool rests(const algebra::Power &power) const {
    const auto isAtRest = [&](Symbol symbol) { return rateOf(symbol).isZero(); };
    return power.atom.kind() == algebra::Atom::Kind::Symbol
               ? isAtRest(power.atom.symbol())
               : llvm::all_of(Expr(power.atom).symbols(), isAtRest);
  }

  /// Those of A and A^2. They are zero for a nilpotent matrix, and for few others in practice.
  static bool hasZeroTraces(const Matrix &matrix) {
    std::vector<Expr> first;
    for (const auto &[place, entry] : matrix)
      if (place.first == place.second)
        first.push_back(entry);
    if (!algebra::sum(first).isZero())
      return false;
    std::vector<Expr> second;
    for (const auto &[place, entry] : matrix)
      if (const auto mirrored = matrix.find({place.second, place.first}); mirrored != matrix.end())
        second.push_back(entry * mirrored->second);
    return algebra::sum(second).isZero();
  }

  /// The states that a cycle of dependencies drives. All others are integrals of polynomials.
  [[nodiscard]] std::vector<size_t> statesAfterCycles(const Matrix &matrix) const {
    std::vector<std::vector<size_t>> readers(flow_.size());
    std::vector<size_t> waitsFor(flow_.size());
    for (const auto &[row, column] : llvm::make_first_range(matrix)) {
      readers[column].push_back(row);
      ++waitsFor[row];
    }
    const auto statesThat = [&](bool wait) {
      std::vector<size_t> states;
      for (size_t state = 0; state < flow_.size(); ++state)
        if ((waitsFor[state] > 0) == wait)
          states.push_back(state);
      return states;
    };
    std::vector<size_t> integrals = statesThat(false);
    for (size_t next = 0; next < integrals.size(); ++next)
      for (const size_t reader : readers[integrals[next]])
        if (--waitsFor[reader] == 0)
          integrals.push_back(reader);
    return statesThat(true);
  }

  /// A derivative that ever vanishes does so within one step for each state and one for `t`.
  [[nodiscard]] bool hasVanishingDerivative(Expr rate) const {
    for (size_t order = 0; order <= flow_.size() && !rate.isZero(); ++order)
      rate = rate.derivative([&](Symbol symbol) { return rateOf(symbol); });
    return rate.isZero();
  }

  const std::vector<Assignment> &flow_;
  std::unordered_map<Symbol, size_t> positions_;
};

} // namespace

FlowClass flowClassOf(const Mode &mode) {
  if (llvm::all_of(mode.flow, [](const Assignment &state) { return state.value.isConstant(); }))
    return FlowClass::ConstantRate;
  const AffineFlow flow(mode);
  std::vector<Row> rows;
  for (const Assignment &state : mode.flow) {
    std::optional<Row> row = flow.rowOf(state.value);
    if (!row)
      return FlowClass::Nonlinear;
    rows.push_back(std::move(*row));
  }
  // An input that a nonlinear equation ties to the state makes the flow nonlinear too.
  const auto isImplicit = [&](const Formula &bound) {
    return bound.isEquation() && !flow.rowOf(bound.difference());
  };
  if (llvm::any_of(mode.inputBounds.conjuncts(), isImplicit))
    return FlowClass::Nonlinear;
  return flow.isPolynomialInTime(rows) ? FlowClass::Polynomial : FlowClass::Affine;
}

std::string_view toString(FlowClass flowClass) {
  static constexpr std::array names{"untyped", "constant rate", "polynomial", "affine",
                                    "nonlinear"};
  return names.at(static_cast<size_t>(flowClass));
}

} // namespace hydlac::ir
