#include "algebra/budgets.h"
#include "algebra/logic/domain.h"
#include "algebra/solve/decision.h"
#include "algebra/solve/smtlib.h"
#include "algebra/solve/solver_deadline.h"
#include "algebra/solve/z3_encoder.h"
#include "algebra/stop.h"

#include <climits>
#include <llvm/ADT/STLExtras.h>

namespace hydlac::algebra {
namespace {

/// A constant that is nested deeper than this enters by its bounds alone.
constexpr unsigned deepestExactConstant = 3;

/// Even a small call takes as long as this many safe points elsewhere.
constexpr size_t workOfACall = 500;

size_t callCount = 0;
size_t unansweredCount = 0;

/// Made on first use, as that takes longer than most runs, and never freed for the same reason.
z3::context *sharedContext = nullptr;

struct Attempt {
  Decision decision;
  bool tighterBoundsMayHelp = false;
};

/// As a polynomial in Z3's variables, once the denominator is multiplied in.
Rational degreeOf(const Expr &value) {
  const auto total = [](const std::vector<Power> &powers) {
    Rational degree;
    for (const Power &power : powers)
      degree += power.exponent.numerator().abs();
    return degree;
  };
  Rational highest;
  for (const Product &term : value.terms())
    highest = std::max(highest, total(term.powers));
  return highest + total(value.denominatorFactors());
}

/// `formula` with `true` for each comparison on which Z3's count of its work does not bound its
/// time.
Formula quickPartOf(const Formula &formula) {
  return formula.mapComparisons([](const Formula &comparison) {
    const Expr &value = comparison.difference();
    const bool isSmall = value.termCount() <= budgets::quickZ3Terms &&
                         degreeOf(value) <= budgets::quickZ3Degree.value();
    return isSmall || isLinear(value) ? comparison : Formula();
  });
}

size_t resourcesFor(const Formula &formula, unsigned thoroughness) {
  if (thoroughness != 1)
    return budgets::z3Resources * thoroughness;
  bool isQuadratic = true;
  formula.forEachComparison(
      [&](const Formula &part) { isQuadratic = isQuadratic && degreeOf(part.difference()) <= 2; });
  return isQuadratic ? budgets::quickZ3QuadraticResources : budgets::quickZ3Resources;
}

Attempt attempt(const Formula &formula, unsigned thoroughness, long bits, bool &wasInterrupted) {
  z3::context &context = *sharedContext;
  Z3Encoder encoder(context, bits, deepestExactConstant);
  z3::solver solver = z3::tactic(context, "qfnra-nlsat").mk_solver();
  const size_t resources = resourcesFor(formula, thoroughness);
  solver.set("rlimit", static_cast<unsigned>(std::min<size_t>(resources, UINT_MAX)));
  // Z3 would take over SIGINT, and end only this call on it.
  solver.set("ctrl_c", false);
  solver.add(encoder.encode(formula));
  ++callCount;
  z3::check_result result = z3::unknown;
  {
    const std::chrono::milliseconds time(budgets::z3LeastMilliseconds +
                                         budgets::z3Milliseconds * thoroughness);
    const SolverDeadline watchdog(time, [&] {
      wasInterrupted = true;
      Z3_interrupt(context);
    });
    result = solver.check();
  }
  if (result == z3::unknown)
    ++unansweredCount;
  if (result != z3::sat || wasInterrupted)
    return {{result == z3::unsat ? Truth::False : Truth::Unknown}};
  Point point = encoder.pointOf(solver.get_model());
  if (holdsAt(formula, point))
    return {{Truth::True, std::move(point)}};
  const bool isExact = !encoder.roundsConstants && !encoder.relaxesFunctions;
  return {{isExact ? Truth::True : Truth::Unknown},
          encoder.roundsConstants && !encoder.relaxesFunctions};
}

} // namespace

size_t solverCalls() { return callCount; }
size_t unansweredSolverCalls() { return unansweredCount; }

Decision decideByZ3(const Formula &formula, unsigned thoroughness) {
  if (const Formula part = thoroughness == 1 ? quickPartOf(formula) : formula; part != formula) {
    const bool isRefuted = !isLinear(part) && decideByZ3(part, 1).answer == Truth::False;
    return {isRefuted ? Truth::False : Truth::Unknown};
  }
  Attempt last;
  for (const long bits : {24, 96, 384}) {
    if (sharedContext == nullptr)
      sharedContext = new z3::context;
    bool wasInterrupted = false;
    try {
      succeeds([&] { last = attempt(formula, thoroughness, bits, wasInterrupted); });
    } catch (const z3::exception &) {
      last = {};
    }
    // An interrupted context may refuse further work.
    if (wasInterrupted)
      delete std::exchange(sharedContext, nullptr);
    checkInterruptAfter(workOfACall);
    if (!last.tighterBoundsMayHelp || thoroughness <= 1)
      break;
  }
  return last.decision;
}

bool isExactInSmtLib(const Formula &formula) {
  bool isExact = true;
  std::vector<Expr> waiting;
  std::vector<Atom> seen;
  formula.forEachComparison([&](const Formula &part) { waiting.push_back(part.difference()); });
  while (isExact && !waiting.empty()) {
    const std::vector<Atom> atoms = waiting.back().atoms();
    waiting.pop_back();
    for (const Atom atom : atoms) {
      if (atom.kind() != Atom::Kind::Base)
        isExact = isExact && atom.kind() == Atom::Kind::Symbol;
      else if (!llvm::is_contained(seen, atom))
        waiting.push_back(seen.emplace_back(atom).argument());
    }
  }
  return isExact;
}

SmtTerms toSmtLib(const std::vector<Formula> &formulas) {
  constexpr long bits = 128;
  z3::context context;
  Z3Encoder encoder(context, bits, std::numeric_limits<unsigned>::max());
  SmtTerms result;
  for (const Formula &formula : formulas)
    result.terms.push_back(encoder.encode(formula).to_string());
  for (const z3::expr &variable : encoder.declared)
    result.variables.push_back(variable.to_string());
  return result;
}

} // namespace hydlac::algebra
