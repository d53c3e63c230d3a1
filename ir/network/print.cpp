#include "ir/network/print.h"

#include "algebra/term/print.h"
#include "ir/network/walk.h"

#include <fmt/format.h>

#include <array>

namespace hydlac::ir {
namespace {

constexpr std::array formNames{"urgent", "may", "may, convex guards", "may, convex"};
constexpr std::array locationKinds{"location", "transient location", "final location"};
constexpr std::array analysisNames{"polyhedra", "support functions", "through Hyst",
                                   "Taylor models", "satisfiability"};

template <class Items, class TextOf> std::string listOf(const Items &items, const TextOf &textOf) {
  std::string text;
  for (const auto &item : items)
    text += (text.empty() ? "" : ", ") + textOf(item);
  return text;
}

std::string listOf(const std::vector<Symbol> &symbols) {
  return listOf(symbols, [](Symbol symbol) { return symbol.toString(); });
}

std::string listOf(const std::vector<VariableRange> &ranges) {
  return listOf(ranges, [](const VariableRange &range) {
    return fmt::format("{} in [{}, {}]", range.variable.toString(), algebra::toString(range.lower),
                       algebra::toString(range.upper));
  });
}

std::string ratesOf(const std::vector<Assignment> &flow) {
  return listOf(flow, [](const Assignment &rate) {
    return "d/dt " + rate.target.toString() + " = " + algebra::toString(rate.value);
  });
}

std::string assignmentsOf(const std::vector<Assignment> &assignments) {
  return listOf(assignments, [](const Assignment &each) {
    return each.target.toString() + " := " + algebra::toString(each.value);
  });
}

std::string unlessTrue(const Formula &condition) {
  return condition.isTrue() ? "" : algebra::toString(condition);
}

class NetworkPrinter {
public:
  explicit NetworkPrinter(const Network &network) : network_(network) {}

  std::string print() && {
    text_ = fmt::format("network {} ({})\n", network_.name,
                        formNames.at(static_cast<size_t>(network_.form)));
    for (const Process &process : network_.processes)
      printProcess(process);
    text_ += '\n';
    for (const StatePredicate &states : network_.initial)
      line(0, "initial", describe(states));
    line(0, "initial box", listOf(network_.initialBox));
    for (const StatePredicate &states : network_.forbidden)
      line(0, "forbidden", describe(states));
    if (network_.variableLimit)
      line(0, "variable limit", network_.variableLimit->toString());
    if (network_.settings)
      printSettings(*network_.settings);
    for (const std::string &warning : warningsOf(network_))
      line(0, "warning:", warning);
    return std::move(text_);
  }

private:
  /// Prints nothing if there is no content.
  void line(size_t depth, std::string_view heading, const std::string &content) {
    if (!content.empty())
      text_ += fmt::format("{:{}}{} {}\n", "", 2 * depth, heading, content);
  }

  [[nodiscard]] std::string describe(const std::vector<LocationRef> &locations) const {
    return listOf(locations, [&](LocationRef ref) {
      return network_.process(ref.process).name + "." + network_.location(ref).name;
    });
  }

  [[nodiscard]] std::string describe(const StatePredicate &states) const {
    return (states.locations.empty() ? "anywhere" : "in " + describe(states.locations)) +
           (states.condition.isTrue() ? "" : " where " + algebra::toString(states.condition));
  }

  void printSettings(const ToolSettings &settings) {
    line(0, "analysis", analysisNames.at(static_cast<size_t>(settings.analysis)));
    line(0, "horizon", settings.horizon.toString());
    line(0, "search limit", settings.searchLimit ? std::to_string(*settings.searchLimit) : "none");
    line(0, "step", settings.step.toString());
    line(0, "directions",
         listOf(settings.directions, [](const Expr &form) { return algebra::toString(form); }));
  }

  void printProcess(const Process &process) {
    text_ += '\n';
    line(0, process.kind == Process::Kind::Plant ? "process" : "monitor",
         process.name + (process.transitionsCompose ? " (transitions compose)" : ""));
    line(1, "variables", listOf(process.variables));
    for (const Location &location : process.locations) {
      line(1, locationKinds.at(static_cast<size_t>(location.kind)), location.name);
      line(2, "flow", ratesOf(location.flow));
      line(2, "inputs", listOf(location.inputs));
      line(2, "input ranges", listOf(location.inputRanges));
      line(2, "invariant", unlessTrue(location.invariant));
      line(2, "known", unlessTrue(location.known));
      line(2, "without", assignmentsOf(location.definitions));
      line(2, "gap", location.gap.value_or(""));
    }
    for (const InitialTransition &start : process.starts) {
      line(1, "start ->", describe(start.targets));
      line(2, "choose", listOf(start.choices));
      line(2, "where", unlessTrue(start.condition));
      line(2, "assign", assignmentsOf(start.assignments));
    }
    for (const Transition &transition : process.transitions)
      printTransition(process, transition);
  }

  void printTransition(const Process &process, const Transition &transition) {
    line(1, "transition",
         fmt::format("{} -> {} ({})", process.location(transition.source).name,
                     process.location(transition.target).name, transition.origin));
    if (transition.label)
      line(2, "label", network_.label(*transition.label));
    if (transition.surface)
      line(2, "surface", algebra::toString(*transition.surface));
    line(2, "guard", unlessTrue(transition.guard));
    line(2, "where", unlessTrue(transition.choiceBounds));
    line(2, "assign", assignmentsOf(transition.assignments));
    line(2, "spread", listOf(transition.spreads));
  }

  const Network &network_;
  std::string text_;
};

} // namespace

std::string toString(const Network &network) { return NetworkPrinter(network).print(); }

} // namespace hydlac::ir
