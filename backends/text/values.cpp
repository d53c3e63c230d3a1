#include "backends/text/values.h"

#include "algebra/term/print.h"

#include <fmt/format.h>

namespace hydlac::backends {
namespace {

using algebra::toString;

constexpr int shownDigits = 10;

/// Nothing for a value with symbols, or where the time for the work has run out.
std::optional<std::string> decimalOf(const ir::Expr &value) {
  if (!value.isConstant())
    return std::nullopt;
  try {
    return algebra::toDecimal(value, shownDigits);
  } catch (const algebra::Unfinished &) {
    return std::nullopt;
  }
}

bool isInteger(const ir::Expr &value) {
  return value.isZero() || (value.asRational() != nullptr && value.asRational()->isInteger());
}

std::string interval(const algebra::Range &range,
                     llvm::function_ref<std::string(const ir::Expr &)> print) {
  return fmt::format("{}{}, {}{}", range.lower && range.lower->closed ? '[' : '(',
                     range.lower ? print(range.lower->value) : "-inf",
                     range.upper ? print(range.upper->value) : "inf",
                     range.upper && range.upper->closed ? ']' : ')');
}

/// The range once more in decimals, if that tells the reader something.
std::string rangeInDecimals(const algebra::Range &range) {
  bool isNeeded = false;
  for (const std::optional<algebra::Bound> *bound : {&range.lower, &range.upper})
    isNeeded |= *bound && (*bound)->value.isConstant() && !isInteger((*bound)->value);
  if (!isNeeded)
    return "";
  const auto print = [](const ir::Expr &value) { return decimalOf(value).value_or("..."); };
  return "  ~ " + (range.isPoint() ? print(range.lower->value) : interval(range, print));
}

} // namespace

std::string withDecimal(const ir::Expr &value) {
  std::string text = toString(value);
  if (const auto decimal = isInteger(value) ? std::nullopt : decimalOf(value)) {
    const algebra::Rational *rational = value.asRational();
    const bool isExact = rational != nullptr && algebra::Rational::parse(*decimal) == *rational;
    text += (isExact ? " = " : " ~ ") + *decimal;
  }
  return text;
}

DecimalBounds decimalBounds(const algebra::Bounds &bounds, int digits) {
  // A few more digits than were asked for, so that rounding outward costs none of those.
  const int shown = digits + 3;
  return {algebra::toDecimal(bounds.lower, shown, algebra::Rounding::Down),
          algebra::toDecimal(bounds.upper, shown, algebra::Rounding::Up)};
}

std::string intervalText(const algebra::Range &range) {
  return interval(range, [](const ir::Expr &value) { return toString(value); });
}

std::string rangeText(const algebra::Range &range) {
  const std::string name = range.parameter.toString();
  if (range.isPoint())
    return name + " = " + toString(range.lower->value);
  // A value that is drawn after time 0 has no bounds in the runs that do not draw it.
  if (!range.lower && !range.upper)
    return (range.parameter.phase() > 1 ? "regardless of " : "any ") + name;
  if (!range.upper)
    return name + (range.lower->closed ? " >= " : " > ") + toString(range.lower->value);
  const std::string below =
      range.lower ? toString(range.lower->value) + (range.lower->closed ? " <= " : " < ") : "";
  return below + name + (range.upper->closed ? " <= " : " < ") + toString(range.upper->value);
}

std::string limitText(const ir::Limit &limit) {
  if (limit.infinity != 0)
    return limit.infinity < 0 ? "-Infinity" : "Infinity";
  return toString(limit.value);
}

std::string quantityText(const ir::Quantity &quantity, const Display &display) {
  if (quantity.exact) {
    std::string text = "= " + withDecimal(*quantity.exact);
    const std::optional<ir::Expr> difference = differenceFromLimit(quantity);
    if (difference && !difference->isZero())
      text += fmt::format("  (limit {}, difference {})", withDecimal(quantity.limit->value),
                          toString(*difference));
    else if (quantity.limit && !difference)
      text += fmt::format("  (limit {})", limitText(*quantity.limit));
    return text;
  }
  if (quantity.enclosure) {
    // Digits far below the width of an enclosure say nothing.
    const algebra::Bounds &bounds = *quantity.enclosure;
    const algebra::Rational size = std::max(bounds.lower.abs(), bounds.upper.abs());
    int digits = 3;
    for (algebra::Rational width = (bounds.upper - bounds.lower) * 1000;
         digits < display.digits && width < size; width *= 10)
      ++digits;
    const DecimalBounds decimals = decimalBounds(bounds, digits);
    return fmt::format("in [{}, {}]  (enclosure)", decimals.lower, decimals.upper);
  }
  if (quantity.range)
    return "in " + intervalText(*quantity.range) + "  (left open)";
  return "has no known bounds";
}

std::string valueLines(const std::vector<ir::Binding> &values, const Display &display,
                       const std::string &indent) {
  size_t width = 0;
  for (const ir::Binding &binding : values)
    if (display.shows(binding.variable))
      width = std::max(width, binding.variable.toString().size());
  std::string text;
  for (const ir::Binding &binding : values)
    if (display.shows(binding.variable))
      text += fmt::format("{}{:<{}} {}\n", indent, binding.variable.toString(), width,
                          quantityText(binding.value, display));
  return text;
}

std::vector<std::string> regionLines(const algebra::Region &region,
                                     const std::vector<ir::Symbol> &parameters,
                                     const Display &display) {
  const std::vector<algebra::Cell> *cells = display.regions->cellsOf(region, parameters);
  if (cells == nullptr)
    return {toString(region.formula()) + "  (a formula: its bounds were not found)"};
  std::vector<std::string> lines;
  for (const algebra::Cell &cell : *cells)
    for (const algebra::Range &range : cell) {
      const char *joiner = &range != &cell.front() ? "  and " : lines.empty() ? "" : "or ";
      lines.push_back(joiner + rangeText(range) + rangeInDecimals(range));
    }
  return lines;
}

std::string parameterLegend(const std::vector<ir::Symbol> &parameters) {
  std::string text;
  for (const ir::Symbol parameter : parameters)
    text += fmt::format("{} is the value of {}{} {}.\n", parameter.toString(), parameter.name(),
                        std::string(parameter.order(), '\''),
                        parameter.phase() == 1 ? "at time 0"
                                               : fmt::format("in phase {}", parameter.phase()));
  return text;
}

std::string moduleList(const ir::Program &program, const ir::ModuleSet &modules) {
  return fmt::format("{}", fmt::join(sortedNames(program, modules), ", "));
}

std::string boundText(const ir::RunBound &bound) {
  std::string text;
  if (bound.phases)
    text = fmt::format("{} phase{}", *bound.phases, *bound.phases == 1 ? "" : "s");
  if (bound.time)
    text += (text.empty() ? "t = " : " or t = ") + toString(*bound.time);
  return text;
}

std::string endingText(ir::Ending ending, const std::string &reason) {
  const auto explained = [&](const std::string &text) {
    return reason.empty() ? text : text + ": " + reason;
  };
  switch (ending) {
  case ir::Ending::None:
  case ir::Ending::NotSimulated:
    return "not followed further";
  case ir::Ending::TimeLimit:
    return "the time limit is reached";
  case ir::Ending::StepLimit:
    return "the phase limit is reached";
  case ir::Ending::Assertion:
    return explained("an assertion fails");
  case ir::Ending::Inconsistency:
    return reason.empty() ? "no solution" : reason;
  case ir::Ending::Interrupted:
    return reason.empty() ? "interrupted" : reason;
  case ir::Ending::Zeno:
    return reason.empty() ? "Zeno behaviour" : reason;
  case ir::Ending::Undecided:
    break;
  }
  return explained("unknown");
}

} // namespace hydlac::backends
