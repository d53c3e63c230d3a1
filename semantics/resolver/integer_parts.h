// The held variables that stand for `floor`, as an oracle sees them at either end of an interval.

#pragma once

#include "semantics/dynamics.h"

namespace hydlac::semantics::resolver {

/// A term of an interval at its start, over the values of the instant before.
Expr atEntry(const Expr &term, std::span<const IntegerPart> parts);

/// Passes each question on with its terms rewritten.
class RewritingOracle : public Oracle {
public:
  explicit RewritingOracle(Oracle &inner) : inner_(inner) {}

  bool holds(const Formula &question) final { return algebra::ask(inner_, rewrite(question)); }
  bool refutes(const Formula &question) final { return inner_.refutes(rewrite(question)); }
  bool holdsIncidentally(const Formula &question) final {
    return inner_.holdsIncidentally(rewrite(question));
  }
  [[nodiscard]] bool splitsKinks() const final { return inner_.splitsKinks(); }
  [[nodiscard]] bool guesses() const final { return inner_.guesses(); }
  virtual Formula rewrite(const Formula &question) = 0;

protected:
  Oracle &inner_;
};

/// Answers for the start of an interval. `parts` outlives it, and may still grow.
class EntryOracle final : public RewritingOracle {
public:
  EntryOracle(Oracle &inner, const std::vector<IntegerPart> &parts)
      : RewritingOracle(inner), parts_(parts) {}
  Formula rewrite(const Formula &question) override;

private:
  const std::vector<IntegerPart> &parts_;
};

/// Answers for the instant that ends an interval. There the `floor` of a left limit is the held
/// variable or the next whole number, so nobody has to know that the former is whole.
class ExitOracle final : public RewritingOracle {
public:
  ExitOracle(Oracle &inner, const std::vector<IntegerPart> &parts)
      : RewritingOracle(inner), parts_(parts) {}
  Formula rewrite(const Formula &question) override;
  /// Rewrites the terms of `instant` too, and holds the integer parts through it.
  void carryOver(Resolution &instant);
  /// True if the inside of `part` has reached the next whole number.
  bool hasStepped(const IntegerPart &part);

private:
  Expr rewrite(Expr term);

  const std::vector<IntegerPart> &parts_;
};

} // namespace hydlac::semantics::resolver
