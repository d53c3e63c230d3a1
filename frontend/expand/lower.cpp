#include "frontend/expand/lower.h"

#include "frontend/expand/hierarchy.h"
#include "ir/program/local_name.h"
#include "ir/program/walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringSet.h>

namespace hydlac::frontend {

namespace {

/// Each variable that the modules mention, with its highest order and its first place.
std::vector<ir::Variable> collectVariables(const ir::Program &program,
                                           const std::vector<Symbol> &hoistedLocals) {
  std::unordered_map<Symbol, ir::Variable> found;
  std::vector<bool> isSeen;
  for (const ir::Module &module : program.modules)
    ir::forEachMention(module.body, [&](Symbol symbol, const ir::Constraint &constraint) {
      if (symbol.id() >= isSeen.size())
        isSeen.resize(2 * symbol.id() + 1);
      if (isSeen[symbol.id()])
        return;
      isSeen[symbol.id()] = true;
      const Symbol plain = symbol.present().withOrder(0);
      ir::Variable &variable =
          found.try_emplace(plain, ir::Variable{.symbol = plain, .range = constraint.range})
              .first->second;
      variable.order = std::max(variable.order, symbol.order());
    });
  for (const Symbol local : hoistedLocals)
    if (const auto entry = found.find(local); entry != found.end())
      entry->second.isLocal = true;
  std::vector<ir::Variable> variables;
  // A local that was not hoisted stays under its Exists.
  for (const auto &entry : found)
    if (entry.second.isLocal || !ir::LocalName::names(entry.first))
      variables.push_back(entry.second);
  llvm::sort(variables, [](const ir::Variable &a, const ir::Variable &b) {
    return a.symbol.name() < b.symbol.name();
  });
  return variables;
}

/// Variables need no declaration, so a slip can make one.
void warnOfAccidentalVariables(const ir::Program &program, Evaluator &evaluator,
                               Reporter &reporter) {
  llvm::StringSet<> constraints;
  for (const Statement &statement : evaluator.tree().statements)
    if (statement.kind <= Statement::Kind::Program && statement.parameters.empty())
      constraints.insert(evaluator.spelling(statement.name));
  for (const ir::Variable &variable : program.variables) {
    const std::string &name = variable.symbol.name();
    if (variable.order == 0 && (name == "pi" || name == "PI"))
      reporter.warning("accidental-variable", quote(name) + " is a variable; the constant is `Pi`",
                       variable.range);
    else if (variable.order == 0 && constraints.contains(name))
      reporter.warning(
          "accidental-variable",
          quote(name) +
              " is a variable here, not the constraint of that name; a priority is written `<<`",
          variable.range);
  }
}

void warnOfMarkedSteps(Evaluator &evaluator, Reporter &reporter) {
  for (const SourceRange range : evaluator.takeMarkedSteps())
    reporter.warning("left-limit-of-step",
                     "the mark goes on each variable, as in `floor(x-)`, so at a step this is not "
                     "the value before it; name the term, as in `[](n = floor(x))`, and write `n-`",
                     range);
}

/// Where `name` is written in `node`, or all of `node` if it came through a call or a list.
SourceRange placeOf(std::string_view name, const Node &node, const Evaluator &evaluator) {
  std::vector<const Node *> pending{&node};
  while (!pending.empty()) {
    const Node *next = pending.back();
    pending.pop_back();
    if (next->kind == Node::Kind::Name && evaluator.spelling(next->word) == name)
      return next->range;
    for (const Node &child : llvm::reverse(next->children))
      pending.push_back(&child);
  }
  return node.range;
}

/// Why a condition cannot speak of `symbol`; empty if it can.
std::string objectionTo(Symbol symbol, const ir::Program &program) {
  const ir::Variable *variable = ir::findVariable(program.variables, symbol);
  if (variable == nullptr) {
    std::vector<std::string_view> names;
    for (const ir::Variable &each : program.variables)
      if (!each.isLocal)
        names.emplace_back(each.symbol.name());
    return "the program has no variable " + quote(symbol.name()) + didYouMean(symbol.name(), names);
  }
  if (symbol.order() <= variable->order)
    return "";
  return "the program gives no value to " + quote(symbol.present().toString()) +
         "; the highest order that it writes is " +
         quote(variable->symbol.withOrder(variable->order).toString());
}

Formula lowerCondition(const Node &node, const ir::Program &program, Evaluator &evaluator,
                       Reporter &reporter, ConstraintLowering &constraints) {
  Mentions mentions;
  Formula condition = constraints.guard(node, nullptr, mentions);
  removeRepeats(mentions);
  for (const Symbol symbol : mentions)
    if (std::string objection = objectionTo(symbol, program); !objection.empty())
      throw Failure("unknown-variable", std::move(objection),
                    placeOf(symbol.name(), node, evaluator));
  warnOfMarkedSteps(evaluator, reporter);
  return condition;
}

} // namespace

Formula lowerCondition(const Node &node, const ir::Program &program, Evaluator &evaluator,
                       Reporter &reporter) {
  ConstraintLowering constraints(evaluator, reporter);
  return lowerCondition(node, program, evaluator, reporter, constraints);
}

ir::Program lowerProgram(Evaluator &evaluator, Reporter &reporter, StaleAssertions stale) {
  ir::Program program;
  ConstraintLowering constraints(evaluator, reporter);
  expandHierarchy(evaluator, constraints, reporter, program);
  if (reporter.errorCount() > 0)
    return program;
  program.variables = collectVariables(program, constraints.hoistedLocals());
  for (const Statement &statement : evaluator.tree().statements) {
    try {
      if (statement.kind == Statement::Kind::Assertion)
        program.assertions.push_back(
            {lowerCondition(statement.body, program, evaluator, reporter, constraints),
             statement.range});
    } catch (const Failure &failure) {
      const ir::Diagnostic &reason = failure.diagnostic();
      if (stale == StaleAssertions::Drop && reason.name == "unknown-variable")
        reporter.warning(reason.name, "this assertion is ignored: " + reason.message, reason.range);
      else
        reporter.error(failure);
    }
  }
  program.comparisons = constraints.takeComparisons();
  warnOfAccidentalVariables(program, evaluator, reporter);
  warnOfMarkedSteps(evaluator, reporter);
  evaluator.definitions().reportUnused(reporter);
  return program;
}

} // namespace hydlac::frontend
