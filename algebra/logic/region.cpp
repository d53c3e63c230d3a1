#include "algebra/logic/region.h"

#include "algebra/logic/domain.h"
#include "algebra/solve/cells.h"
#include "algebra/solve/critical_points.h"
#include "algebra/solve/decision.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// For questions that only keep a description short.
constexpr unsigned tidyingThoroughness = 1;

Decision decideWith(Conjunction problem, const Formula &condition, unsigned thoroughness) {
  problem.add(condition);
  return decide(problem, thoroughness);
}

size_t countComparisons(const Formula &formula) {
  size_t count = 0;
  formula.forEachComparison([&](const Formula &) { ++count; });
  return count;
}

/// Whether it is cheap to prove that `condition` holds throughout `set`.
bool clearlyImplies(const Conjunction &set, const Formula &condition) {
  constexpr size_t mostComparisons = 24;
  return countComparisons(condition) <= mostComparisons &&
         decideWith(set.around(condition.symbols()), !guarded(condition), tidyingThoroughness)
                 .answer == Truth::False;
}

/// What `set` demands beyond `common`.
Formula excessOf(const Conjunction &set, const Conjunction &common) {
  std::vector<Formula> parts;
  for (const auto &[symbol, range] : set.ranges) {
    const std::vector<Formula> known = common.rangeOf(symbol).formula(symbol).conjuncts();
    for (const Formula &bound : range.formula(symbol).conjuncts())
      if (!llvm::is_contained(known, bound))
        parts.push_back(bound);
  }
  for (const Formula &condition : set.conditions)
    if (!llvm::is_contained(common.conditions, condition))
      parts.push_back(guarded(condition));
  return Formula::all(std::move(parts));
}

Conjunction unite(const Conjunction &a, const Conjunction &b) {
  Conjunction common;
  for (const Formula &condition : a.conditions)
    if (llvm::is_contained(b.conditions, condition))
      common.conditions.push_back(condition);
  std::vector<Symbol> differing;
  for (const Conjunction *side : {&a, &b})
    for (const auto &entry : side->ranges)
      if (a.rangeOf(entry.first) != b.rangeOf(entry.first) &&
          !llvm::is_contained(differing, entry.first))
        differing.push_back(entry.first);
  const bool isProduct = differing.size() <= 1 && a.conditions.size() == common.conditions.size() &&
                         b.conditions.size() == common.conditions.size();
  for (const auto &[symbol, range] : a.ranges) {
    const IntervalSet both = range | b.rangeOf(symbol);
    common.setRange(symbol, isProduct || range == both ? both : both.hull());
  }
  if (isProduct)
    return common;
  const Formula either = excessOf(a, common) || excessOf(b, common);
  if (!clearlyImplies(common, either))
    common.add(either);
  return common;
}

} // namespace

struct Region::Data {
  Conjunction set;
  /// Conditions that others imply are dropped when there are more than this.
  size_t tidyAbove = 4;
  mutable Truth inhabited = Truth::Unknown;
  mutable std::optional<Point> witness;
  /// Recent conditions that were proved to hold throughout.
  mutable std::vector<Formula> implied;
  mutable std::shared_ptr<const Decomposition> lastDecomposition;

  const Decomposition &decomposition(const std::vector<Symbol> &parameters) const {
    if (!lastDecomposition || lastDecomposition->parameters() != parameters)
      lastDecomposition = std::make_shared<const Decomposition>(set, parameters);
    return *lastDecomposition;
  }

  static const Data &of(const Region &region) {
    static const Data everything{{}, 4, Truth::True, Point(), {}};
    return region.data_ ? *region.data_ : everything;
  }

  static Region wrap(Data data) {
    if (data.set.isFalse || data.set.conditions.empty())
      data.inhabited = data.set.isFalse ? Truth::False : Truth::True;
    else if (data.set.conditions.size() > data.tidyAbove)
      data.tidy();
    Region region;
    region.data_ = std::make_shared<const Data>(std::move(data));
    return region;
  }

  void tidy() {
    for (size_t index = 0; index < set.conditions.size();) {
      const auto place = set.conditions.begin() + static_cast<ptrdiff_t>(index);
      const Formula condition = *place;
      Conjunction rest = set;
      rest.conditions.erase(rest.conditions.begin() + static_cast<ptrdiff_t>(index));
      if (clearlyImplies(rest, condition))
        set.conditions.erase(place);
      else
        ++index;
    }
    tidyAbove = set.conditions.size() * 3 / 2 + 2;
  }

  /// The part where `condition` holds, whose point, if given, replaces some coordinates.
  [[nodiscard]] Region part(const Formula &condition, const Decision &decision) const {
    Data next{set, tidyAbove, decision.answer, std::nullopt, implied};
    next.set.add(condition);
    if (witness && decision.witness)
      overwrite(next.witness.emplace(*witness), *decision.witness);
    return wrap(std::move(next));
  }

  [[nodiscard]] Region withRange(Symbol symbol, const IntervalSet &range) const {
    Data next{set, tidyAbove, Truth::True, std::nullopt, implied};
    next.set.setRange(symbol, range);
    if (witness && !set.conditions.empty())
      overwrite(next.witness.emplace(*witness), {{symbol, range.sample()}});
    return wrap(std::move(next));
  }

  void remember(const Formula &condition) const {
    constexpr size_t capacity = 32;
    if (implied.size() >= capacity)
      implied.erase(implied.begin());
    implied.push_back(condition);
  }

  /// Is there a point of this set, which has one, at which `condition` holds?
  [[nodiscard]] Decision meets(const Formula &condition) const {
    if (llvm::is_contained(implied, !condition))
      return {Truth::False};
    if (!witness)
      witness = set.conditions.empty() ? decide(set, 0).witness : std::nullopt;
    if (witness && holdsAt(condition, *witness))
      return {Truth::True, Point()};
    const Conjunction near = set.around(condition.symbols());
    Decision decision = decideWith(near, condition, fullThoroughness);
    if (decision.answer == Truth::False)
      remember(!condition);
    if (decision.witness) {
      Point whole;
      for (const std::vector<Symbol> &symbols : {near.symbols(), condition.symbols()})
        for (const Symbol symbol : symbols)
          overwrite(whole, {{symbol, valueAt(symbol, *decision.witness)}});
      if (!witness && near.conditions.size() == set.conditions.size() &&
          near.ranges.size() == set.ranges.size())
        witness = whole;
      decision.witness = std::move(whole);
    }
    return decision;
  }

  /// `condition` with those of its domain conditions that may fail in this set.
  [[nodiscard]] Formula withOpenGuards(const Formula &condition) const {
    return condition.mapComparisons([&](const Formula &comparison) {
      std::vector<Formula> parts = domainConditions(comparison.difference());
      llvm::erase_if(parts, [&](const Formula &guard) {
        return meets(!guarded(guard)).answer == Truth::False;
      });
      parts.push_back(comparison);
      return Formula::all(std::move(parts));
    });
  }
};

Region Region::nothing() { return Data::wrap({Conjunction(Formula::constant(false))}); }

Region Region::restrictedTo(const Formula &condition) const {
  const Data &data = Data::of(*this);
  if (condition.isTrue() || data.set.isFalse || llvm::is_contained(data.implied, condition))
    return *this;
  const Formula exact =
      condition.symbols().size() > 1 ? data.set.simplified(guarded(condition)) : condition;
  if (data.witness && !data.set.conditions.empty() && holdsAt(exact, *data.witness))
    return data.part(exact, {Truth::True, Point()});
  return data.part(exact, {});
}

Region Region::unitedWith(const Region &other) const {
  const Data &a = Data::of(*this);
  const Data &b = Data::of(other);
  if (&a == &b || b.inhabited == Truth::False)
    return *this;
  if (a.inhabited == Truth::False)
    return other;
  Data both;
  if (!succeeds([&] { both.set = unite(a.set, b.set); }))
    both.set.conditions = {formula() || other.formula()};
  both.tidyAbove = std::max(a.tidyAbove, b.tidyAbove);
  if (a.inhabited == Truth::True || b.inhabited == Truth::True)
    both.inhabited = Truth::True;
  both.witness = a.witness ? a.witness : b.witness;
  return Data::wrap(std::move(both));
}

Region Region::without(const Region &other) const {
  const Data &removed = Data::of(other);
  if (removed.inhabited == Truth::False)
    return *this;
  return restrictedTo(!excessOf(removed.set, Data::of(*this).set));
}

std::pair<std::optional<Region>, std::optional<Region>>
Region::split(const Formula &condition) const {
  const Data &data = Data::of(*this);
  if (isEmpty())
    return {};
  const auto whole = [&](bool holds) {
    return std::pair(holds ? std::optional(*this) : std::nullopt,
                     holds ? std::nullopt : std::optional(*this));
  };
  const Formula question = data.set.withPointsPutIn(condition);
  if (question.isTrue() || question.isFalse())
    return whole(question.isTrue());

  const std::vector<Symbol> symbols = question.symbols();
  std::optional<IntervalSet> inside;
  if (symbols.size() == 1)
    succeeds([&] { inside = solutionSet(question, symbols[0], data.set.rangeOf(symbols[0])); });
  if (inside) {
    const IntervalSet outside = data.set.rangeOf(symbols[0]) & ~*inside;
    if (inside->isEmpty() || outside.isEmpty())
      return whole(outside.isEmpty());
    if (!data.set.couples(symbols[0]))
      return {data.withRange(symbols[0], *inside), data.withRange(symbols[0], outside)};
  }

  const Formula open =
      inside ? inside->formula(symbols[0]) : data.set.simplified(data.withOpenGuards(question));
  if (open.isTrue() || open.isFalse())
    return whole(open.isTrue());
  const Decision holds = data.meets(open);
  if (holds.answer == Truth::False)
    return whole(false);
  const Decision fails = data.meets(!open);
  if (fails.answer == Truth::False)
    return whole(true);
  if (holds.answer == Truth::Unknown || fails.answer == Truth::Unknown)
    throw Undecided(Undecided::Cause::Sign, "cannot tell for which parameters a condition holds");
  return {data.part(open, holds), data.part(!open, fails)};
}

bool Region::isEmpty() const {
  const Data &data = Data::of(*this);
  if (data.inhabited == Truth::Unknown) {
    Decision decision = decide(data.set, fullThoroughness);
    if (decision.answer == Truth::Unknown)
      throw Undecided(Undecided::Cause::Sign,
                      "cannot tell whether a case of the parameters exists");
    data.inhabited = decision.answer;
    data.witness = std::move(decision.witness);
  }
  return data.inhabited == Truth::False;
}

Formula Region::formula() const {
  const Data &data = Data::of(*this);
  return data.inhabited == Truth::False ? Formula::constant(false) : guarded(data.set.formula());
}

std::optional<Bounds> Region::boundsOf(Symbol parameter) const {
  return Data::of(*this).set.rangeOf(parameter).box();
}

std::vector<Cell> Region::cells(const std::vector<Symbol> &parameters) const {
  const Data &data = Data::of(*this);
  return data.inhabited == Truth::False ? std::vector<Cell>()
                                        : data.decomposition(parameters).cells();
}

std::optional<Point> Region::sample(const std::vector<Symbol> &parameters) const {
  const Data &data = Data::of(*this);
  return data.decomposition(parameters).sample(data.set);
}

} // namespace hydlac::algebra
