#pragma once

#include "verify/enclosure/environment.h"

namespace hydlac::verify::enclosure {

/// The flows of all components as one system, with what can be said about it exactly.
class FlowSystem {
public:
  struct State {
    Symbol symbol;
    /// Over parameters and unknowns.
    Expr start;
    /// Over states, inputs, parameters and unknowns.
    Expr rate;
    /// A polynomial in `Symbol::elapsed()` that it follows, once `compact` has found one.
    std::optional<Expr> form;
    /// Not 0 for a state that stands for a root with this index.
    long rootIndex = 0;
  };
  using Inputs = std::vector<std::pair<Symbol, Ball>>;

  /// Takes out the states whose rate is 0. The first of `states` is the time.
  FlowSystem(std::vector<State> states, Inputs inputs);

  /// Takes out the states that stand still, and those that move just as another one does. Throws
  /// `Undecided` where they need not.
  void removeRedundantStates();
  /// Puts `value`, which is reduced, in the place of a state. The time stays a state as well.
  void replace(Symbol state, const Expr &value);
  /// Its symbol is taken not to be negative.
  void addRoot(State root);
  /// Multiplies all rates by `speed`, so that the elapsed time is no longer that of the program.
  void rescaleTime(const Expr &speed);

  [[nodiscard]] const std::vector<Symbol> &roots() const { return roots_; }
  [[nodiscard]] bool isRescaled() const { return isRescaled_; }
  [[nodiscard]] const std::vector<State> &states() const { return states_; }
  [[nodiscard]] const Inputs &inputs() const { return inputs_; }
  [[nodiscard]] std::optional<size_t> indexOf(Symbol symbol) const;
  [[nodiscard]] std::optional<Expr> startOf(Symbol symbol) const;
  /// Null unless `symbol` is an input.
  [[nodiscard]] const Ball *rangeOfInput(Symbol symbol) const;

  /// An expression over the original states, in terms of those that are left. A left limit is read
  /// as the present value.
  [[nodiscard]] Expr reduce(const Expr &expr) const;
  /// These five take reduced expressions.
  [[nodiscard]] Expr rateOf(const Expr &expr) const;
  [[nodiscard]] bool moves(const Expr &expr) const;
  [[nodiscard]] bool hasInput(const Expr &expr) const;
  /// At `state`, for all values of the inputs.
  [[nodiscard]] TaylorModel encloseOverInputs(const Expr &expr, StateEvaluator &state) const;
  /// Its coefficients in the elapsed time, if it is a polynomial in that.
  [[nodiscard]] std::optional<std::vector<Expr>> polynomialOf(const Expr &expr) const;

  /// Replaces large start values by unknowns, so that expressions do not grow along a run, and
  /// leaves in `known` only the unknowns of this flow and of `alsoUsed`. Values that differ by an
  /// exact number keep that difference.
  void compact(EnclosureEnvironment &known, std::vector<Expr> alsoUsed);

private:
  void removeStillStates();
  void mergeTwins();
  void eliminate(const std::unordered_map<Symbol, Expr> &replacements);
  [[nodiscard]] Expr withRootsDrawnOut(Expr expr) const;
  [[nodiscard]] std::optional<Expr> alongForms(const Expr &expr) const;
  void findForms();

  std::vector<State> states_;
  Inputs inputs_;
  std::unordered_map<Symbol, Expr> eliminated_;
  std::vector<Symbol> roots_;
  bool isRescaled_ = false;
};

} // namespace hydlac::verify::enclosure
