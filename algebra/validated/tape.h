#pragma once

#include "algebra/validated/taylor_model.h"

#include <unordered_map>

namespace hydlac::algebra {

/// Taylor coefficients in time, constant first.
using TaylorSeries = std::vector<TaylorModel>;

/// Expressions as one straight-line program, which evaluates them and expands them along a flow by
/// automatic differentiation. Its constants have the working precision at which it was made.
class Tape {
public:
  explicit Tape(const std::vector<Expr> &outputs);

  /// Every symbol of the outputs, in the order of first use.
  [[nodiscard]] const std::vector<Symbol> &inputs() const { return inputs_; }
  /// False if an output may be constant on one open set and not on another.
  [[nodiscard]] bool isAnalytic() const;

  using ValueOf = llvm::function_ref<TaylorModel(Symbol)>;
  [[nodiscard]] std::vector<TaylorModel> evaluate(ValueOf valueOf) const;
  /// The first `count` coefficients of each output along the flow in which `states[k]` has output k
  /// as its rate, and all other symbols stand still.
  [[nodiscard]] std::vector<TaylorSeries> expand(const std::vector<Symbol> &states, ValueOf valueOf,
                                                 size_t count) const;

private:
  struct Node {
    enum class Kind : uint8_t { Input, Constant, Sum, Product, Function, Root };
    Kind kind = Kind::Constant;
    /// For a Function, the argument, and then what its recurrence needs: the other one of sine and
    /// cosine, or the derivative of an inverse function. For an Input, its index.
    std::vector<size_t> operands;
    /// The value of a Constant; the weights of a Sum.
    std::vector<Ball> numbers;
    Elementary function;
    unsigned rootIndex = 0;
  };

  size_t add(Node node);
  size_t addFunction(Elementary function, std::vector<size_t> operands);
  size_t compile(const Expr &expr);
  size_t compileQuotient(const Expr &expr);
  size_t compilePower(Atom atom, const Rational &exponent);
  size_t compileAtom(Atom atom);
  size_t compileSineAndCosine(Atom atom);
  static TaylorModel startOf(const Node &node, const std::vector<TaylorSeries> &series);
  static TaylorModel nextOfFunction(const Node &node, const TaylorSeries &own,
                                    const std::vector<TaylorSeries> &series, TaylorModel &inverse);
  static TaylorModel coefficientOf(const Node &node, const TaylorSeries &own,
                                   const std::vector<TaylorSeries> &series, TaylorModel &inverse);

  std::vector<Node> nodes_;
  std::vector<Symbol> inputs_;
  std::vector<size_t> outputs_;
  std::unordered_map<Expr, size_t> compiled_;
  std::unordered_map<uint32_t, std::vector<std::pair<Rational, size_t>>> powers_;
  /// By argument; the cosine is the node after the sine.
  std::unordered_map<size_t, size_t> sines_;
};

} // namespace hydlac::algebra
