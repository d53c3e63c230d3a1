#pragma once

#include "algebra/logic/sign_set.h"
#include "algebra/term/expr.h"

#include <memory>

namespace hydlac::algebra {

/// An immutable Boolean term in negation normal form. Constructors fold constants, flatten, and
/// join comparisons of one expression.
class Formula {
public:
  enum class Kind : uint8_t { True, False, Compare, And, Or };

  /// True.
  Formula() = default;
  static Formula constant(bool value);
  /// `difference relation 0`, scaled to leading coefficient 1, so that one surface has one form.
  static Formula compare(const Expr &difference, Relation relation);
  static Formula compare(const Expr &left, Relation relation, const Expr &right);
  /// That `value` has one of `signs`; a constant if they are none or all.
  static Formula hasSign(const Expr &value, SignSet signs);
  static Formula all(std::vector<Formula> parts);
  static Formula any(std::vector<Formula> parts);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool isTrue() const { return kind_ == Kind::True; }
  [[nodiscard]] bool isFalse() const { return kind_ == Kind::False; }
  [[nodiscard]] bool isEquation() const {
    return kind_ == Kind::Compare && relation_ == Relation::Equal;
  }
  /// For a comparison.
  [[nodiscard]] const Expr &difference() const { return difference_; }
  [[nodiscard]] Relation relation() const { return relation_; }
  /// For And and Or; else empty.
  [[nodiscard]] const std::vector<Formula> &parts() const;
  /// The parts of an And, nothing for True, else this formula alone.
  [[nodiscard]] std::vector<Formula> conjuncts() const;

  [[nodiscard]] std::vector<Symbol> symbols() const;
  [[nodiscard]] bool dependsOn(Symbol symbol) const;
  void forEachComparison(llvm::function_ref<void(const Formula &)> visit) const;
  /// Replaces each comparison, left to right, and skips those that cannot change the result.
  [[nodiscard]] Formula mapComparisons(llvm::function_ref<Formula(const Formula &)> map) const;
  [[nodiscard]] Formula substitute(Substitution replacement) const;
  /// Folds each comparison that is settled by the signs that its difference may have.
  [[nodiscard]] Formula settledBy(llvm::function_ref<SignSet(const Expr &)> signsOf) const;
  /// The truth, given that of each comparison; left to right, and short-circuits.
  [[nodiscard]] Truth truth(llvm::function_ref<Truth(const Formula &)> ofComparison) const;
  /// The same, given the sign of each difference.
  [[nodiscard]] bool evaluate(llvm::function_ref<int(const Expr &)> signOf) const;
  [[nodiscard]] size_t hash() const;

  Formula operator!() const;
  friend Formula operator&&(const Formula &a, const Formula &b) { return all({a, b}); }
  friend Formula operator||(const Formula &a, const Formula &b) { return any({a, b}); }
  /// Equality of form.
  friend bool operator==(const Formula &a, const Formula &b);

private:
  static Formula join(Kind kind, std::vector<Formula> parts);

  Kind kind_ = Kind::True;
  Relation relation_ = Relation::Equal;
  Expr difference_;
  std::shared_ptr<const std::vector<Formula>> parts_;
};

/// Answers questions about symbols. Its answers are consistent with each other; where both are
/// possible it picks one, and whoever drives it comes back for the other (branching.h).
class Decider {
public:
  virtual ~Decider() = default;
  /// Throws `Undecided` where it cannot answer.
  virtual bool holds(const Formula &question) = 0;
  bool isZero(const Expr &value);
  int signOf(const Expr &value);
};

/// `decider.holds`, without troubling it about what is already settled.
bool ask(Decider &decider, const Formula &question);
bool ask(Decider &decider, const Expr &value, Relation relation);

} // namespace hydlac::algebra

template <> struct std::hash<hydlac::algebra::Formula> {
  size_t operator()(const hydlac::algebra::Formula &formula) const { return formula.hash(); }
};
