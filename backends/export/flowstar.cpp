#include "algebra/logic/simplify.h"
#include "backends/export/export.h"
#include "backends/export/notation.h"
#include "ir/network/shapes.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

constexpr Dialect dialect{
    .tool = "Flow*",
    .reserved =
        "mode modes init in inv guard reset jumps unsafe setting time step order min max start end "
        "output plot tm par grid interval octagon cutoff precision gnuplot matlab visualize "
        "uncertain "
        "true false exp sin cos log sqrt",
    .hasFractions = false,
    .takesVariablesOnTheRight = false};

/// Flow* has no word for that.
constexpr size_t noJumpLimit = 999'999'999;

class FlowStarWriter {
public:
  explicit FlowStarWriter(const ir::Network &network)
      : network_(network), warnings_(ir::warningsOf(network)), plant_(network.flat()),
        notation_(dialect, network, warnings_), free_(ir::freeVariablesOf(network)) {
    for (const ir::Location &location : plant_.locations)
      modes_.push_back(notation_.freshName(location.name));
  }

  ExportedModel write() {
    std::vector<std::string> names;
    for (const Symbol variable : plant_.variables)
      names.push_back(notation_.name(variable));
    std::string text = "hybrid reachability {\n  state var " + llvm::join(names, ", ") + "\n";
    text += settings(names);
    text += "  modes {\n";
    for (const ir::LocationId id : ir::locationIds(plant_))
      text += mode(id);
    text += "  }\n  jumps {\n";
    for (const ir::Transition &transition : plant_.transitions)
      text += jump(transition);
    text += "  }\n" + start() + "}\n";
    if (network_.hasAssertions)
      text += unsafe();
    std::vector<std::string> lines = preamble(network_, warnings_);
    if (network_.hasAssertions)
      lines.emplace_back("SAFE holds only if Flow* also says `Computation completed`.");
    return {"# " + llvm::join(lines, "\n# ") + "\n" + text, "", distinct(warnings_)};
  }

private:
  [[nodiscard]] const std::string &nameOf(ir::LocationId id) const { return modes_[indexOf(id)]; }

  std::string settings(const std::vector<std::string> &names) {
    const ir::ToolSettings &chosen = settingsOf(network_);
    std::string text = "  setting {\n    adaptive steps { min " + settingText(chosen.leastStep) +
                       ", max " + settingText(chosen.step) + " }\n";
    text += "    time " + settingText(chosen.horizon) + "\n";
    text += "    remainder estimation " + settingText(chosen.remainder) + "\n";
    text += "    identity precondition\n";
    text += "    gnuplot interval " + names.front() + ", " + names.back() + "\n";
    text += "    fixed orders 4\n    cutoff 1e-12\n    precision 53\n";
    text += "    output " + notation_.freshName(network_.name) + "\n";
    text += "    max jumps " + std::to_string(chosen.searchLimit.value_or(noJumpLimit)) + "\n";
    return text + "    print off\n  }\n";
  }

  void warnIfStrict(const Formula &conjunction, const std::string &place) {
    if (ir::hasStrictBound(conjunction))
      warnings_.push_back("Flow* has no strict bounds, so those in " + place +
                          " are closed; that may add runs");
  }

  std::string constraints(const Formula &conjunction, const std::string &place) {
    warnIfStrict(conjunction, place);
    std::string text = "{";
    for (const std::string &each : notation_.comparisons(closureOf(conjunction)))
      text += (text.size() > 1 ? "  " : " ") + each;
    return text + " }";
  }

  std::string mode(ir::LocationId id) {
    const ir::Location &location = plant_.location(id);
    for (const ir::VariableRange &range : location.inputRanges)
      notation_.spell(range.variable, interval(range));
    size_t degree = 0;
    std::string rates;
    for (const auto &[variable, rate] : location.flow) {
      degree = std::max(degree, ir::totalDegreeOf(rate).value_or(SIZE_MAX));
      rates += "        " + notation_.name(variable) + "' = " + notation_.expression(rate) + "\n";
    }
    const char *kind = degree == SIZE_MAX ? "nonpoly ode"
                       : degree > 2       ? "poly ode 2"
                                          : "poly ode 1";
    const std::string note = noteOn(location);
    return (note.empty() ? "" : "    # " + note + "\n") + "    " + nameOf(id) + " {\n      " +
           kind + " {\n" + rates + "      }\n      inv " +
           constraints(location.invariant, "invariants") + "\n    }\n";
  }

  std::string interval(const ir::VariableRange &range) {
    const std::string lower = notation_.expression(range.lower);
    return "[" + lower + ", " + notation_.expression(range.upper) + "]";
  }

  /// A spread stands for the term with the open value.
  std::string resets(const ir::Transition &transition) {
    const auto withoutOpenValues = [&](Symbol symbol) {
      return llvm::is_contained(free_, symbol) ? std::optional<Expr>(0) : std::nullopt;
    };
    std::string text;
    for (const ir::Assignment &reset : transition.assignments) {
      std::string added;
      for (const ir::VariableRange &spread : transition.spreads)
        if (spread.variable == reset.target)
          added = " + " + interval(spread);
      const Expr value = added.empty() ? reset.value : reset.value.substitute(withoutOpenValues);
      text += " " + notation_.name(reset.target) + "' := " + notation_.expression(value);
      text += added + " ";
    }
    return "{" + (text.empty() ? " " : text) + "}";
  }

  std::string jump(const ir::Transition &transition) {
    warnIfStrict(transition.choiceBounds, "resets");
    std::string text = "    # " + notation_.note(transition, closureOf(transition.guard)) + "\n";
    text += "    " + nameOf(transition.source) + " -> " + nameOf(transition.target) + "\n";
    text += "      guard " + constraints(transition.guard, "guards") + "\n";
    text += "      reset " + resets(transition) + "\n";
    // Flow* finds no intersection of a parallelotope with an invariant that lets no time pass.
    const bool lasts =
        network_.flat().location(transition.target).kind == ir::Location::Kind::Lasting;
    return text +
           (lasts ? "      parallelotope aggregation { }\n" : "      interval aggregation\n");
  }

  std::string start() {
    const ir::StatePredicate &states = network_.initial.front();
    warnIfStrict(states.condition, "the initial set");
    std::string text = "  init {\n    " + nameOf(states.locations.front().location) + " {\n";
    for (const ir::VariableRange &range : network_.initialBox)
      text += "      " + notation_.name(range.variable) + " in " + interval(range) + "\n";
    return text + "    }\n  }\n";
  }

  /// A mode that is not listed would count as wholly unsafe.
  std::string unsafe() {
    const std::string &any = notation_.name(plant_.variables.front());
    const std::string nothing = "{ " + any + " - " + any + " >= 1 }";
    std::string text = "unsafe {\n";
    for (const ir::LocationId id : ir::locationIds(plant_)) {
      const std::vector<Formula> conditions = ir::conditionsAt(id, network_.forbidden);
      HYDLAC_ASSERT(conditions.size() < 2, "a mode has one unsafe set");
      text += "  " + nameOf(id) + " ";
      text += conditions.empty() ? nothing
                                 : constraints(closureOf(conditions.front()), "the unsafe set");
      text += "\n";
    }
    return text + "}\n";
  }

  const ir::Network &network_;
  std::vector<std::string> warnings_;
  const ir::Process &plant_;
  Notation notation_;
  std::vector<Symbol> free_;
  std::vector<std::string> modes_;
};

} // namespace

ExportedModel exportFlowStar(const ir::Network &network) {
  HYDLAC_ASSERT(!network.initialBox.empty(), "the passes for Flow* have run");
  return FlowStarWriter(network).write();
}

} // namespace hydlac::backends
