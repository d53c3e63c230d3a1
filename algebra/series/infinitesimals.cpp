#include "algebra/series/infinitesimals.h"

#include "algebra/budgets.h"
#include "algebra/series/expansion.h"

#include <algorithm>
#include <set>

namespace hydlac::algebra {
namespace {

using series::Series;

constexpr size_t maxUnnamedTerms = 6;

/// A short sum of powers of single symbols does not grow under the linear maps of most jumps.
bool isShort(const Expr &value, const std::vector<Symbol> &infinitesimals) {
  if (value.termCount() > maxUnnamedTerms)
    return false;
  const auto isInfinitesimal = [&](const Power &power) {
    return power.atom.kind() == Atom::Kind::Symbol && power.exponent <= 2 &&
           std::count(infinitesimals.begin(), infinitesimals.end(), power.atom.symbol()) != 0;
  };
  const std::vector<Power> divisors = value.denominatorFactors();
  if (!std::all_of(divisors.begin(), divisors.end(), isInfinitesimal))
    return false;
  for (const Product &term : value.terms()) {
    int factors = 0;
    for (const Power &power : term.powers) {
      if (power.atom.isConstant() || isInfinitesimal(power))
        continue;
      if (power.atom.kind() != Atom::Kind::Symbol || !power.exponent.isOne() || ++factors > 1)
        return false;
    }
  }
  return true;
}

/// A comparison that is decided by the first of some values that is not zero. It is built as one
/// formula, so that a case splits only where the answer changes.
class Ladder {
public:
  explicit Ladder(Relation relation) : relation_(relation) {}

  void add(const Expr &value) {
    if (value.dependsOn(series::logScale()))
      return addPowersOfLogarithm(value);
    const Formula vanishes = Formula::compare(value, Relation::Equal);
    ways_.push_back(allVanish_ && !vanishes && Formula::compare(value, relation_));
    allVanish_ = allVanish_ && vanishes;
  }
  [[nodiscard]] const Formula &allVanish() const { return allVanish_; }
  [[nodiscard]] Formula formula() const {
    return Formula::any(ways_) || (allVanish_ && Formula::constant(admits(relation_, 0)));
  }

private:
  /// The logarithm tends to minus infinity, so its highest power comes first.
  void addPowersOfLogarithm(const Expr &value) {
    const Symbol logarithm = series::logScale();
    const auto powers = (value.numerator() * value.denominator()).coefficientsIn(logarithm).value();
    for (size_t k = powers.size(); k-- > 0;)
      add(k % 2 == 0 ? powers[k] : -powers[k]);
  }

  Relation relation_;
  std::vector<Formula> ways_;
  Formula allVanish_;
};

Formula withoutLogarithm(const Formula &question) {
  return question.mapComparisons([](const Formula &comparison) {
    if (!comparison.difference().dependsOn(series::logScale()))
      return comparison;
    Ladder ladder(comparison.relation());
    ladder.add(comparison.difference());
    return ladder.formula();
  });
}

} // namespace

/// One expansion at one working order. It notes the answers that each series rests on, so that the
/// series is reused only in cases that give the same answers.
class Infinitesimals::Attempt : private Decider {
public:
  Attempt(Infinitesimals &owner, const Rational &workingOrder, Branch &branch)
      : owner_(owner), expanded_(owner.expanded_[workingOrder]), branch_(branch),
        calculator_(workingOrder, *this) {
    const bool isAlone = owner.symbols_.size() == 1;
    for (const Symbol symbol : owner.symbols_) {
      // With one infinitesimal the scale is its size. With more, each keeps its own proportion.
      const Expr proportion = !isAlone                                             ? Expr(symbol)
                              : holds(Formula::compare(symbol, Relation::Greater)) ? Expr(1)
                                                                                   : Expr(-1);
      leaves_.emplace_back(proportion, 1);
    }
    sides_ = premises_;
  }

  Series expand(const Expr &value) {
    for (const size_t number : staleNamesUnder(value)) {
      premises_ = sides_;
      Series series = ofKnownNames(owner_.names_.definition(number));
      expanded_[number] = {std::move(series), premises_};
    }
    return ofKnownNames(value);
  }

private:
  bool holds(const Formula &asked) override {
    const Formula question = withoutLogarithm(asked);
    if (question.isTrue() || question.isFalse())
      return question.isTrue();
    const bool answer = answerTo(question);
    note({question, answer});
    return answer;
  }

  /// Unknown if the answer varies within the branch's region.
  Truth settledAnswer(const Formula &question) {
    if (const auto known = answers_.find(question); known != answers_.end())
      return truthOf(known->second);
    const auto [yes, no] = branch_.region().split(question);
    if (yes && no)
      return Truth::Unknown;
    return truthOf(answers_[question] = yes.has_value());
  }

  /// The branch hears only of real splits, which are the same whatever is cached.
  bool answerTo(const Formula &question) {
    if (const Truth answer = settledAnswer(question); answer != Truth::Unknown)
      return answer == Truth::True;
    return answers_[question] = branch_.holds(question);
  }

  void note(const Premise &premise) {
    if (std::find(premises_.begin(), premises_.end(), premise) == premises_.end())
      premises_.push_back(premise);
  }

  bool isUsable(const std::optional<Expanded> &known) {
    return known &&
           std::all_of(known->premises.begin(), known->premises.end(), [&](const Premise &premise) {
             return settledAnswer(premise.first) == truthOf(premise.second);
           });
  }

  /// Found without recursion, as a chain of names is as long as the run.
  std::set<size_t> staleNamesUnder(const Expr &value) {
    expanded_.resize(owner_.names_.size());
    std::set<size_t> stale;
    for (std::vector<Expr> pending{value}; !pending.empty();) {
      const Expr next = std::move(pending.back());
      pending.pop_back();
      for (const Symbol symbol : next.symbols()) {
        const auto number = owner_.names_.numberOf(symbol);
        if (number && !isUsable(expanded_[*number]) && stale.insert(*number).second)
          pending.push_back(owner_.names_.definition(*number));
      }
    }
    return stale;
  }

  Series ofKnownNames(const Expr &value) {
    const auto seriesOf = [&](Symbol symbol) -> const Series * {
      for (size_t i = 0; i < leaves_.size(); ++i)
        if (owner_.symbols_[i] == symbol)
          return &leaves_[i];
      const auto number = owner_.names_.numberOf(symbol);
      if (!number)
        return nullptr;
      for (const Premise &premise : expanded_[*number]->premises)
        note(premise);
      return &expanded_[*number]->series;
    };
    return series::expand(value, seriesOf, calculator_);
  }

  Infinitesimals &owner_;
  std::vector<std::optional<Expanded>> &expanded_;
  Branch &branch_;
  series::Calculator calculator_;
  std::vector<Series> leaves_;
  std::vector<Premise> sides_;
  std::vector<Premise> premises_;
  std::unordered_map<Formula, bool> answers_;
};

Infinitesimals::Infinitesimals(std::vector<Symbol> symbols, unsigned order)
    : symbols_(std::move(symbols)), firstOrder_(std::max(2L, static_cast<long>(order) + 1)) {}

bool Infinitesimals::occurIn(const Expr &value) const {
  if (value.isConstant())
    return false;
  const std::vector<Symbol> symbols = value.symbols();
  return std::any_of(symbols.begin(), symbols.end(), [&](Symbol symbol) {
    return names_.numberOf(symbol) || std::count(symbols_.begin(), symbols_.end(), symbol) != 0;
  });
}

std::optional<Series>
Infinitesimals::expandUntil(const Expr &value, Branch &branch,
                            llvm::function_ref<bool(const Series *)> suffices) {
  // By its name a value is expanded once, however often it is asked about or shown.
  const Expr name = shortened(value);
  Rational workingOrder = firstOrder_;
  for (int doublings = 0; doublings <= budgets::maxDoublingsOfTheOrder;
       ++doublings, workingOrder *= 2) {
    std::optional<Series> series;
    try {
      series = Attempt(*this, workingOrder, branch).expand(name);
    } catch (const series::NeedsMoreTerms &) {
      series.reset();
    }
    if (suffices(series ? &*series : nullptr))
      return series.value_or(Series());
  }
  return std::nullopt;
}

Formula Infinitesimals::eventualComparison(const Formula &comparison, Branch &branch) {
  const Expr &difference = comparison.difference();
  Ladder ladder(comparison.relation());
  bool triedProof = false;
  const auto settles = [&](const Series *series) {
    if (series == nullptr)
      return false;
    ladder = Ladder(comparison.relation());
    for (size_t k = 0; k < series->terms.size() && !ladder.allVanish().isFalse(); ++k)
      ladder.add(series->terms[k].coefficient);
    if (!series->remainder || !ask(branch, ladder.allVanish()))
      return true;
    return !std::exchange(triedProof, true) &&
           names_.provesZero(difference, budgets::quickZeroProof);
  };
  if (expandUntil(difference, branch, settles) ||
      names_.provesZero(difference, budgets::longZeroProof))
    return ladder.formula();
  // A factor such as exp(-1/eps) hides every term, but does not change the sign.
  if (const auto whole = exactly(difference)) {
    const Expr unit = factor(*whole).unit;
    if (occurIn(unit))
      return eventually(
          Formula::compare(*whole / unit * unit.leadingCoefficient(), comparison.relation()),
          branch);
  }
  throw Undecided(Undecided::Cause::Sign, "a value vanishes to every order tried in the "
                                          "infinitesimals, and is not proved to be zero");
}

Formula Infinitesimals::eventually(const Formula &question, Branch &branch) {
  return question.mapComparisons([&](const Formula &comparison) {
    return occurIn(comparison.difference()) ? eventualComparison(comparison, branch) : comparison;
  });
}

Expr Infinitesimals::shortened(const Expr &value) {
  return !occurIn(value) || isShort(value, symbols_) ? value : Expr(names_.nameOf(value));
}

Series Infinitesimals::expand(const Expr &value, const Rational &order, Branch &branch) {
  const auto series = expandUntil(value, branch, [&](const Series *attempt) {
    return attempt != nullptr && attempt->isKnownThrough(order);
  });
  if (!series)
    throw Undecided(Undecided::Cause::TooLarge,
                    "a series in the infinitesimals needs too many terms");
  return *series;
}

Expr Infinitesimals::truncated(const Expr &value, const Rational &order, Branch &branch) {
  if (!occurIn(value))
    return value;
  Expr scale = 1;
  if (symbols_.size() == 1)
    scale = branch.signOf(symbols_.front()) * Expr(symbols_.front());
  Expr total;
  for (const series::SeriesTerm &term : expand(value, order, branch).terms)
    if (term.order <= order)
      total += term.coefficient * pow(scale, term.order);
  return total.substitute(series::logScale(), log(scale));
}

Infinitesimals::Limit Infinitesimals::limit(const Expr &value, Branch &branch) {
  if (!occurIn(value))
    return {0, value};
  const auto has = [&](const Expr &coefficient, Relation relation) {
    return ask(branch, withoutLogarithm(Formula::compare(coefficient, relation)));
  };
  const Series series = expand(value, 0, branch);
  for (const series::SeriesTerm &term : series.terms)
    if (term.order.sign() < 0 && has(term.coefficient, Relation::NotEqual))
      return {has(term.coefficient, Relation::Greater) ? 1 : -1, {}};
  const Expr constant = series.coefficientAt(0);
  if (!constant.dependsOn(series::logScale()))
    return {0, constant};
  const auto above = constant.numerator().coefficientsIn(series::logScale()).value();
  const auto below = constant.denominator().coefficientsIn(series::logScale()).value();
  if (has(above.back(), Relation::Equal) || has(below.back(), Relation::Equal))
    throw Undecided(Undecided::Cause::Sign, "the limit of a logarithm is not found");
  if (above.size() > below.size())
    return {has(constant, Relation::Greater) ? 1 : -1, {}};
  return {0, above.size() == below.size() ? above.back() / below.back() : Expr()};
}

std::optional<Expr> Infinitesimals::exactly(const Expr &value) const {
  return names_.unfolded(value, budgets::quickZeroProof);
}

} // namespace hydlac::algebra
