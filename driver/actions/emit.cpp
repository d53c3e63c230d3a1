#include "algebra/stop.h"
#include "backends/automaton.h"
#include "backends/export/export.h"
#include "backends/graph/hierarchy.h"
#include "driver/actions/actions.h"
#include "driver/process/watchdog.h"
#include "ir/network/print.h"
#include "ir/program/print.h"
#include "passes/automaton/compile.h"
#include "passes/program/pipeline.h"
#include "passes/urgency/pipeline.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>

#include <array>

namespace hydlac::driver {
namespace {

std::string automatonAs(Format format, const ir::Automaton &automaton) {
  return format == Format::Json ? backends::automatonJson(automaton)
                                : backends::automatonText(automaton);
}

/// A format for another tool.
struct ExportFormat {
  std::string_view name;
  passes::ExportTarget target;
  backends::ExportedModel (*write)(const ir::Network &);
};

constexpr std::array exportFormats{
    ExportFormat{"spaceex", passes::ExportTarget::SpaceEx, backends::exportSpaceEx},
    ExportFormat{"flowstar", passes::ExportTarget::FlowStar, backends::exportFlowStar},
    ExportFormat{"dreach", passes::ExportTarget::DReach, backends::exportDReach},
};

/// Null if `kind` is no such format.
const ExportFormat *findExportFormat(const std::string &kind) {
  for (const ExportFormat &format : exportFormats)
    if (format.name == kind)
      return &format;
  return nullptr;
}

passes::Form formFor(const Invocation &invocation) {
  const Request &request = invocation.request();
  const bool isAnalysed = request.action == Action::Emit
                              ? findExportFormat(request.argument) != nullptr
                              : request.action == Action::Prove || request.action == Action::Equiv;
  return invocation.options.form.value_or(isAnalysed ? passes::Form::ForAnalysis
                                                     : passes::Form::Smallest);
}

/// A guard on the command line takes the place of the assertions.
ir::Automaton compileWithProperty(Invocation &invocation) {
  if (const std::string &property = invocation.request().property; !property.empty())
    invocation.model.program.assertions = {{invocation.guard("--check", property)}};
  return compile(invocation, invocation.program());
}

/// That of the format that is asked for, or else the first one for which `pass` runs.
passes::ExportTarget targetToDump(const std::string &kind, const std::string &pass) {
  const ExportFormat *asked = findExportFormat(kind);
  for (const ExportFormat &format : exportFormats)
    if ((asked == nullptr || asked == &format) &&
        llvm::is_contained(passes::networkPassNames(format.target), pass))
      return format.target;
  if (asked == nullptr)
    throw algebra::InternalError("the pass " + pass + " runs for no format");
  throw UsageError(fmt::format("--emit={} has no pass `{}`; its passes on the network are {}", kind,
                               pass, fmt::join(passes::networkPassNames(asked->target), ", ")));
}

void dumpNetworkAfter(Invocation &invocation, const std::string &wanted) {
  const passes::ExportTarget target = targetToDump(invocation.request().argument, wanted);
  invocation.requireFormat({Format::Text});
  invocation.lower(invocation.model);
  const ir::Automaton automaton = compileWithProperty(invocation);
  invocation.beginOutput();
  invocation.write(
      ir::toString(passes::encodeUrgency(automaton, target, invocation.bound(), wanted)));
}

void dumpAfter(Invocation &invocation, const std::string &wanted) {
  const std::vector<std::string> &onProgram = passes::programPassNames();
  const std::vector<std::string> &onAutomaton = passes::automatonPassNames();
  const std::vector<std::string> onNetwork = passes::networkPassNames();
  if (llvm::is_contained(onNetwork, wanted))
    return dumpNetworkAfter(invocation, wanted);
  const bool isOnAutomaton = llvm::is_contained(onAutomaton, wanted);
  if (!isOnAutomaton && !llvm::is_contained(onProgram, wanted))
    throw UsageError(fmt::format("there is no pass `{}`; the passes are {}, {}, {}", wanted,
                                 fmt::join(onProgram, ", "), fmt::join(onAutomaton, ", "),
                                 fmt::join(onNetwork, ", ")));
  const Format format = isOnAutomaton ? invocation.requireFormat({Format::Text, Format::Json})
                                      : invocation.requireFormat({Format::Text});
  invocation.lower(invocation.model, [&](const std::string &pass) {
    if (pass == wanted)
      invocation.write(ir::toString(invocation.program()));
  });
  if (!isOnAutomaton)
    return;
  Watchdog::releaseRequests();
  passes::compileAutomaton(
      invocation.program(), invocation.diagnostics,
      [&](const std::string &pass, const ir::Automaton &automaton) {
        if (pass == wanted)
          invocation.write(automatonAs(format, automaton));
      },
      formFor(invocation));
  invocation.flushDiagnostics();
  // A stop request may have come before that pass.
  if (invocation.outputs.count() == 0)
    algebra::checkInterrupt();
}

/// `m.xml` gives `m.cfg`.
std::string configurationPath(const std::string &model) {
  const size_t dot = model.find_last_of("./");
  return model.substr(0, dot != std::string::npos && model[dot] == '.' ? dot : model.size()) +
         ".cfg";
}

void exportModel(Invocation &invocation, const ExportFormat &format,
                 const ir::Automaton &automaton) {
  backends::ExportedModel exported =
      format.write(passes::encodeUrgency(automaton, format.target, invocation.bound()));
  invocation.warn(exported.warnings);
  invocation.write(std::move(exported.model));
  if (exported.configuration.empty())
    return;
  const std::string &path = invocation.options.output;
  if (path.empty() || isDevice(path))
    invocation.say("note", "with -o FILE.xml, the configuration is written too, to FILE.cfg");
  else
    invocation.outputs.add(configurationPath(path), std::move(exported.configuration));
}

void emitAutomaton(Invocation &invocation, const std::string &kind, Format format) {
  const ir::Automaton automaton = compileWithProperty(invocation);
  invocation.beginOutput();
  if (invocation.wasStopped)
    invocation.say("stopped", "the automaton is written as far as it was compiled");
  invocation.writeInTime([&] {
    if (const ExportFormat *exported = findExportFormat(kind))
      exportModel(invocation, *exported, automaton);
    else if (kind == "automaton")
      invocation.write(automatonAs(format, automaton));
    else if (kind == "dot")
      invocation.write(toDot(backends::automatonGraph(automaton)));
    else
      invocation.write(toSvg(backends::automatonGraph(automaton)));
  });
  addReport(invocation, {.automaton = &automaton});
}

ExitStatus emitRequested(Invocation &invocation) {
  const std::string &kind = invocation.request().argument;
  if (!invocation.options.dumpAfter.empty()) {
    dumpAfter(invocation, invocation.options.dumpAfter);
    return invocation.wasStopped ? Unknown : Done;
  }
  const Format format = kind == "automaton" ? invocation.requireFormat({Format::Text, Format::Json})
                                            : invocation.requireFormat({Format::Text});
  if (kind == "ast") {
    invocation.write(invocation.model.unit->printSyntaxTree());
    return Done;
  }
  invocation.lower(invocation.model);
  if (kind == "ir" || kind == "hierarchy") {
    invocation.write(kind == "ir" ? ir::toString(invocation.program())
                                  : backends::hierarchyDot(invocation.program()));
    addReport(invocation, {});
  } else if (kind == "smt2") {
    emitSmt2(invocation);
    addReport(invocation, {});
  } else {
    emitAutomaton(invocation, kind, format);
  }
  addPlotOfRun(invocation, invocation.bound());
  return invocation.wasStopped ? Unknown : Done;
}

} // namespace

ir::Automaton compile(Invocation &invocation, const ir::Program &program) {
  Watchdog::releaseRequests();
  ir::Automaton automaton = passes::compileAutomaton(
      program, invocation.diagnostics,
      [&](const std::string &pass, const ir::Automaton &) { invocation.statistics.lap(pass); },
      formFor(invocation));
  invocation.flushDiagnostics();
  return automaton;
}

ExitStatus emit(Invocation &invocation) {
  try {
    return emitRequested(invocation);
  } catch (const ir::ExportRefused &refusal) {
    throw UsageError(refusal.what());
  }
}

} // namespace hydlac::driver
