#include "backends/report/report.h"

#include "backends/automaton.h"
#include "backends/plot/plot.h"
#include "backends/report/listing.h"
#include "backends/report/trajectory_data.h"
#include "backends/text/automaton_wording.h"
#include "backends/text/verdict.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {
namespace {

constexpr std::string_view style =
#include "report.css.inc"
    ;
constexpr std::string_view marksScript =
#include "marks.js.inc"
    ;
constexpr std::string_view trajectoriesScript =
#include "chart.js.inc"
#include "closed_forms.js.inc"
#include "trajectories.js.inc"
    ;
constexpr std::string_view trajectoriesMarkup =
#include "trajectories.html.inc"
    ;

/// A larger automaton is listed, since a drawing of it cannot be read.
constexpr size_t maxDrawnJumps = 60;
/// A larger drawing scrolls rather than shrinks.
constexpr size_t maxFittedJumps = 6;

std::string section(const std::string &id, const std::string &title, const std::string &body) {
  return "<section id=\"" + id + "\">\n<h2>" + title + "</h2>\n" + body + "</section>\n";
}

std::string note(const std::string &text) {
  return "<p class=\"note\">" + htmlText(text) + "</p>\n";
}

std::string figure(const std::string &svg, bool isWide) {
  return std::string("<div class=\"figure") + (isWide ? " wide" : "") + "\">" +
         svg.substr(svg.find("<svg")) + "</div>\n";
}

/// `json` has `<` only inside strings, where an escape keeps it from closing the script.
std::string script(std::string_view code, const std::string &function, const std::string &json) {
  std::string text = "<script>" + std::string(code) + "\n" + function + "(";
  for (const char c : json)
    text += c == '<' ? "\\u003c" : std::string(1, c);
  return text + ");\n</script>\n";
}

/// The automaton as a drawing or a list, with the modules behind each of its elements.
class AutomatonSection {
public:
  AutomatonSection(const ir::Automaton &automaton, const Listing &listing)
      : automaton_(automaton), listing_(listing) {
    for (const ir::AutomatonComponent &component : automaton.components)
      jumps_ += component.jumps.size();
    for (size_t number = 0; number < automaton.components.size(); ++number)
      addComponent(number);
  }

  [[nodiscard]] std::string html() const {
    std::string body = "<p class=\"hint\">Point at a mode or a jump to mark the constraints that "
                       "it <span class=\"adopted\">adopts through a guard</span>, "
                       "<span class=\"holding\">keeps</span> and "
                       "<span class=\"dropped\">drops</span>.</p>\n";
    for (const std::string &gap : automaton_.gaps)
      body += note("Incomplete: " + gap);
    for (const std::string &reason : automaton_.approximations)
      body += note("Inexact: " + reason);
    return body + (jumps_ > maxDrawnJumps
                       ? list_
                       : figure(toSvg(automatonGraph(automaton_)), jumps_ > maxFittedJumps));
  }

  /// For marks.js.
  [[nodiscard]] std::string data() const {
    return "{\"groups\":[" + llvm::join(groups_, ",") + "],\"elements\":{" +
           llvm::join(elements_, ",") + "}}";
  }

private:
  [[nodiscard]] std::string pieces(const std::vector<ir::SourceRange> &ranges) const {
    std::string text = "[";
    for (const size_t piece : listing_.piecesOf(ranges))
      text += (text.size() > 1 ? "," : "") + std::to_string(piece);
    return text + "]";
  }

  /// Adds the constraints of a component that have no guard, as the group of the next elements.
  void beginGroup(const ir::AutomatonComponent &component, bool needsAlways) {
    std::vector<ir::SourceRange> ranges;
    for (const ir::ModuleId id : component.modules)
      for (const ir::ConstraintLabel &constraint : automaton_.module(id).constraints)
        if (constraint.isUnguardedRelation() &&
            (!needsAlways || constraint.timing != ir::Timing::Start))
          ranges.push_back(constraint.range);
    groups_.push_back(pieces(ranges));
  }

  template <class Element>
  void add(const std::string &id, const std::string &title, const Element &element,
           const std::vector<Entry> &entries) {
    std::vector<ir::SourceRange> adopted = element.firedGuards;
    for (const ir::ModuleId module : element.fired)
      adopted.push_back(automaton_.module(module).range);
    std::vector<ir::SourceRange> dropped;
    for (const ir::ModuleId module : element.dropped)
      llvm::append_range(dropped, rangesOf(automaton_.module(module)));
    elements_.push_back("\"" + id + "\":{\"adopted\":" + pieces(adopted) + ",\"dropped\":" +
                        pieces(dropped) + ",\"group\":" + std::to_string(groups_.size() - 1) + "}");
    list_ += "<pre class=\"element\" id=\"" + id + "\"><b>" + htmlText(title) + "</b>";
    for (const Entry &entry : entries)
      list_ += "\n  " + entry.heading + " " + htmlText(llvm::join(entry.items, ", "));
    list_ += "</pre>\n";
  }

  void addComponent(size_t number) {
    const ir::AutomatonComponent &component = automaton_.components[number];
    beginGroup(component, false);
    for (size_t index = 0; index < component.initial.size(); ++index) {
      const ir::Start &start = component.initial[index];
      add(elementId("start", number, index), "start in " + component.mode(start.target).name, start,
          describeStart(automaton_, start));
    }
    beginGroup(component, true);
    for (size_t index = 0; index < component.modes.size(); ++index) {
      const ir::Mode &mode = component.modes[index];
      add(elementId("mode", number, index), "mode " + mode.name, mode,
          describeMode(automaton_, mode));
    }
    for (size_t index = 0; index < component.jumps.size(); ++index) {
      const ir::Jump &jump = component.jumps[index];
      add(elementId("jump", number, index),
          "jump from " + component.mode(jump.source).name + " to " +
              component.mode(jump.target).name,
          jump, describeJump(automaton_, jump));
    }
  }

  const ir::Automaton &automaton_;
  const Listing &listing_;
  size_t jumps_ = 0;
  std::string list_;
  std::vector<std::string> groups_;
  std::vector<std::string> elements_;
};

std::string verdictHtml(const ir::Verdict &verdict, const Display &display) {
  std::string body = "<pre>" + htmlText(verdictText(verdict, display)) + "</pre>\n";
  if (verdict.findings().parameters.empty() || verdict.findings().region.formula().isFalse())
    return body;
  try {
    return body + figure(plotRegion(verdict, display), false);
  } catch (const algebra::Unfinished &error) {
    return body + note(std::string("The region cannot be drawn: ") + error.what());
  }
}

} // namespace

std::string reportHtml(const ReportContents &contents) {
  const Listing listing(*contents.sources, *contents.program);
  std::string results;
  std::string scripts;
  if (contents.automaton != nullptr) {
    const AutomatonSection automaton(*contents.automaton, listing);
    results += section("automaton", "Automaton", automaton.html());
    scripts += script(marksScript, "setUpMarks", automaton.data());
  }
  if (contents.verdict != nullptr)
    results += section("verdict", "Verdict", verdictHtml(*contents.verdict, {contents.regions}));
  if (contents.trace != nullptr) {
    const ir::Witness *witness =
        contents.verdict != nullptr ? contents.verdict->witness() : nullptr;
    results += section("trajectories", "Trajectories", std::string(trajectoriesMarkup));
    scripts += script(trajectoriesScript, "setUpTrajectories",
                      trajectoryData(*contents.trace, witness, *contents.regions));
  }

  const std::string title = htmlText(contents.program->name);
  std::string page = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                     "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n";
  page += "<title>" + title + " - hydlac</title>\n<style>\n" + std::string(style) + "</style>\n";
  page += "</head>\n<body>\n<header>\n<h1>" + title + "</h1>\n";
  for (const std::string &text : contents.notes)
    page += note(text);
  page += "</header>\n<main>\n" + section("source", "Source", listing.html());
  return page + "<div id=\"results\">\n" + results + "</div>\n</main>\n" + scripts +
         "</body>\n</html>\n";
}

} // namespace hydlac::backends
