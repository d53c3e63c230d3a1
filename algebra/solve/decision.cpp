#include "algebra/solve/decision.h"

#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/poly/ideal.h"
#include "algebra/solve/elimination.h"
#include "algebra/solve/linear_search.h"
#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// From this thoroughness on, the methods whose cost is hard to foresee are tried too.
constexpr unsigned thoroughFrom = 10;

/// `slope * x + offset relation 0`, where the slope is positive within the ranges.
struct LinearBound {
  Expr slope;
  Expr offset;
  Relation relation;
};

std::optional<LinearBound> asLinearBound(const Formula &condition, Symbol symbol,
                                         const Conjunction &problem) {
  if (condition.kind() != Formula::Kind::Compare || condition.relation() == Relation::NotEqual)
    return std::nullopt;
  const std::optional<LinearPart> line = linearPart(condition.difference(), symbol);
  if (!line)
    return std::nullopt;
  const SignSet signs = problem.possibleSigns(line->coefficient);
  if (signs == SignSet::Positive)
    return LinearBound{line->coefficient, line->rest, condition.relation()};
  if (signs == SignSet::Negative)
    return LinearBound{-line->coefficient, -line->rest, mirrored(condition.relation())};
  return std::nullopt;
}

/// A problem parted into what has one symbol and what has not.
struct Isolation {
  Isolation(const Conjunction &problem, Symbol isolated) : symbol(isolated) {
    rest.ranges = problem.ranges;
    llvm::erase_if(rest.ranges, [&](const auto &entry) { return entry.first == symbol; });
    own = problem.rangeOf(symbol).formula(symbol).conjuncts();
    for (const Formula &condition : problem.conditions)
      (condition.dependsOn(symbol) ? own : rest.conditions).push_back(condition);
  }
  Symbol symbol;
  std::vector<Formula> own;
  Conjunction rest;
};

/// Fourier-Motzkin elimination, if it does not make the problem much larger.
std::optional<std::vector<Formula>> pairBounds(const Isolation &parts, const Conjunction &problem) {
  std::vector<LinearBound> lowers;
  std::vector<LinearBound> uppers;
  for (const Formula &condition : parts.own) {
    const auto bound = asLinearBound(condition, parts.symbol, problem);
    if (!bound || bound->relation == Relation::Equal)
      return std::nullopt;
    (admits(bound->relation, 1) ? lowers : uppers).push_back(*bound);
  }
  if (lowers.size() * uppers.size() > parts.own.size() + 6)
    return std::nullopt;
  std::vector<Formula> pairs;
  for (const LinearBound &lower : lowers)
    for (const LinearBound &upper : uppers) {
      const bool isClosed = admits(lower.relation, 0) && admits(upper.relation, 0);
      pairs.push_back(Formula::compare(lower.offset * upper.slope - upper.offset * lower.slope,
                                       isClosed ? Relation::GreaterEqual : Relation::Greater));
    }
  return pairs;
}

std::vector<Formula> alternativesOf(const Formula &condition) {
  if (condition.kind() == Formula::Kind::Or)
    return condition.parts();
  if (condition.relation() != Relation::NotEqual)
    return {};
  return {Formula::compare(condition.difference(), Relation::Less),
          Formula::compare(condition.difference(), Relation::Greater)};
}

/// What a problem holds that Z3 cannot express exactly.
struct Obstacles {
  explicit Obstacles(const Formula &formula) {
    formula.forEachComparison([&](const Formula &comparison) {
      for (const Atom atom : comparison.difference().atoms())
        hasIrrationals = hasIrrationals || atom.isConstant();
      for (const Atom atom : varyingAtoms(comparison.difference())) {
        hasIrrationals = hasIrrationals || atom.kind() == Atom::Kind::Root;
        hasFunctions = hasFunctions || isTranscendental(atom);
      }
    });
  }
  bool hasIrrationals = false;
  bool hasFunctions = false;
};

/// Have the equations of `problem` no common zero, not even a complex one?
bool hasClashingEquations(const Conjunction &problem) {
  std::vector<Expr> zeros;
  for (const Formula &condition : problem.conditions)
    if (condition.isEquation())
      zeros.push_back(condition.difference().numerator());
  return zeros.size() > 1 && isInIdeal(1, zeros);
}

Decision decideBySolvers(const Conjunction &problem, unsigned thoroughness) {
  const Formula formula = problem.formula();
  if (decideLinearly(formula) == Truth::False || hasClashingEquations(problem))
    return {Truth::False};
  const Obstacles obstacles(formula);
  Decision decision;
  const auto isOpen = [&] { return decision.answer == Truth::Unknown; };
  const bool isThorough = thoroughness >= thoroughFrom;
  const bool coversFirst = obstacles.hasFunctions || obstacles.hasIrrationals;
  // A quick question wants a refutation, which boxes give only within bounds.
  const auto isBounded = [&](Symbol symbol) { return problem.rangeOf(symbol).box().has_value(); };
  if (obstacles.hasFunctions && (thoroughness > 1 || llvm::all_of(problem.symbols(), isBounded)))
    decision = decideByBoxes(problem, budgets::firstBoxes);
  if (isOpen() && isThorough && coversFirst)
    decision = decideByCovering(problem, budgets::decisionSamples * thoroughness);
  if (isOpen())
    decision = decideByZ3(formula, thoroughness);
  if (isOpen() && isThorough)
    decision = decideByBoxes(problem, budgets::decisionBoxes * thoroughness);
  if (isOpen() && isThorough && !coversFirst)
    decision = decideByCovering(problem, budgets::decisionSamples * thoroughness);
  return decision;
}

/// Takes a problem apart by exact steps that need no solver, and hands over what is left.
class Search {
public:
  explicit Search(bool wantsWitness) : wantsWitness_(wantsWitness) {}

  Decision run(Conjunction problem, unsigned thoroughness) {
    checkInterrupt();
    for (const Formula &condition : std::exchange(problem.conditions, {})) {
      const Formula simpler = problem.simplified(condition);
      if (simpler == condition && problem.withPointsPutIn(condition) == condition)
        problem.conditions.push_back(condition);
      else
        problem.add(simpler);
    }
    if (problem.isFalse)
      return {Truth::False};
    if (problem.conditions.empty())
      return {Truth::True, wantsWitness_ ? std::optional(probe(problem)) : std::nullopt};
    Decision total{Truth::True, Point()};
    for (const Conjunction &group : problem.groups()) {
      Decision part = runGroup(group, thoroughness);
      if (part.answer == Truth::False)
        return part;
      if (part.answer == Truth::Unknown)
        total = {};
      else if (total.witness && part.witness)
        overwrite(*total.witness, *part.witness);
      else
        total.witness.reset();
    }
    return total;
  }

private:
  static Point probe(const Conjunction &problem) {
    Point point;
    for (const auto &[symbol, range] : problem.ranges)
      point.emplace_back(symbol, range.sample());
    return point;
  }

  Decision runGroup(const Conjunction &problem, unsigned thoroughness) {
    Point point = probe(problem);
    if (llvm::all_of(problem.conditions, [&](const Formula &part) { return holdsAt(part, point); }))
      return {Truth::True, std::move(point)};
    if (steps_ > 0) {
      --steps_;
      if (auto decision = solveEquation(problem, thoroughness))
        return *decision;
      if (auto decision = eliminateInequalities(problem, thoroughness))
        return *decision;
      if (Decision decision = splitCases(problem); decision.answer != Truth::Unknown)
        return decision;
    }
    return thoroughness == 0 ? Decision() : decideBySolvers(problem, thoroughness);
  }

  std::optional<Decision> solveEquation(const Conjunction &problem, unsigned thoroughness) {
    for (const Formula &condition : problem.conditions) {
      if (!condition.isEquation())
        continue;
      for (const Symbol symbol : condition.symbols()) {
        const auto line = asLinearBound(condition, symbol, problem);
        if (!line)
          continue;
        const Expr value = -line->offset / line->slope;
        Isolation parts(problem, symbol);
        parts.rest.add(substituteDefined(Formula::all(parts.own), [&](Symbol name) {
          return name == symbol ? std::optional(value) : std::nullopt;
        }));
        return extended(run(parts.rest, thoroughness), parts);
      }
    }
    return std::nullopt;
  }

  std::optional<Decision> eliminateInequalities(const Conjunction &problem, unsigned thoroughness) {
    for (const Symbol symbol : problem.symbols()) {
      Isolation parts(problem, symbol);
      if (const auto pairs = pairBounds(parts, problem)) {
        parts.rest.add(Formula::all(*pairs));
        return extended(run(parts.rest, thoroughness), parts);
      }
    }
    return std::nullopt;
  }

  /// Gives the witness a value for the symbol that was eliminated.
  Decision extended(Decision decision, const Isolation &parts) const {
    if (!wantsWitness_ || !decision.witness)
      return {decision.answer};
    const Conjunction line(substituteDefined(Formula::all(parts.own), [&](Symbol name) {
      return name == parts.symbol ? std::nullopt : std::optional(valueAt(name, *decision.witness));
    }));
    if (line.isFalse || !line.conditions.empty())
      return {decision.answer};
    overwrite(*decision.witness, {{parts.symbol, line.rangeOf(parts.symbol).sample()}});
    return decision;
  }

  Decision splitCases(const Conjunction &problem) {
    std::vector<Formula> alternatives;
    Conjunction rest = problem;
    auto chosen = llvm::find_if(rest.conditions, [](const Formula &condition) {
      return condition.kind() == Formula::Kind::Or;
    });
    if (chosen == rest.conditions.end())
      chosen = llvm::find_if(rest.conditions, [](const Formula &condition) {
        return condition.relation() == Relation::NotEqual;
      });
    if (chosen == rest.conditions.end())
      return {};
    alternatives = alternativesOf(*chosen);
    rest.conditions.erase(chosen);
    for (const Formula &alternative : alternatives) {
      Conjunction branch = rest;
      branch.add(alternative);
      if (Decision decision = run(std::move(branch), 0); decision.answer != Truth::False)
        return decision;
    }
    return {Truth::False};
  }

  bool wantsWitness_;
  size_t steps_ = 64;
};

Decision search(Conjunction problem, unsigned thoroughness, bool wantsWitness) {
  Decision decision;
  succeeds([&] {
    // The steps of the search may cancel a radical or a denominator, so its domain is spelled out.
    for (const Formula &condition : std::exchange(problem.conditions, {}))
      problem.add(guarded(condition));
    decision = Search(wantsWitness).run(std::move(problem), thoroughness);
  });
  return decision;
}

} // namespace

Decision decide(const Conjunction &problem, unsigned thoroughness) {
  return search(problem, thoroughness, true);
}

Truth satisfiable(const Formula &formula, unsigned thoroughness) {
  if (formula.isTrue() || formula.isFalse())
    return formula.isTrue() ? Truth::True : Truth::False;
  Truth answer = isLinear(formula) ? decideLinearly(formula) : Truth::Unknown;
  if (answer == Truth::Unknown)
    succeeds([&] { answer = search(Conjunction(formula), thoroughness, false).answer; });
  return answer;
}

} // namespace hydlac::algebra
