#include "backends/text/verdict.h"

#include "backends/text/values.h"

#include <fmt/format.h>

#include <array>

namespace hydlac::backends {
namespace {

using ir::Answer;

/// A witness with more jumps shows only its first and last.
constexpr size_t shownSteps = 20;

std::string headline(const ir::Verdict &verdict) {
  const std::string bound = boundText(verdict.bound);
  const std::string within = bound.empty() ? "" : " within the bound of " + bound;
  const std::string always = bound.empty() ? " for all time" : within;
  switch (verdict.answer) {
  case Answer::Holds:
    return verdict.question + " is true on every trajectory" + always;
  case Answer::Violated:
    return verdict.question + " can fail" + within;
  case Answer::Reachable:
    return verdict.question + " can be met" + within;
  case Answer::Unreachable:
    return verdict.question + " is met on no trajectory" + within;
  case Answer::Equivalent:
    return "the programs have the same trajectories" + always;
  case Answer::Different:
    return "the programs part" + within;
  case Answer::Unknown:
    break;
  }
  return verdict.question + " is not decided" + within;
}

std::string indented(const std::vector<std::string> &lines) {
  std::string text;
  for (const std::string &line : lines)
    text += "  " + line + '\n';
  return text;
}

class VerdictWriter {
public:
  VerdictWriter(const ir::Verdict &verdict, const Display &display)
      : verdict_(verdict), display_(display) {}

  std::string write() {
    text_ = fmt::format("{}: {}\n", answerName(verdict_.answer), headline(verdict_));
    writeReason();
    if (!verdict_.parameters.empty()) {
      writeRegions();
      writeBehaviours();
    }
    if (verdict_.witness)
      writeWitness(*verdict_.witness);
    if (!verdict_.method.empty())
      text_ += "\nMethod: " + verdict_.method + '\n';
    if (!verdict_.invariant.empty())
      text_ += "\nInvariant:\n" + indented(verdict_.invariant);
    if (!verdict_.parameters.empty())
      text_ += '\n' + parameterLegend(verdict_.parameters);
    return text_;
  }

private:
  void writeReason() {
    if (!verdict_.reason.empty())
      text_ += "Reason: " + verdict_.reason + '\n';
    if (const std::string checked = boundText(verdict_.checked);
        !verdict_.reason.empty() && !checked.empty() && verdict_.checked.phases != 0U)
      text_ += "Every trajectory was checked up to " + checked + ".\n";
    if (verdict_.usesEnclosures)
      text_ += "The trajectories have no closed form here; guaranteed enclosures were used.\n";
  }

  std::vector<std::string> linesOf(const algebra::Region &region) {
    return regionLines(region, verdict_.parameters, cache_);
  }

  void writeRegion(const std::string &title, const algebra::Region &region) {
    if (const std::vector<std::string> lines = linesOf(region); !lines.empty())
      text_ += '\n' + title + ":\n" + indented(lines);
  }

  void writeRegions() {
    const Answer answer = verdict_.answer;
    if (answer == Answer::Holds || answer == Answer::Unreachable || answer == Answer::Equivalent) {
      writeRegion("For all of", verdict_.domain);
      return;
    }
    const bool isExact = linesOf(verdict_.undecided).empty() && !verdict_.usesEnclosures;
    const char *found = answer == Answer::Reachable   ? "It is met"
                        : answer == Answer::Different ? "They part"
                                                      : "It fails";
    writeRegion(fmt::format("{} {} for", found, isExact ? "exactly" : "at least"), verdict_.region);
    if (isExact)
      return;
    writeRegion("Undecided for", verdict_.undecided);
    try {
      writeRegion(answer == Answer::Unknown ? "Nothing was found, and nothing can be, for"
                                            : "Surely not for",
                  verdict_.domain.without(verdict_.region).without(verdict_.undecided));
    } catch (const algebra::Unfinished &) {
      text_ += "\nFor all other parameters, surely not.\n";
    }
  }

  void writeBehaviours() {
    if (verdict_.behaviours.empty())
      return;
    const std::string title = "Jumps before it";
    std::vector<std::string> labels;
    size_t width = title.size();
    for (const ir::Behaviour &behaviour : verdict_.behaviours) {
      labels.push_back(behaviourText(*verdict_.program, behaviour));
      width = std::max(width, labels.back().size());
    }
    text_ += fmt::format("\n  {:<{}}  Range\n  {:-<{}}  -----\n", title, width, "", width);
    for (size_t row = 0; row < labels.size(); ++row)
      for (const std::string &line : linesOf(verdict_.behaviours[row].region))
        text_ += fmt::format("  {:<{}}  {}\n", std::exchange(labels[row], ""), width, line);
    std::string label = verdict_.answer == Answer::Violated ? "(never fails)" : "(never met)";
    for (const std::string &line : remainingLines())
      text_ += fmt::format("  {:<{}}  {}\n", std::exchange(label, ""), width, line);
  }

  /// The rest of the range of a single parameter; with more, it would be longer than the table.
  std::vector<std::string> remainingLines() {
    if (verdict_.parameters.size() != 1)
      return {};
    try {
      const algebra::Region rest =
          verdict_.domain.without(verdict_.region).without(verdict_.undecided);
      return rest.isEmpty() ? std::vector<std::string>() : linesOf(rest);
    } catch (const algebra::Unfinished &) {
      return {};
    }
  }

  void writeSteps(const std::vector<ir::WitnessStep> &steps) {
    for (size_t index = 0; index < steps.size(); ++index) {
      if (index == shownSteps / 2 && steps.size() > shownSteps) {
        text_ += fmt::format("  ... {} more jumps ...\n", steps.size() - shownSteps);
        index += steps.size() - shownSteps;
      }
      const std::string fired = moduleList(*verdict_.program, steps[index].fired);
      text_ += fmt::format("  {} at t {}\n", fired.empty() ? "an event" : fired,
                           quantityText(steps[index].time, display_));
    }
  }

  void writeWitness(const ir::Witness &witness) {
    text_ += verdict_.answer == Answer::Violated ? "\nCounterexample:\n" : "\nWitness:\n";
    for (const auto &[parameter, value] : witness.parameters)
      text_ += fmt::format("  with {} = {}\n", parameter.toString(), withDecimal(value));
    writeSteps(witness.steps);
    if (witness.partingTime)
      text_ += fmt::format("  they part just after t {}\n",
                           quantityText(*witness.partingTime, display_));
    text_ += fmt::format("  at t {}:\n", quantityText(witness.time, display_));
    text_ += valueLines(witness.values, display_, "    ");
    if (witness.variable)
      text_ += fmt::format("  In the other program, {} {}\n", witness.variable.toString(),
                           witness.otherValue ? quantityText(*witness.otherValue, display_)
                                              : "has no value");
  }

  const ir::Verdict &verdict_;
  const Display &display_;
  CellCache cache_;
  std::string text_;
};

} // namespace

std::string_view answerName(Answer answer) {
  static constexpr std::array<std::string_view, 7> names = {
      "holds", "violated", "reachable", "unreachable", "equivalent", "different", "unknown"};
  return names.at(static_cast<size_t>(answer));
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
