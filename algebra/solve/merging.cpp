#include "algebra/solve/merging.h"

#include "algebra/logic/domain.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

bool isSameValue(const Expr &a, const Expr &b) {
  if (a == b)
    return true;
  const Expr difference = a - b;
  return difference.isConstant() && trySign(difference) == 0;
}

bool isSameBound(const std::optional<Bound> &a, const std::optional<Bound> &b) {
  return a && b ? a->closed == b->closed && isSameValue(a->value, b->value) : !a && !b;
}

bool isSameStack(const std::vector<Slab> &a, const std::vector<Slab> &b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Slab &x, const Slab &y) {
    return isSameBound(x.lower, y.lower) && isSameBound(x.upper, y.upper) &&
           isSameStack(x.above, y.above);
  });
}

bool isPoint(const Slab &slab) {
  return slab.lower && slab.upper && slab.lower->value == slab.upper->value;
}

/// Throws `DomainError` unless each bound has a value, as it is written, at `symbol = value`.
std::vector<Slab> specialised(std::vector<Slab> stack, Symbol symbol, const Expr &value,
                              const Point &sample) {
  const auto specialise = [&](std::optional<Bound> &bound) {
    if (!bound || !bound->value.dependsOn(symbol))
      return;
    // The index of a root may change its meaning where roots meet.
    if (llvm::any_of(varyingAtoms(bound->value),
                     [](Atom atom) { return atom.kind() == Atom::Kind::Root; }))
      throw DomainError("a root may jump");
    for (const Formula &condition : domainConditions(bound->value)) {
      const Formula there = substituteDefined(condition, [&](Symbol name) -> std::optional<Expr> {
        if (name == symbol)
          return valueAt(value, sample);
        const auto place = llvm::find_if(sample, [&](const auto &at) { return at.first == name; });
        return place == sample.end() ? std::nullopt : std::optional(place->second);
      });
      if (there.isFalse())
        throw DomainError("a bound has no value");
    }
    bound->value = bound->value.substitute(symbol, value);
  };
  for (Slab &slab : stack) {
    specialise(slab.lower);
    specialise(slab.upper);
    slab.above = specialised(std::move(slab.above), symbol, value, sample);
  }
  return stack;
}

/// Whether the stack of `wide` describes the stack of the slab `point` too.
bool describes(const Slab &wide, const Slab &point, Symbol symbol, const Point &sample) {
  bool isSame = false;
  try {
    succeeds([&] {
      const Expr &value = point.lower->value;
      isSame = isSameStack(specialised(wide.above, symbol, value, sample),
                           specialised(point.above, symbol, value, sample));
    });
  } catch (const DomainError &) {
    return false;
  }
  return isSame;
}

bool touch(const Slab &left, const Slab &right, const Point &sample) {
  return left.upper->closed != right.lower->closed &&
         (left.upper->value == right.lower->value ||
          trySign(valueAt(left.upper->value - right.lower->value, sample)) == 0);
}

/// Extends `left` over `right` if it can.
bool absorb(Slab &left, Slab &right, Symbol symbol, const Point &sample) {
  if (!touch(left, right, sample))
    return false;
  if (isPoint(left) && describes(right, left, symbol, sample)) {
    right.lower->closed = true;
    left = std::move(right);
    return true;
  }
  if (isPoint(right) && describes(left, right, symbol, sample)) {
    left.upper->closed = true;
    return true;
  }
  if (!isSameStack(left.above, right.above))
    return false;
  left.upper = right.upper;
  return true;
}

} // namespace

std::vector<Slab> mergeNeighbours(std::vector<Slab> slabs, Symbol symbol, const Point &sample) {
  std::vector<Slab> merged;
  for (Slab &slab : slabs) {
    merged.push_back(std::move(slab));
    while (merged.size() > 1 && absorb(merged[merged.size() - 2], merged.back(), symbol, sample))
      merged.pop_back();
  }
  return merged;
}

} // namespace hydlac::algebra
