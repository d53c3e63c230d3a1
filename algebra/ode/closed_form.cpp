#include "algebra/ode/closed_form.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/ode/linear_system.h"
#include "algebra/ode/outflow.h"
#include "algebra/stop.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SCCIterator.h>
#include <llvm/ADT/SmallVector.h>

#include <algorithm>

namespace hydlac::algebra {
namespace {

/// A state, with the unsolved states that its rate reads.
struct Dependent {
  size_t state = 0;
  llvm::SmallVector<const Dependent *, 2> reads;
};

} // namespace
} // namespace hydlac::algebra

template <> struct llvm::GraphTraits<const hydlac::algebra::Dependent *> {
  using NodeRef = const hydlac::algebra::Dependent *;
  using ChildIteratorType = const NodeRef *;
  static NodeRef getEntryNode(NodeRef node) { return node; }
  static ChildIteratorType child_begin(NodeRef node) { return node->reads.begin(); }
  static ChildIteratorType child_end(NodeRef node) { return node->reads.end(); }
};

namespace hydlac::algebra {
namespace {

using namespace ode;

class FlowSolver {
public:
  FlowSolver(const InitialValueProblem &problem, Decider &decider)
      : problem_(problem), decider_(decider), solved_(problem.states.size()) {
    for (size_t i = 0; i < problem.states.size(); ++i)
      indexOf_[problem.states[i].id()] = i;
  }

  std::vector<Expr> solve() {
    // Held states go first: their values may cut the coupling between the others.
    for (size_t i = 0; i < solved_.size(); ++i)
      if (problem_.rates[i].isConstant())
        solved_[i] = problem_.start[i] + problem_.rates[i] * Symbol::elapsed();
    const std::vector<Dependent> graph = dependencies();
    const Dependent *root = &graph.back();
    for (auto block = llvm::scc_begin(root); block->front() != root; ++block) {
      checkInterrupt();
      llvm::SmallVector<size_t, 4> states;
      for (const Dependent *node : *block)
        states.push_back(node->state);
      std::sort(states.begin(), states.end());
      solveBlock(states);
    }
    std::vector<Expr> result;
    result.reserve(solved_.size());
    for (std::optional<Expr> &value : solved_)
      result.push_back(std::move(*value));
    return result;
  }

private:
  /// The last node is a root that reads every unsolved state.
  [[nodiscard]] std::vector<Dependent> dependencies() const {
    std::vector<Dependent> graph(solved_.size() + 1);
    for (size_t i = 0; i < solved_.size(); ++i) {
      if (solved_[i])
        continue;
      graph[i].state = i;
      graph.back().reads.push_back(&graph[i]);
      for (const Symbol symbol : rateOf(i).symbols())
        if (const auto read = indexOf_.find(symbol.id()); read != indexOf_.end())
          if (!solved_[read->second])
            graph[i].reads.push_back(&graph[read->second]);
    }
    return graph;
  }

  /// With the time and the solved states substituted.
  [[nodiscard]] Expr rateOf(size_t state) const {
    Expr rate = problem_.rates[state];
    for (const Outflow &outflow : outflows_)
      rate = outflow.along(rate);
    return rate.substitute([&](Symbol symbol) -> std::optional<Expr> {
      if (symbol == Symbol::time())
        return problem_.startTime + Symbol::elapsed();
      const auto found = indexOf_.find(symbol.id());
      return found == indexOf_.end() ? std::nullopt : solved_[found->second];
    });
  }

  [[noreturn]] void fail(size_t state, const std::string &why) const {
    throw Undecided(Undecided::Cause::NoClosedForm, "the flow of " +
                                                        problem_.states[state].toString() +
                                                        " has no closed form: " + why);
  }

  /// Splits a rate into the coefficients of the block's states and, last, the rest.
  [[nodiscard]] std::vector<Expr> affineRow(size_t state, llvm::ArrayRef<size_t> block) const {
    std::vector<Expr> row;
    Expr rest = rateOf(state);
    for (const size_t column : block) {
      auto parts = rest.coefficientsIn(problem_.states[column]);
      if (!parts || parts->size() > 2)
        fail(state, "it is not linear");
      parts->resize(2);
      for (const size_t other : block)
        if (parts->back().dependsOn(problem_.states[other]))
          fail(state, "it is not linear");
      rest = parts->front();
      row.push_back(parts->back());
    }
    row.push_back(rest);
    return row;
  }

  Expr integral(size_t state, const Expr &rate) {
    const auto result = integralOf(rate, decider_);
    if (!result)
      fail(state, "its rate cannot be integrated");
    return *result;
  }

  /// y' = gain * y + forcing, in the cases that need no more than an integral.
  std::optional<Expr> solveScalar(size_t state, const Expr &gain, const Expr &forcing) {
    const Expr &start = problem_.start[state];
    if (gain.isZero())
      return start + integral(state, forcing);
    if (forcing.isZero())
      return start * exp(integral(state, gain));
    const Symbol x = Symbol::elapsed();
    if (gain.dependsOn(x)) {
      const Expr rest = -forcing / gain;
      if (rest.dependsOn(x) || rest.hasDenominator())
        return std::nullopt;
      return rest + (start - rest) * exp(integral(state, gain));
    }
    if (forcing.dependsOn(x) || ask(decider_, gain, Relation::Equal))
      return std::nullopt;
    const Expr rest = -forcing / gain;
    return rest + (start - rest) * exp(gain * x);
  }

  bool solveAsOutflow(size_t state) {
    const Symbol symbol = problem_.states[state];
    std::optional<Outflow> outflow =
        isPolynomial(problem_.rates[state])
            ? std::nullopt
            : solveOutflow(symbol, rateOf(state), problem_.start[state], problem_.invariants,
                           decider_);
    if (outflow)
      solved_[state] = outflows_.emplace_back(std::move(*outflow)).along(symbol);
    return outflow.has_value();
  }

  void solveBlock(llvm::ArrayRef<size_t> block) {
    if (block.size() > budgets::coupledStates)
      fail(block.front(), "too many variables are coupled");
    if (block.size() == 1 && solveAsOutflow(block.front()))
      return;
    Matrix matrix;
    for (const size_t state : block)
      matrix.push_back(affineRow(state, block));
    if (block.size() == 1) {
      solved_[block.front()] = solveScalar(block.front(), matrix[0][0], matrix[0][1]);
      if (solved_[block.front()])
        return;
    }
    std::vector<ExpPolynomial> forcing;
    std::vector<Expr> start;
    for (size_t i = 0; i < block.size(); ++i) {
      auto waves = ExpPolynomial::of(matrix[i].back());
      if (!waves)
        fail(block[i], "its forcing cannot be integrated");
      matrix[i].pop_back();
      for (const Expr &entry : matrix[i])
        if (entry.dependsOn(Symbol::elapsed()))
          fail(block[i], "its coefficients vary in time");
      forcing.push_back(std::move(*waves));
      start.push_back(problem_.start[block[i]]);
    }
    const std::vector<Expr> values = solveLinearSystem(matrix, forcing, start, decider_);
    for (size_t i = 0; i < block.size(); ++i)
      solved_[block[i]] = values[i];
  }

  const InitialValueProblem &problem_;
  Decider &decider_;
  llvm::SmallDenseMap<uint32_t, size_t, 16> indexOf_;
  std::vector<std::optional<Expr>> solved_;
  std::vector<Outflow> outflows_;
};

} // namespace

std::vector<Expr> solveInClosedForm(const InitialValueProblem &problem, Decider &decider) {
  return FlowSolver(problem, decider).solve();
}

} // namespace hydlac::algebra
