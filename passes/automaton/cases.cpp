#include "passes/automaton/cases.h"

#include "algebra/logic/simplify.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::passes {
namespace {

using algebra::Assumptions;
using algebra::Formula;
using Conditions = std::map<OutcomeId, Formula>;

constexpr OutcomeId notRun = SIZE_MAX;
constexpr size_t comparisonsPerRun = 64;

/// A question with its children for true and false, a pick with one child for each alternative, or
/// a leaf.
struct DecisionNode {
  std::optional<Formula> question;
  std::vector<size_t> children;
  std::optional<OutcomeId> outcome = notRun;
};

/// A case is known by what it assumes, not by a trail of answers, so a computation may ask its
/// questions in another order when it is run again.
struct Leaf {
  size_t node = 0;
  Assumptions assumptions;
  std::vector<std::pair<Formula, bool>> answers;
  std::vector<size_t> picks;
};

class CaseTree final : public SymbolicCase {
public:
  explicit CaseTree(const Assumptions &start) : nodes_(1), current_{0, start, {}, {}} {
    postpone(current_);
  }

  [[nodiscard]] bool hasOpenCase() const { return !open_.empty(); }

  /// Returns how many runs it counts as.
  size_t runNextCase(llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
    auto &fewestEquations = open_.begin()->second;
    current_ = std::move(fewestEquations.back());
    fewestEquations.pop_back();
    if (fewestEquations.empty())
      open_.erase(open_.begin());
    picksUsed_ = 0;
    const std::optional<OutcomeId> outcome = work(*this);
    nodes_[current_.node].outcome = outcome;
    return 1 + std::exchange(comparisonsAsked_, 0) / comparisonsPerRun;
  }

  [[nodiscard]] const Assumptions &assumptions() const override { return current_.assumptions; }
  void assume(const Formula &fact) override { current_.assumptions.assume(fact); }

  bool holds(const Formula &question) override {
    if (question.isTrue() || question.isFalse())
      return question.isTrue();
    for (const auto &[asked, answer] : current_.answers)
      if (asked == question)
        return answer;
    question.forEachComparison([&](const Formula &) { ++comparisonsAsked_; });
    const Formula reduced = assumptions().reduce(question);
    if (reduced.isTrue() || reduced.isFalse())
      return reduced.isTrue();
    const bool mayHold = assumptions().allows(reduced);
    const bool answer = mayHold && assumptions().allows(!reduced) ? fork(question) : mayHold;
    current_.answers.emplace_back(question, answer);
    return answer;
  }

  size_t pick(size_t count) override {
    if (count == 1)
      return 0;
    if (picksUsed_ == current_.picks.size()) {
      const size_t first = grow(std::nullopt, count);
      for (size_t alternative = count; alternative-- > 1;) {
        Leaf sibling = current_;
        sibling.node = first + alternative;
        sibling.picks.push_back(alternative);
        postpone(std::move(sibling));
      }
      current_.node = first;
      current_.picks.push_back(0);
    }
    return current_.picks[picksUsed_++];
  }

  [[nodiscard]] Conditions conditionsBelow(size_t index) const {
    const DecisionNode &node = nodes_[index];
    if (node.children.empty())
      return node.outcome ? Conditions{{*node.outcome, Formula()}} : Conditions{};
    if (node.question)
      return branchOn(*node.question, conditionsBelow(node.children[0]),
                      conditionsBelow(node.children[1]));
    Conditions united;
    for (const size_t child : node.children)
      for (const auto &[outcome, condition] : conditionsBelow(child))
        if (const auto [entry, isNew] = united.emplace(outcome, condition); !isNew)
          entry->second = entry->second == condition ? condition : entry->second || condition;
    return united;
  }

private:
  /// An outcome that both sides reach in the same way does not depend on the question.
  static Conditions branchOn(const Formula &question, Conditions ifTrue, Conditions ifFalse) {
    const Formula opposite = !question;
    for (auto &[outcome, condition] : ifTrue) {
      auto other = ifFalse.extract(outcome);
      if (other.empty())
        condition = algebra::conjoin(question, condition);
      else if (condition == other.mapped())
        continue;
      else if (condition.isTrue())
        condition = question || other.mapped();
      else if (other.mapped().isTrue())
        condition = opposite || condition;
      else
        condition =
            algebra::conjoin(question, condition) || algebra::conjoin(opposite, other.mapped());
    }
    for (auto &entry : ifFalse)
      entry.second = algebra::conjoin(opposite, entry.second);
    ifTrue.merge(ifFalse);
    return ifTrue;
  }

  size_t grow(std::optional<Formula> question, size_t count) {
    const size_t first = nodes_.size();
    nodes_.resize(first + count);
    nodes_[current_.node].question = std::move(question);
    for (size_t child = first; child < first + count; ++child)
      nodes_[current_.node].children.push_back(child);
    return first;
  }

  bool fork(const Formula &question) {
    const size_t first = grow(question, 2);
    Leaf other = current_;
    current_.node = first;
    current_.assumptions.assume(question);
    other.node = first + 1;
    other.assumptions.assume(!question);
    const bool answer = current_.assumptions.equationCount() <= other.assumptions.equationCount();
    if (!answer)
      std::swap(current_, other);
    other.answers.emplace_back(question, !answer);
    postpone(std::move(other));
    return answer;
  }

  void postpone(Leaf leaf) {
    const size_t equations = leaf.assumptions.equationCount();
    open_[equations].push_back(std::move(leaf));
  }

  std::vector<DecisionNode> nodes_;
  std::map<size_t, std::vector<Leaf>> open_;
  Leaf current_;
  size_t picksUsed_ = 0;
  size_t comparisonsAsked_ = 0;
};

} // namespace

CaseSplit splitIntoCases(const Assumptions &start, size_t maxRuns,
                         llvm::function_ref<std::optional<OutcomeId>(SymbolicCase &)> work) {
  CaseTree tree(start);
  CaseSplit split;
  while (tree.hasOpenCase() && split.runs < maxRuns) {
    algebra::checkInterrupt();
    split.runs = std::min(maxRuns, split.runs + tree.runNextCase(work));
  }
  split.conditions = tree.conditionsBelow(0);
  if (auto rest = split.conditions.extract(notRun); !rest.empty())
    split.unexplored = rest.mapped();
  return split;
}

} // namespace hydlac::passes
