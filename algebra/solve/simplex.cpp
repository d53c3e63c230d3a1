#include "algebra/solve/simplex.h"

#include "algebra/stop.h"

#include <algorithm>

namespace hydlac::algebra {
namespace {

using Row = Simplex::Row;
using Value = Simplex::Value;

Value difference(const Value &a, const Value &b) { return {a.real - b.real, a.nudge - b.nudge}; }
Value scaled(const Value &a, const Rational &factor) { return {a.real * factor, a.nudge * factor}; }

void addTo(Value &total, const Value &step) {
  total.real += step.real;
  total.nudge += step.nudge;
}

/// The bound that `constraint` sets on the side of that sign.
Value endOf(const Simplex::Constraint &constraint, int side) {
  return {constraint.level, admits(constraint.relation, 0) ? 0 : -side};
}

/// The end of `row` if it has no such entry.
Row::iterator entryOf(Row &row, Simplex::Variable id) {
  const auto place = std::lower_bound(row.begin(), row.end(), id,
                                      [](const auto &entry, auto x) { return entry.first < x; });
  return place != row.end() && place->first == id ? place : row.end();
}

/// a + factor * b.
Row combination(Row a, const Rational &factor, const Row &b) {
  Row result;
  result.reserve(a.size() + b.size());
  auto x = a.begin();
  for (const auto &[id, coefficient] : b) {
    while (x != a.end() && x->first < id)
      result.push_back(std::move(*x++));
    Rational total = factor * coefficient;
    if (x != a.end() && x->first == id)
      total += x++->second;
    if (!total.isZero())
      result.emplace_back(id, std::move(total));
  }
  std::move(x, a.end(), std::back_inserter(result));
  return result;
}

} // namespace

Simplex::Variable Simplex::addVariable() {
  columns_.emplace_back();
  return static_cast<Variable>(columns_.size() - 1);
}

Simplex::Variable Simplex::addSum(Row row) {
  const Variable id = addVariable();
  at(id).isBasic = true;
  equations_.push_back({id, std::move(row)});
  return id;
}

std::optional<Simplex::Reasons> Simplex::clashOf(const Constraint &constraint) const {
  const Column &column = at(constraint.variable);
  if (!admits(constraint.relation, -1) && column.upper &&
      column.upper->value < endOf(constraint, -1))
    return column.upper->reasons;
  if (!admits(constraint.relation, 1) && column.lower && column.lower->value > endOf(constraint, 1))
    return column.lower->reasons;
  return std::nullopt;
}

std::optional<Simplex::Reasons> Simplex::add(const Constraint &constraint, Reasons reasons) {
  if (const std::optional<Reasons> clash = clashOf(constraint))
    return *clash | reasons;
  for (const int side : {-1, 1})
    if (!admits(constraint.relation, side))
      tighten(constraint.variable, side < 0, {endOf(constraint, side), reasons});
  return std::nullopt;
}

void Simplex::tighten(Variable id, bool isLower, Limit limit) {
  Column &column = at(id);
  std::optional<Limit> &end = isLower ? column.lower : column.upper;
  const auto cutsOff = [&](const Value &value) {
    return isLower ? value < limit.value : value > limit.value;
  };
  if (end && !cutsOff(end->value))
    return;
  if (!column.isBasic && cutsOff(column.value))
    shift(id, difference(limit.value, column.value));
  trail_.push_back({id, isLower, std::exchange(end, std::move(limit))});
}

void Simplex::backtrack(size_t mark) {
  for (; trail_.size() > mark; trail_.pop_back()) {
    Change &change = trail_.back();
    Column &column = at(change.variable);
    (change.isLower ? column.lower : column.upper) = std::move(change.before);
  }
}

int Simplex::signAt(Variable variable, const Rational &level) const {
  const Value &value = at(variable).value;
  return value.real == level ? value.nudge.sign() : value.real < level ? -1 : 1;
}

void Simplex::shift(Variable id, const Value &step) {
  addTo(at(id).value, step);
  for (Equation &equation : equations_)
    if (const auto entry = entryOf(equation.sum, id); entry != equation.sum.end())
      addTo(at(equation.basic).value, scaled(step, entry->second));
}

void Simplex::pivot(Equation &equation, Variable entering) {
  const auto entry = entryOf(equation.sum, entering);
  const Rational inverse = 1 / entry->second;
  equation.sum.erase(entry);
  equation.sum = combination({{equation.basic, inverse}}, -inverse, equation.sum);
  at(std::exchange(equation.basic, entering)).isBasic = false;
  at(entering).isBasic = true;
  for (Equation &other : equations_) {
    const auto use = entryOf(other.sum, entering);
    if (use == other.sum.end())
      continue;
    const Rational factor = std::move(use->second);
    other.sum.erase(use);
    other.sum = combination(std::move(other.sum), factor, equation.sum);
  }
}

Simplex::Equation *Simplex::firstViolated() {
  Equation *first = nullptr;
  for (Equation &equation : equations_) {
    const auto &[value, lower, upper, isBasic] = at(equation.basic);
    if (((lower && value < lower->value) || (upper && value > upper->value)) &&
        (first == nullptr || equation.basic < first->basic))
      first = &equation;
  }
  return first;
}

/// The least variable leaves and the least enters, so no basis comes twice (Bland's rule).
std::optional<Simplex::Reasons> Simplex::solve() {
  while (Equation *equation = firstViolated()) {
    checkInterrupt();
    const Column &basic = at(equation->basic);
    const bool mustRise = basic.lower && basic.value < basic.lower->value;
    const Limit &goal = mustRise ? *basic.lower : *basic.upper;
    Reasons reasons = goal.reasons;
    const auto canHelp = [&](const std::pair<Variable, Rational> &entry) {
      const Column &column = at(entry.first);
      const std::optional<Limit> &end =
          (entry.second.sign() > 0) == mustRise ? column.upper : column.lower;
      if (!end || end->value != column.value)
        return true;
      reasons |= end->reasons;
      return false;
    };
    const auto helper = std::find_if(equation->sum.begin(), equation->sum.end(), canHelp);
    if (helper == equation->sum.end())
      return reasons;
    shift(helper->first, scaled(difference(goal.value, basic.value), 1 / helper->second));
    pivot(*equation, helper->first);
  }
  return std::nullopt;
}

} // namespace hydlac::algebra
