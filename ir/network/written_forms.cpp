#include "ir/network/written_forms.h"

#include "algebra/logic/assumptions.h"

namespace hydlac::ir {
namespace {

Expr normalForm(const Expr &difference) { return difference / difference.leadingCoefficient(); }

size_t varyingTerms(const Expr &value) { return algebra::offsetOf(value).form.termCount(); }

Expr withoutLeftLimits(const Expr &value) {
  return value.substitute([](Symbol symbol) {
    return symbol.kind() == Symbol::Kind::LeftLimit ? std::optional<Expr>(symbol.present())
                                                    : std::nullopt;
  });
}

} // namespace

void WrittenForms::add(const WrittenSides &sides) {
  WrittenSides own;
  if (algebra::failureOf([&] {
        own = {withoutLeftLimits(sides.left), withoutLeftLimits(sides.right)};
      }))
    return;
  if (own.left.hasDenominator() || own.right.hasDenominator())
    return;
  const Expr difference = own.left - own.right;
  if (difference.isConstant())
    return;
  // A term that cancels may be one that a format cannot take.
  if (varyingTerms(own.left) + varyingTerms(own.right) != varyingTerms(difference))
    own = {difference - difference.constantTerm(), -difference.constantTerm()};
  if (own.left.isConstant())
    std::swap(own.left, own.right);
  const Expr key = normalForm(difference);
  byDifference_.try_emplace(key, own);
  if (const Expr form = algebra::offsetOf(key).form; form.termCount() > 1)
    byForm_.try_emplace(form, own);
}

void WrittenForms::addImage(const Expr &difference,
                            llvm::function_ref<std::optional<Expr>(const Expr &)> map) {
  if (difference.isConstant())
    return;
  const WrittenSides sides = sidesOf(difference).value_or(WrittenSides{difference, 0});
  std::optional<Expr> left;
  std::optional<Expr> right;
  algebra::failureOf([&] {
    left = map(sides.left);
    right = map(sides.right);
  });
  // A bound on one variable reads best as that.
  if (left && right && varyingTerms(*left - *right) > 1)
    add({*left, *right});
}

std::optional<WrittenSides> WrittenForms::sidesOf(const Expr &difference) const {
  const Expr key = normalForm(difference);
  if (const auto same = byDifference_.find(key); same != byDifference_.end())
    return same->second;
  const auto parallel = byForm_.find(algebra::offsetOf(key).form);
  if (parallel == byForm_.end())
    return std::nullopt;
  const auto &[left, right] = parallel->second;
  return WrittenSides{left, left - key * (left - right).leadingCoefficient()};
}

} // namespace hydlac::ir
