#include "passes/automaton/compile.h"

#include "algebra/stop.h"
#include "passes/automaton/passes.h"
#include "passes/checking.h"

#include <array>

namespace hydlac::passes {
namespace {

struct AutomatonPass {
  const char *name;
  void (*run)(ir::Automaton &, ir::Diagnostics &);
};

template <void (*Refine)(ir::Automaton &)>
void silently(ir::Automaton &automaton, ir::Diagnostics &) {
  Refine(automaton);
}

constexpr const char *firstPass = "resolve-modes";

constexpr std::array laterPasses{
    AutomatonPass{"prune-modes", silently<pruneModes>},
    AutomatonPass{"simplify-guards", silently<simplifyGuards>},
    AutomatonPass{"merge-modes", silently<mergeModes>},
    AutomatonPass{"name-modes", silently<nameModes>},
    AutomatonPass{"merge-jumps", silently<mergeJumps>},
    AutomatonPass{"warn-about-model",
                  [](ir::Automaton &automaton, ir::Diagnostics &diagnostics) {
                    warnAboutModel(automaton, diagnostics);
                  }},
};

void finishPass(const std::string &name, const ir::Automaton &automaton,
                AfterAutomatonPass afterEach) {
  checkAfter(name, automaton);
  if (afterEach)
    afterEach(name, automaton);
}

} // namespace

const std::vector<std::string> &automatonPassNames() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all{firstPass};
    for (const AutomatonPass &pass : laterPasses)
      all.emplace_back(pass.name);
    return all;
  }();
  return names;
}

void runAutomatonPasses(ir::Automaton &automaton, ir::Diagnostics &diagnostics,
                        AfterAutomatonPass afterEach) {
  for (const AutomatonPass &pass : laterPasses) {
    pass.run(automaton, diagnostics);
    finishPass(pass.name, automaton, afterEach);
  }
}

ir::Automaton compileAutomaton(const ir::Program &program, ir::Diagnostics &diagnostics,
                               AfterAutomatonPass afterEach, Form form) {
  ir::Automaton automaton = resolveModes(program, {.form = form});
  ir::Automaton unrefined = automaton;
  try {
    algebra::checkInterrupt();
    finishPass(firstPass, automaton, afterEach);
    runAutomatonPasses(automaton, diagnostics, afterEach);
    return automaton;
  } catch (const algebra::Stopped &) {
    const algebra::Reprieve reprieve;
    pruneModes(unrefined);
    nameModes(unrefined);
    checkAfter(firstPass, unrefined);
    return unrefined;
  }
}

ir::Automaton compileQuietly(const ir::Program &program, const CompileOptions &options) {
  ir::Automaton automaton = resolveModes(program, options);
  algebra::checkInterrupt();
  checkAfter(firstPass, automaton);
  ir::Diagnostics unreported;
  runAutomatonPasses(automaton, unreported);
  return automaton;
}

} // namespace hydlac::passes
