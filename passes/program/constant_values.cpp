#include "passes/program/constant_values.h"

#include "algebra/solve/elimination.h"
#include "ir/program/typing.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using ir::Constraint;
using ir::Expr;
using ir::Symbol;

/// Solves each required equation as soon as all but one of its variables are known.
class ConstantSolver {
public:
  explicit ConstantSolver(const ir::Program &program)
      : program_(program), index_(program), values_(program.variables.size()),
        equationsOn_(program.variables.size()) {}

  std::vector<std::optional<ConstantValue>> run() && {
    const std::vector<bool> isOptional = ir::optionalModules(program_);
    for (size_t module = 0; module < program_.modules.size(); ++module)
      if (!isOptional[module])
        ir::forEachConstraint(program_.modules[module].body,
                              [&](const Constraint &constraint, ir::Placement placement) {
                                if (!placement.isGuarded && isBetweenValues(constraint))
                                  add(constraint, placement.isLasting);
                              });
    for (size_t next = 0; next < ready_.size(); ++next)
      algebra::failureOf([&] { solve(equations_[ready_[next]]); });
    return std::move(values_);
  }

private:
  struct Equation {
    const Constraint *source;
    bool isLasting;
    size_t unknowns;
  };

  static bool isBetweenValues(const Constraint &constraint) {
    return constraint.kind == Constraint::Kind::Relation && constraint.formula.isEquation() &&
           llvm::all_of(constraint.mentions, [](Symbol symbol) {
             return symbol.order() == 0 && !ir::isLeftLimit(symbol);
           });
  }

  void add(const Constraint &equation, bool isLasting) {
    for (const Symbol symbol : equation.mentions)
      equationsOn_[*index_.find(symbol)].push_back(equations_.size());
    if (equation.mentions.size() == 1)
      ready_.push_back(equations_.size());
    equations_.push_back({&equation, isLasting, equation.mentions.size()});
  }

  void solve(const Equation &equation) {
    if (equation.unknowns == 0)
      return;
    const auto valueOf = [&](Symbol symbol) -> std::optional<Expr> {
      const std::optional<uint32_t> variable = index_.find(symbol);
      return variable && values_[*variable] ? std::optional(values_[*variable]->value)
                                            : std::nullopt;
    };
    const Symbol unknown = *llvm::find_if_not(equation.source->mentions, valueOf);
    const uint32_t variable = *index_.find(unknown);
    if (!equation.isLasting && !ir::neverChanges(program_.variables[variable].role))
      return;
    const auto pivot =
        algebra::firstPivot(equation.source->formula.difference().substitute(valueOf), unknown,
                            algebra::isConstantPivot);
    if (!pivot || !pivot->rest.isConstant())
      return;
    values_[variable] = ConstantValue{pivot->solution(), equation.source};
    for (const size_t other : equationsOn_[variable])
      if (--equations_[other].unknowns == 1)
        ready_.push_back(other);
  }

  const ir::Program &program_;
  const ir::VariableIndex index_;
  std::vector<std::optional<ConstantValue>> values_;
  std::vector<Equation> equations_;
  /// By variable, indices into `equations_`.
  std::vector<std::vector<size_t>> equationsOn_;
  std::vector<size_t> ready_;
};

} // namespace

std::vector<std::optional<ConstantValue>> constantValuesOf(const ir::Program &program) {
  return ConstantSolver(program).run();
}

} // namespace hydlac::passes
