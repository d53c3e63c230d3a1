#include "frontend/expand/recursive_definition.h"

#include "frontend/expand/constraints.h"

namespace hydlac::frontend {

namespace {

class RecursiveDefinition : public ir::Definition {
public:
  RecursiveDefinition(std::shared_ptr<Evaluator> evaluator, const Statement &statement)
      : evaluator_(std::move(evaluator)), statement_(statement) {}

  [[nodiscard]] std::string name() const override {
    return std::string(evaluator_->spelling(statement_.name));
  }

  [[nodiscard]] ir::Constraint expand(const std::vector<Expr> &arguments) const override {
    DefinitionCall invocation{&statement_, {}, statement_.range};
    for (const Expr &argument : arguments)
      invocation.arguments.push_back(Operand::of(argument));
    evaluator_->resetBudget();
    Reporter reporter;
    try {
      ir::Constraint body = ConstraintLowering(*evaluator_, reporter).lowerRecursive(invocation);
      if (reporter.errorCount() == 0)
        return body;
    } catch (const FatalFailure &failure) {
      if (reporter.errorCount() == 0)
        throw cannotExpand(failure.diagnostic);
    }
    throw cannotExpand(reporter.take().front());
  }

private:
  [[nodiscard]] algebra::Undecided cannotExpand(const ir::Diagnostic &reason) const {
    return {algebra::Undecided::Cause::Unsupported,
            "cannot expand a recursive call of " + quote(name()) + ": " + reason.message};
  }

  std::shared_ptr<Evaluator> evaluator_;
  const Statement &statement_;
};

} // namespace

ir::Constraint deferredCall(Evaluator &evaluator, const DefinitionCall &invocation) {
  std::weak_ptr<const ir::Definition> &shared = evaluator.recursiveForm(*invocation.definition);
  ir::Constraint call{
      .kind = ir::Constraint::Kind::Call, .definition = shared.lock(), .range = invocation.range};
  if (!call.definition)
    shared = call.definition =
        std::make_shared<RecursiveDefinition>(evaluator.shared_from_this(), *invocation.definition);
  for (const Operand &argument : invocation.arguments)
    call.arguments.push_back(located(invocation.range, [&] { return argument.finite(); }));
  return call;
}

} // namespace hydlac::frontend
