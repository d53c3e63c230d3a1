#include "passes/urgency/pipeline.h"

#include "ir/budgets.h"
#include "ir/network/check.h"
#include "passes/urgency/conditions.h"
#include "passes/urgency/passes.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::passes {
namespace {

using enum ExportTarget;

/// SpaceEx gets a network if the product is larger.
constexpr FlatLimits spaceExLimits{.locations = 64, .transitions = 1000};

/// What the passes of one export share.
struct Encoding {
  const ir::Automaton &automaton;
  ExportTarget target;
  const ir::RunBound &bound;
  ir::Network network;
  /// The passes up to the convex form ask many of the same questions.
  Pruner pruner;
};

struct NetworkPass {
  const char *name;
  void (*run)(Encoding &);
  std::vector<ExportTarget> targets{SpaceEx, FlowStar, DReach};
};

template <auto pass> void alone(Encoding &encoding) { pass(encoding.network); }
template <auto pass> void pruning(Encoding &encoding) { pass(encoding.network, encoding.pruner); }

void lower(Encoding &encoding) {
  encoding.network = lowerToNetwork(encoding.automaton, encoding.pruner);
}

void flattenForTarget(Encoding &encoding) {
  if (encoding.target == SpaceEx)
    flatten(encoding.network, spaceExLimits);
  else
    flattenOrRefuse(encoding.network, {budgets::flatLocations, budgets::flatTransitions},
                    encoding.target == FlowStar ? "Flow*" : "dReach");
}

void addClockForBound(Encoding &encoding) { addClock(encoding.network, encoding.bound.time); }

void chooseSettingsForTarget(Encoding &encoding) {
  const ir::Analysis analysis = encoding.target == SpaceEx    ? chooseScenario(encoding.network)
                                : encoding.target == FlowStar ? ir::Analysis::TaylorModels
                                                              : ir::Analysis::Satisfiability;
  chooseSettings(encoding.network, encoding.bound, analysis);
}

const std::vector<NetworkPass> &networkPasses() {
  static const std::vector<NetworkPass> passes{
      {"lower-to-network", lower},
      {"join-jumps", alone<joinTransitions>},
      {"split-at-surfaces", pruning<splitAtSurfaces>},
      {"convex-guards", pruning<makeGuardsConvex>},
      {"convex-sets", pruning<makeSetsConvex>},
      {"add-clock", addClockForBound},
      {"flatten", flattenForTarget},
      {"join-transitions", alone<joinTransitions>},
      {"trim-guards", alone<trimGuards>},
      {"separate-inputs", pruning<separateInputs>, {SpaceEx, FlowStar}},
      {"refuse-inputs", alone<refuseInputs>, {DReach}},
      {"polynomial-guards", pruning<makeGuardsPolynomial>, {SpaceEx, FlowStar}},
      {"require-polynomials", alone<requirePolynomials>, {FlowStar}},
      {"separate-discrete-values", alone<separateDiscreteValues>},
      {"locate-forbidden", pruning<locateForbiddenSets>},
      {"choose-settings", chooseSettingsForTarget},
      {"close-sets", alone<closeSets>, {SpaceEx}},
      {"funnel-for-hyst", alone<funnelForHyst>, {SpaceEx}},
      {"confine-free-variables", alone<confineFreeVariables>, {SpaceEx}},
      {"bridge-roots", alone<bridgeRoots>, {FlowStar}},
      {"funnel-forbidden", alone<funnelForbiddenSets>, {FlowStar}},
      {"box-initial", alone<boxInitialSets>, {FlowStar}},
      {"box-inputs", alone<boxInputs>, {FlowStar}},
      {"box-choices", alone<boxChoices>, {FlowStar}},
      {"funnel-initial", alone<funnelInitialSets>, {DReach}},
      {"limit-variables", alone<limitVariables>, {DReach}},
  };
  return passes;
}

} // namespace

std::vector<std::string> networkPassNames() {
  std::vector<std::string> names;
  for (const NetworkPass &pass : networkPasses())
    names.emplace_back(pass.name);
  return names;
}

std::vector<std::string> networkPassNames(ExportTarget target) {
  std::vector<std::string> names;
  for (const NetworkPass &pass : networkPasses())
    if (llvm::is_contained(pass.targets, target))
      names.emplace_back(pass.name);
  return names;
}

ir::Network encodeUrgency(const ir::Automaton &automaton, ExportTarget target,
                          const ir::RunBound &bound, std::string_view lastPass) {
  Encoding encoding{automaton, target, bound};
  for (const NetworkPass &pass : networkPasses()) {
    if (!llvm::is_contained(pass.targets, target))
      continue;
    pass.run(encoding);
    requireWellFormed(encoding.network, pass.name);
    if (pass.name == lastPass)
      return std::move(encoding.network);
  }
  HYDLAC_ASSERT(lastPass.empty(), "the last pass is one of the target's");
  return std::move(encoding.network);
}

void requireWellFormed(const ir::Network &network, std::string_view pass) {
  const std::vector<std::string> faults = ir::checkNetwork(network);
  if (!faults.empty())
    throw algebra::InternalError("the pass " + std::string(pass) +
                                 " broke the network: " + llvm::join(faults, "; "));
}

} // namespace hydlac::passes
