#include "algebra/logic/assumptions.h"

#include "algebra/logic/region.h"
#include "algebra/poly/univariate.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

constexpr size_t costOfSolverCall = 100;
constexpr size_t costOfNoAnswer = 5000;

bool overlap(const std::vector<Symbol> &a, const std::vector<Symbol> &b) {
  return llvm::any_of(a, [&](Symbol symbol) { return llvm::is_contained(b, symbol); });
}

/// `polynomial` modulo `equation`, if that is shorter.
Expr shortenModulo(const Expr &polynomial, const Expr &equation,
                   const std::vector<Symbol> &symbols) {
  if (polynomial.termCount() < 2 || equation.hasDenominator())
    return polynomial;
  for (const Symbol symbol : symbols) {
    const auto divisor = polynomialIn(equation, symbol);
    if (!divisor || divisor->back().asRational() == nullptr)
      continue;
    auto dividend = polynomialIn(polynomial, symbol);
    if (!dividend || dividend->size() < divisor->size())
      break;
    const Expr rest = remainder(std::move(*dividend), *divisor).valueAt(Expr(symbol));
    return rest.termCount() < polynomial.termCount() ? rest : polynomial;
  }
  return polynomial;
}

} // namespace

bool Refuter::refutes(const Formula &formula) {
  if (const auto known = answers_.find(formula); known != answers_.end())
    return known->second;
  checkInterrupt();
  if (isSpent())
    return false;
  const size_t before = solverCalls();
  const Truth answer = satisfiable(formula, thoroughness_);
  size_t cost = 0;
  if (solverCalls() != before)
    cost = answer == Truth::Unknown ? costOfNoAnswer : costOfSolverCall;
  formula.forEachComparison([&](const Formula &) { ++cost; });
  allowance_ -= std::min(allowance_, cost);
  return answers_[formula] = answer == Truth::False;
}

Offset offsetOf(const Expr &difference) {
  if (difference.hasDenominator())
    return {difference, 0};
  const Rational constant = difference.constantTerm();
  return {constant.isZero() ? difference : difference - constant, -constant};
}

bool PuncturedInterval::allows(const Rational &level, Relation relation) const {
  const bool below = !lower || lower->value < level;
  const bool above = !upper || upper->value > level;
  if ((below && admits(relation, -1)) || (above && admits(relation, 1)))
    return true;
  const auto endsAt = [&](const End &end) { return end.closed && end.value == level; };
  return admits(relation, 0) && (below || endsAt(*lower)) && (above || endsAt(*upper)) &&
         !llvm::is_contained(holes, level);
}

void PuncturedInterval::narrow(const Rational &level, Relation relation) {
  const bool keepsLevel = admits(relation, 0) && allows(level, Relation::Equal);
  const bool cutsBelow = !lower || lower->value < level ? !admits(relation, -1) //
                                                        : lower->value == level;
  const bool cutsAbove = !upper || upper->value > level ? !admits(relation, 1) //
                                                        : upper->value == level;
  if (cutsBelow)
    lower = End{level, keepsLevel};
  if (cutsAbove)
    upper = End{level, keepsLevel};
  if (!admits(relation, 0) && !llvm::is_contained(holes, level))
    holes.push_back(level);
  llvm::erase_if(holes, [&](const Rational &hole) {
    return (lower && hole <= lower->value) || (upper && hole >= upper->value);
  });
}

Formula PuncturedInterval::formula(const Expr &form) const {
  std::vector<Formula> parts;
  if (lower)
    parts.push_back(Formula::compare(
        form, lower->closed ? Relation::GreaterEqual : Relation::Greater, lower->value));
  if (upper)
    parts.push_back(
        Formula::compare(form, upper->closed ? Relation::LessEqual : Relation::Less, upper->value));
  for (const Rational &hole : holes)
    parts.push_back(Formula::compare(form, Relation::NotEqual, hole));
  return Formula::all(std::move(parts));
}

const Assumptions::Item *Assumptions::find(const Expr &form) const {
  const auto found = llvm::find_if(items_, [&](const Item &item) { return item.form == form; });
  return found == items_.end() ? nullptr : &*found;
}

Expr Assumptions::reduce(const Expr &value) const {
  try {
    Expr result = solved_.reduce(value);
    for (const Item &item : items_) {
      if (!item.span.isPoint())
        continue;
      const Expr equation = item.form - item.span.lower->value;
      if (!result.hasDenominator())
        result = shortenModulo(result, equation, item.symbols);
      else
        result = shortenModulo(result.numerator(), equation, item.symbols) /
                 shortenModulo(result.denominator(), equation, item.symbols);
    }
    return result;
  } catch (const DomainError &) {
    // The value is undefined here; left as it is, it can only allow more.
    return value;
  }
}

Formula Assumptions::reduceComparison(const Formula &comparison) const {
  const Expr difference = reduce(comparison.difference());
  Formula result = difference == comparison.difference()
                       ? comparison
                       : Formula::compare(difference, comparison.relation());
  if (result.kind() != Formula::Kind::Compare)
    return result;
  const Offset offset = offsetOf(result.difference());
  if (const Item *item = find(offset.form)) {
    if (!item->span.allows(offset.level, result.relation()))
      return Formula::constant(false);
    if (!item->span.allows(offset.level, negated(result.relation())))
      return Formula::constant(true);
  }
  return result;
}

Formula Assumptions::reduce(const Formula &formula) const {
  if (solved_.empty() && items_.empty())
    return formula;
  Formula result = formula.mapComparisons([&](const Formula &c) { return reduceComparison(c); });
  if (result.parts().empty())
    return result;
  const bool isClause = result.kind() == Formula::Kind::Or;
  const Formula clause = isClause ? result : !result;
  if (llvm::any_of(items_, [&](const Item &item) { return item.clause == clause; }))
    return Formula::constant(isClause);
  return result;
}

void Assumptions::takeBack(llvm::function_ref<bool(const Item &)> isStale,
                           std::vector<Formula> &pending) {
  llvm::erase_if(items_, [&](const Item &item) {
    if (!isStale(item))
      return false;
    pending.push_back(item.formula());
    return true;
  });
}

void Assumptions::assumeComparison(const Formula &comparison, std::vector<Formula> &pending) {
  const Offset offset = offsetOf(comparison.difference());
  const Item *known = find(offset.form);
  if (known == nullptr)
    known = &items_.emplace_back(Item{offset.form, {}, {}, offset.form.symbols()});
  const auto item = items_.begin() + (known - items_.data());
  if (!item->span.allows(offset.level, comparison.relation())) {
    isContradictory_ = true;
    return;
  }
  item->span.narrow(offset.level, comparison.relation());
  const std::vector<Symbol> symbols = item->symbols;
  for (const Symbol symbol : llvm::reverse(symbols)) {
    if (!item->span.isPoint())
      break;
    const auto pivot = firstPivot(item->form - item->span.lower->value, symbol, isRationalPivot);
    if (!pivot || solved_.find(symbol) != nullptr)
      continue;
    items_.erase(item);
    solved_.assign(symbol, {pivot->solution()}, IfUndefined::Forget);
    takeBack([&](const Item &other) { return llvm::is_contained(other.symbols, symbol); }, pending);
    return;
  }
  takeBack([&](const Item &other) { return other.isClause() && overlap(other.symbols, symbols); },
           pending);
}

void Assumptions::assume(const Formula &fact) {
  std::vector<Formula> pending{fact};
  for (size_t next = 0; next < pending.size() && !isContradictory_; ++next) {
    const bool isConjunction = pending[next].kind() == Formula::Kind::And;
    const Formula part = isConjunction ? pending[next] : reduce(pending[next]);
    switch (part.kind()) {
    case Formula::Kind::True:
      break;
    case Formula::Kind::False:
      isContradictory_ = true;
      break;
    case Formula::Kind::Compare:
      assumeComparison(part, pending);
      break;
    case Formula::Kind::And:
      llvm::append_range(pending, part.parts());
      break;
    case Formula::Kind::Or:
      items_.push_back({{}, {}, part, part.symbols()});
      break;
    }
  }
}

Assumptions Assumptions::with(const Formula &fact) const {
  Assumptions result = *this;
  result.assume(fact);
  return result;
}

std::vector<Assumptions::Item> Assumptions::takeLinked(std::vector<Item> &items,
                                                       std::vector<Symbol> symbols) {
  std::vector<Item> linked;
  for (size_t count = SIZE_MAX; count != linked.size();) {
    count = linked.size();
    llvm::erase_if(items, [&](const Item &item) {
      if (!overlap(item.symbols, symbols))
        return false;
      for (const Symbol symbol : item.symbols)
        if (!llvm::is_contained(symbols, symbol))
          symbols.push_back(symbol);
      linked.push_back(item);
      return true;
    });
  }
  return linked;
}

/// A form that is linear in a symbol of its own can take any value, whatever the rest needs.
void Assumptions::dropFreeItems(std::vector<Item> &items) {
  std::unordered_map<Symbol, size_t> uses;
  for (const Item &item : items)
    for (const Symbol symbol : item.symbols)
      ++uses[symbol];
  const auto takeIfFree = [&](const Item &item) {
    const auto isOwn = [&](Symbol symbol) {
      return uses[symbol] == 1 && firstPivot(item.form, symbol, isRationalPivot);
    };
    if (item.isClause() || llvm::none_of(item.symbols, isOwn))
      return false;
    for (const Symbol symbol : item.symbols)
      --uses[symbol];
    return true;
  };
  for (size_t count = SIZE_MAX; count != items.size();) {
    count = items.size();
    llvm::erase_if(items, takeIfFree);
  }
}

bool Assumptions::arePossible() const {
  if (isContradictory_)
    return false;
  std::vector<Item> rest = items_;
  dropFreeItems(rest);
  llvm::erase_if(rest, [](const Item &item) { return item.symbols.empty(); });
  while (!rest.empty()) {
    std::vector<Formula> parts;
    for (const Item &item : takeLinked(rest, rest.front().symbols))
      parts.push_back(item.formula());
    if (refuter_->refutes(Formula::all(std::move(parts))))
      return false;
  }
  return true;
}

bool Assumptions::allows(const Formula &formula) const {
  if (isContradictory_)
    return false;
  const Formula reduced = reduce(formula);
  if (reduced.isTrue() || reduced.isFalse())
    return reduced.isTrue();
  std::vector<Item> rest = items_;
  Assumptions slice(*refuter_);
  slice.items_ = takeLinked(rest, reduced.symbols());
  slice.assume(reduced);
  return slice.arePossible();
}

PuncturedInterval Assumptions::spanOf(const Expr &value) const {
  const Expr reduced = reduce(value);
  if (const Rational *constant = reduced.asRational())
    return {PuncturedInterval::End{*constant, true}, PuncturedInterval::End{*constant, true}, {}};
  const Rational scale = reduced.leadingCoefficient();
  const Offset offset = offsetOf(reduced / scale);
  const Item *item = find(offset.form);
  if (item == nullptr)
    return {};
  PuncturedInterval span{item->span.lower, item->span.upper, {}};
  for (std::optional<PuncturedInterval::End> *end : {&span.lower, &span.upper})
    if (*end)
      (*end)->value = ((*end)->value - offset.level) * scale;
  if (scale.sign() < 0)
    std::swap(span.lower, span.upper);
  return span;
}

size_t Assumptions::equationCount() const {
  const auto isEquation = [](const Item &item) { return item.span.isPoint(); };
  return solved_.size() + static_cast<size_t>(llvm::count_if(items_, isEquation));
}

} // namespace hydlac::algebra
