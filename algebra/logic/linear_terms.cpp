#include "algebra/logic/linear_terms.h"

#include "algebra/logic/domain.h"
#include "algebra/term/expr_data.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// Nothing unless the comparison is linear and its symbols stay distinct.
std::optional<Formula> renamedLinear(const Formula &comparison,
                                     llvm::function_ref<Symbol(Symbol)> newName) {
  if (!isLinear(comparison.difference()))
    return std::nullopt;
  const Terms &terms = termsOf(comparison.difference());
  llvm::SmallVector<std::pair<const AtomData *, const Rational *>, 8> named;
  for (const Term &term : terms)
    if (!term.monomial.empty())
      named.emplace_back(newName(Symbol(term.monomial[0].atom)).data(), &term.coefficient);
  std::sort(named.begin(), named.end(),
            [](const auto &a, const auto &b) { return a.first->key > b.first->key; });
  const auto isSame = [](const auto &a, const auto &b) { return a.first == b.first; };
  if (std::adjacent_find(named.begin(), named.end(), isSame) != named.end())
    return std::nullopt;
  if (terms.back().monomial.empty())
    named.emplace_back(nullptr, &terms.back().coefficient);

  // Scaled as `Formula::compare` would, which then has nothing to copy.
  const Rational &leading = *named.front().second;
  auto *data = new ExprData;
  data->isConstant = false;
  const Expr difference = Expr::adopt(data);
  data->terms.reserve(named.size());
  for (const auto &[atom, coefficient] : named) {
    Term &term = data->terms.emplace_back();
    if (atom != nullptr)
      term.monomial.emplace_back(AtomPower{atom, 1});
    term.coefficient = *coefficient / leading;
  }
  data->symbol = soleSymbol(*data);
  const Relation relation = comparison.relation();
  return Formula::compare(difference, leading.sign() < 0 ? mirrored(relation) : relation);
}

} // namespace

std::optional<LinearTerms> linearTermsOf(const Expr &value) {
  std::optional<LinearTerms> linear;
  if (!isLinear(value))
    return linear;
  linear.emplace();
  for (const Term &term : termsOf(value))
    if (!term.monomial.empty())
      linear->emplace_back(LinearTerm{Symbol(term.monomial[0].atom), term.coefficient});
  return linear;
}

Formula renamed(const Formula &formula, llvm::function_ref<Symbol(Symbol)> newName) {
  const auto rename = [&](const Formula &comparison) {
    std::optional<Formula> linear =
        comparison.difference().isConstant() ? comparison : renamedLinear(comparison, newName);
    return linear ? std::move(*linear)
                  : substituteDefined(comparison, [&](Symbol old) { return Expr(newName(old)); });
  };
  return formula.kind() == Formula::Kind::Compare ? rename(formula)
                                                  : formula.mapComparisons(rename);
}

} // namespace hydlac::algebra
