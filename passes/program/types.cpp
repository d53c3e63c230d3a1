#include "ir/program/typing.h"
#include "ir/program/walk.h"
#include "passes/program/passes.h"

namespace hydlac::passes {

void inferRoles(ir::Program &program) {
  const std::vector<ir::Role> roles = ir::rolesOf(program);
  for (size_t index = 0; index < roles.size(); ++index)
    program.variables[index].role = roles[index];
}

void typeConstraints(ir::Program &program) {
  for (const ir::Variable &variable : program.variables)
    HYDLAC_ASSERT(variable.role != ir::Role::Unknown,
                  "roles are inferred before constraints are typed");
  const ir::VariableIndex index(program);
  for (ir::Module &module : program.modules)
    ir::storeTypes(module.body, ir::Timing::Start,
                   [&](ir::Symbol symbol) { return index.variable(symbol); });
}

} // namespace hydlac::passes
