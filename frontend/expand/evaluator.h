#pragma once

#include "frontend/expand/definitions.h"
#include "frontend/expand/value.h"
#include "frontend/limits.h"
#include "ir/program/program.h"

#include <unordered_map>

namespace hydlac::frontend {

/// What it costs to unwind from an error that is then ignored, against one step for an operator.
inline constexpr size_t stepsPerExcusedError = 200;

/// A use of a definition, with its arguments evaluated.
struct DefinitionCall {
  const Statement *definition = nullptr;
  llvm::SmallVector<Operand, 4> arguments;
  SourceRange range;
};

/// Computes terms (evaluator.cpp) and lists (evaluator_lists.cpp) within the limits on expansion.
/// Errors are thrown as `Failure`. It owns the syntax tree, since a recursive definition is
/// expanded long after the file was read.
class Evaluator : public std::enable_shared_from_this<Evaluator> {
public:
  Evaluator(std::shared_ptr<SyntaxTree> tree, Reporter &reporter);

  Operand term(const Node &node, const Scope &scope);
  /// Whether `node` is a list, written out or by name.
  [[nodiscard]] bool isList(const Node &node, const Scope &scope) const;
  /// Stops when `visit` returns false.
  void forEachElement(const Node &list, const Scope &scope, llvm::function_ref<bool(Value)> visit);

  /// What a bound name or a list element stands for; nothing for other nodes.
  std::optional<Value> alias(const Node &node, const Scope &scope);
  /// The definition that a name or a call refers to.
  DefinitionCall invocation(const Node &node, const Scope &scope);
  /// The definition that has the name of `variable`, as the elements of `{A1..A3}` do.
  DefinitionCall invocation(const Operand &variable, SourceRange use);
  static Scope scopeOf(const DefinitionCall &invocation);

  /// Texts with all arguments put in. Equal texts mean equal things.
  std::string textOf(const Node &node, const Scope &scope);
  std::string textOf(const DefinitionCall &invocation);

  /// Where a term with steps has got the mark of a left limit since the last call.
  std::vector<SourceRange> takeMarkedSteps() { return std::exchange(markedSteps_, {}); }

  /// A variable with a name that nothing else has.
  Symbol freshLocal(Word name);

  /// Charges one step and one level of depth for `node`.
  [[nodiscard]] DepthGuard enter(const Node &node) {
    spend(1, node.range);
    return {depth_, maxExpansionDepth, "the depth of this expansion", node.range};
  }
  void spend(size_t steps, SourceRange place) {
    if ((steps_ += steps) > nextCheck_)
      checkBudget(place);
  }
  [[nodiscard]] size_t stepsSpent() const { return steps_; }
  void resetBudget() { steps_ = nextCheck_ = 0; }

  [[nodiscard]] const SyntaxTree &tree() const { return *tree_; }
  [[nodiscard]] std::string_view spelling(Word word) const { return tree_->words.text(word); }
  Definitions &definitions() { return definitions_; }
  /// One object for all deferred calls of `definition`, so that they compare equal.
  std::weak_ptr<const ir::Definition> &recursiveForm(const Statement &definition) {
    return recursiveForms_[&definition];
  }

private:
  using ListPointer = std::shared_ptr<List>;

  void checkBudget(SourceRange place);
  Operand compute(const Node &node, const Scope &scope);
  Operand termOf(Value value, SourceRange use);
  Operand name(const Node &node, const Scope &scope);
  const Operand &atom(Word word);
  Operand sum(const Node &node, const Scope &scope);
  Operand product(const Node &node, const Scope &scope);
  Operand call(const Node &node, const Scope &scope);
  Operand fold(const Node &call, const Scope &scope);
  long integer(const Node &node, const Scope &scope, std::string_view role);

  ListPointer list(const Node &node, const Scope &scope);
  ListPointer namedList(const Node &node);
  ListPointer range(const Node &node, const Scope &scope);
  std::optional<List> rangeOfNames(const Node &node, const Scope &scope);
  ListPointer combine(const Node &node, const Scope &scope);
  bool comprehend(const Node &node, size_t condition, const Scope &scope,
                  llvm::function_ref<bool(Value)> visit);
  Value elementAt(List &list, size_t index, SourceRange place);
  Value element(const Node &node, const Scope &scope);
  const Operand *knownElement(const Node &node, const Scope &scope);
  Value value(const Node &node, const Scope &scope);
  std::string textOf(const Value &value, SourceRange place);

  std::shared_ptr<SyntaxTree> tree_;
  Definitions definitions_;
  /// By word: numbers, constants and global variables.
  std::vector<std::optional<Operand>> atoms_;
  /// Null while the list is being computed.
  std::unordered_map<Word, ListPointer> lists_;
  std::unordered_map<Word, size_t> localCounts_;
  std::unordered_map<const Statement *, std::weak_ptr<const ir::Definition>> recursiveForms_;
  std::vector<SourceRange> markedSteps_;
  size_t depth_ = 0;
  size_t steps_ = 0;
  size_t nextCheck_ = 0;
};

/// Runs `compute`, and turns an error of arithmetic into one at `place`.
template <typename Compute> auto located(SourceRange place, const Compute &compute) {
  try {
    return compute();
  } catch (const algebra::DomainError &error) {
    throw Failure("no-value", error.what(), place);
  } catch (const algebra::Undecided &error) {
    throw FatalFailure{
        Failure("limit", std::string("this exceeds a limit of exact arithmetic: ") + error.what(),
                place)
            .diagnostic()};
  }
}

} // namespace hydlac::frontend
