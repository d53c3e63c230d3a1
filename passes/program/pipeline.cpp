#include "passes/program/pipeline.h"

#include "passes/checking.h"
#include "passes/program/passes.h"
#include "passes/traps/traps.h"

#include <array>

namespace hydlac::passes {

namespace {

struct Pass {
  const char *name;
  void (*optimising)(ir::Program &);
  void (*plain)(ir::Program &);
};

constexpr std::array passes{
    Pass{"fold-constants", foldConstants, [](ir::Program &) {}},
    Pass{"infer-roles", inferRoles, inferRoles},
    Pass{"propagate-constants",
         [](ir::Program &program) { propagateConstants(program, fewConstants); },
         [](ir::Program &) {}},
    Pass{"type-constraints", typeConstraints, typeConstraints},
    Pass{"split-components", splitComponents, keepOneComponent},
};

} // namespace

const std::vector<std::string> &programPassNames() {
  static const std::vector<std::string> names = [] {
    std::vector<std::string> all;
    all.reserve(passes.size());
    for (const Pass &pass : passes)
      all.emplace_back(pass.name);
    return all;
  }();
  return names;
}

void runProgramPasses(ir::Program &program, ir::Diagnostics &diagnostics, bool optimise,
                      llvm::function_ref<void(const std::string &)> afterEach) {
  for (const Pass &pass : passes) {
    (optimise ? pass.optimising : pass.plain)(program);
    checkAfter(pass.name, program);
    if (afterEach)
      afterEach(pass.name);
  }
  warnAboutTraps(program, diagnostics);
}

} // namespace hydlac::passes
