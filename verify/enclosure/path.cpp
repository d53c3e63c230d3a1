#include "verify/enclosure/path.h"
#include "ir/program/local_name.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

ir::ModuleSet collect(const Path &path, ir::ModuleSet semantics::Resolution::*modules) {
  ir::ModuleSet all;
  for (const Path::Component &part : path.parts) {
    const semantics::Resolution &resolution =
        path.isAtInstant() && part.instant
            ? static_cast<const semantics::Resolution &>(*part.instant)
            : *part.interval;
    llvm::append_range(all, resolution.*modules);
  }
  llvm::sort(all);
  return all;
}

} // namespace

std::optional<Expr> Path::valueOf(Symbol symbol) const {
  if (symbol == Symbol::time())
    return time;
  const bool isLeftLimit = symbol.kind() == Symbol::Kind::LeftLimit;
  if (!isLeftLimit && symbol.kind() != Symbol::Kind::Variable)
    return std::nullopt;
  for (const ComponentId id : parts.ids()) {
    if (const std::optional<semantics::Slot> slot = system->components[id]->slotOf(symbol)) {
      const semantics::Valuation &values =
          isLeftLimit && isAtInstant() ? parts[id].leftLimits : parts[id].values;
      return values.lookup(*slot);
    }
  }
  return std::nullopt;
}

SignSet Path::sideOf(const std::optional<Expr> &limit) const {
  if (!limit)
    return SignSet::Negative;
  return isBelow(Ball::ofConstant(*limit), earliest) ? SignSet::Positive
                                                     : known.signsOf(time - *limit);
}

StateEvaluator Path::evaluator() const {
  return {known, [this](Symbol symbol) { return valueOf(symbol); }};
}

ir::Quantity Path::quantityOf(const Expr &value) const {
  ir::Quantity quantity;
  if (isExact(value))
    quantity.exact = value;
  else if (const Ball range = known.enclose(value).range(); range.isFinite())
    quantity.enclosure = range.bounds();
  return quantity;
}

std::vector<ir::Binding> Path::bindings() const {
  std::vector<ir::Binding> all;
  for (const ComponentId id : parts.ids())
    for (const semantics::Slot slot : parts[id].values.ids())
      if (const Symbol variable = system->components[id]->slots()[slot];
          parts[id].values[slot] && !ir::LocalName::isIntegerPart(variable))
        all.push_back({variable, quantityOf(*parts[id].values[slot])});
  ir::sortForTrace(all);
  return all;
}

ir::ModuleSet Path::dropped() const { return collect(*this, &semantics::Resolution::dropped); }
ir::ModuleSet Path::fired() const { return collect(*this, &semantics::Resolution::fired); }

algebra::Rational shortDecimalBetween(const algebra::Rational &low, const algebra::Rational &high) {
  for (algebra::Rational scale = 1;; scale *= 10)
    if (algebra::Rational nearest =
            ((low + high) * scale / 2 + algebra::Rational(1, 2)).floor() / scale;
        low < nearest && nearest <= high)
      return nearest;
}

std::string describeTime(const Ball &time) {
  constexpr int digits = 8;
  if (!time.isFinite())
    return "an unknown time";
  const algebra::Bounds bounds = time.bounds();
  const std::string lower =
      algebra::toDecimal(std::max(bounds.lower, algebra::Rational(0)), digits);
  const std::string upper = algebra::toDecimal(bounds.upper, digits);
  return lower == upper ? "t = " + lower : "t = " + lower + " to " + upper;
}

} // namespace hydlac::verify::enclosure
