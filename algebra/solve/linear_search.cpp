// The search splits only a disjunction that the simplex method's point fails. Each bound knows the
// choices that it follows from, so a conflict goes straight back to the latest of those.

#include "algebra/solve/linear_search.h"

#include "algebra/budgets.h"
#include "algebra/number/numeric.h"
#include "algebra/solve/linear_problem.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

using Kind = Formula::Kind;
using Node = LinearProblem::Node;
using Reasons = Simplex::Reasons;
/// Why there is no solution, if that is shown.
using Conflict = std::optional<Reasons>;

/// Choices from this depth on share one bit of `Reasons`.
constexpr unsigned lastBit = std::numeric_limits<Reasons>::digits - 1;

/// What the bounds of a variable say of it, or those of its factors of a product.
struct Extent {
  SignSet signs = SignSet::Positive;
  std::optional<Bounds> range = Bounds{1, 1};
  Reasons reasons = 0;

  static Extent of(const Simplex &simplex, Simplex::Variable id) {
    const auto &lower = simplex.lower(id);
    const auto &upper = simplex.upper(id);
    const auto signOf = [](const Simplex::Value &end) {
      return end.real.isZero() ? end.nudge.sign() : end.real.sign();
    };
    return {signsBetween(lower ? signOf(lower->value) : -1, upper ? signOf(upper->value) : 1),
            lower && upper ? std::optional(Bounds{lower->value.real, upper->value.real})
                           : std::nullopt,
            (lower ? lower->reasons : 0) | (upper ? upper->reasons : 0)};
  }

  void raise(long exponent) {
    const bool isEven = exponent % 2 == 0;
    if (range && exponent > 1) {
      const Rational a = range->lower.pow(exponent);
      const Rational b = range->upper.pow(exponent);
      range = {isEven && isWithin(SignSet::Zero, signs) ? 0 : std::min(a, b), std::max(a, b)};
    }
    if (isEven)
      signs = squared(signs);
  }

  void multiply(const Extent &other) {
    signs = signs * other.signs;
    reasons |= other.reasons;
    if (!range || !other.range)
      return range.reset();
    const auto [least, most] =
        std::minmax({range->lower * other.range->lower, range->lower * other.range->upper,
                     range->upper * other.range->lower, range->upper * other.range->upper});
    range = {least, most};
  }
};

class LinearSearch {
public:
  explicit LinearSearch(const Formula &formula)
      : problem_(formula), simplex_(problem_.simplex),
        choicesLeft_(problem_.isExact ? budgets::linearChoices : budgets::relaxedChoices) {}

  Truth run() {
    if (assume(problem_.nodes.back(), 0) || search(0))
      return Truth::False;
    return problem_.isExact && !hasRunOut_ ? Truth::True : Truth::Unknown;
  }

private:
  struct Clause {
    const Node *node;
    Reasons reasons;
    /// One of its parts is assumed.
    bool isMet = false;
  };

  /// The parts of a clause that the bounds leave, and why one of them must hold.
  struct Options {
    llvm::SmallVector<const Node *, 4> open;
    Reasons reasons = 0;
  };

  Conflict assume(const Node &node, Reasons reasons) {
    if (node.kind == Kind::Compare)
      return simplex_.add(node.constraint, reasons);
    if (node.kind == Kind::Or) {
      clauses_.push_back({&node, reasons});
      return std::nullopt;
    }
    for (const size_t part : node.parts)
      if (const Conflict conflict = assume(problem_.nodes[part], reasons))
        return conflict;
    return std::nullopt;
  }

  [[nodiscard]] bool holdsAtPoint(const Node &node) const {
    if (node.kind == Kind::Compare)
      return admits(node.constraint.relation,
                    simplex_.signAt(node.constraint.variable, node.constraint.level));
    const auto holds = [&](size_t part) { return holdsAtPoint(problem_.nodes[part]); };
    return node.kind == Kind::And ? llvm::all_of(node.parts, holds)
                                  : llvm::any_of(node.parts, holds);
  }

  /// Why the bounds alone rule `node` out.
  [[nodiscard]] Conflict clashOf(const Node &node) const {
    if (node.kind == Kind::Compare)
      return simplex_.clashOf(node.constraint);
    const bool needsAll = node.kind == Kind::And;
    Reasons reasons = 0;
    for (const size_t part : node.parts) {
      const Conflict clash = clashOf(problem_.nodes[part]);
      if (clash.has_value() == needsAll)
        return clash;
      reasons |= clash.value_or(0);
    }
    return needsAll ? std::nullopt : Conflict(reasons);
  }

  [[nodiscard]] Options optionsOf(const Clause &clause) const {
    Options options{.reasons = clause.reasons};
    for (const size_t part : clause.node->parts) {
      if (const Conflict clash = clashOf(problem_.nodes[part]))
        options.reasons |= *clash;
      else
        options.open.push_back(&problem_.nodes[part]);
    }
    return options;
  }

  void markMet(size_t clause) {
    clauses_[clause].isMet = true;
    met_.push_back(clause);
  }

  Conflict boundProducts() {
    for (const auto &[result, factors] : problem_.products) {
      Extent product;
      for (const auto &[base, exponent] : factors) {
        Extent factor = Extent::of(simplex_, base);
        factor.raise(exponent);
        product.multiply(factor);
      }
      llvm::SmallVector<Simplex::Constraint, 3> bounds;
      if (product.signs != SignSet::Any)
        bounds.push_back({result, admitting(product.signs), 0});
      if (product.range)
        bounds.append({{result, Relation::GreaterEqual, product.range->lower},
                       {result, Relation::LessEqual, product.range->upper}});
      for (const Simplex::Constraint &bound : bounds)
        if (const Conflict conflict = simplex_.add(bound, product.reasons))
          return conflict;
    }
    return std::nullopt;
  }

  /// Looks at the clauses that the point fails, and assumes the part of each that has one left. If
  /// none has, `shortest` is the one with the fewest.
  Conflict propagate(std::optional<size_t> &shortest) {
    for (size_t known = SIZE_MAX; known != met_.size();) {
      known = met_.size();
      if (const Conflict conflict = boundProducts())
        return conflict;
      if (const Conflict conflict = simplex_.solve())
        return conflict;
      shortest.reset();
      size_t fewest = SIZE_MAX;
      for (size_t index = 0; index < clauses_.size(); ++index) {
        if (clauses_[index].isMet || holdsAtPoint(*clauses_[index].node))
          continue;
        const Options options = optionsOf(clauses_[index]);
        if (options.open.empty())
          return options.reasons;
        if (options.open.size() == 1) {
          markMet(index);
          if (const Conflict conflict = assume(*options.open[0], options.reasons))
            return conflict;
        } else if (options.open.size() < fewest) {
          fewest = options.open.size();
          shortest = index;
        }
      }
    }
    return std::nullopt;
  }

  /// A factor whose sign is open, of a product that has the wrong sign at the point.
  [[nodiscard]] std::optional<Simplex::Variable> factorToSplit() const {
    for (const auto &[result, factors] : problem_.products) {
      int sign = 1;
      for (const auto &[base, exponent] : factors)
        sign *= simplex_.signAt(base, 0) * (exponent % 2 == 0 ? simplex_.signAt(base, 0) : 1);
      if (sign == simplex_.signAt(result, 0))
        continue;
      for (const LinearProblem::Factor &factor : factors)
        if (const SignSet signs = Extent::of(simplex_, factor.base).signs;
            !isStrict(signs) && signs != SignSet::Zero)
          return factor.base;
    }
    return std::nullopt;
  }

  Conflict search(unsigned depth) {
    std::optional<size_t> clause;
    if (const Conflict conflict = propagate(clause))
      return conflict;
    if (clause) {
      markMet(*clause);
      return tryEach(optionsOf(clauses_[*clause]), depth);
    }
    const std::optional<Simplex::Variable> factor = factorToSplit();
    if (!factor)
      return std::nullopt;
    const Node positive{.constraint = {*factor, Relation::Greater, 0}};
    const Node negative{.constraint = {*factor, Relation::Less, 0}};
    const Node zero{.constraint = {*factor, Relation::Equal, 0}};
    return tryEach({{&positive, &negative, &zero}}, depth);
  }

  Conflict tryEach(Options options, unsigned depth) {
    const Reasons choice = Reasons{1} << std::min(depth, lastBit);
    for (const Node *option : options.open) {
      const Conflict conflict = tryOne(*option, choice, depth);
      if (!conflict || (*conflict & choice) == 0)
        return conflict;
      const Reasons others = depth < lastBit ? *conflict & ~choice : *conflict;
      options.reasons |= others;
      // The options after this one need not look at its points again.
      if (const auto &[variable, relation, level] = option->constraint;
          option->kind == Kind::Compare && relation != Relation::Equal)
        if (const Conflict clash = simplex_.add({variable, negated(relation), level}, others))
          return clash;
    }
    return options.reasons;
  }

  Conflict tryOne(const Node &option, Reasons choice, unsigned depth) {
    checkInterrupt();
    hasRunOut_ = choicesLeft_ == 0 || depth == budgets::maxLinearDepth;
    if (hasRunOut_)
      return std::nullopt;
    --choicesLeft_;
    const size_t boundCount = simplex_.mark();
    const size_t clauseCount = clauses_.size();
    const size_t metCount = met_.size();
    Conflict conflict = assume(option, choice);
    if (!conflict)
      conflict = search(depth + 1);
    simplex_.backtrack(boundCount);
    for (; met_.size() > metCount; met_.pop_back())
      clauses_[met_.back()].isMet = false;
    clauses_.resize(clauseCount);
    return conflict;
  }

  LinearProblem problem_;
  Simplex &simplex_;
  std::vector<Clause> clauses_;
  /// The clauses that are met, in the order in which they came to be.
  std::vector<size_t> met_;
  size_t choicesLeft_;
  bool hasRunOut_ = false;
};

} // namespace

Truth decideLinearly(const Formula &formula) {
  Truth answer = Truth::Unknown;
  succeeds([&] { answer = LinearSearch(formula).run(); });
  return answer;
}

} // namespace hydlac::algebra
