#include "algebra/logic/assumptions.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/logic/region.h"
#include "algebra/poly/univariate.h"
#include "algebra/solve/decision.h"
#include "algebra/solve/linear_search.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

constexpr size_t costOfSolverCall = 100;
constexpr size_t costOfNoAnswer = 5000;

bool overlap(const std::vector<Symbol> &a, const std::vector<Symbol> &b) {
  return llvm::any_of(a, [&](Symbol symbol) { return llvm::is_contained(b, symbol); });
}

bool isLong(const Expr &value) {
  return value.termCount() > budgets::quickTerms && !isLinear(value);
}

/// Implied by `formula`.
Formula withoutLongTerms(const Formula &formula) {
  return formula.mapComparisons(
      [](const Formula &part) { return isLong(part.difference()) ? Formula() : part; });
}

/// A nonlinear equation as a polynomial in one symbol, with a rational leading coefficient.
class Modulus {
public:
  static std::optional<Modulus> of(const Expr &equation) {
    if (equation.hasDenominator() || isLong(equation))
      return std::nullopt;
    for (const Symbol symbol : equation.symbols())
      if (auto divisor = polynomialIn(equation, symbol);
          divisor && divisor->back().asRational() != nullptr)
        return Modulus(symbol, std::move(*divisor));
    return std::nullopt;
  }

  /// Equal to `value` where the equation holds, and no longer.
  [[nodiscard]] Expr shorten(const Expr &value) const {
    if (!value.dependsOn(symbol_))
      return value;
    if (!value.hasDenominator())
      return shorterRemainder(value).value_or(value);
    const Expr denominator = value.denominator();
    const std::optional<Expr> above = shorterRemainder(value.numerator());
    const std::optional<Expr> below = shorterRemainder(denominator);
    // Dividing factors the denominator anew.
    return above || below ? above.value_or(value.numerator()) / below.value_or(denominator) : value;
  }

private:
  Modulus(Symbol symbol, Polynomial divisor) : symbol_(symbol), divisor_(std::move(divisor)) {}

  [[nodiscard]] std::optional<Expr> shorterRemainder(const Expr &polynomial) const {
    auto dividend = polynomial.termCount() < 2 ? std::nullopt : polynomialIn(polynomial, symbol_);
    if (!dividend || dividend->size() < divisor_.size())
      return std::nullopt;
    Expr rest = remainder(std::move(*dividend), divisor_).valueAt(Expr(symbol_));
    return rest.termCount() < polynomial.termCount() ? std::optional(std::move(rest))
                                                     : std::nullopt;
  }

  Symbol symbol_;
  Polynomial divisor_;
};

} // namespace

bool Refuter::refutes(const Formula &formula) {
  if (const auto known = answers_.find(formula); known != answers_.end())
    return known->second;
  checkInterrupt();
  if (const Truth answer = decideLinearly(formula); answer != Truth::Unknown || isSpent())
    return answers_[formula] = answer == Truth::False;
  const size_t calls = solverCalls();
  const size_t unanswered = unansweredSolverCalls();
  const Truth answer =
      satisfiable(thoroughness_ <= 1 ? withoutLongTerms(formula) : formula, thoroughness_);
  size_t cost = 0;
  if (solverCalls() != calls)
    cost = unansweredSolverCalls() != unanswered ? costOfNoAnswer : costOfSolverCall;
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

/// A bounded form, or else a disjunction.
struct Assumptions::Item {
  Item(Expr bounded, PuncturedInterval values)
      : form(std::move(bounded)), span(std::move(values)), symbols(form.symbols()),
        isLinear(algebra::isLinear(form)),
        modulus(span.isPoint() && !isLinear ? Modulus::of(form - span.lower->value)
                                            : std::nullopt) {}
  explicit Item(Formula disjunction)
      : clause(std::move(disjunction)), symbols(clause.symbols()),
        isLinear(algebra::isLinear(clause)) {}

  [[nodiscard]] bool isClause() const { return form.isZero(); }
  [[nodiscard]] const Formula &formula() const {
    if (!isClause() && bounds_.isTrue())
      bounds_ = span.formula(form);
    return isClause() ? clause : bounds_;
  }
  /// Can `symbol` alone give the form any value?
  [[nodiscard]] bool isFreedBy(Symbol symbol) const {
    return !isClause() && (isLinear || firstPivot(form, symbol, isRationalPivot));
  }

  Expr form;
  PuncturedInterval span;
  Formula clause;
  std::vector<Symbol> symbols;
  bool isLinear;
  /// For an equation that is not linear; a linear one is solved.
  std::optional<Modulus> modulus;

private:
  mutable Formula bounds_;
};

/// Finds the items that bear on a question, in time linear in their number.
class Assumptions::Links {
public:
  explicit Links(const Items &items) : items_(items), isTaken_(items.size()) {
    for (size_t index = 0; index < items.size(); ++index)
      for (const Symbol symbol : items[index]->symbols) {
        Uses &uses = uses_[symbol.id()];
        uses.items.push_back(index);
        ++uses.left;
      }
  }

  /// A form that is linear in a symbol of its own can take any value, whatever the rest needs. The
  /// symbols that are `asked` about are no item's own.
  void dropFreeItems(const std::vector<Symbol> &asked) {
    for (const Symbol symbol : asked)
      ++uses_[symbol.id()].left;
    llvm::SmallVector<Symbol, 16> candidates;
    for (const auto &item : items_)
      llvm::append_range(candidates, item->symbols);
    while (!candidates.empty()) {
      const Symbol own = candidates.pop_back_val();
      const Uses &uses = uses_[own.id()];
      if (uses.left != 1)
        continue;
      for (const size_t index : uses.items) {
        if (isTaken_[index] || !items_[index]->isFreedBy(own))
          continue;
        isTaken_[index] = true;
        for (const Symbol symbol : items_[index]->symbols)
          if (--uses_[symbol.id()].left == 1)
            candidates.push_back(symbol);
      }
    }
  }

  /// The items that are linked to `symbols`, in their order. Each is given out once.
  Items takeLinked(std::vector<Symbol> symbols) {
    llvm::SmallVector<size_t, 16> found;
    for (size_t next = 0; next < symbols.size(); ++next)
      for (const size_t index : std::exchange(uses_[symbols[next].id()].items, {}))
        if (!isTaken_[index]) {
          isTaken_[index] = true;
          found.push_back(index);
          llvm::append_range(symbols, items_[index]->symbols);
        }
    llvm::sort(found);
    Items linked;
    linked.reserve(found.size());
    for (const size_t index : found)
      linked.push_back(items_[index]);
    return linked;
  }

  [[nodiscard]] bool isTaken(size_t index) const { return isTaken_[index]; }

  static Formula formulaOf(const Items &items, const Formula &also) {
    std::vector<Formula> parts;
    parts.reserve(items.size() + 1);
    for (const auto &item : items)
      parts.push_back(item->formula());
    parts.push_back(also);
    return Formula::all(std::move(parts));
  }

private:
  struct Uses {
    llvm::SmallVector<size_t, 4> items;
    /// How many of them are not dropped.
    size_t left = 0;
  };

  const Items &items_;
  std::vector<bool> isTaken_;
  llvm::SmallDenseMap<uint32_t, Uses, 16> uses_;
};

Assumptions::Items::const_iterator Assumptions::find(const Expr &form) const {
  return llvm::find_if(items_, [&](const auto &item) { return item->form == form; });
}

Expr Assumptions::reduce(const Expr &value) const {
  try {
    Expr result = solved_.reduce(value);
    for (const auto &item : items_)
      if (item->modulus)
        result = item->modulus->shorten(result);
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
  if (const auto item = find(offset.form); item != items_.end()) {
    if (!(*item)->span.allows(offset.level, result.relation()))
      return Formula::constant(false);
    if (!(*item)->span.allows(offset.level, negated(result.relation())))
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
  if (llvm::any_of(items_, [&](const auto &item) { return item->clause == clause; }))
    return Formula::constant(isClause);
  return result;
}

void Assumptions::takeBack(llvm::function_ref<bool(const Item &)> isStale,
                           std::vector<Formula> &pending) {
  llvm::erase_if(items_, [&](const auto &item) {
    if (!isStale(*item))
      return false;
    pending.push_back(item->formula());
    return true;
  });
}

void Assumptions::assumeComparison(const Formula &comparison, std::vector<Formula> &pending) {
  const Offset offset = offsetOf(comparison.difference());
  auto place = items_.begin() + (find(offset.form) - items_.cbegin());
  PuncturedInterval span = place == items_.end() ? PuncturedInterval() : (*place)->span;
  if (!span.allows(offset.level, comparison.relation())) {
    isContradictory_ = true;
    return;
  }
  span.narrow(offset.level, comparison.relation());
  const auto item = std::make_shared<const Item>(offset.form, std::move(span));
  if (place == items_.end())
    place = items_.insert(place, item);
  else
    *place = item;
  const std::vector<Symbol> &symbols = item->symbols;
  for (const Symbol symbol : llvm::reverse(symbols)) {
    if (!item->span.isPoint())
      break;
    const auto pivot = firstPivot(item->form - item->span.lower->value, symbol, isRationalPivot);
    if (!pivot || solved_.find(symbol) != nullptr)
      continue;
    items_.erase(place);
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
      items_.push_back(std::make_shared<const Item>(part));
      break;
    }
  }
}

Assumptions Assumptions::with(const Formula &fact) const {
  Assumptions result = *this;
  result.assume(fact);
  return result;
}

bool Assumptions::arePossible() const {
  if (isContradictory_)
    return false;
  Links links(items_);
  links.dropFreeItems({});
  for (size_t index = 0; index < items_.size(); ++index)
    if (!links.isTaken(index) && !items_[index]->symbols.empty() &&
        refuter_->refutes(Links::formulaOf(links.takeLinked(items_[index]->symbols), {})))
      return false;
  return true;
}

bool Assumptions::allows(const Formula &formula) const {
  if (isContradictory_)
    return false;
  const Formula reduced = reduce(formula);
  if (reduced.isTrue() || reduced.isFalse())
    return reduced.isTrue();
  const std::vector<Symbol> asked = reduced.symbols();
  Links links(items_);
  links.dropFreeItems(asked);
  Assumptions slice(*refuter_);
  slice.items_ = links.takeLinked(asked);
  // The simplex method gains nothing from substitution.
  if (isLinear(reduced) && llvm::all_of(slice.items_, std::mem_fn(&Item::isLinear)))
    return !refuter_->refutes(Links::formulaOf(slice.items_, reduced));
  slice.assume(reduced);
  return slice.arePossible();
}

PuncturedInterval Assumptions::spanOf(const Expr &value) const {
  const Expr reduced = reduce(value);
  if (const Rational *constant = reduced.asRational())
    return {PuncturedInterval::End{*constant, true}, PuncturedInterval::End{*constant, true}, {}};
  const Rational scale = reduced.leadingCoefficient();
  const Offset offset = offsetOf(reduced / scale);
  const auto item = find(offset.form);
  if (item == items_.end())
    return {};
  PuncturedInterval span{(*item)->span.lower, (*item)->span.upper, {}};
  for (std::optional<PuncturedInterval::End> *end : {&span.lower, &span.upper})
    if (*end)
      (*end)->value = ((*end)->value - offset.level) * scale;
  if (scale.sign() < 0)
    std::swap(span.lower, span.upper);
  return span;
}

size_t Assumptions::equationCount() const {
  const auto isEquation = [](const auto &item) { return item->span.isPoint(); };
  return solved_.size() + static_cast<size_t>(llvm::count_if(items_, isEquation));
}

} // namespace hydlac::algebra
