#include "passes/program/pipeline.h"

#include "passes/program/passes.h"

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
    Pass{"split-components", splitComponents, keepOneComponent},
};

} // namespace

const std::vector<std::string> &programPassNames() {
  static const std::vector<std::string> names{passes[0].name, passes[1].name, passes[2].name};
  return names;
}

void runProgramPasses(ir::Program &program, ir::Diagnostics &, bool optimise,
                      llvm::function_ref<void(const std::string &)> afterEach) {
  for (const Pass &pass : passes) {
    (optimise ? pass.optimising : pass.plain)(program);
    if (afterEach)
      afterEach(pass.name);
  }
}

} // namespace hydlac::passes
