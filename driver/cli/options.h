#pragma once

#include "frontend/frontend.h"
#include "passes/automaton/options.h"

#include <stdexcept>

namespace hydlac::driver {

/// A wrong command line, or a file that cannot be read or written.
class UsageError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

enum class Action { Emit, ParseOnly, Simulate, At, Check, Reach, Prove, Equiv, Fha, Merge };
enum class Format { Text, Json, Hydat, Csv };
/// In the order of `Format`.
const std::vector<std::string> &formatNames();

struct Request {
  Action action = Action::Emit;
  /// What follows `=`: the kind of output, the time, the guard or the other file.
  std::string argument = "automaton";
  /// For an export that comes with `--check=G`: G, which replaces the assertions.
  std::string property;
};

/// What both the command line and the `#hylagi` line can say.
struct Settings {
  std::optional<Request> request;
  /// Negative for no limit.
  std::optional<long> phases;
  std::optional<std::string> time;
  /// Negative for off.
  std::optional<long> epsilonOrder;
  std::optional<bool> followsAll;
  std::optional<bool> failsOnStop;
  std::optional<bool> dumpsInProgress;
  std::optional<bool> foldsPhases;
  std::optional<bool> forcesEnclosures;
  std::optional<int> digits;
  std::vector<std::string> infinitesimals;
  std::vector<std::string> warnings;
};

/// Share `index` of `count`, from 1.
struct Shard {
  unsigned index = 1;
  unsigned count = 1;
};

struct Options : Settings {
  bool actsAsHylagi = false;
  /// One program or, for `--merge`, the shards.
  std::vector<std::string> files;
  std::string output;
  std::optional<Format> format;
  std::string plot;
  std::string report;
  std::vector<std::string> variables;
  size_t samples = 200;
  std::vector<std::string> assumptions;
  std::vector<frontend::Macro> macros;
  std::string dumpAfter;
  /// Empty for all engines together.
  std::string engine;
  /// Nothing leaves it to the action.
  std::optional<passes::Form> form;
  unsigned effort = 1;
  std::optional<double> timeout;
  unsigned jobs = 1;
  std::optional<Shard> shard;
  bool showsStatistics = false;
  bool reuses = true;
  bool reducesGuards = true;
  /// The text for `--help` or `--version`, which is then all that is wanted.
  std::string information;
};

std::string_view version();

/// `arguments` starts with the name of the command. Throws `UsageError`.
Options parseCommandLine(const std::vector<std::string> &arguments);

/// Reads the words of a `#hylagi` line. Those that mean nothing there become warnings.
/// Throws `UsageError`.
Settings parseDirective(const std::vector<std::string> &words);

/// Fills in what `options` leaves open from the file's `defaults`, and settles the action.
void applyDefaults(Options &options, const Settings &defaults);

/// `--format`, else what the extension of `-o` says, else text.
Format formatOf(const Options &options);

} // namespace hydlac::driver
