#include "backends/export/smt2.h"
#include "backends/graph/phase_graph.h"
#include "backends/json/results.h"
#include "backends/plot/plot.h"
#include "backends/text/verdict.h"
#include "driver/actions/actions.h"
#include "driver/parallel/exploration.h"
#include "driver/parallel/shards.h"
#include "driver/process/watchdog.h"
#include "passes/automaton/compile.h"
#include "semantics/property.h"
#include "verify/equivalence/bounded.h"
#include "verify/folding/phase_graph.h"
#include "verify/query/deepening.h"
#include "verify/query/unroll.h"
#include "verify/run/recorders.h"
#include "verify/strategy.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>

namespace hydlac::driver {
namespace {

using ir::Answer;

ExitStatus statusOf(Answer answer) {
  if (answer == Answer::Unknown)
    return Unknown;
  return answer == Answer::Holds || answer == Answer::Reachable || answer == Answer::Equivalent
             ? Done
             : Refuted;
}

/// The assertions as they are written, on one line.
std::string assertionText(const Invocation &invocation) {
  const std::vector<ir::Assertion> &assertions = invocation.program().assertions;
  const llvm::StringRef text = invocation.diagnostics.text(assertions.front().range);
  if (assertions.size() > 1 || text.empty() || text.size() > 200)
    return "every ASSERT";
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(text, words);
  return llvm::join(words, " ");
}

/// The guard `text` of `option` or, if that is empty, the program's assertions.
verify::Query queryFor(Invocation &invocation, const std::string &option, const std::string &text) {
  verify::Query query;
  if (text.empty() && invocation.program().assertions.empty())
    throw UsageError(
        "nothing to check: the program has no ASSERT; add one, or give a guard, as in " + option +
        "=\"x >= 0\"");
  query.kind = option == "--reach" ? verify::Query::Kind::Reach : verify::Query::Kind::Check;
  query.condition = text.empty() ? semantics::allOf(invocation.program().assertions)
                                 : invocation.guard(option, text);
  query.text = text.empty() ? assertionText(invocation) : text;
  query.enclosure = enclosureOptions(invocation);
  query.enclosure.outlinesFinely = query.kind == verify::Query::Kind::Reach;
  return query;
}

void writeVerdict(Invocation &invocation, const ir::Verdict &verdict) {
  invocation.warn(verdict.findings().warnings);
  invocation.writeInTime([&] {
    invocation.write(formatOf(invocation.options) == Format::Json
                         ? backends::verdictJson(verdict, invocation.display())
                         : backends::verdictText(verdict, invocation.display()));
  });
}

verify::Subject subjectOf(Invocation &invocation, semantics::System &system) {
  return {system, [&] { return compile(invocation, *system.program); },
          [&](verify::Variant variant) {
            const bool isUnrolled = variant == verify::Variant::Unrolled;
            return passes::compileQuietly(
                *system.program,
                {.form = passes::Form::ForAnalysis,
                 .unrolling = isUnrolled ? passes::Unrolling::Full : passes::Unrolling::Sparing,
                 .presumes = !isUnrolled});
          }};
}

/// Throws `UsageError` if `--engine` names one that cannot work on `task`.
verify::Engines chosenEngines(const Invocation &invocation, const verify::Task &task) {
  const std::string &name = invocation.options.engine;
  verify::Engines engines = verify::enginesFor(task, name);
  if (engines.empty())
    throw UsageError(fmt::format("the engine `{}` cannot answer this question; use {}", name,
                                 fmt::join(verify::engineNamesFor(task), " or ")));
  return engines;
}

ir::Verdict decide(Invocation &invocation, const verify::Task &task, verify::Engines engines) {
  Watchdog::releaseRequests();
  ir::Verdict verdict = verify::decide(task, std::move(engines));
  invocation.beginOutput();
  invocation.statistics.lap("decide");
  return verdict;
}

void addPlotOfVerdict(Invocation &invocation, const ir::Verdict &verdict,
                      const ir::RunBound &bound) {
  if (invocation.options.plot.empty() || verdict.findings().parameters.empty())
    return addPlotOfRun(invocation, bound);
  try {
    invocation.writeInTime([&] {
      invocation.outputs.add(invocation.options.plot,
                             backends::plotRegion(verdict, invocation.display()));
    });
  } catch (const algebra::Unfinished &failure) {
    invocation.say("warning", std::string("the region cannot be drawn: ") + failure.what());
  }
}

ExitStatus present(Invocation &invocation, const ir::Verdict &verdict, Results results = {}) {
  writeVerdict(invocation, verdict);
  addPlotOfVerdict(invocation, verdict, invocation.bound());
  results.verdict = &verdict;
  addReport(invocation, results);
  return statusOf(verdict.answer());
}

/// This process's share of the search, or the shares of its workers or of the shards.
std::vector<Share> searchInShares(Invocation &invocation, semantics::System &system,
                                  verify::Query query) {
  return gatherShares(invocation, system, [&](const Walker &walker) -> Finding {
    query.explore = [&](semantics::System &, const verify::RunOptions &options,
                        const verify::ExactObserver &observer) {
      walker.walk(system, options, observer);
    };
    return verify::searchDeepening(system, query);
  });
}

} // namespace

ExitStatus checkOrReach(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  const Request &request = invocation.request();
  verify::Query query = queryFor(
      invocation, request.action == Action::Reach ? "--reach" : "--check", request.argument);
  query.bound = invocation.bound();
  const std::unique_ptr<verify::EpsilonMode> epsilon = epsilonMode(invocation);
  query.arithmetic = epsilon.get();
  query.infinitesimals = invocation.display().infinitesimals;

  semantics::System &system = invocation.makeSystem(invocation.program());
  verify::Subject subject = subjectOf(invocation, system);
  verify::Task task{query, &subject};
  verify::Engines engines = chosenEngines(invocation, task);
  if (invocation.options.shard) {
    query.bound = orDefault(query.bound);
    return writeShard(invocation, searchInShares(invocation, system, query));
  }
  task.searchInParts = [&](const verify::Query &part) {
    std::vector<ir::Findings> parts;
    for (Share &share : searchInShares(invocation, system, part))
      parts.push_back(std::get<ir::Findings>(std::move(share.finding)));
    return parts;
  };
  return present(invocation, decide(invocation, task, std::move(engines)));
}

ir::Verdict checkAssertions(Invocation &invocation, const ir::RunBound &bound) {
  semantics::System &system = invocation.makeSystem(invocation.program());
  verify::Subject subject = subjectOf(invocation, system);
  verify::Task task{queryFor(invocation, "--check", ""), &subject};
  task.query.bound = bound;
  return decide(invocation, task, verify::enginesFor(task));
}

void emitSmt2(Invocation &invocation) {
  verify::Query query = queryFor(invocation, "--check", invocation.request().property);
  query.bound = orDefault(invocation.bound());
  if (isUnbounded(invocation.bound()))
    invocation.say("warning", ir::defaultBoundMessage());
  semantics::System &system = invocation.makeSystem(invocation.program());
  Watchdog::releaseRequests();
  ir::Unrolling unrolling = verify::unroll(system, query);
  invocation.beginOutput();
  invocation.statistics.add(system);
  invocation.statistics.lap("unroll");
  invocation.writeInTime([&] { invocation.write(backends::toSmt2(unrolling)); },
                         [&] { shorten(unrolling); });
  invocation.warn(unrolling.gaps);
}

ExitStatus prove(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  verify::Query query = queryFor(invocation, "--prove", invocation.request().argument);
  // Options for a simulation, as a `#hylagi` line may have them, must not weaken the search.
  query.enclosure = {};
  semantics::System &system = invocation.makeSystem(invocation.program());
  verify::Subject subject = subjectOf(invocation, system);
  const verify::Task task{.query = query, .subject = &subject, .isForAllTime = true};
  const ir::Verdict verdict = decide(invocation, task, chosenEngines(invocation, task));
  invocation.statistics.add(system);
  return present(invocation, verdict, {.automaton = subject.compiledAutomaton()});
}

ExitStatus compare(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  Model other = invocation.openOther(invocation.request().argument);
  invocation.lower(other);
  if (const auto variable = verify::unsharedVariable(invocation.program(), other.program))
    throw UsageError("only one of the programs has the variable `" + variable->toString() + "`");
  const verify::Query query{.kind = ir::QuestionKind::Equivalence,
                            .text = "equivalence with " + other.path,
                            .bound = invocation.bound()};
  semantics::System &first = invocation.makeSystem(invocation.program());
  semantics::System &second = invocation.makeSystem(other.program);
  verify::Subject own = subjectOf(invocation, first);
  verify::Subject others = subjectOf(invocation, second);
  const verify::Task task{query, &own, &others, isUnbounded(query.bound)};
  const ir::Verdict verdict = decide(invocation, task, chosenEngines(invocation, task));
  invocation.statistics.add(first);
  invocation.statistics.add(second);
  return present(invocation, verdict);
}

ExitStatus foldPhases(Invocation &invocation) {
  const Format format = invocation.requireFormat({Format::Text, Format::Json});
  verify::RunOptions options;
  options.bound = orDefault(invocation.bound());
  semantics::System &system = invocation.makeSystem(invocation.program());
  Watchdog::releaseRequests();
  ir::PhaseGraph graph = verify::foldPhases(system, options);
  invocation.beginOutput();
  invocation.statistics.add(system);
  invocation.statistics.lap("fold");

  const backends::Display display = invocation.display();
  const auto write = [&] {
    if (format == Format::Json)
      invocation.write(backends::phaseGraphJson(graph, display));
    else if (llvm::StringRef(invocation.options.output).endswith_insensitive(".svg"))
      invocation.write(toSvg(backends::drawPhaseGraph(graph, display)));
    else
      invocation.write(toDot(backends::drawPhaseGraph(graph, display)));
  };
  invocation.writeInTime(write, [&] { shorten(graph); });
  addPlotOfRun(invocation, invocation.bound());
  addReport(invocation, {});
  invocation.say(graph.isClosed() ? "note" : "stopped", backends::phaseGraphSummary(graph));
  return graph.isClosed() ? Done : Unknown;
}

} // namespace hydlac::driver
