#include "algebra/logic/interval_set.h"

#include "algebra/budgets.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

#include <cmath>

namespace hydlac::algebra {
namespace {

constexpr long firstBits = 48;

Bounds boundsOf(const Mark &mark, long bits) {
  if (const Rational *exact = mark.value.asRational())
    return {*exact, *exact};
  if (bits == firstBits && std::isfinite(mark.bounds.lower) && std::isfinite(mark.bounds.upper))
    return {Rational::fromDouble(mark.bounds.lower), Rational::fromDouble(mark.bounds.upper)};
  return enclose(mark.value, bits);
}

} // namespace

int compare(const Mark &a, const Mark &b) {
  if (a.bounds.upper < b.bounds.lower)
    return -1;
  if (a.bounds.lower > b.bounds.upper)
    return 1;
  return a.value == b.value ? 0 : sign(a.value - b.value);
}

Rational rationalBetween(const Mark *lower, const Mark *upper) {
  if (lower == nullptr && upper == nullptr)
    return 0;
  if (lower == nullptr)
    return std::min(Rational(0), boundsOf(*upper, firstBits).lower.ceil() - 1);
  if (upper == nullptr)
    return std::max(Rational(0), boundsOf(*lower, firstBits).upper.floor() + 1);
  for (long bits = firstBits; bits < static_cast<long>(budgets::maxNumberBits); bits *= 2) {
    checkInterrupt();
    const Rational low = boundsOf(*lower, bits).upper;
    const Rational high = boundsOf(*upper, bits).lower;
    if (low < high)
      return simplestBetween(low, high);
  }
  throw Undecided(Undecided::Cause::Sign, "two bounds of a parameter are too close to tell apart");
}

IntervalSet::IntervalSet(Relation relation, const Expr &end) : inside_{admits(relation, -1)} {
  append(Mark(end), admits(relation, 0), admits(relation, 1));
}

void IntervalSet::append(const Mark &cut, bool atCut, bool above) {
  if (inside_.back() == atCut && atCut == above)
    return;
  cuts_.push_back(cut);
  inside_.append({atCut, above});
}

const Expr *IntervalSet::asPoint() const {
  return cuts_.size() == 1 && !inside_[0] && !inside_[2] ? &cuts_[0].value : nullptr;
}

const Mark *IntervalSet::lowest() const {
  return cuts_.empty() || inside_.front() ? nullptr : &cuts_.front();
}

const Mark *IntervalSet::highest() const {
  return cuts_.empty() || inside_.back() ? nullptr : &cuts_.back();
}

std::optional<Bounds> IntervalSet::box() const {
  if (lowest() == nullptr || highest() == nullptr)
    return std::nullopt;
  return Bounds{boundsOf(*lowest(), firstBits).lower, boundsOf(*highest(), firstBits).upper};
}

SignSet IntervalSet::signs() const {
  if (cuts_.empty())
    return inside_[0] ? SignSet::Any : SignSet::None;
  static const Mark zero{Expr()};
  const int low = lowest() == nullptr ? -1 : compare(*lowest(), zero);
  const int high = highest() == nullptr ? 1 : compare(*highest(), zero);
  const SignSet signs = signsBetween(low, high);
  for (size_t index = 0; index < cuts_.size(); ++index)
    if (cuts_[index].value.isZero())
      return inside_[2 * index + 1] ? signs | SignSet::Zero : signs & ~SignSet::Zero;
  return signs;
}

IntervalSet IntervalSet::hull() const {
  if (cuts_.empty() || asPoint() != nullptr)
    return *this;
  IntervalSet result(inside_.front());
  if (lowest() != nullptr)
    result.append(*lowest(), inside_[1], true);
  if (highest() != nullptr)
    result.append(*highest(), inside_[inside_.size() - 2], false);
  return result;
}

std::vector<Range> IntervalSet::intervals(Symbol symbol) const {
  std::vector<Range> ranges;
  for (size_t index = 0; index < inside_.size(); ++index) {
    if (!inside_[index])
      continue;
    const bool isCut = index % 2 == 1;
    if (index == 0)
      ranges.push_back({symbol, std::nullopt, std::nullopt});
    else if (!inside_[index - 1])
      ranges.push_back({symbol, Bound{cuts_[(index - 1) / 2].value, isCut}, std::nullopt});
    if (index + 1 < inside_.size() && !inside_[index + 1])
      ranges.back().upper = Bound{cuts_[index / 2].value, isCut};
  }
  return ranges;
}

Formula IntervalSet::formula(Symbol symbol) const {
  std::vector<Formula> parts;
  for (const Range &range : intervals(symbol))
    parts.push_back(formulaOf(range));
  return Formula::any(std::move(parts));
}

Expr IntervalSet::sample() const {
  for (size_t gap = 0; gap <= cuts_.size(); ++gap)
    if (inside_[2 * gap])
      return rationalBetween(gap == 0 ? nullptr : &cuts_[gap - 1],
                             gap == cuts_.size() ? nullptr : &cuts_[gap]);
  const auto *rational =
      llvm::find_if(cuts_, [](const Mark &cut) { return cut.value.asRational() != nullptr; });
  return rational == cuts_.end() ? cuts_.front().value : rational->value;
}

IntervalSet IntervalSet::operator~() const {
  IntervalSet result = *this;
  for (bool &inside : result.inside_)
    inside = !inside;
  return result;
}

IntervalSet operator&(const IntervalSet &a, const IntervalSet &b) {
  IntervalSet result(a.inside_[0] && b.inside_[0]);
  size_t left = 0;
  size_t right = 0;
  while (left < a.cuts_.size() || right < b.cuts_.size()) {
    int order = left == a.cuts_.size() ? 1 : -1;
    if (left < a.cuts_.size() && right < b.cuts_.size())
      order = compare(a.cuts_[left], b.cuts_[right]);
    const Mark &cut = order <= 0 ? a.cuts_[left] : b.cuts_[right];
    const bool atCut =
        a.inside_[2 * left + (order <= 0 ? 1 : 0)] && b.inside_[2 * right + (order >= 0 ? 1 : 0)];
    left += order <= 0 ? 1 : 0;
    right += order >= 0 ? 1 : 0;
    result.append(cut, atCut, a.inside_[2 * left] && b.inside_[2 * right]);
  }
  return result;
}

bool operator==(const IntervalSet &a, const IntervalSet &b) {
  return a.inside_ == b.inside_ &&
         std::equal(a.cuts_.begin(), a.cuts_.end(), b.cuts_.begin(),
                    [](const Mark &x, const Mark &y) { return x.value == y.value; });
}

Formula formulaOf(const Range &range) {
  Formula result;
  if (range.lower)
    result = Formula::compare(range.parameter,
                              range.lower->closed ? Relation::GreaterEqual : Relation::Greater,
                              range.lower->value);
  if (range.upper)
    result = result && Formula::compare(range.parameter,
                                        range.upper->closed ? Relation::LessEqual : Relation::Less,
                                        range.upper->value);
  return result;
}

} // namespace hydlac::algebra
