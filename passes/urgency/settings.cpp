#include "algebra/number/numeric.h"
#include "ir/network/walk.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"
#include "passes/urgency/sample_runs.h"

#include <fmt/format.h>

#include <cmath>

// Samples choose what bears on precision and cost. Whatever could hide a failure is either left
// without a limit, or comes with a warning.

namespace hydlac::passes {
namespace {

using algebra::Rational;
using algebra::Rounding;
using ir::Analysis;

/// How far samples go where the user gives no bound, and the horizon if they show no time pass.
constexpr size_t defaultPhases = 40;
constexpr double defaultHorizon = 10;
/// Other runs take longer than the samples, and more steps of the tool's search.
constexpr double horizonRoom = 1.25;
constexpr size_t searchRoom = 2;
constexpr size_t spareJumps = 8;
constexpr size_t spareIterations = 50;
/// Exact polyhedra are cheap, and may come to a fixpoint that proves safety for ever.
constexpr size_t sparePolyhedra = 1000;
/// SpaceEx wants to see a flow leave its invariant before the horizon.
constexpr int spareSteps = 4;
/// An octagon has 2 n^2 directions.
constexpr size_t maxOctagonVariables = 10;

/// How many steps a tool takes.
struct Resolution {
  double perLongestStay;
  double perTimeConstant;
  /// Beyond this many in the longest stay, it would not finish.
  double most;
};
constexpr Resolution ofSupportFunctions{100, 20, 20'000};
constexpr Resolution ofTaylorModels{40, 5, 2'500};
constexpr Resolution nearRoots{600, 5, 2'500};
/// Steps longer than this many time constants make support functions useless.
constexpr double mostTimeConstantsInAStep = 0.5;
/// The share of the step, or of a time constant, down to which Flow* may halve it.
constexpr double leastStepShare = 1.0 / 16;
constexpr double leastRemainder = 1e-4;
constexpr double stridesInARootMargin = 3;

Rational rounded(double value, int digits, Rounding rounding) {
  constexpr double least = 1e-30;
  const Rational exact = Rational::fromDouble(std::clamp(value, least, 1 / least));
  return Rational::parse(toDecimal(exact, digits, rounding)).value_or(1);
}

/// One digit. The slack keeps an estimate of 0.01 from becoming 0.009.
Rational roundedStep(double step) { return rounded(step * (1 + 1e-6), 1, Rounding::Down); }

std::string estimate(double value) {
  return value <= 0 ? "0" : toDecimal(rounded(value, 3, Rounding::Nearest), 3);
}

/// The linear forms that bound the forbidden sets, but for those of one variable.
std::vector<Expr> forbiddenNormals(const ir::Network &network) {
  std::vector<Expr> normals;
  for (const ir::StatePredicate &states : network.forbidden) {
    states.condition.forEachComparison([&](const Formula &each) {
      const Expr normal =
          each.difference() - each.difference().substitute([](Symbol) { return Expr(); });
      if (normal.symbols().size() > 1 && !llvm::is_contained(normals, normal))
        normals.push_back(normal);
    });
  }
  return normals;
}

bool hasNonlinearFlow(const ir::Network &network) {
  bool found = false;
  ir::forEachExpression(network, [&](const Expr &value, const ir::ExpressionSite &site) {
    found = found || (site.kind == ir::ExpressionSite::Kind::Flow && !ir::hasAffineForm(value));
  });
  return found;
}

class SettingsChooser {
public:
  SettingsChooser(ir::Network &network, const ir::RunBound &bound, Analysis analysis)
      : network_(network), bound_(bound), analysis_(analysis),
        time_(bound.time ? std::optional(algebra::approximate(*bound.time)) : std::nullopt),
        samples_(
            sampleRuns(network, {time_, bound.phases.value_or(defaultPhases)}, keepsStrict())) {}

  ir::ToolSettings choose() && {
    settings_.analysis = analysis_;
    chooseStep();
    if (time_)
      carryTimeBound(*time_);
    else
      estimateHorizon();
    if (analysis_ == Analysis::SupportFunctions) {
      settings_.isOctagonal = ir::variablesOf(network_).size() <= maxOctagonVariables;
      settings_.directions = forbiddenNormals(network_);
    }
    warnOfPrecision();
    return std::move(settings_);
  }

private:
  [[nodiscard]] bool keepsStrict() const {
    return analysis_ == Analysis::Polyhedra || analysis_ == Analysis::Satisfiability;
  }
  [[nodiscard]] bool isFlowStar() const {
    return analysis_ == Analysis::TaylorModels || analysis_ == Analysis::ThroughHyst;
  }
  /// SpaceEx sees that it has been in a state before, and counts states where others count jumps.
  [[nodiscard]] bool isSpaceEx() const {
    return analysis_ == Analysis::Polyhedra || analysis_ == Analysis::SupportFunctions;
  }
  [[nodiscard]] const char *tool() const {
    return isSpaceEx() ? "SpaceEx" : isFlowStar() ? "Flow*" : "dReach";
  }
  [[nodiscard]] bool hasQuestion() const { return !network_.forbidden.empty(); }

  template <class... Arguments>
  void warn(fmt::format_string<Arguments...> format, Arguments &&...arguments) {
    network_.warnings.push_back(fmt::format(format, std::forward<Arguments>(arguments)...));
  }

  void chooseStep() {
    const bool bridgesRoots = analysis_ == Analysis::TaylorModels && samples_.vanishingRoot;
    const Resolution &resolution = bridgesRoots   ? nearRoots
                                   : isFlowStar() ? ofTaylorModels
                                                  : ofSupportFunctions;
    double stay = std::max(samples_.longestStay, time_ ? 0 : samples_.lastTime / defaultPhases);
    if (stay == 0)
      stay = time_ > 0 ? *time_ : defaultHorizon;
    const double timeConstant = 1 / samples_.stiffness;
    const double step = std::clamp(timeConstant / resolution.perTimeConstant,
                                   stay / resolution.most, stay / resolution.perLongestStay);
    settings_.step = roundedStep(step);
    settings_.leastStep = roundedStep(leastStepShare * std::min(step, timeConstant));
    // An input may add all that the flow does in a step to the remainder.
    const double stride = step * samples_.speed;
    const double share = !ir::freeVariablesOf(network_).empty() ? 4 : bridgesRoots ? 1 : 0.01;
    const double remainder = std::max(leastRemainder, share * stride);
    settings_.remainder = rounded(remainder, 1, Rounding::Up);
    if (bridgesRoots)
      settings_.rootMargin = rounded(stridesInARootMargin * (stride + remainder), 1, Rounding::Up);
    if (analysis_ == Analysis::SupportFunctions && step > mostTimeConstantsInAStep * timeConstant)
      warn("a flow changes within {}, too fast for a step that covers the horizon, so SpaceEx "
           "may report a failure that the program does not have; lower sampling-time",
           estimate(timeConstant));
  }

  /// Sets the limit, and returns it in words.
  std::string limitSearch() {
    if (!isSpaceEx()) {
      settings_.searchLimit = searchRoom * samples_.mostTransitions + spareJumps;
      return fmt::format("{} jumps", *settings_.searchLimit);
    }
    settings_.searchLimit = searchRoom * samples_.mostVisits +
                            (analysis_ == Analysis::Polyhedra ? sparePolyhedra : spareIterations);
    return fmt::format("{} iterations", *settings_.searchLimit);
  }

  /// A time from which the tool would take transitions for ever.
  [[nodiscard]] std::optional<double> endlessSearch() const {
    if (samples_.pileUp || analysis_ == Analysis::Polyhedra)
      return samples_.pileUp;
    // Enclosures come to a pile-up sooner than the runs in them.
    return samples_.dwindling || isSpaceEx() ? samples_.dwindling : samples_.idleLoop;
  }

  /// The invariants end each run in time, so the search needs no limit unless it would never end.
  void carryTimeBound(double time) {
    settings_.horizon = rounded(time + spareSteps * settings_.step.toDouble(), 3, Rounding::Up);
    if (analysis_ == Analysis::Satisfiability) {
      limitSearch();
      return;
    }
    if (const std::optional<double> endless = endlessSearch())
      warn("jumps pile up near t = {}, as in a Zeno run, so {} stops after {} and may miss a "
           "failure within the time bound",
           estimate(*endless), tool(), limitSearch());
    if (bound_.phases && samples_.mostPhases > *bound_.phases && hasQuestion())
      warn("{} counts no phases, so it may report a failure within the time bound that comes "
           "after phase {}",
           tool(), *bound_.phases);
  }

  void estimateHorizon() {
    const double last = samples_.lastTime > 0 ? horizonRoom * samples_.lastTime : defaultHorizon;
    settings_.horizon = rounded(last, 2, Rounding::Up);
    const std::string limit = limitSearch();
    if (!hasQuestion())
      return;
    if (analysis_ == Analysis::Polyhedra)
      warn("there is no time horizon, so SpaceEx stops after {}; `not reachable` holds only if it "
           "found a fixpoint, and a failure may lie past the last phase. -t carries over exactly",
           limit);
    else
      warn("{} counts no phases, so the horizon {} and the limit of {} are estimates for {} "
           "phases; it may miss a failure, or report a later one. -t carries over exactly",
           tool(), toDecimal(settings_.horizon, 2), limit, bound_.phases.value_or(defaultPhases));
  }

  void warnOfPrecision() {
    const std::optional<double> &singular = samples_.singularity || settings_.rootMargin
                                                ? samples_.singularity
                                                : samples_.vanishingRoot;
    if (isFlowStar() && singular)
      warn("a flow or its derivative has no finite value near t = {}, and Flow* will stop there",
           estimate(*singular));
    if (isFlowStar() && hasQuestion() && hasNonlinearFlow(network_))
      warn("Flow* may give up on a nonlinear flow, and prints SAFE even then; that holds only "
           "after `Computation completed`");
    if (analysis_ != Analysis::Polyhedra && samples_.touchesForbidden && !samples_.meetsForbidden)
      warn("a run attains the bound of an assertion, and {} closes the forbidden set, so it may "
           "report a failure that the program does not have; give the assertion a margin",
           tool());
  }

  ir::Network &network_;
  const ir::RunBound &bound_;
  Analysis analysis_;
  std::optional<double> time_;
  RunSamples samples_;
  ir::ToolSettings settings_;
};

} // namespace

void chooseSettings(ir::Network &network, const ir::RunBound &bound, ir::Analysis analysis) {
  network.settings = SettingsChooser(network, bound, analysis).choose();
}

} // namespace hydlac::passes
