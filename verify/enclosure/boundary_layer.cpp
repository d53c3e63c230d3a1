#include "verify/enclosure/boundary_layer.h"

#include "algebra/stop.h"

#include <llvm/ADT/STLExtras.h>

#include <cmath>
#include <llvm/ADT/Sequence.h>

namespace hydlac::verify::enclosure {
namespace {

constexpr int stepsOfALayer = 64;
constexpr int inflations = 40;
constexpr int halvingsOfABarrier = 8;
constexpr int deepestSignProof = 8;
/// A layer is 2 to the minus this long. The integrator has a shortest step.
constexpr long thinnestLayer = 160;
constexpr long thickestLayer = 4;
/// About the Taylor steps that it takes to double the time since the start.
constexpr double mostStiffness = 512;

Ball lesser(const Ball &a, const Ball &b) { return isBelow(a, b) ? a : b; }
Ball greater(const Ball &a, const Ball &b) { return isBelow(a, b) ? b : a; }

/// Of a sum.
SignSet added(SignSet a, SignSet b) {
  const SignSet sides = (a | b) & ~SignSet::Zero;
  if (sides == ~SignSet::Zero)
    return SignSet::Any;
  return sides | (a & b & SignSet::Zero);
}

} // namespace

BoundaryLayer::BoundaryLayer(const FlowSystem &motion, const EnclosureEnvironment &known, long bits)
    : motion_(motion), known_(known) {
  for (size_t k = 0; k < motion.states().size(); ++k) {
    const FlowSystem::State &state = motion.states()[k];
    rates_.push_back(motion.rateOf(pow(state.symbol, startsOnBorder(k) ? state.rootIndex : 1)));
    tapes_.emplace_back(std::vector{rates_.back()});
    starts_.push_back(known.enclose(state.start));
  }
  for (long exponent = std::min(bits / 2, thinnestLayer); exponent >= thickestLayer;
       exponent = exponent * 2 / 3) {
    cross(std::ldexp(1, -static_cast<int>(exponent)));
    if (llvm::all_of(llvm::seq<size_t>(0, end_.size()), [&](size_t k) { return isClear(k); }))
      return;
  }
  throw NeedsRefinement("enclosures do not show that the flow leaves the border of a root");
}

void BoundaryLayer::cross(double length) {
  length_ = length;
  tube_ = end_ = Box(rates_.size());
  for (int step = 0; step < stepsOfALayer; ++step) {
    algebra::checkInterrupt();
    const Box tube = tubeFrom(end_, length / stepsOfALayer);
    for (size_t k = 0; k < tube.size(); ++k) {
      end_[k] = barriers(k, end_[k], tube, length / stepsOfALayer);
      tube_[k] = {lesser(tube_[k].lower, tube[k].lower), greater(tube_[k].upper, tube[k].upper)};
    }
  }
}

/// Has the state left its border, and by so much that Taylor steps can go on?
bool BoundaryLayer::isClear(size_t state) const {
  if (!startsOnBorder(state))
    return true;
  const Symbol root = motion_.states()[state].symbol;
  const Expr stiffness =
      rates_[state].derivative(root) / pow(root, motion_.states()[state].rootIndex - 1);
  return isBelow(end_[state].upper, end_[state].lower * 2) &&
         isBelow(rangeOver(algebra::Tape({stiffness}), end_).magnitude() * length_,
                 mostStiffness) &&
         signsOf(root) == SignSet::Positive;
}

bool BoundaryLayer::startsOnBorder(size_t state) const {
  return motion_.states()[state].rootIndex != 0 && motion_.states()[state].start.isZero();
}

TaylorModel BoundaryLayer::modelOf(size_t state, const Box &box) const {
  const auto &[lower, upper] = box[state];
  if (!startsOnBorder(state))
    return starts_[state] + hull(lower, upper);
  const auto rootOf = [&](const Ball &depth) {
    const algebra::Elementary root{algebra::Elementary::Kind::Power,
                                   {1, motion_.states()[state].rootIndex}};
    return depth.isZero() ? depth : expand(root, depth, 1)[0];
  };
  return hull(rootOf(lower), rootOf(upper));
}

Ball BoundaryLayer::rangeOver(const algebra::Tape &tape, const Box &box) const {
  const auto valueOf = [&](Symbol symbol) -> TaylorModel {
    if (const std::optional<size_t> state = motion_.indexOf(symbol))
      return modelOf(*state, box);
    const Ball *range = motion_.rangeOfInput(symbol);
    return range != nullptr ? *range : known_.modelOf(symbol);
  };
  return tape.evaluate(valueOf)[0].range();
}

/// A radicand is not negative in any solution.
BoundaryLayer::Range BoundaryLayer::moved(size_t state, const Range &from,
                                          const Ball &change) const {
  if (!change.isFinite())
    throw NeedsRefinement("the flow may be unbounded where it leaves the border of a root");
  const Range range{(from.lower + change).lower(), (from.upper + change).upper()};
  return startsOnBorder(state) ? Range{greater(range.lower, 0), greater(range.upper, 0)} : range;
}

/// No solution can leave a box before it has been at its edge, which these rates do not reach.
BoundaryLayer::Box BoundaryLayer::tubeFrom(const Box &box, double length) const {
  const Ball least = Ball(length).timesPowerOfTwo(-4 * algebra::WorkingPrecision::bits());
  std::vector<Ball> reach(box.size());
  Box tube = box;
  for (int round = 0; round < inflations; ++round) {
    bool isProved = round > 0;
    Box next = tube;
    for (size_t k = 0; k < box.size(); ++k) {
      Ball change = hull(0, rangeOver(tapes_[k], tube) * length);
      // Only the side that is not closed by zero counts for a radicand.
      const bool isClosed = startsOnBorder(k) && tube[k].lower.isZero();
      if (isBelow(change.upper(), reach[k].upper()) &&
          (isClosed || isBelow(reach[k].lower(), change.lower())))
        continue;
      isProved = false;
      const Ball rise = (change.upper() * 1.125 + least).upper();
      const Ball fall = (change.lower() * 1.125 - least).lower();
      reach[k] = hull(greater(fall, startsOnBorder(k) ? -(box[k].lower + rise) : fall), rise);
      next[k] = moved(k, box[k], reach[k]);
    }
    if (isProved)
      return tube;
    tube = std::move(next);
  }
  throw NeedsRefinement("no step can be validated where the flow leaves the border of a root");
}

/// Mueller's comparison: a state does not cross a line on which its rate is less than the line's
/// slope. Unlike Euler's step, it sees that an outflow is small where the level is.
BoundaryLayer::Range BoundaryLayer::barriers(size_t state, const Range &from, Box tube,
                                             double length) const {
  Range best = moved(state, from, rangeOver(tapes_[state], tube) * length);
  if (!startsOnBorder(state))
    return best;
  const auto excess = [&](const Ball &begin, const Ball &end) {
    tube[state] = {lesser(begin, end), greater(begin, end)};
    return (begin + rangeOver(tapes_[state], tube) * length - end).signs();
  };
  const auto tighten = [&](Ball &bound, Ball beyond, const Ball &begin, SignSet inward) {
    for (int round = 0; round < halvingsOfABarrier; ++round) {
      const Ball middle = hull(bound, beyond).midpoint();
      (excess(begin, middle) == inward ? bound : beyond) = middle;
    }
  };
  tighten(best.upper, best.lower, from.upper, SignSet::Negative);
  tighten(best.lower, best.upper, from.lower, SignSet::Positive);
  return best;
}

SignSet BoundaryLayer::signsOf(const Expr &value) const { return signsOf(value, deepestSignProof); }

SignSet BoundaryLayer::signsOf(const Expr &value, int depth) const {
  const SignSet enclosed = rangeOver(algebra::Tape({value}), tube_).signs();
  if (isStrict(enclosed) || value.isZero() || depth == 0)
    return enclosed;
  if (const auto state = motion_.indexOf(value.asSymbol()); state && startsOnBorder(*state)) {
    // A radicand cannot come down to zero where its rate is positive.
    const Expr onBorder = rates_[*state].substitute(value.asSymbol(), 0);
    return signsOf(onBorder, depth - 1) == SignSet::Positive ? SignSet::Positive
                                                             : ~SignSet::Negative;
  }
  if (value.hasDenominator()) {
    const SignSet below = signsOf(value.denominator(), depth - 1);
    return isStrict(below) ? below * signsOf(value.numerator(), depth - 1) : SignSet::Any;
  }
  const SignSet ofTerms = signsOfTerms(value, depth);
  StateEvaluator start(known_, [&](Symbol symbol) { return motion_.startOf(symbol); });
  if (isStrict(ofTerms) || motion_.hasInput(value) || start.signsOf(value) != SignSet::Zero)
    return ofTerms;
  const SignSet slope = signsOf(motion_.rateOf(value), std::max(0, depth - 2));
  return isStrict(slope) ? slope : ofTerms;
}

SignSet BoundaryLayer::signsOfTerms(const Expr &value, int depth) const {
  SignSet total = SignSet::Zero;
  for (const algebra::Product &term : value.terms()) {
    SignSet product = algebra::signSetOf(term.coefficient.sign());
    for (const algebra::Power &power : term.powers) {
      const bool isWhole = power.exponent.isInteger();
      const Expr part(power.atom, isWhole ? 1 : power.exponent);
      const SignSet signs = part == value ? SignSet::Any : signsOf(part, depth);
      product = product * ((power.exponent / 2).isInteger() ? squared(signs) : signs);
    }
    total = added(total, product);
  }
  return total;
}

algebra::FlowStep BoundaryLayer::stepOver(const Box &box) const {
  algebra::FlowStep step{length_};
  step.states.emplace_back(std::vector<TaylorModel>{starts_[0], Ball(length_)});
  size_t noise = known_.noiseCount();
  for (size_t k = 1; k < box.size(); ++k) {
    TaylorModel model = modelOf(k, box);
    model.nameRemainder(noise++);
    step.states.emplace_back(std::vector{std::move(model)});
  }
  return step;
}

} // namespace hydlac::verify::enclosure
