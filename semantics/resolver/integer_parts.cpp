#include "semantics/resolver/integer_parts.h"

#include "algebra/logic/domain.h"
#include "algebra/logic/piecewise.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::semantics::resolver {
namespace {

std::optional<Expr> entryOf(Symbol symbol, std::span<const IntegerPart> parts) {
  const auto part =
      llvm::find_if(parts, [&](const IntegerPart &each) { return each.variable == symbol; });
  return part == parts.end() ? std::nullopt : std::optional(part->entry);
}

Expr leftLimitOf(const Expr &term) {
  return term.substitute([](Symbol symbol) { return Expr(symbol.leftLimit()); });
}

} // namespace

Expr atEntry(const Expr &term, std::span<const IntegerPart> parts) {
  return term.substitute([&](Symbol symbol) { return entryOf(symbol, parts); });
}

Formula EntryOracle::rewrite(const Formula &question) {
  if (parts_.empty())
    return question;
  return algebra::substituteDefined(question,
                                    [&](Symbol symbol) { return entryOf(symbol, parts_); });
}

bool ExitOracle::hasStepped(const IntegerPart &part) {
  return algebra::ask(inner_, leftLimitOf(part.inside - part.variable) - 1,
                      algebra::Relation::Equal);
}

Expr ExitOracle::rewrite(Expr term) {
  for (const IntegerPart &part : parts_)
    for (const algebra::Break &at : algebra::breaksOf(term))
      if (at.kind == algebra::Break::Kind::Floor && at.inside == leftLimitOf(part.inside))
        term = at.replaceIn(term, Expr(part.variable.leftLimit()) + (hasStepped(part) ? 1 : 0));
  return term;
}

void ExitOracle::carryOver(Resolution &instant) {
  if (parts_.empty())
    return;
  for (std::optional<Expr> &value : instant.values)
    if (value)
      value = rewrite(*value);
  instant.bounds = rewrite(instant.bounds);
  for (const IntegerPart &part : parts_)
    instant.values[part.slot] = part.variable.leftLimit();
}

Formula ExitOracle::rewrite(const Formula &question) {
  if (parts_.empty())
    return question;
  return question.mapComparisons([&](const Formula &comparison) {
    try {
      return Formula::compare(rewrite(comparison.difference()), comparison.relation());
    } catch (const algebra::DomainError &) {
      return Formula::constant(false);
    }
  });
}

} // namespace hydlac::semantics::resolver
