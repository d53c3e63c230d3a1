#include "ir/program/typing.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::ir {

namespace {

/// What the equations of a program say about one variable.
struct Evidence {
  bool isPinned = false;          ///< A required `[](x' = 0)`.
  bool isFixed = false;           ///< A required `[](x = 3)`.
  bool isHeld = false;            ///< Any lasting `x' = 0`.
  bool moves = false;             ///< Any other lasting equation over a derivative.
  bool driftsByLeftLimit = false; ///< An unguarded one over the left limit of a derivative.
  bool startsKnown = false;
  bool takesConstant = false;
  bool takesOtherValue = false;
  bool isInEquation = false;
};

Role roleFrom(const Evidence &evidence) {
  if (evidence.isFixed)
    return Role::Constant;
  if (evidence.isPinned)
    return evidence.startsKnown ? Role::Constant : Role::Parameter;
  if (evidence.moves)
    return Role::Continuous;
  if (evidence.isHeld)
    return evidence.startsKnown && !evidence.takesOtherValue ? Role::Discrete : Role::Held;
  if (evidence.driftsByLeftLimit)
    return Role::Continuous;
  if (evidence.takesConstant && !evidence.takesOtherValue)
    return Role::Discrete;
  return evidence.isInEquation ? Role::Algebraic : Role::Input;
}

/// True if the equation reads `symbol = constant`, for its only symbol.
bool givesConstant(const Constraint &equation) {
  if (equation.mentions.size() != 1)
    return false;
  const Symbol symbol = equation.mentions.front();
  return !isLeftLimit(symbol) && (equation.formula.difference() - symbol).isConstant();
}

class RoleInference {
public:
  explicit RoleInference(const Program &program)
      : program_(program), index_(program), evidence_(program.variables.size()) {}

  std::vector<Role> run() {
    const std::vector<bool> isOptional = optionalModules(program_);
    for (size_t module = 0; module < program_.modules.size(); ++module)
      forEachConstraint(
          program_.modules[module].body, [&](const Constraint &constraint, Placement placement) {
            if (constraint.kind == Constraint::Kind::Relation && constraint.formula.isEquation())
              read(constraint, placement, !isOptional[module] && !placement.isGuarded);
          });
    for (const Constraint *equation : definitions_)
      blameFirstFreeVariable(*equation);
    std::vector<Role> roles(evidence_.size());
    llvm::transform(evidence_, roles.begin(), roleFrom);
    return roles;
  }

private:
  Evidence &about(Symbol symbol) {
    const std::optional<uint32_t> variable = index_.find(symbol);
    return variable ? evidence_[*variable] : ignored_;
  }

  void read(const Constraint &equation, Placement placement, bool isCertain) {
    if (equation.mentions.empty())
      return;
    const Symbol first = equation.mentions.front();
    const bool isAssignment = first.order() == 0 && givesConstant(equation);
    if (!placement.isLasting) {
      about(first).startsKnown |= isAssignment && isCertain;
    } else if (isAssignment) {
      about(first).takesConstant = true;
      about(first).isFixed |= isCertain;
    } else if (equation.mentions.size() == 1 && first.order() == 1 &&
               equation.formula.difference().asSymbol() == first) {
      about(first).isHeld = true;
      // `x'- = 0` holds `x` through each interval, but lets it jump.
      about(first).isPinned |= isCertain && !isLeftLimit(first);
    } else {
      readGeneral(equation, placement);
    }
  }

  void readGeneral(const Constraint &equation, Placement placement) {
    bool hasDerivative = false;
    for (const Symbol symbol : equation.mentions) {
      Evidence &evidence = about(symbol);
      if (isLeftLimit(symbol)) {
        evidence.driftsByLeftLimit |= symbol.order() > 0 && !placement.isGuarded;
        continue;
      }
      evidence.isInEquation = true;
      evidence.moves |= symbol.order() > 0;
      hasDerivative |= symbol.order() > 0;
    }
    if (!hasDerivative)
      definitions_.push_back(&equation);
  }

  /// People write the variable that an equation defines first.
  void blameFirstFreeVariable(const Constraint &equation) {
    const auto subject = llvm::find_if(equation.mentions, [&](Symbol symbol) {
      return !isLeftLimit(symbol) && !about(symbol).isPinned && !about(symbol).isFixed;
    });
    if (subject != equation.mentions.end())
      about(*subject).takesOtherValue = true;
  }

  const Program &program_;
  const VariableIndex index_;
  std::vector<Evidence> evidence_;
  /// Stands for variables under Exists, which have no role.
  Evidence ignored_;
  std::vector<const Constraint *> definitions_;
};

} // namespace

std::vector<Role> rolesOf(const Program &program) { return RoleInference(program).run(); }

} // namespace hydlac::ir
