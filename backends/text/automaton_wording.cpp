#include "backends/text/automaton_wording.h"

#include "algebra/term/print.h"
#include "ir/automaton/values.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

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
  return ir::lookUp(assignments, target) != nullptr;
}

/// `4 <= y < 8`, if `a` and `b` bound one expression from both sides.
std::optional<std::string> chainOf(const Formula &a, const Formula &b) {
  if (a.kind() != Formula::Kind::Compare || b.kind() != Formula::Kind::Compare)
    return std::nullopt;
  algebra::Sides lower = arrange(a);
  algebra::Sides upper = arrange(b);
  if (admits(lower.relation, -1))
    std::swap(lower, upper);
  const auto isOnly = [](algebra::Relation relation, int sign) {
    return admits(relation, sign) && !admits(relation, -sign);
  };
  if (lower.left != upper.left || !isOnly(lower.relation, 1) || !isOnly(upper.relation, -1))
    return std::nullopt;
  return toString(lower.right) + " " + std::string(spelling(mirrored(lower.relation))) + " " +
         toString(lower.left) + " " + std::string(spelling(upper.relation)) + " " +
         toString(upper.right);
}

Items conjunctsOf(const Formula &formula) {
  Items items;
  const std::vector<Formula> parts = formula.conjuncts();
  for (size_t index = 0; index < parts.size(); ++index) {
    const Formula &part = parts[index];
    if (const auto chain =
            index + 1 < parts.size() ? chainOf(part, parts[index + 1]) : std::nullopt) {
      items.push_back(*chain);
      ++index;
    } else if (part.kind() == Formula::Kind::Or && parts.size() > 1) {
      items.push_back("(" + toString(part) + ")");
    } else {
      items.push_back(toString(part));
    }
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

/// Nothing for a condition that never holds.
Items unlessFalse(const Formula &condition) {
  return condition.isFalse() ? Items() : conjunctsOf(condition);
}

Items namesOf(const std::vector<Symbol> &symbols) {
  Items names;
  for (const Symbol symbol : symbols)
    names.push_back(symbol.toString());
  return names;
}

std::vector<Entry> withoutEmpty(std::vector<Entry> entries) {
  llvm::erase_if(entries, [](const Entry &entry) { return entry.items.empty(); });
  return entries;
}

} // namespace

std::vector<Entry> describeMode(const ir::Automaton &automaton, const ir::Mode &mode) {
  if (mode.kind != ir::Mode::Kind::Flowing)
    return withoutEmpty({{"reason", mode.reason.empty() ? Items{} : Items{mode.reason}},
                         {"entry", unlessFalse(mode.entry)},
                         {"conflict", namesOf(automaton, mode.fired)}});
  return withoutEmpty({{"flow", flowOf(mode)},
                       {"where", definitionsOf(mode)},
                       {"inputs", openValues(mode.inputs, mode.inputBounds)},
                       {"invariant", conjunctsOf(mode.invariant)},
                       {"entry", unlessFalse(mode.entry)},
                       {"adopts", namesOf(automaton, mode.fired)},
                       {"drops", namesOf(automaton, mode.dropped)}});
}

std::vector<Entry> describeStart(const ir::Automaton &automaton, const ir::Start &start) {
  // A choice that is the initial value of a variable goes by the name of that variable.
  ir::Jump shown{start};
  std::vector<ir::Assignment> names;
  for (Symbol &choice : shown.choices) {
    const Symbol variable = Symbol::variable(choice.name(), choice.order());
    if (llvm::is_contained(start.reset, ir::Assignment{variable, choice}))
      names.push_back({std::exchange(choice, variable), variable});
  }
  shown.choiceBounds = ir::assign(shown.choiceBounds, names);
  for (ir::Assignment &each : shown.reset)
    each.value = ir::assign(each.value, names);
  llvm::erase_if(shown.reset,
                 [](const auto &each) { return each.value.asSymbol() == each.target; });
  llvm::erase_if(shown.instant, [&](const auto &each) {
    return !assigns(start.reset, each.target) || llvm::is_contained(start.reset, each);
  });
  return describeJump(automaton, shown);
}

std::vector<Entry> describeJump(const ir::Automaton &automaton, const ir::Jump &jump) {
  Entry doubt{"note", {}};
  if (jump.mayBeSpurious)
    doubt.items.emplace_back("may be spurious");
  if (jump.isSeam && jump.isUrgent)
    return withoutEmpty(
        {{"seam at", conjunctsOf(jump.guard)}, {"set", equations(jump.reset, " := ")}, doubt});
  return withoutEmpty(
      {{"may come", jump.isUrgent ? Items{} : Items{"at any time"}},
       {"when", unlessFalse(jump.guard)},
       {"joins at", jump.joins.isTrue() ? Items{"any instant"} : unlessFalse(jump.joins)},
       {"choose", openValues(jump.choices, jump.choiceBounds)},
       {"instant", impulsesOf(jump)},
       {"set", equations(jump.reset, " := ")},
       {"keep", namesOf(jump.kept)},
       {"adopts", namesOf(automaton, jump.fired)},
       {"drops", namesOf(automaton, jump.dropped)},
       doubt});
}

Items describeComposition(const ir::AutomatonComponent &component) {
  const ir::Composition &rule = component.composition;
  Items lines{"Jumps that are due at one instant are taken together.",
              "Where two give a variable different values, the run " +
                  (rule.onDisagreement ? "goes to " + component.mode(*rule.onDisagreement).name
                                       : "is stuck") +
                  "."};
  if (!rule.contested.empty())
    lines.push_back("For " + llvm::join(namesOf(rule.contested), ", ") + ", either may win.");
  if (component.modes.size() > 1)
    lines.emplace_back("After several jumps, a run goes on in a mode whose entry holds.");
  return lines;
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
