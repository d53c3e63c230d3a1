#include "driver/cli/options.h"
#include "verify/strategy.h"

#include <CLI/CLI.hpp>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

namespace hydlac::driver {
namespace {

using Text = const std::string &;

constexpr const char *introduction = R"(Usage: hydlac [action] [options] FILE

Compiles a HydLa program to a hybrid automaton, runs it exactly, and verifies it.
FILE may be - for standard input. G is a guard over the program's variables and t.
HyLaGI's options are accepted in all their spellings.
)";

constexpr const char *examples = R"(Examples:
  hydlac ball.hydla                                 the hybrid automaton
  hydlac --emit=spaceex -o ball.xml ball.hydla      ball.xml and ball.cfg for SpaceEx
  hydlac -p 6 --plot=ball.svg ball.hydla            six phases, exactly and as a picture
  hydlac --at=2 --assume="y = 5" ball.hydla         the state at time 2
  hydlac --check="level <= 11" -t 60 tank.hydla     for which parameters does it overflow?
  hydlac --reach="y = 0 & x >= 11" -p 8 toss.hydla  which throws get that far?
  hydlac --prove="y <= 8" ball.hydla                safety for all time

Exit status:
  0  done; holds, reachable, equivalent
  1  violated, unreachable, different; a simulation failed an assertion or has no solution
  2  bad input or usage, or output that cannot be written
  3  unknown, or stopped short of the bound)";

/// CLI11 would take the file for an optional value, so `--check` alone is a flag of its own.
constexpr const char *withoutGuard = "-assertions";

constexpr std::array exportKinds = {"spaceex", "flowstar", "dreach", "smt2"};

template <class Number> Number parseNumber(Text option, Text text, long least, long most) {
  long value = 0;
  if (llvm::StringRef(text).getAsInteger(10, value) || value < least || value > most)
    throw UsageError(option + " needs a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", not `" + text + "`");
  return static_cast<Number>(value);
}

double parseSeconds(Text text) {
  double seconds = 0;
  if (llvm::StringRef(text).getAsDouble(seconds) || !(seconds > 0 && seconds < 1e9))
    throw UsageError("--timeout needs a positive number of seconds, not `" + text + "`");
  return seconds;
}

Shard parseShard(Text text) {
  const auto [index, count] = llvm::StringRef(text).split('/');
  Shard shard;
  if (index.getAsInteger(10, shard.index) || count.getAsInteger(10, shard.count) ||
      shard.index < 1 || shard.index > shard.count)
    throw UsageError("--shard needs I/N with I from 1 to N, not `" + text + "`");
  return shard;
}

frontend::Macro parseMacro(Text text) {
  const size_t equals = text.find('=');
  frontend::Macro macro{text.substr(0, equals),
                        equals == std::string::npos ? "1" : text.substr(equals + 1)};
  const auto isWordCharacter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  // The front end reads the parameters of a macro such as F(a,b).
  const std::string word = macro.name.substr(0, macro.name.find('('));
  if (word.empty() || std::isdigit(static_cast<unsigned char>(word[0])) != 0 ||
      !std::all_of(word.begin(), word.end(), isWordCharacter))
    throw UsageError("-D needs NAME=TEXT, not `" + text + "`");
  return macro;
}

size_t choose(Text option, Text text, const std::vector<std::string> &choices) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found == choices.end())
    throw UsageError(option + " takes one of " + CLI::detail::join(choices, ", ") + "; not `" +
                     text + "`");
  return static_cast<size_t>(found - choices.begin());
}

std::vector<std::string> splitNames(Text text) {
  std::vector<std::string> names = CLI::detail::split(text, ',');
  for (std::string &name : names)
    CLI::detail::trim(name);
  return names;
}

/// Declares options to CLI11, each with a function that stores its value.
class Grammar {
public:
  explicit Grammar(Settings &settings) : settings_(settings) {
    app_.set_help_flag();
    app_.allow_extras();
    declareActions();
    declareRunOptions();
    declareHylagiOptions();
  }

  void declareCommandLineOnly(Options &options);

  /// Returns the words that are no option.
  std::vector<std::string> parse(std::vector<std::string> words) {
    for (std::string &word : words) {
      if (llvm::StringRef(word).startswith("--") && word.find('=') == word.size() - 1)
        throw UsageError("nothing follows `" + word + "`");
      if (word == "--check" || word == "--prove")
        word += withoutGuard;
    }
    std::reverse(words.begin(), words.end());
    try {
      app_.parse(words);
    } catch (const CLI::ParseError &error) {
      throw UsageError(error.what());
    }
    if (!ignored_.empty() && !ignoresWarnings_.value_or(false))
      settings_.warnings.push_back("hydlac has no need of " + CLI::detail::join(ignored_, ", ") +
                                   "; ignored");
    return app_.remaining();
  }

  [[nodiscard]] std::string help() const {
    const std::string generated = app_.help();
    return introduction + generated.substr(generated.find("\nActions:"));
  }

  /// The long option that is spelled most like `word`, if one comes close.
  [[nodiscard]] std::string nearest(llvm::StringRef word) const {
    std::string best;
    unsigned least = 3;
    for (const CLI::Option *option : app_.get_options())
      for (Text name : option->get_lnames())
        if (const unsigned distance = word.split('=').first.ltrim('-').edit_distance(name);
            distance < least) {
          least = distance;
          best = "--" + name;
        }
    return best;
  }

private:
  CLI::Option *value(Text names, Text placeholder, Text help,
                     const std::function<void(Text)> &store) {
    const auto storeEach = [store](const CLI::results_t &texts) {
      std::for_each(texts.begin(), texts.end(), store);
      return true;
    };
    return app_.add_option(names, storeEach, help)->type_name(placeholder)->group(group_);
  }

  CLI::Option *flag(Text names, Text help, const std::function<void()> &store) {
    return app_.add_flag_callback(names, store, help)->group(group_);
  }

  /// HyLaGI switches a flag with `--fNAME`, `--fno-NAME` or `--NAME y|n`.
  void hylagiFlag(Text name, Text help, const std::function<void(bool)> &store,
                  Text shortName = "") {
    flag("--f" + name, help, [store] { store(true); })->group(help.empty() ? "" : group_);
    flag("--fno-" + name, "", [store] { store(false); })->group("");
    value(shortName + "--" + name, "y|n", "", [store, name](Text text) {
      store(choose("--" + name, text, {"n", "y"}) == 1);
    })->group("");
  }

  void request(Action action, Text argument = "") {
    std::optional<Request> &request = settings_.request;
    // CLI11 stores options in the order of their declaration, and --emit comes first.
    const bool isExport = request && request->action == Action::Emit &&
                          llvm::is_contained(exportKinds, request->argument);
    if (isExport && action == Action::Check)
      request->property = argument;
    else if (request)
      throw UsageError("give one action at a time");
    else
      request = Request{action, argument};
  }

  void action(Text name, Text placeholder, Action action, Text help) {
    value(name, placeholder, help, [this, action](Text text) { request(action, text); });
  }

  void actionWithOptionalGuard(Text name, Action action, Text help) {
    value(name, "", help, [this, action](Text text) { request(action, text); });
    flag(name + withoutGuard, "", [this, action] { request(action); })->group("");
  }

  void declareActions();
  void declareRunOptions();
  void declareHylagiOptions();

  CLI::App app_;
  Settings &settings_;
  std::string group_;
  std::vector<std::string> ignored_;
  std::optional<bool> ignoresWarnings_;
};

void Grammar::declareActions() {
  group_ = "Actions";
  value("--emit", "KIND",
        "automaton (the default), ast, ir, hierarchy, dot, svg,\nspaceex, flowstar, dreach or smt2",
        [this](Text kind) {
          std::vector<std::string> kinds{"automaton", "ast", "ir", "hierarchy", "dot", "svg"};
          kinds.insert(kinds.end(), exportKinds.begin(), exportKinds.end());
          choose("--emit", kind, kinds);
          request(Action::Emit, kind);
        });
  flag("--simulate", "The exact trajectories; implied by -p, -t, -e, --fnd, --plot",
       [this] { request(Action::Simulate); });
  action("--at", "T", Action::At, "The state at time T");
  actionWithOptionalGuard("--check", Action::Check,
                          "--check[=G]: does G, or every ASSERT, hold within the bound?");
  action("--reach", "G", Action::Reach, "For which parameters does G hold within the bound?");
  actionWithOptionalGuard("--prove", Action::Prove,
                          "--prove[=G]: does G, or every ASSERT, hold for ever?");
  action("--equiv", "OTHER", Action::Equiv, "Do two programs have the same trajectories?");
  hylagiFlag("ha", "The graph of phases, folded where a state repeats", [this](bool on) {
    settings_.foldsPhases = on;
    if (on)
      request(Action::Fha);
  });
}

void Grammar::declareRunOptions() {
  group_ = "Runs";
  value("-p,--phase", "N", "Stop after N phases; negative for no limit", [this](Text text) {
    settings_.phases = parseNumber<long>("-p", text, -1'000'000'000, 1'000'000'000);
    if (settings_.phases == 0)
      throw UsageError("-p 0 leaves no phase to run");
  });
  value("-t,--time", "T", "Stop at time T, an exact expression such as 2*Pi",
        [this](Text text) { settings_.time = text; });
  hylagiFlag("nd", "Follow every case and every maximal module set",
             [this](bool on) { settings_.followsAll = on; });
  value("-e,--epsilon", "N", "Treat eps as an infinitesimal, to order N",
        [this](Text text) { settings_.epsilonOrder = parseNumber<long>("-e", text, -1000, 1000); });
  value("--infinitesimals", "A,B", "The infinitesimals for -e, if not eps",
        [this](Text text) { settings_.infinitesimals = splitNames(text); });
  value("--digits", "N", "Digits that enclosures aim for (25)",
        [this](Text text) { settings_.digits = parseNumber<int>("--digits", text, 1, 1000); });
  flag("--enclose", "Use enclosures even where there are closed forms",
       [this] { settings_.forcesEnclosures = true; });
  hylagiFlag("fail_on_stop", "End a simulation at its first failed assertion",
             [this](bool on) { settings_.failsOnStop = on; });
}

void Grammar::declareHylagiOptions() {
  group_ = "";
  hylagiFlag("dump_in_progress", "", [this](bool on) { settings_.dumpsInProgress = on; });
  hylagiFlag("ignore_warnings", "", [this](bool on) { ignoresWarnings_ = on; });
  const auto askForLoops = [this](bool on) {
    if (!on)
      return;
    settings_.warnings.emplace_back("--fltl gives the phase graph only; to verify a property, "
                                    "use --check or --prove");
    request(Action::Fha);
  };
  hylagiFlag("ltl", "", askForLoops, "-l,");
  flag("--parse_only", "", [this] { request(Action::ParseOnly); });
  flag("--dump_parse_tree,--dump_parse_tree_json", "", [this] { request(Action::Emit, "ast"); });
  flag("--dump_module_priority_graph,--dump_module_set_graph,--dump_relation_graph", "",
       [this] { request(Action::Emit, "hierarchy"); });

  for (const std::string name :
       {"interval", "affine", "step_by_step", "eager_approximation", "numerize_without_validation",
        "solve_over_reals", "html", "use_shorthand", "static_generation_of_module_sets"}) {
    const auto ignore = [this, name](bool on) {
      if (on)
        ignored_.push_back("--f" + name);
    };
    hylagiFlag(name, "", ignore, name == "interval" ? "-i," : "");
  }
  for (const std::string name :
       {"--guards_to_interval_newton", "--vars_to_approximate", "--approximation_step",
        "--extra_dummy_num", "--simplify", "--simplify_time", "--dsolve", "--math_name"})
    value(name == "--simplify" ? "-s," + name : name, "", "",
          [this, name](Text) { ignored_.push_back(name); });
  flag("-d,--debug", "", [this] { ignored_.emplace_back("--debug"); });
}

void Grammar::declareCommandLineOnly(Options &options) {
  group_ = "Actions";
  flag("--merge", "Join the shards in the files given", [this] { request(Action::Merge); });

  group_ = "Input";
  value("--assume", "G", "Narrow the initial values", [&](Text text) {
    options.assumptions.push_back(text);
  })->take_all();
  value("-D,--define", "NAME=TEXT", "Define a macro, overriding the file's #define",
        [&](Text text) { options.macros.push_back(parseMacro(text)); })
      ->take_all();

  group_ = "Output";
  value("-o,--output,--output_name", "PATH", "Write the result here",
        [&](Text path) { options.output = path == "-" ? "" : path; });
  value("--format", "F", "text, json, hydat or csv; by default as -o ends", [&](Text text) {
    options.format = static_cast<Format>(choose("--format", text, formatNames()));
  });
  value("--plot", "F.svg", "Draw the trajectories or the region",
        [&](Text path) { options.plot = path; });
  value("--report", "F.html", "Write everything as one self-contained page",
        [&](Text path) { options.report = path; });
  value("--variables", "X,Y'", "Show only these in text, CSV and plots",
        [&](Text text) { options.variables = splitNames(text); });
  value("--samples", "N", "Samples along each trajectory in CSV and plots (200)",
        [&](Text text) { options.samples = parseNumber<size_t>("--samples", text, 1, 1'000'000); });
  value("--coincidences", "FORM", "listed or composed; by default by the automaton's size",
        [&](Text text) {
          options.form = choose("--coincidences", text, {"listed", "composed"}) == 0
                             ? passes::Form::Listed
                             : passes::Form::Composed;
        });
  value("--dump-after", "PASS", "Print the IR after one pass, and stop",
        [&](Text pass) { options.dumpAfter = pass; });

  group_ = "Resources";
  value("--engine", "NAME",
        "Use one engine alone:\n" + CLI::detail::join(verify::engineNames(), ", "), [&](Text name) {
          choose("--engine", name, verify::engineNames());
          options.engine = name;
        });
  value("--effort", "N", "Multiply every budget by N",
        [&](Text text) { options.effort = parseNumber<unsigned>("--effort", text, 1, 10'000); });
  value("--timeout", "S", "Stop after S seconds and keep what was found",
        [&](Text text) { options.timeout = parseSeconds(text); });
  value("-j,--jobs", "N", "Explore cases in N processes",
        [&](Text text) { options.jobs = parseNumber<unsigned>("--jobs", text, 1, 1024); });
  value("--shard", "I/N", "Do share I of N, for --merge",
        [&](Text text) { options.shard = parseShard(text); });
  flag("--stats", "Print time per pass, solver calls and reuse rates",
       [&] { options.showsStatistics = true; });
  flag("--no-reuse", "Resolve every phase afresh", [&] { options.reuses = false; });
  flag("--no-guard-reduction", "Examine every guard at every event",
       [&] { options.reducesGuards = false; });
  value("--tm", "", "", [&](Text text) {
    options.showsStatistics |= choose("--tm", text, {"n", "s", "c"}) != 0;
  })->group("");

  group_ = "About";
  flag("-h,--help", "Print this text", [&] { options.information = help(); });
  flag("-v,--version", "Print the version",
       [&] { options.information = "hydlac " HYDLAC_VERSION "\n"; });
  app_.footer(examples);
  app_.get_formatter()->column_width(26);
}

} // namespace

std::string_view version() { return HYDLAC_VERSION; }

Options parseCommandLine(const std::vector<std::string> &arguments) {
  Options options;
  options.actsAsHylagi = llvm::StringRef("/" + arguments.front()).endswith("/hylagi");
  Grammar grammar(options);
  grammar.declareCommandLineOnly(options);
  bool optionsEnded = false;
  for (Text word : grammar.parse({arguments.begin() + 1, arguments.end()})) {
    if (optionsEnded || word.size() < 2 || word[0] != '-') {
      options.files.push_back(word);
    } else if (word == "--") {
      optionsEnded = true;
    } else {
      const std::string nearest = grammar.nearest(word);
      throw UsageError("unknown option `" + word + "`; " +
                       (nearest.empty() ? "see --help" : "did you mean `" + nearest + "`?"));
    }
  }
  return options;
}

Settings parseDirective(const std::vector<std::string> &words) {
  Settings settings;
  if (words.empty())
    return settings;
  const std::vector<std::string> stray = Grammar(settings).parse(words);
  if (!stray.empty())
    settings.warnings.push_back("`" + CLI::detail::join(stray, " ") +
                                "` means nothing in a #hylagi line; ignored");
  return settings;
}

} // namespace hydlac::driver
