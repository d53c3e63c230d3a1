#include "algebra/stop.h"
#include "backends/export/smt2.h"
#include "backends/graph/phase_graph.h"
#include "backends/json/results.h"
#include "backends/plot/plot.h"
#include "backends/text/verdict.h"
#include "driver/actions/actions.h"
#include "driver/parallel/exploration.h"
#include "driver/parallel/shards.h"
#include "semantics/property.h"
#include "verify/equivalence/bounded.h"
#include "verify/folding/phase_graph.h"
#include "verify/prove.h"
#include "verify/query/unroll.h"
#include "verify/run/recorders.h"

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
  invocation.warn(verdict.warnings);
  invocation.write(formatOf(invocation.options) == Format::Json
                       ? backends::verdictJson(verdict, invocation.display())
                       : backends::verdictText(verdict, invocation.display()));
}

ir::Verdict unknownVerdict(const Invocation &invocation, const std::string &question,
                           const ir::RunBound &bound, const std::string &reason) {
  ir::Verdict verdict{{&invocation.program(), question, bound}};
  verdict.undecided = verdict.domain;
  verdict.reason = reason;
  return verdict;
}

/// Gives a verdict even where `decide` gives up, or has to be ended by the watchdog.
ir::Verdict decideOrUnknown(Invocation &invocation, const std::string &question,
                            const ir::RunBound &bound, llvm::function_ref<ir::Verdict()> decide) {
  ir::Verdict verdict = unknownVerdict(invocation, question, bound, "the time limit ran out");
  const TimeoutOutput timeoutOutput(invocation,
                                    [&invocation, verdict] { writeVerdict(invocation, verdict); });
  try {
    verdict = decide();
    verdict.question = question;
  } catch (const algebra::Unfinished &failure) {
    verdict.reason = failure.what();
  }
  invocation.beginOutput();
  invocation.statistics.lap("decide");
  return verdict;
}

void addPlotOfVerdict(Invocation &invocation, const ir::Verdict &verdict,
                      const ir::RunBound &bound) {
  if (invocation.options.plot.empty() || verdict.parameters.empty())
    return addPlotOfRun(invocation, bound);
  try {
    invocation.outputs.add(invocation.options.plot, backends::plotRegion(verdict));
  } catch (const algebra::Unfinished &failure) {
    invocation.say("warning", std::string("the region cannot be drawn: ") + failure.what());
  }
}

ExitStatus present(Invocation &invocation, const ir::Verdict &verdict, Results results = {}) {
  {
    const TimeoutOutput timeoutOutput(invocation, [&] {
      // Under a stop request, regions are written as formulas.
      algebra::requestStop(algebra::Stopped::Cause::Timeout);
      writeVerdict(invocation, verdict);
    });
    writeVerdict(invocation, verdict);
  }
  addPlotOfVerdict(invocation, verdict, invocation.bound());
  results.verdict = &verdict;
  addReport(invocation, results);
  return statusOf(verdict.answer);
}

/// With no bound, the question is about all time, which the default number of phases settles only
/// if every run ends within it.
void settleWithoutBound(ir::Verdict &verdict) {
  if (verdict.answer != Answer::Holds && verdict.answer != Answer::Unreachable)
    return;
  if (!verdict.reachesPhaseBound) {
    verdict.bound = {};
    return;
  }
  verdict.answer = Answer::Unknown;
  verdict.reason = defaultBoundMessage() + ", or use --prove";
  verdict.checked = std::exchange(verdict.bound, {});
  verdict.undecided = verdict.domain;
}

/// How many phases of every run a survey has seen with nothing to report.
class Frontier {
public:
  verify::Continuation watch(const verify::PhaseView &phase, const verify::Observer &observer) {
    if (!waiting_.empty() && waiting_.back() == phase.number)
      waiting_.pop_back();
    if (phase.sibling + 1 < phase.siblings)
      waiting_.push_back(phase.number);
    latest_ = phase.number;
    verify::Continuation next = observer(phase);
    if (next.region || next.stopsPath || phase.ending == ir::Ending::Zeno)
      firstNoted_ = std::min(firstNoted_, phase.number);
    return next;
  }

  [[nodiscard]] size_t phases() const {
    return std::min({latest_, firstNoted_, waiting_.empty() ? latest_ : waiting_.front()}) - 1;
  }

private:
  /// The phases of the present path that have siblings still to come.
  std::vector<size_t> waiting_;
  size_t latest_ = 1;
  size_t firstNoted_ = std::numeric_limits<size_t>::max();
};

std::vector<Share> surveyParts(Invocation &invocation, semantics::System &system,
                               verify::Query query) {
  return gatherShares(invocation, system, [&](const Walker &walker) -> Finding {
    Frontier frontier;
    const TimeoutOutput timeoutOutput(invocation, [&] {
      ir::Verdict verdict =
          unknownVerdict(invocation, query.text, query.bound, "the time limit ran out");
      verdict.checked.phases = frontier.phases();
      writeVerdict(invocation, verdict);
    });
    query.explore = [&](semantics::System &, const verify::RunOptions &options,
                        const verify::Observer &observer) {
      walker.walk(system, options,
                  [&](const verify::PhaseView &phase) { return frontier.watch(phase, observer); });
    };
    return verify::searchBounded(system, query);
  });
}

ir::Verdict conclude(Invocation &invocation, semantics::System &system, const verify::Query &query,
                     std::vector<Share> shares) {
  std::vector<ir::Findings> surveys;
  surveys.reserve(shares.size());
  for (Share &share : shares)
    surveys.push_back(std::get<ir::Findings>(std::move(share.finding)));
  return decideOrUnknown(invocation, query.text, query.bound,
                         [&] { return verify::conclude(system, query, surveys); });
}

} // namespace

ExitStatus checkOrReach(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  const Request &request = invocation.request();
  verify::Query query = queryFor(
      invocation, request.action == Action::Reach ? "--reach" : "--check", request.argument);
  const ir::RunBound bound = invocation.bound();
  query.bound = orDefault(bound);
  const std::unique_ptr<verify::EpsilonMode> epsilon = epsilonMode(invocation);
  query.arithmetic = epsilon.get();
  query.infinitesimals = invocation.display().infinitesimals;

  semantics::System system = invocation.makeSystem(invocation.program());
  std::vector<Share> shares = surveyParts(invocation, system, query);
  if (invocation.options.shard)
    return writeShard(invocation, std::move(shares));
  ir::Verdict verdict = conclude(invocation, system, query, std::move(shares));
  if (isUnbounded(bound))
    settleWithoutBound(verdict);
  return present(invocation, verdict);
}

ir::Verdict checkAssertions(Invocation &invocation, const ir::RunBound &bound) {
  verify::Query query = queryFor(invocation, "--check", "");
  query.bound = bound;
  semantics::System system = invocation.makeSystem(invocation.program());
  return decideOrUnknown(invocation, query.text, bound,
                         [&] { return verify::answer(system, query); });
}

void emitSmt2(Invocation &invocation) {
  verify::Query query = queryFor(invocation, "--check", invocation.request().property);
  query.bound = orDefault(invocation.bound());
  if (isUnbounded(invocation.bound()))
    invocation.say("warning", defaultBoundMessage());
  semantics::System system = invocation.makeSystem(invocation.program());
  const ir::Unrolling unrolling = verify::unroll(system, query);
  invocation.beginOutput();
  invocation.statistics.add(system);
  invocation.statistics.lap("unroll");
  invocation.warn(unrolling.gaps);
  invocation.write(backends::toSmt2(unrolling));
}

ExitStatus prove(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  const verify::Query query = queryFor(invocation, "--prove", invocation.request().argument);
  std::optional<ir::Automaton> automaton;
  semantics::System system = invocation.makeSystem(invocation.program());
  const ir::Verdict verdict = decideOrUnknown(invocation, query.text, {}, [&] {
    return verify::prove({automaton.emplace(compile(invocation, invocation.program())), system},
                         query.condition);
  });
  invocation.statistics.add(system);
  return present(invocation, verdict, {.automaton = automaton ? &*automaton : nullptr});
}

ExitStatus compare(Invocation &invocation) {
  invocation.requireFormat({Format::Text, Format::Json});
  Model other = invocation.openOther(invocation.request().argument);
  invocation.lower(other);
  if (const auto variable = verify::unsharedVariable(invocation.program(), other.program))
    throw UsageError("only one of the programs has the variable `" + variable->toString() + "`");
  verify::RunOptions options;
  options.bound = invocation.bound();
  semantics::System first = invocation.makeSystem(invocation.program());
  semantics::System second = invocation.makeSystem(other.program);
  const std::string question = "equivalence with " + other.path;
  const ir::Verdict verdict = decideOrUnknown(invocation, question, options.bound, [&] {
    const auto forEver = [&] {
      return verify::proveEquivalent({compile(invocation, invocation.program()), first},
                                     {compile(invocation, other.program), second});
    };
    if (isUnbounded(options.bound))
      return forEver();
    // A proof for all time can succeed where the runs cannot be followed to the bound.
    ir::Verdict bounded = verify::compareRuns(first, second, options);
    if (bounded.answer != Answer::Unknown || algebra::stopRequested())
      return bounded;
    ir::Verdict proof = forEver();
    return proof.answer == Answer::Equivalent ? proof : bounded;
  });
  invocation.statistics.add(first);
  invocation.statistics.add(second);
  return present(invocation, verdict);
}

ExitStatus foldPhases(Invocation &invocation) {
  const Format format = invocation.requireFormat({Format::Text, Format::Json});
  verify::RunOptions options;
  options.bound = orDefault(invocation.bound());
  semantics::System system = invocation.makeSystem(invocation.program());
  const ir::PhaseGraph graph = verify::foldPhases(system, options);
  invocation.beginOutput();
  invocation.statistics.add(system);
  invocation.statistics.lap("fold");

  const backends::Display display = invocation.display();
  if (format == Format::Json)
    invocation.write(backends::phaseGraphJson(graph, display));
  else if (llvm::StringRef(invocation.options.output).endswith_insensitive(".svg"))
    invocation.write(toSvg(backends::drawPhaseGraph(graph, display)));
  else
    invocation.write(toDot(backends::drawPhaseGraph(graph, display)));
  addPlotOfRun(invocation, invocation.bound());
  addReport(invocation, {});
  invocation.say(graph.isClosed() ? "note" : "stopped", backends::phaseGraphSummary(graph));
  return graph.isClosed() ? Done : Unknown;
}

} // namespace hydlac::driver
