#include "verify/enclosure/borders.h"

#include "algebra/ode/border.h"
#include "algebra/solve/elimination.h"
#include "algebra/term/print.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

/// A border, with its root in the place of a state.
struct Chart {
  /// Not negative where the root is real.
  Expr depth;
  long index = 1;
  Symbol root;
  Symbol state;
  /// The state and the rate of the depth, in terms of the root.
  Expr level;
  Expr growth;
  /// Near the border, the growth is about `pull * root^order`.
  long order = 0;
  Expr pull;
};

class Regulariser {
public:
  Regulariser(FlowSystem &motion, const EnclosureEnvironment &known,
              const std::vector<Expr> &followed)
      : motion_(motion), known_(known), followed_(followed) {}

  Regularisation run() {
    while (llvm::any_of(charts(), [&](const Chart &chart) { return holdAtRest(chart); }))
      continue;
    motion_.removeRedundantStates();
    while (llvm::any_of(charts(), [&](const Chart &chart) { return adopt(chart); }))
      continue;
    result_.needsLayer = departures_.size() > 1 ||
                         (departures_.size() == 1 && signsOf(departures_[0]) != SignSet::Positive);
    if (!result_.needsLayer)
      removePoles();
    for (const Chart &chart : charts())
      if (chart.order < chart.index)
        result_.distant.push_back({motion_.rateOf(chart.depth), chart.pull});
    return std::move(result_);
  }

private:
  [[nodiscard]] StateEvaluator start() const {
    return {known_, [this](Symbol symbol) { return motion_.startOf(symbol); }};
  }

  [[nodiscard]] Ball rangeOf(const Expr &reduced) const {
    StateEvaluator state = start();
    return motion_.encloseOverInputs(reduced, state).range();
  }

  [[nodiscard]] SignSet signsOf(const Expr &reduced) const {
    return motion_.hasInput(reduced) ? rangeOf(reduced).signs() : start().signsOf(reduced);
  }

  [[nodiscard]] std::vector<Chart> charts() const {
    std::vector<Expr> all;
    for (const FlowSystem::State &state : motion_.states())
      all.push_back(state.rate);
    for (const Expr &value : followed_)
      all.push_back(motion_.reduce(value));
    std::vector<Chart> found;
    for (const algebra::Border &border : algebra::bordersOf(all)) {
      try {
        if (std::optional<Chart> chart = chartOf(border))
          found.push_back(std::move(*chart));
      } catch (const algebra::DomainError &) {
        // The flow is worse than a power of the root there, so Taylor steps stop short of it.
      }
    }
    return found;
  }

  [[nodiscard]] std::optional<Chart> chartOf(const algebra::Border &border) const {
    if (!motion_.moves(border.gap) || motion_.hasInput(border.gap))
      return std::nullopt;
    const SignSet side = signsOf(border.cofactor);
    const Expr depth = side == SignSet::Positive ? border.gap : -border.gap;
    // The time is the first state, and the last to give up its place.
    std::vector<Symbol> states;
    for (const FlowSystem::State &state : llvm::reverse(motion_.states()))
      if (!state.rate.isZero() && !llvm::is_contained(motion_.roots(), state.symbol))
        states.push_back(state.symbol);
    const auto line = algebra::firstPivot(depth, states, [&](const Expr &slope) {
      return !motion_.moves(slope) && isStrict(signsOf(slope));
    });
    if (!isStrict(side) || !line)
      return std::nullopt;
    const std::string name = toString(pow(depth, algebra::Rational(1, border.index)));
    Chart chart{depth, border.index, Symbol::auxiliary(name), line->unknown};
    chart.level = (pow(chart.root, chart.index) - line->rest) / line->coefficient;
    chart.growth = drawOut(motion_.rateOf(depth).substitute(chart.state, chart.level), chart.root);
    chart.order = chart.growth.isZero() ? chart.index : orderIn(chart.growth, chart.root);
    chart.pull = (chart.growth / pow(chart.root, chart.order)).substitute(chart.root, 0);
    return chart;
  }

  /// A depth stays at zero if its growth is at most a multiple of itself, by Gronwall's lemma.
  bool holdAtRest(const Chart &chart) {
    if (chart.order <= 0 || signsOf(chart.depth) != SignSet::Zero)
      return false;
    if (chart.order < chart.index) {
      const SignSet pull = signsOf(chart.pull);
      const bool isWhole = chart.growth == chart.pull * pow(chart.root, chart.order);
      if (pull == SignSet::Negative)
        result_.margins.push_back(-chart.pull);
      else if (isWithin(SignSet::Positive, pull) || !isWhole || motion_.moves(chart.pull))
        throw algebra::severalSolutions(chart.state);
    }
    motion_.replace(chart.state, chart.level.substitute(chart.root, 0));
    result_.restsOnBorder = true;
    return true;
  }

  bool adopt(const Chart &chart) {
    const SignSet depth = signsOf(chart.depth);
    const bool departs =
        depth == SignSet::Zero && chart.order <= 0 && signsOf(chart.pull) != SignSet::Negative;
    const bool arrives = depth == SignSet::Positive && chart.order < chart.index &&
                         DistantBorder{motion_.rateOf(chart.depth), chart.pull}.isApproached(
                             [&](const Expr &value) { return rangeOf(value); });
    if (!departs && !arrives)
      return false;
    const Expr first =
        departs ? 0 : pow(start().valueOf(chart.depth), algebra::Rational(1, chart.index));
    const Expr rate = chart.growth / (chart.index * pow(chart.root, chart.index - 1));
    motion_.addRoot({chart.root, first, rate, {}, chart.index});
    motion_.replace(chart.state, chart.level);
    result_.margins.emplace_back(chart.root);
    if (departs)
      departures_.push_back(chart.pull);
    return true;
  }

  void removePoles() {
    for (const Symbol root : motion_.roots()) {
      const Expr rate = motion_.rateOf(root);
      if (const long order = rate.isZero() ? 0 : orderIn(rate, root); order < 0)
        motion_.rescaleTime(pow(root, -order));
    }
  }

  FlowSystem &motion_;
  const EnclosureEnvironment &known_;
  const std::vector<Expr> &followed_;
  /// The pull of each border that the flow starts on.
  std::vector<Expr> departures_;
  Regularisation result_;
};

} // namespace

bool DistantBorder::isApproached(llvm::function_ref<Ball(const Expr &)> rangeOf) const {
  return isBelow(rangeOf(pull).lower(), 0) && isBelow(rangeOf(rate).lower(), 0);
}

Regularisation regularise(FlowSystem &motion, const EnclosureEnvironment &known,
                          const std::vector<Expr> &followed) {
  return Regulariser(motion, known, followed).run();
}

} // namespace hydlac::verify::enclosure
