#pragma once

#include "algebra/region.h"
#include "algebra/validated/tape.h"

#include <functional>

namespace hydlac::verify::enclosure {

using algebra::Ball;
using algebra::Expr;
using algebra::Formula;
using algebra::Signs;
using algebra::Symbol;
using algebra::TaylorModel;

/// Enclosures are too wide to settle something. More precision or a smaller box may do.
class Doubt : public algebra::Undecided {
public:
  explicit Doubt(const std::string &reason, std::optional<Expr> value = std::nullopt)
      : Undecided(Cause::Sign, reason), value_(std::move(value)) {}
  /// The value whose sign would settle it, if there is one.
  [[nodiscard]] const std::optional<Expr> &value() const { return value_; }

private:
  std::optional<Expr> value_;
};

enum class Truth : uint8_t { False, True, Unknown };

Truth truthOf(algebra::Relation relation, Signs signs);
/// Kleene's conjunction or disjunction of `count` truths, which stops as soon as it can.
Truth combine(bool isConjunction, size_t count, llvm::function_ref<Truth(size_t)> part);

/// True if `value` has no unknown of a `Knowledge` in it.
bool isExact(const Expr &value);
/// For a message: unknowns are shown as `...`.
std::string describe(const Expr &value);
/// `value` over its leading coefficient, and the sign of that.
std::pair<Expr, Signs> normalised(const Expr &value);

/// What a path knows about the symbols in its values.
///
/// Values stay expressions. A number with no exact form is an unknown: a symbol that has an
/// enclosure here. So what is equal by construction is seen to be equal, which no enclosure shows.
class Knowledge {
public:
  Knowledge() = default;
  explicit Knowledge(algebra::Region region) : region_(std::move(region)) {}

  /// Before any unknown is added.
  void bind(Symbol parameter, TaylorModel model);
  Symbol addUnknown(TaylorModel model);
  /// Forgets the unknowns that are not in `values`, and the facts about them.
  void keepOnly(const std::vector<Expr> &values);
  [[nodiscard]] std::vector<TaylorModel *> models();

  [[nodiscard]] bool hasParameters() const;
  /// The first noise symbol that no enclosure here uses.
  [[nodiscard]] size_t noiseCount() const;
  [[nodiscard]] const TaylorModel &modelOf(Symbol symbol) const;
  [[nodiscard]] TaylorModel enclose(const Expr &value) const;
  [[nodiscard]] Signs signsOf(const Expr &value) const;
  /// Records what is known of `value` by other means than its enclosure.
  void learn(const Expr &value, Signs signs);

private:
  [[nodiscard]] Signs recall(const Expr &value) const;
  [[nodiscard]] Signs signsInRegion(const Expr &value, Signs candidates) const;

  algebra::Region region_;
  std::vector<std::pair<Symbol, TaylorModel>> models_;
  /// Each with leading coefficient 1.
  std::vector<std::pair<Expr, Signs>> facts_;
};

/// Evaluates expressions over variables at one state.
class Evaluator {
public:
  /// `valueOf` gives nothing for a symbol of `known`.
  Evaluator(const Knowledge &known, std::function<std::optional<Expr>(Symbol)> valueOf)
      : known_(known), valueOf_(std::move(valueOf)) {}

  [[nodiscard]] Expr valueOf(const Expr &expr) const { return expr.substitute(valueOf_); }
  TaylorModel enclose(const Expr &expr);
  Signs signsOf(const Expr &expr);
  Truth truthOf(const Formula &formula);
  /// These two throw `Doubt`.
  Signs signOf(const Expr &expr);
  bool holds(const Formula &formula);

private:
  [[nodiscard]] Doubt doubtAbout(const Expr &expr) const;

  const Knowledge &known_;
  std::function<std::optional<Expr>(Symbol)> valueOf_;
  std::unordered_map<Symbol, TaylorModel> models_;
  std::unordered_map<Expr, Signs> signs_;
};

} // namespace hydlac::verify::enclosure
