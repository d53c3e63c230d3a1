#include "ir/automaton/flow_class.h"

#include <llvm/ADT/STLExtras.h>

#include <array>
#include <unordered_map>

namespace hydlac::ir {
namespace {

class Rates {
public:
  explicit Rates(const Mode &mode) : stateCount_(mode.flow.size()) {
    for (const Assignment &state : mode.flow)
      rates_.emplace(state.target, state.value);
    rates_.emplace(Symbol::time(), 1);
  }

  [[nodiscard]] bool isAffine(const Expr &rate) const {
    return llvm::all_of(rate.symbols(), [&](Symbol symbol) {
      if (rests(symbol))
        return true;
      const auto coefficients = rate.coefficientsIn(symbol);
      return coefficients && coefficients->size() <= 2 &&
             llvm::all_of(coefficients->back().symbols(), [&](Symbol s) { return rests(s); });
    });
  }

  /// Along an affine flow, a derivative that ever vanishes does so within one step for each state
  /// and one for `t`.
  [[nodiscard]] bool isPolynomialInTime(Expr rate) const {
    for (size_t order = 0; order <= stateCount_ && !rate.isZero(); ++order) {
      if (!llvm::all_of(rate.symbols(), [&](Symbol symbol) { return rates_.contains(symbol); }))
        return false;
      rate = rate.derivative([&](Symbol symbol) { return rates_.at(symbol); });
    }
    return rate.isZero();
  }

private:
  [[nodiscard]] bool rests(Symbol symbol) const {
    const auto found = rates_.find(symbol);
    return found != rates_.end() && found->second.isZero();
  }

  size_t stateCount_;
  /// An input has none.
  std::unordered_map<Symbol, Expr> rates_;
};

} // namespace

FlowClass flowClassOf(const Mode &mode) {
  const auto allRates = [&](auto test) {
    return llvm::all_of(mode.flow, [&](const Assignment &state) { return test(state.value); });
  };
  if (allRates([](const Expr &rate) { return rate.isConstant(); }))
    return FlowClass::ConstantRate;
  const Rates rates(mode);
  // An input that a nonlinear equation ties to the state makes the flow nonlinear too.
  const auto isImplicit = [&](const Formula &bound) {
    return bound.kind() == Formula::Kind::Compare && bound.relation() == algebra::Relation::Equal &&
           !rates.isAffine(bound.difference());
  };
  if (!allRates([&](const Expr &rate) { return rates.isAffine(rate); }) ||
      llvm::any_of(mode.inputBounds.conjuncts(), isImplicit))
    return FlowClass::Nonlinear;
  return allRates([&](const Expr &rate) { return rates.isPolynomialInTime(rate); })
             ? FlowClass::Polynomial
             : FlowClass::Affine;
}

std::string_view toString(FlowClass flowClass) {
  static constexpr std::array names{"untyped", "constant rate", "polynomial", "affine",
                                    "nonlinear"};
  return names.at(static_cast<size_t>(flowClass));
}

} // namespace hydlac::ir
