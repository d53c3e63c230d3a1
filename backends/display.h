#pragma once

#include "ir/results/region_oracle.h"
#include "ir/results/trace.h"

namespace hydlac::backends {

/// How the results of a run are shown.
struct Display {
  /// Needed for any result that has regions.
  std::shared_ptr<ir::RegionOracle> regions;
  /// Variables with their primes. If `only` is not empty, nothing else is shown.
  std::vector<std::string> only;
  std::vector<std::string> omit;
  /// Significant digits that enclosures aim for.
  int digits = 25;
  /// Samples along one trajectory, besides those at its events.
  size_t samples = 200;
  /// In epsilon mode, the variables that are infinitesimals.
  std::vector<std::string> infinitesimals;

  [[nodiscard]] bool shows(ir::Symbol variable) const;
  [[nodiscard]] bool isInfinitesimal(ir::Symbol parameter) const;
};

/// Indices into `Trace::phases`, from a root to a leaf.
using PhasePath = std::vector<uint32_t>;

/// The phase number of each entry of `path`, from 1. The pieces of an interval share one.
std::vector<size_t> phaseNumbers(const ir::Trace &trace, const PhasePath &path);

/// Visits each path that was followed, depth first, with the number of phases at its start that
/// the path before has too.
void forEachPath(const ir::Trace &trace,
                 llvm::function_ref<void(const PhasePath &path, size_t shared)> visit);

/// All that has a value in some phase, in the order of a phase's values.
std::vector<ir::Symbol> variablesOf(const ir::Trace &trace);

/// `y'(0)` for a value at time 0, else the parameter's own name.
std::string parameterLabel(ir::Symbol parameter);

/// Sorted by name.
std::vector<std::string> sortedNames(const ir::Program &program, const ir::ModuleSet &modules);

/// The value of `quantity` minus its limit, where that is finite.
std::optional<ir::Expr> differenceFromLimit(const ir::Quantity &quantity);

} // namespace hydlac::backends
