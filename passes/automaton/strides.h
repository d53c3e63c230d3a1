#pragma once

#include "ir/automaton/automaton.h"
#include "passes/automaton/cases.h"

namespace hydlac::passes {

/// States whose values are whole multiples of a number, as those of a counter are of 1.
class Strides {
public:
  void add(ir::Symbol state, const algebra::Rational &stride) { strides_.emplace(state, stride); }
  [[nodiscard]] bool empty() const { return strides_.empty(); }
  /// Only those that rest in `mode`, and are not fixed there. Nothing is claimed of the others.
  [[nodiscard]] Strides restingIn(const ir::Mode &mode) const;

  /// Moves each bound on such states to the nearest value that they can have: `k > 0` gives
  /// `k >= 1`.
  [[nodiscard]] ir::Formula tighten(const ir::Formula &formula) const;

  /// Keeps the largest set that each start and each jump of `component` is proved to preserve.
  /// False if that is not all.
  bool keepPreserved(const ir::AutomatonComponent &component);

private:
  /// Of an expression; 0 for 0.
  [[nodiscard]] std::optional<algebra::Rational> strideOf(const ir::Expr &value) const;
  bool keepPreservedBy(const ir::Mode *source, const ir::Effect &effect, const ir::Mode &target);

  std::unordered_map<ir::Symbol, algebra::Rational> strides_;
};

/// A case in which there is nothing between the multiples of a stride.
class StridedCase final : public SymbolicCase {
public:
  StridedCase(SymbolicCase &inner, const Strides &strides) : inner_(inner), strides_(strides) {}

  bool holds(const ir::Formula &question) override;
  [[nodiscard]] const algebra::Assumptions &assumptions() const override {
    return inner_.assumptions();
  }
  void assume(const ir::Formula &fact) override { inner_.assume(fact); }
  size_t pick(size_t count) override { return inner_.pick(count); }

private:
  SymbolicCase &inner_;
  const Strides &strides_;
};

} // namespace hydlac::passes
