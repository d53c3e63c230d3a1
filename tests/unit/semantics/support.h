#pragma once

#include "algebra/logic/domain.h"
#include "algebra/ode/lie_chain.h"
#include "algebra/term/print.h"

#include <gtest/gtest.h>

#include <map>

namespace hydlac::algebra {

inline void PrintTo(const Expr &value, std::ostream *out) { *out << toString(value); }
inline void PrintTo(const Formula &formula, std::ostream *out) { *out << toString(formula); }

} // namespace hydlac::algebra

namespace hydlac::test {

/// Expressions by the name of a symbol: the rates of a flow, or the values of a state.
class Bindings {
public:
  Bindings() = default;
  Bindings(std::initializer_list<std::pair<const char *, const char *>> texts) {
    for (const auto &[name, text] : texts)
      set(name, algebra::parseExpr(text));
  }

  void set(const std::string &name, const algebra::Expr &value) { values_[name] = value; }
  std::optional<algebra::Expr> operator()(algebra::Symbol symbol) const {
    const auto found = values_.find(symbol.toString());
    return found == values_.end() ? std::nullopt : std::optional(found->second);
  }

private:
  std::map<std::string, algebra::Expr> values_;
};

/// Answers from one state, and keeps the questions.
class StateDecider final : public algebra::Decider {
public:
  explicit StateDecider(Bindings state = {}) : state_(std::move(state)) {}

  bool holds(const algebra::Formula &question) override {
    questions.push_back(question);
    const algebra::Formula answer = algebra::substituteDefined(question, state_);
    EXPECT_TRUE(answer.isTrue() || answer.isFalse()) << toString(answer);
    return answer.isTrue();
  }

  std::vector<algebra::Formula> questions;

private:
  Bindings state_;
};

/// Reads `s` as the elapsed time.
template <class ExprOrFormula> ExprOrFormula inElapsed(const ExprOrFormula &term) {
  return term.substitute([](algebra::Symbol symbol) {
    return symbol == algebra::Symbol::variable("s")
               ? std::optional<algebra::Expr>(algebra::Symbol::elapsed())
               : std::nullopt;
  });
}

} // namespace hydlac::test
