#include "verify/exact/layout.h"

#include "algebra/logic/linear_terms.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace hydlac::verify::exact {
namespace {

using algebra::DoubleBounds;

constexpr size_t maxLinearLevels = 4;
constexpr double infinity = std::numeric_limits<double>::infinity();

/// Small enough that no product of three overflows.
bool isModerate(DoubleBounds x) { return x.lower > -1e90 && x.upper < 1e90; }

/// The usual coefficients, 1 and -1, and the usual level, 0, are exact.
DoubleBounds boundsOf(const algebra::Rational &number) {
  if (number == number.sign())
    return {number.toDouble(), number.toDouble()};
  return algebra::encloseInDoubles(number);
}

DoubleBounds times(DoubleBounds factor, DoubleBounds x) {
  if (factor.lower != factor.upper || std::fabs(factor.lower) != 1)
    return factor * x;
  return factor.lower > 0 ? x : DoubleBounds{-x.upper, -x.lower};
}

} // namespace

Layout::Layout(const semantics::System &system) : system_(system) {
  components_.reserve(system.components.size());
  for (const auto &dynamics : system.components)
    components_.push_back(describe(*dynamics));
}

Layout::Component Layout::describe(const semantics::Dynamics &dynamics) {
  Component component;
  if (dynamics.families().empty())
    return component;
  component.familiesOver.resize(dynamics.slots().size());
  component.linear.resize(dynamics.families().size());
  for (const FamilyId id : dynamics.families().ids()) {
    const semantics::SurfaceFamily &family = dynamics.families()[id];
    const auto note = [&](Symbol symbol) {
      const std::optional<Slot> slot = dynamics.slotOf(symbol);
      if (slot)
        component.familiesOver[*slot].push_back(id);
      return slot;
    };
    const std::optional<algebra::LinearTerms> terms = algebra::linearTermsOf(family.form);
    if (!terms) {
      llvm::for_each(family.form.symbols(), note);
      continue;
    }
    LinearFamily &linear = component.linear[id];
    for (const auto &[symbol, coefficient] : *terms) {
      const DoubleBounds factor = boundsOf(coefficient);
      if (const std::optional<Slot> slot = note(symbol); slot && isModerate(factor))
        linear.terms.emplace_back(*slot, factor);
    }
    if (linear.terms.size() != family.form.termCount() || family.levels.size() > maxLinearLevels)
      linear.terms.clear();
    else
      llvm::transform(family.levels, std::back_inserter(linear.levels), boundsOf);
  }
  return component;
}

std::optional<std::pair<ComponentId, Slot>> Layout::find(Symbol symbol) const {
  const Symbol variable = symbol.present().withOrder(0);
  if (componentOf_.count(variable.data()) == 0)
    for (const ComponentId component : system_.components.ids())
      for (const Symbol slot : system_.components[component]->slots())
        componentOf_[slot.data()] = component;
  const auto found = componentOf_.find(variable.data());
  if (found == componentOf_.end())
    return std::nullopt;
  const semantics::Dynamics &dynamics = *system_.components[found->second];
  while (!dynamics.slotOf(symbol))
    symbol = symbol.withOrder(symbol.order() - 1);
  return std::pair(found->second, *dynamics.slotOf(symbol));
}

std::span<const FamilyId> Layout::familiesOver(ComponentId component, Slot slot) const {
  return components_[component].familiesOver.lookup(slot);
}

std::optional<double> Layout::earliestCrossing(ComponentId component, FamilyId family,
                                               const ComponentState &part, DoubleBounds now) const {
  const LinearFamily &linear = components_[component].linear[family];
  if (linear.terms.empty() || !isModerate(now))
    return std::nullopt;
  DoubleBounds speed{0, 0};
  for (const auto &[slot, factor] : linear.terms) {
    const std::optional<Line> &line = part.motion(slot).line;
    if (!line)
      return std::nullopt;
    speed = speed + times(factor, line->slope);
  }
  if (isZero(speed))
    return infinity;
  DoubleBounds position{0, 0};
  for (const auto &[slot, factor] : linear.terms) {
    const Line &line = *part.motion(slot).line;
    position = position + times(factor, isZero(line.slope)
                                            ? line.start
                                            : line.start + line.slope * (now - line.origin));
  }
  double earliest = infinity;
  for (const DoubleBounds level : linear.levels) {
    const DoubleBounds distance = level - position;
    if (!(distance.lower > 0) && !(distance.upper < 0))
      return std::nullopt;
    const double least = distance.lower > 0 ? distance.lower : -distance.upper;
    const double fastest = distance.lower > 0 ? speed.upper : -speed.lower;
    if (fastest > 0) {
      const double wait = std::min(least / fastest, 1e200);
      earliest = std::min(earliest, (now + DoubleBounds::outward(wait, wait)).lower);
    }
  }
  return earliest;
}

std::optional<Line> lineOf(const Motion &motion) {
  const std::optional<std::vector<Expr>> coefficients =
      motion.course ? motion.course->coefficientsIn(Symbol::elapsed()) : std::nullopt;
  if (!coefficients || coefficients->size() > 2)
    return std::nullopt;
  const auto coefficient = [&](size_t degree) {
    return algebra::encloseInDoubles(degree < coefficients->size() ? (*coefficients)[degree] : 0);
  };
  const Line line{algebra::encloseInDoubles(motion.origin), coefficient(0), coefficient(1)};
  const bool isUsable = isModerate(line.origin) && isModerate(line.start) && isModerate(line.slope);
  return isUsable ? std::optional(line) : std::nullopt;
}

} // namespace hydlac::verify::exact
