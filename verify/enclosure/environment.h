#pragma once

#include "algebra/logic/region.h"
#include "algebra/validated/tape.h"

#include <functional>

namespace hydlac::verify::enclosure {

using algebra::Ball;
using algebra::Expr;
using algebra::Formula;
using algebra::SignSet;
using algebra::Symbol;
using algebra::TaylorModel;

/// Enclosures are too wide to settle something. More precision or a smaller box may do.
class NeedsRefinement : public algebra::Undecided {
public:
  explicit NeedsRefinement(const std::string &reason, std::optional<Expr> value = std::nullopt)
      : Undecided(Cause::Sign, reason), value_(std::move(value)) {}
  /// The value whose sign would settle it, if there is one.
  [[nodiscard]] const std::optional<Expr> &value() const { return value_; }

private:
  std::optional<Expr> value_;
};

using algebra::Truth;

/// True if `value` has no unknown of an `EnclosureEnvironment` in it.
bool isExact(const Expr &value);
/// For a message: unknowns are shown as `...`.
std::string describe(const Expr &value);
/// `value` over its leading coefficient, and the sign of that.
std::pair<Expr, SignSet> normalised(const Expr &value);

/// What a path knows about the symbols in its values.
///
/// Values stay expressions. A number with no exact form is an unknown: a symbol that has an
/// enclosure here. So what is equal by construction is seen to be equal, which no enclosure shows.
class EnclosureEnvironment {
public:
  EnclosureEnvironment() = default;
  explicit EnclosureEnvironment(algebra::Region region) : region_(std::move(region)) {}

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
  [[nodiscard]] SignSet signsOf(const Expr &value) const;
  /// Records what is known of `value` by other means than its enclosure.
  void learn(const Expr &value, SignSet signs);

private:
  [[nodiscard]] SignSet recall(const Expr &value) const;
  [[nodiscard]] SignSet signsInRegion(const Expr &value, SignSet candidates) const;

  algebra::Region region_;
  std::vector<std::pair<Symbol, TaylorModel>> models_;
  /// Each with leading coefficient 1.
  std::vector<std::pair<Expr, SignSet>> facts_;
};

/// Evaluates expressions over variables at one state.
class StateEvaluator {
public:
  /// `valueOf` gives nothing for a symbol of `known`.
  StateEvaluator(const EnclosureEnvironment &known,
                 std::function<std::optional<Expr>(Symbol)> valueOf)
      : known_(known), valueOf_(std::move(valueOf)) {}

  [[nodiscard]] Expr valueOf(const Expr &expr) const { return expr.substitute(valueOf_); }
  TaylorModel enclose(const Expr &expr);
  SignSet signsOf(const Expr &expr);
  Truth truthOf(const Formula &formula);
  /// These three throw `NeedsRefinement`.
  SignSet signOf(const Expr &expr);
  bool holds(const Formula &formula);
  /// `expr` with a number for each `floor`.
  Expr withoutFloors(Expr expr);

private:
  Expr integerPartOf(const Expr &expr);
  [[nodiscard]] NeedsRefinement doubtAbout(const Expr &expr) const;

  const EnclosureEnvironment &known_;
  std::function<std::optional<Expr>(Symbol)> valueOf_;
  std::unordered_map<Symbol, TaylorModel> models_;
  std::unordered_map<Expr, SignSet> signs_;
};

} // namespace hydlac::verify::enclosure
