#include "backends/automaton.h"
#include "backends/export/export.h"
#include "backends/graph/hierarchy.h"
#include "driver/actions/actions.h"
#include "ir/program/print.h"
#include "passes/automaton/compile.h"
#include "passes/program/pipeline.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::driver {
namespace {

std::string automatonAs(Format format, const ir::Automaton &automaton) {
  return format == Format::Json ? backends::automatonJson(automaton)
                                : backends::automatonText(automaton);
}

void dumpAfter(Invocation &invocation, const std::string &wanted) {
  const std::vector<std::string> &onProgram = passes::programPassNames();
  const std::vector<std::string> &onAutomaton = passes::automatonPassNames();
  const bool isOnAutomaton = llvm::is_contained(onAutomaton, wanted);
  if (!isOnAutomaton && !llvm::is_contained(onProgram, wanted))
    throw UsageError(fmt::format("there is no pass `{}`; the passes are {}, {}", wanted,
                                 fmt::join(onProgram, ", "), fmt::join(onAutomaton, ", ")));
  const Format format = isOnAutomaton ? invocation.requireFormat({Format::Text, Format::Json})
                                      : invocation.requireFormat({Format::Text});
  invocation.lower(invocation.model, [&](const std::string &pass) {
    if (pass == wanted)
      invocation.write(ir::toString(invocation.program()));
  });
  if (!isOnAutomaton)
    return;
  passes::compileAutomaton(invocation.program(), invocation.diagnostics,
                           [&](const std::string &pass, const ir::Automaton &automaton) {
                             if (pass == wanted)
                               invocation.write(automatonAs(format, automaton));
                           });
  invocation.flushDiagnostics();
}

/// `m.xml` gives `m.cfg`.
std::string configurationPath(const std::string &model) {
  const size_t dot = model.find_last_of("./");
  return model.substr(0, dot != std::string::npos && model[dot] == '.' ? dot : model.size()) +
         ".cfg";
}

void exportModel(Invocation &invocation, const std::string &kind, const ir::Automaton &automaton) {
  const ir::RunBound bound = invocation.bound();
  const auto write = kind == "spaceex"    ? backends::exportSpaceEx
                     : kind == "flowstar" ? backends::exportFlowStar
                                          : backends::exportDReach;
  backends::ExportedModel exported;
  try {
    exported = write(automaton, {bound.time, bound.phases});
  } catch (const backends::ExportRefused &refusal) {
    throw UsageError(refusal.what());
  }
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
  if (const std::string &property = invocation.request().property; !property.empty())
    invocation.model.program.assertions = {{invocation.guard("--check", property)}};
  const ir::Automaton automaton = compile(invocation, invocation.program());
  invocation.beginOutput();
  if (kind == "automaton")
    invocation.write(automatonAs(format, automaton));
  else if (kind == "dot")
    invocation.write(toDot(backends::automatonGraph(automaton)));
  else if (kind == "svg")
    invocation.write(toSvg(backends::automatonGraph(automaton)));
  else
    exportModel(invocation, kind, automaton);
  addReport(invocation, {.automaton = &automaton});
}

} // namespace

ir::Automaton compile(Invocation &invocation, const ir::Program &program) {
  ir::Automaton automaton = passes::compileAutomaton(
      program, invocation.diagnostics,
      [&](const std::string &pass, const ir::Automaton &) { invocation.statistics.lap(pass); });
  invocation.flushDiagnostics();
  return automaton;
}

ExitStatus emit(Invocation &invocation) {
  const std::string &kind = invocation.request().argument;
  if (!invocation.options.dumpAfter.empty()) {
    dumpAfter(invocation, invocation.options.dumpAfter);
    return Done;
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

} // namespace hydlac::driver
