#include "ir/program/walk.h"
#include "passes/program/passes.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {

namespace {

using ir::Constraint;
using Kind = Constraint::Kind;

bool isPlainlyTrue(const Constraint &constraint) {
  return constraint.formula.isTrue() && constraint.mentions.empty();
}

bool saysNothing(const Constraint &constraint) {
  return (constraint.kind == Kind::Relation && isPlainlyTrue(constraint)) ||
         (constraint.kind == Kind::Conjunction && constraint.children.empty());
}

/// True if being under a guard changes nothing for `consequent`. It would for a left limit, which
/// is then off at time 0, and for what a guard starts: persistent consequents and local variables.
bool ignoresItsGuard(const Constraint &consequent) {
  bool ignores = true;
  ir::forEachConstraint(consequent, [&](const Constraint &part, ir::Placement) {
    ignores &= (part.kind == Kind::Relation || part.kind == Kind::Conjunction) &&
               llvm::none_of(part.mentions, ir::isLeftLimit);
  });
  return ignores;
}

void replaceByChild(Constraint &constraint) {
  Constraint child = std::move(constraint.children.front());
  constraint = std::move(child);
}

void flatten(Constraint &conjunction) {
  const auto isNested = [](const Constraint &part) { return part.kind == Kind::Conjunction; };
  llvm::erase_if(conjunction.children, saysNothing);
  if (llvm::any_of(conjunction.children, isNested)) {
    std::vector<Constraint> parts;
    for (Constraint &part : conjunction.children) {
      if (isNested(part))
        std::move(part.children.begin(), part.children.end(), std::back_inserter(parts));
      else
        parts.push_back(std::move(part));
    }
    conjunction.children = std::move(parts);
  }
  if (conjunction.children.size() == 1)
    replaceByChild(conjunction);
}

void fold(Constraint &constraint, bool isGuarded) {
  for (Constraint &child : constraint.children)
    fold(child, isGuarded || constraint.kind == Kind::Guarded);
  if (constraint.kind == Kind::Conjunction) {
    flatten(constraint);
  } else if (constraint.kind == Kind::Always) {
    const Constraint &child = constraint.children.front();
    if (child.kind == Kind::Always || saysNothing(child))
      replaceByChild(constraint);
  } else if (constraint.kind == Kind::Guarded && !isGuarded && isPlainlyTrue(constraint) &&
             ignoresItsGuard(constraint.children.front())) {
    // Under another guard it stays, or it would lend continuity to the test of that guard.
    replaceByChild(constraint);
  }
}

} // namespace

void foldConstants(ir::Program &program) {
  for (ir::Module &module : program.modules)
    fold(module.body, false);
}

} // namespace hydlac::passes
