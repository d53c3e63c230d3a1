#include "backends/export/horizon.h"
#include "backends/export/notation.h"
#include "passes/urgency/flat_model.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

/// The last words are those that the C preprocessor defines, or that dReach makes up.
constexpr Dialect dialect{
    .tool = "dReach",
    .reserved =
        "sin cos tan asin acos atan atan2 arcsin arccos arctan arctan2 sinh cosh tanh sqrt abs log "
        "exp "
        "min max mode macr timeprecision invt flow jump init goal ind true false and or not time "
        "linux unix i386 time_0 mode_0 flow_1",
    .maxDigits = 6};

/// A power of ten well above every constant of the model.
std::string rangeOf(const MayAutomaton &model) {
  double largest = 10;
  forEachExpression(model, [&](const Expr &value, const std::string &) {
    if (!value.hasDenominator())
      largest = std::max(largest, value.constantTerm().abs().toDouble());
  });
  std::string range = "100";
  for (double reached = 1; reached < largest && range.size() < 300; reached *= 10)
    range += '0';
  return range;
}

std::string joined(const char *connective, const std::vector<std::string> &parts) {
  return parts.size() == 1 ? parts.front()
                           : "(" + std::string(connective) + " " + llvm::join(parts, " ") + ")";
}

class DReachWriter {
public:
  explicit DReachWriter(MayAutomaton &model)
      : model_(model), part_(model.parts.front()), notation_(dialect, model) {}

  ExportedModel write(const ExportOptions &options) {
    const std::string range = rangeOf(model_);
    model_.warnings.push_back("dReach needs finite ranges, so every variable is kept between -" +
                              range + " and " + range + "; runs that leave them are lost");
    const std::string declaration = "[-" + range + ", " + range + "] ";
    std::string text;
    for (const Symbol variable : variablesOf(model_))
      text += declaration + notation_.name(variable) + ";\n";
    text += "[0, " + timeHorizon(options) + "] time;\n";
    for (size_t index = 0; index < part_.locations.size(); ++index)
      text += mode(index);
    text += "\ninit:\n" + entry(model_.initial.front().locations.front().second, model_.initial);
    text += "\ngoal:\n" + goal();
    return {"// " + llvm::join(preamble(model_), "\n// ") + "\n" + text, "",
            distinctWarnings(model_)};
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

  std::string mode(size_t index) {
    const Location &location = part_.locations[index];
    std::string text = "\n// " + location.name + "\n{ mode " + std::to_string(index + 1) + ";\n";
    if (!location.invariant.isTrue())
      text += "  invt:\n    " + llvm::join(atoms(location.invariant), ";\n    ") + ";\n";
    text += "  flow:\n";
    for (const auto &[variable, rate] : location.flow)
      text += "    d/dt[" + notation_.name(variable) + "] = " + notation_.expression(rate) + ";\n";
    text += "  jump:\n";
    for (const Edge &edge : part_.edges)
      if (edge.source == index)
        text += jump(edge);
    return text + "}\n";
  }

  /// A variable that a reset leaves out would become arbitrary.
  std::string jump(const Edge &edge) {
    std::vector<std::string> resets;
    for (const Symbol variable : part_.variables)
      resets.push_back("(" + notation_.name(variable) +
                       "' = " + notation_.expression(assign(Expr(variable), edge.reset)) + ")");
    return "    " + formula(edge.guard) + " ==> @" + std::to_string(edge.target + 1) + " " +
           joined("and", resets) + ";\n";
  }

  /// Those of `sets` that meet one location; empty if none does.
  std::string entry(size_t location, const std::vector<StateSet> &sets) {
    std::vector<std::string> options;
    for (const Formula &condition : conditionsAt(model_, location, sets))
      options.push_back(formula(condition));
    if (options.empty())
      return "";
    return "  @" + std::to_string(location + 1) + " " + joined("or", options) + ";\n";
  }

  std::string goal() {
    std::string text;
    for (size_t index = 0; index < part_.locations.size(); ++index)
      text += entry(index, model_.forbidden);
    if (!text.empty())
      return text;
    const std::string &any = notation_.name(part_.variables.front());
    return "  // No assertion can fail. Put the states to look for here.\n  @1 (and (" + any +
           " >= 1) (" + any + " <= 0));\n";
  }

  MayAutomaton &model_;
  const Part &part_;
  Notation notation_;
};

} // namespace

ExportedModel exportDReach(const ir::Automaton &automaton, const ExportOptions &options) {
  MayAutomaton model = flatModelFor(dialect.tool, automaton);
  // dReach starts in one mode.
  if (model.initial.empty() || llvm::any_of(model.initial, [&](const StateSet &states) {
        return states.locations != model.initial.front().locations;
      }))
    funnelInitialSets(model, {});
  return DReachWriter(model).write(options);
}

} // namespace hydlac::backends
