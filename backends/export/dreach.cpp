#include "backends/export/export.h"
#include "backends/export/notation.h"
#include "ir/network/walk.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

/// dReach makes up `x_3_0` and `x_3_t` for a variable in step 3, and `time_3`, `mode_3`, `flow_3`.
bool isGenerated(llvm::StringRef name) {
  const bool isEndOfStep = name.consume_back("_0") || name.consume_back("_t");
  const auto [stem, step] = name.rsplit('_');
  const bool isNumbered = !step.empty() && llvm::all_of(step, llvm::isDigit);
  const auto isCounted = [](llvm::StringRef word) {
    return word == "time" || word == "mode" || word == "flow";
  };
  return isEndOfStep ? isNumbered || isCounted(name) : isNumbered && isCounted(stem);
}

/// The last words are those that the C preprocessor defines.
constexpr Dialect dialect{
    .tool = "dReach",
    .reserved =
        "sin cos tan asin acos atan atan2 arcsin arccos arctan arctan2 sinh cosh tanh sqrt abs log "
        "exp "
        "min max mode macr timeprecision invt flow jump init goal ind true false and or not time "
        "linux unix i386",
    .isGenerated = isGenerated,
    .maxDigits = 6};

std::string joined(const char *connective, const std::vector<std::string> &parts) {
  return parts.size() == 1 ? parts.front()
                           : "(" + std::string(connective) + " " + llvm::join(parts, " ") + ")";
}

class DReachWriter {
public:
  explicit DReachWriter(const ir::Network &network)
      : network_(network), warnings_(ir::warningsOf(network)), plant_(network.flat()),
        notation_(dialect, network, warnings_) {}

  ExportedModel write() {
    const std::string range = network_.variableLimit.value_or(0).toString();
    const std::string declaration = "[-" + range + ", " + range + "] ";
    const ir::ToolSettings &settings = settingsOf(network_);
    std::string text =
        "// dReach looks only as far as its option -k says. Sample runs suggest -k " +
        std::to_string(settings.searchLimit.value_or(0)) + ".\n";
    for (const Symbol variable : ir::variablesOf(network_))
      text += declaration + notation_.name(variable) + ";\n";
    text += "[0, " + settingText(settings.horizon) + "] time;\n";
    for (const ir::LocationId id : ir::locationIds(plant_))
      text += mode(id);
    text +=
        "\ninit:\n" + entry(network_.initial.front().locations.front().location, network_.initial);
    text += "\ngoal:\n" + goal();
    return {"// " + llvm::join(preamble(network_, warnings_), "\n// ") + "\n" + text, "",
            distinct(warnings_)};
  }

private:
  std::vector<std::string> atoms(const Formula &conjunction) {
    std::vector<std::string> texts = notation_.comparisons(conjunction);
    for (std::string &text : texts)
      text.insert(0, "(") += ')';
    return texts;
  }

  std::string formula(const Formula &conjunction) {
    return conjunction.isTrue() ? "true" : joined("and", atoms(conjunction));
  }

  std::string mode(ir::LocationId id) {
    const ir::Location &location = plant_.location(id);
    std::string text = "\n// " + location.name + "\n";
    if (const std::string note = noteOn(location); !note.empty())
      text += "// " + note + "\n";
    text += "{ mode " + numberOf(id) + ";\n";
    if (!location.invariant.isTrue())
      text += "  invt:\n    " + llvm::join(atoms(location.invariant), ";\n    ") + ";\n";
    text += "  flow:\n";
    for (const auto &[variable, rate] : location.flow)
      text += "    d/dt[" + notation_.name(variable) + "] = " + notation_.expression(rate) + ";\n";
    text += "  jump:\n";
    for (const ir::Transition &transition : plant_.transitions)
      if (transition.source == id)
        text += jump(transition);
    return text + "}\n";
  }

  /// A variable that a reset leaves out would become arbitrary.
  std::string jump(const ir::Transition &transition) {
    std::vector<std::string> resets;
    for (const Symbol variable : plant_.variables)
      resets.push_back(
          "(" + notation_.name(variable) +
          "' = " + notation_.expression(ir::assign(Expr(variable), transition.assignments)) + ")");
    const std::string note = "    // " + notation_.note(transition, transition.guard) + "\n";
    return note + "    " + formula(transition.guard) + " ==> @" + numberOf(transition.target) +
           " " + joined("and", resets) + ";\n";
  }

  /// Those of `sets` that are in one location; empty if none is.
  std::string entry(ir::LocationId location, const std::vector<ir::StatePredicate> &sets) {
    std::vector<std::string> options;
    for (const Formula &condition : ir::conditionsAt(location, sets))
      options.push_back(formula(condition));
    if (options.empty())
      return "";
    return "  @" + numberOf(location) + " " + joined("or", options) + ";\n";
  }

  std::string goal() {
    std::string text;
    for (const ir::LocationId id : ir::locationIds(plant_))
      text += entry(id, network_.forbidden);
    if (!text.empty())
      return text;
    const std::string &any = notation_.name(plant_.variables.front());
    return "  // No assertion can fail. Put the states to look for here.\n  @1 (and (" + any +
           " >= 1) (" + any + " <= 0));\n";
  }

  const ir::Network &network_;
  std::vector<std::string> warnings_;
  const ir::Process &plant_;
  Notation notation_;
};

} // namespace

ExportedModel exportDReach(const ir::Network &network) {
  HYDLAC_ASSERT(network.variableLimit && !network.initial.empty(),
                "the passes for dReach have run");
  return DReachWriter(network).write();
}

} // namespace hydlac::backends
