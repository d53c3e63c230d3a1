#include "algebra/series/named_values.h"

#include "algebra/poly/univariate.h"
#include "algebra/stop.h"

namespace hydlac::algebra::series {
namespace {

/// `value` less a multiple of `zero`, of lower degree in `unknown` where that is possible.
Expr reduced(const Expr &value, const Expr &zero, Symbol unknown) {
  const std::optional<Polynomial> divisor = polynomialIn(zero, unknown);
  std::optional<Polynomial> dividend = polynomialIn(value, unknown);
  if (!divisor || !dividend || divisor->back().asRational() == nullptr)
    return divideExactly(value, zero) ? Expr() : value;
  return remainder(std::move(*dividend), *divisor).valueAt(Expr(unknown));
}

} // namespace

Symbol NamedValues::nameOf(const Expr &value) {
  const auto [entry, isNew] = names_.try_emplace(value);
  if (isNew) {
    entry->second = Symbol::auxiliary("value$" + std::to_string(entries_.size()));
    numbers_.emplace(entry->second, entries_.size());
    entries_.push_back({entry->second, value, {}});
  }
  return entry->second;
}

std::optional<size_t> NamedValues::numberOf(Symbol symbol) const {
  const auto found = numbers_.find(symbol);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<size_t> NamedValues::latestIn(const Expr &value) const {
  std::optional<size_t> latest;
  for (const Symbol symbol : value.symbols())
    latest = std::max(latest, numberOf(symbol));
  return latest;
}

bool NamedValues::provesZero(const Expr &value, size_t budget) {
  Expr rest = value.numerator();
  size_t steps = 0;
  for (; !rest.isZero(); ++steps) {
    checkInterrupt();
    const auto latest = latestIn(rest);
    if (!latest || steps > budget || rest.termCount() > budget)
      return false;
    const Entry &entry = entries_[*latest];
    for (const Expr &zero : entry.zeros)
      rest = reduced(rest, zero, entry.name);
    rest = rest.substitute(entry.name, entry.definition).numerator();
  }
  if (steps > 1)
    entries_[*latestIn(value.numerator())].zeros.push_back(value.numerator());
  return true;
}

std::optional<Expr> NamedValues::unfolded(Expr value, size_t budget) const {
  for (size_t steps = 0; steps <= budget && value.termCount() <= budget; ++steps) {
    const auto latest = latestIn(value);
    if (!latest)
      return value;
    value = value.substitute(entries_[*latest].name, entries_[*latest].definition);
  }
  return std::nullopt;
}

} // namespace hydlac::algebra::series
