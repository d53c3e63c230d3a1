#include "backends/automaton_wording.h"

#include "algebra/print.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::backends {
namespace {

using algebra::Formula;
using algebra::Symbol;
using Items = std::vector<std::string>;

Symbol derivativeOf(Symbol state) { return state.withOrder(state.order() + 1); }

std::string equation(Symbol target, std::string_view sign, const algebra::Expr &value) {
  return target.toString() + std::string(sign) + toString(value);
}

bool assigns(const std::vector<ir::Assignment> &assignments, Symbol target) {
  return llvm::any_of(assignments, [&](const auto &each) { return each.target == target; });
}

Items conjunctsOf(const Formula &formula) {
  Items items;
  const std::vector<Formula> parts = formula.conjuncts();
  for (const Formula &part : parts) {
    const bool needsParentheses = part.kind() == Formula::Kind::Or && parts.size() > 1;
    items.push_back(needsParentheses ? "(" + toString(part) + ")" : toString(part));
  }
  return items;
}

Items equations(const std::vector<ir::Assignment> &assignments, std::string_view sign) {
  Items items;
  for (const auto &[target, value] : assignments)
    items.push_back(equation(target, sign, value));
  return items;
}

/// The bounds of open symbols, and `any x` for each that has none.
Items openValues(const std::vector<Symbol> &symbols, const Formula &bounds) {
  Items items = conjunctsOf(bounds);
  const std::vector<Symbol> bounded = bounds.symbols();
  for (const Symbol symbol : symbols)
    if (!llvm::is_contained(bounded, symbol))
      items.push_back("any " + symbol.toString());
  return items;
}

Items flowOf(const ir::Mode &mode) {
  Items items;
  for (const auto &[state, rate] : mode.flow)
    if (rate.asSymbol() != derivativeOf(state) && !assigns(mode.fixed, state))
      items.push_back(equation(derivativeOf(state), " = ", rate));
  return items;
}

Items definitionsOf(const ir::Mode &mode) {
  Items items = equations(mode.fixed, " = ");
  for (const auto &[target, value] : mode.definitions)
    if (target.order() == 0 || !assigns(mode.flow, target.withOrder(target.order() - 1)))
      items.push_back(equation(target, " = ", value));
  return items;
}

/// Values that last for the instant only.
Items impulsesOf(const ir::Effect &effect) {
  Items items;
  for (const ir::Assignment &each : effect.instant)
    if (!llvm::is_contained(effect.reset, each) &&
        (each.target.order() == 0 || assigns(effect.reset, each.target)))
      items.push_back(equation(each.target, " = ", each.value));
  return items;
}

std::vector<Entry> withoutEmpty(std::vector<Entry> entries) {
  llvm::erase_if(entries, [](const Entry &entry) { return entry.items.empty(); });
  return entries;
}

} // namespace

std::vector<Entry> describeMode(const ir::Program &program, const ir::Mode &mode) {
  if (mode.kind != ir::Mode::Kind::Flowing)
    return withoutEmpty({{"reason", mode.reason.empty() ? Items{} : Items{mode.reason}},
                         {"conflict", namesOf(program, mode.fired)}});
  return withoutEmpty({{"flow", flowOf(mode)},
                       {"where", definitionsOf(mode)},
                       {"inputs", openValues(mode.inputs, mode.inputBounds)},
                       {"invariant", conjunctsOf(mode.invariant)},
                       {"adopts", namesOf(program, mode.fired)},
                       {"drops", namesOf(program, mode.dropped)}});
}

std::vector<Entry> describeEffect(const ir::Program &program, const ir::Effect &effect,
                                  const Formula &guard) {
  return withoutEmpty({{"when", conjunctsOf(guard)},
                       {"choose", openValues(effect.choices, effect.choiceBounds)},
                       {"instant", impulsesOf(effect)},
                       {"set", equations(effect.reset, " := ")},
                       {"adopts", namesOf(program, effect.fired)},
                       {"drops", namesOf(program, effect.dropped)}});
}

Items namesOf(const ir::Program &program, const ir::ModuleSet &modules) {
  Items names;
  for (const ir::ModuleId id : modules)
    names.push_back(program.module(id).name);
  return names;
}

std::string_view nameOf(ir::FlowClass flowClass) {
  constexpr std::string_view names[] = {"constant rate", "polynomial", "affine", "nonlinear"};
  return names[static_cast<size_t>(flowClass)];
}

std::string_view nameOf(ir::Mode::Kind kind) {
  constexpr std::string_view names[] = {"flowing", "stuck", "unresolved"};
  return names[static_cast<size_t>(kind)];
}

Items wrapped(const Items &items, std::string_view separator, size_t width) {
  Items lines;
  for (const std::string &item : items) {
    if (!lines.empty())
      lines.back() += separator;
    if (lines.empty() || lines.back().size() + 1 + item.size() > width)
      lines.push_back(item);
    else
      lines.back() += " " + item;
  }
  return lines;
}

} // namespace hydlac::backends
