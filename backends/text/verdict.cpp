#include "backends/text/verdict.h"

#include "backends/text/values.h"
#include "ir/results/run_bound.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <array>

namespace hydlac::backends {
namespace {

using ir::Answer;

/// A witness with more jumps shows only its first and last.
constexpr size_t shownSteps = 20;

/// `with eps small enough`; empty outside epsilon mode.
std::string smallness(const ir::Findings &found) {
  std::vector<std::string_view> names;
  for (const ir::Symbol parameter : found.infinitesimals)
    if (names.empty() || names.back() != parameter.name())
      names.emplace_back(parameter.name());
  return names.empty() ? "" : fmt::format("with {} small enough", fmt::join(names, " and "));
}

std::string claim(const ir::Verdict &verdict) {
  const std::string bound = boundText(verdict.findings().bound);
  const std::string &question = verdict.findings().question;
  const std::string within = bound.empty() ? "" : " within the bound of " + bound;
  const std::string always = bound.empty() ? " for all time" : within;
  switch (verdict.answer()) {
  case Answer::Holds:
    return question + " is true on every trajectory" + always;
  case Answer::Violated:
    return question + " can fail" + within;
  case Answer::Reachable:
    return question + " can be met" + within;
  case Answer::Unreachable:
    return question + " is met on no trajectory" + within;
  case Answer::Equivalent:
    return "the programs have the same trajectories" + always;
  case Answer::Different:
    return "the programs part" + within;
  case Answer::Unknown:
    break;
  }
  return question + " is not decided" + within;
}

struct MethodNamer {
  std::string operator()(const ir::ExhaustiveSearch &search) const {
    return search.coversAllTime() ? "every run was followed through its last phase" : "";
  }
  std::string operator()(const ir::InductiveInvariant &invariant) const {
    return invariant.depth == 0 ? "an inductive invariant"
                                : fmt::format("{}-induction over jumps", invariant.depth);
  }
  std::string operator()(const ir::ClosedPhaseGraph & /*graph*/) const {
    return "the phase graph closes, and no phase breaks the property";
  }
  std::string operator()(const ir::Bisimulation & /*bisimulation*/) const {
    return "each automaton can follow the other";
  }
};

std::string indented(const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines)
    text += "  " + line + '\n';
  return text;
}

class VerdictWriter {
public:
  VerdictWriter(const ir::Verdict &verdict, const Display &display)
      : verdict_(verdict), found_(verdict.findings()), display_(display) {}

  std::string write() {
    text_ = fmt::format("{}: {}\n", answerName(verdict_.answer()),
                        claim(verdict_) + (small_.empty() ? "" : ", " + small_));
    writeReason();
    if (!found_.parameters.empty()) {
      writeRegions();
      writeBehaviours();
    }
    if (const ir::Witness *witness = verdict_.witness())
      writeWitness(*witness);
    if (const ir::Proof *proof = verdict_.proof())
      writeProof(*proof);
    if (!found_.parameters.empty())
      text_ += '\n' + parameterLegend(found_.parameters);
    return text_;
  }

private:
  void writeReason() {
    if (!found_.reason.empty())
      text_ += "Reason: " + found_.reason + '\n';
    if (const std::string checked = boundText(found_.checked);
        !found_.reason.empty() && !checked.empty() && found_.checked.phases != 0U)
      text_ += "Every trajectory was checked up to " + checked + ".\n";
    if (found_.usesEnclosures)
      text_ += "In place of closed forms, guaranteed enclosures were used.\n";
  }

  void writeProof(const ir::Proof &proof) {
    if (const std::string method = methodText(proof); !method.empty())
      text_ += "\nMethod: " + method + '\n';
    if (const std::vector<std::string> lines = invariantLines(proof); !lines.empty())
      text_ += "\nInvariant:\n" + indented(lines);
  }

  std::vector<std::string> linesOf(const algebra::Region &region) {
    return regionLines(region, found_.parameters, display_);
  }

  void writeRegion(std::string title, const algebra::Region &region) {
    // The ranges shown are the program's own, of which only the small end is meant.
    if (!small_.empty())
      title = fmt::format("W{}, {}{}", small_.substr(1), llvm::toLower(title[0]), title.substr(1));
    if (const std::vector<std::string> lines = linesOf(region); !lines.empty())
      text_ += '\n' + title + ":\n" + indented(lines);
  }

  void writeRegions() {
    const Answer answer = verdict_.answer();
    if (verdict_.proof() != nullptr) {
      writeRegion("For all of", found_.domain);
      return;
    }
    const bool isExact = linesOf(found_.undecided).empty() && !found_.usesEnclosures;
    const char *found = answer == Answer::Reachable   ? "It is met"
                        : answer == Answer::Different ? "They part"
                                                      : "It fails";
    writeRegion(fmt::format("{} {} for", found, isExact ? "exactly" : "at least"), found_.region);
    if (isExact)
      return;
    writeRegion("Undecided for", found_.undecided);
    const std::string within = isUnbounded(found_.bound) ? "" : " within the bound";
    if (const std::optional<algebra::Region> rest = restOfDomain())
      writeRegion(answer == Answer::Unknown
                      ? "Nothing was found" + within + ", and nothing can be, for"
                      : "Surely not" + within + " for",
                  *rest);
    else
      text_ += "\nFor any other parameters, surely not" + within + ".\n";
  }

  /// The domain does not bound a value that is drawn after time 0, so its rest would have values
  /// that no run draws.
  std::optional<algebra::Region> restOfDomain() {
    if (llvm::any_of(found_.parameters, [](ir::Symbol drawn) { return drawn.phase() > 1; }))
      return std::nullopt;
    return display_.regions->restOf(found_.domain, found_.region, found_.undecided);
  }

  void writeBehaviours() {
    if (found_.behaviours.empty())
      return;
    const std::string title = "Jumps before it";
    std::vector<std::string> labels;
    const std::vector<std::string> remaining = remainingLines();
    std::string label = "(not in the bound)";
    size_t width = remaining.empty() ? title.size() : label.size();
    for (const ir::Behaviour &behaviour : found_.behaviours) {
      labels.push_back(behaviourText(*found_.program, behaviour));
      width = std::max(width, labels.back().size());
    }
    text_ += fmt::format("\n  {:<{}}  Range\n  {:-<{}}  -----\n", title, width, "", width);
    for (size_t row = 0; row < labels.size(); ++row)
      for (const std::string &line : linesOf(found_.behaviours[row].region))
        text_ += fmt::format("  {:<{}}  {}\n", std::exchange(labels[row], ""), width, line);
    for (const std::string &line : remaining)
      text_ += fmt::format("  {:<{}}  {}\n", std::exchange(label, ""), width, line);
  }

  /// The rest of the range of a single parameter; with more, it would be longer than the table.
  std::vector<std::string> remainingLines() {
    const auto rest = found_.parameters.size() == 1 ? restOfDomain() : std::nullopt;
    return rest ? linesOf(*rest) : std::vector<std::string>();
  }

  void writeSteps(const std::vector<ir::WitnessStep> &steps) {
    for (size_t index = 0; index < steps.size(); ++index) {
      if (index == shownSteps / 2 && steps.size() > shownSteps) {
        text_ += fmt::format("  ... {} more jumps ...\n", steps.size() - shownSteps);
        index += steps.size() - shownSteps;
      }
      const std::string fired = moduleList(*found_.program, steps[index].fired);
      text_ += fmt::format("  {} at t {}\n", fired.empty() ? "an event" : fired,
                           quantityText(steps[index].time, display_));
    }
  }

  void writeWitness(const ir::Witness &witness) {
    text_ += verdict_.answer() == Answer::Violated ? "\nCounterexample:\n" : "\nWitness:\n";
    for (const auto &[parameter, value] : witness.parameters)
      text_ += fmt::format("  with {} = {}\n", parameter.toString(), withDecimal(value));
    writeSteps(witness.steps);
    if (witness.partingTime)
      text_ += fmt::format("  they part just after t {}\n",
                           quantityText(*witness.partingTime, display_));
    text_ += fmt::format("  at t {}:\n", quantityText(witness.time, display_));
    text_ += valueLines(witness.values, display_, "    ");
    if (witness.otherValue)
      text_ += fmt::format("  In the other program, {} {}\n", witness.variable.toString(),
                           quantityText(*witness.otherValue, display_));
    else if (witness.variable)
      text_ += fmt::format("  In the other program, {} cannot have this value{}\n",
                           witness.variable.toString(),
                           witness.values.size() > 1 ? " together with the rest" : "");
  }

  const ir::Verdict &verdict_;
  const ir::Findings &found_;
  const Display &display_;
  std::string small_ = smallness(found_);
  std::string text_;
};

} // namespace

std::string_view answerName(Answer answer) {
  static constexpr std::array<std::string_view, 7> names = {
      "holds", "violated", "reachable", "unreachable", "equivalent", "different", "unknown"};
  return names.at(static_cast<size_t>(answer));
}

std::string methodText(const ir::Proof &proof) { return std::visit(MethodNamer(), proof); }

std::vector<std::string> invariantLines(const ir::Proof &proof) {
  if (const auto *invariant = std::get_if<ir::InductiveInvariant>(&proof))
    return invariant->facts;
  if (const auto *bisimulation = std::get_if<ir::Bisimulation>(&proof))
    return bisimulation->pairs;
  return {};
}

std::string behaviourText(const ir::Program &program, const ir::Behaviour &behaviour) {
  std::vector<std::string> parts;
  const std::vector<ir::ModuleSet> &jumps = behaviour.jumps;
  for (size_t first = 0, last = 0; first < jumps.size(); first = last) {
    while (last < jumps.size() && jumps[last] == jumps[first])
      ++last;
    const std::string names =
        jumps[first].empty()
            ? "event"
            : fmt::format("{}", fmt::join(sortedNames(program, jumps[first]), " + "));
    parts.push_back(last - first == 1 ? names : fmt::format("{} x{}", names, last - first));
  }
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string verdictText(const ir::Verdict &verdict, const Display &display) {
  return VerdictWriter(verdict, display).write();
}

} // namespace hydlac::backends
