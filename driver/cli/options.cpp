#include "driver/cli/options.h"

#include <llvm/ADT/StringRef.h>

namespace hydlac::driver {
namespace {

template <class T> void fill(std::optional<T> &value, const std::optional<T> &fallback) {
  if (!value)
    value = fallback;
}

Request chooseRequest(const Options &options, const Settings &defaults) {
  if (options.request)
    return *options.request;
  if (!options.dumpAfter.empty())
    return {Action::Emit, "ir"};
  const bool impliesSimulation = options.phases || options.time || options.epsilonOrder ||
                                 options.followsAll || !options.plot.empty();
  // For HyLaGI these options are no action, so one in the file stays in force.
  if (impliesSimulation && !options.actsAsHylagi)
    return {Action::Simulate, ""};
  const bool isCancelled = options.foldsPhases == false && defaults.foldsPhases == true;
  if (defaults.request && !isCancelled)
    return *defaults.request;
  const Format format = formatOf(options);
  if (options.actsAsHylagi || format == Format::Hydat || format == Format::Csv)
    return {Action::Simulate, ""};
  return {};
}

} // namespace

const std::vector<std::string> &formatNames() {
  static const std::vector<std::string> names = {"text", "json", "hydat", "csv"};
  return names;
}

void applyDefaults(Options &options, const Settings &defaults) {
  options.request = chooseRequest(options, defaults);
  const Action action = options.request->action;
  if (action != Action::At && action != Action::Prove) {
    fill(options.phases, defaults.phases);
    fill(options.time, defaults.time);
  }
  if (action != Action::Prove && action != Action::Equiv && action != Action::Fha)
    fill(options.epsilonOrder, defaults.epsilonOrder);
  // For HyLaGI, -o names the .hydat file, which the phase graph does not have.
  if (options.actsAsHylagi && action == Action::Fha && formatOf(options) == Format::Hydat)
    options.output.clear();
  fill(options.followsAll, defaults.followsAll);
  fill(options.failsOnStop, defaults.failsOnStop);
  fill(options.dumpsInProgress, defaults.dumpsInProgress);
  fill(options.forcesEnclosures, defaults.forcesEnclosures);
  fill(options.digits, defaults.digits);
  if (options.infinitesimals.empty())
    options.infinitesimals = defaults.infinitesimals;
}

Format formatOf(const Options &options) {
  if (options.format)
    return *options.format;
  const llvm::StringRef path = options.output;
  if (path.endswith_insensitive(".json"))
    return Format::Json;
  if (path.endswith_insensitive(".hydat"))
    return Format::Hydat;
  return path.endswith_insensitive(".csv") ? Format::Csv : Format::Text;
}

} // namespace hydlac::driver
