#include "driver/parallel/shards.h"

#include "driver/parallel/archive.h"
#include "driver/process/watchdog.h"
#include "ir/program/print.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/xxhash.h>

#include <map>

namespace hydlac::driver {
namespace {

constexpr size_t mostMissingNamed = 10;

/// All options that bear on the result, in one spelling.
std::vector<std::string> questionOf(const Options &options) {
  const Request &request = *options.request;
  const std::string action = request.action == Action::Simulate ? "--simulate"
                             : request.action == Action::At     ? "--at"
                             : request.action == Action::Check  ? "--check"
                                                                : "--reach";
  std::vector<std::string> words{request.argument.empty() ? action
                                                          : action + "=" + request.argument};
  const auto add = [&](const char *name, const auto &value) {
    if (value)
      words.push_back(fmt::format("--{}={}", name, *value));
  };
  add("phase", options.phases);
  add("time", options.time);
  add("epsilon", options.epsilonOrder);
  add("digits", options.digits);
  if (request.action == Action::Simulate || request.action == Action::At)
    words.emplace_back(options.followsAll == true ? "--fnd" : "--fno-nd");
  words.emplace_back("--fno-fail_on_stop");
  if (options.forcesEnclosures == true)
    words.emplace_back("--enclose");
  if (!options.engine.empty())
    words.push_back("--engine=" + options.engine);
  if (options.effort != 1)
    words.push_back(fmt::format("--effort={}", options.effort));
  if (!options.infinitesimals.empty())
    words.push_back(fmt::format("--infinitesimals={}", fmt::join(options.infinitesimals, ",")));
  for (const std::string &assumption : options.assumptions)
    words.push_back("--assume=" + assumption);
  for (const frontend::Macro &macro : options.macros)
    words.push_back("--define=" + macro.name + "=" + macro.text);
  return words;
}

std::vector<uint64_t> hashesOfIncludes(const Invocation &invocation) {
  std::vector<uint64_t> hashes;
  for (const std::string &path : invocation.model.unit->directives().includedFiles)
    hashes.push_back(llvm::xxHash64(readProgram(path, invocation.streams)));
  return hashes;
}

std::vector<std::string> moduleNamesOf(const ir::Program &program) {
  std::vector<std::string> names;
  names.reserve(program.modules.size());
  for (const ir::Module &module : program.modules)
    names.push_back(module.name);
  return names;
}

ShardFile readShard(Invocation &invocation, const std::string &path) {
  invocation.outputs.protect(path);
  try {
    return unpackShardFile(readInput(path, invocation.streams.in, size_t{1} << 34));
  } catch (const std::invalid_argument &error) {
    throw UsageError(fmt::format("cannot merge `{}`: {}", path, error.what()));
  }
}

/// What tells `other` from a shard of the same run as `first`; empty if nothing does.
std::string_view difference(const ShardFile &first, const ShardFile &other) {
  const bool hasSameIncludes = other.format != first.format ||
                               (other.includes == first.includes && other.irHash == first.irHash);
  if (other.source != first.source || !hasSameIncludes)
    return "another program";
  if (other.arguments != first.arguments)
    return "another question or other options";
  return other.shard.count != first.shard.count ? "another number of shards" : "";
}

void requireAll(const std::map<unsigned, ShardFile> &shards, unsigned count) {
  std::vector<unsigned> missing;
  for (unsigned index = 1; index <= count && missing.size() < mostMissingNamed; ++index)
    if (shards.count(index) == 0)
      missing.push_back(index);
  if (!missing.empty())
    throw UsageError(fmt::format("missing shard {}{} of {}", fmt::join(missing, ", "),
                                 shards.size() + missing.size() < count ? " and more" : "", count));
}

bool isMixed(const std::map<unsigned, ShardFile> &shards) {
  const ShardFile &first = shards.begin()->second;
  return llvm::any_of(llvm::make_second_range(shards), [&](const ShardFile &file) {
    return file.writer != first.writer || file.format != first.format;
  });
}

/// Two releases may divide a run differently, which only shards that ran to their end can show.
void requireComparable(const std::map<unsigned, ShardFile> &shards) {
  if (!isMixed(shards))
    return;
  const auto isCut = [](const Share &share) { return share.partition.isCut; };
  for (const ShardFile &file : llvm::make_second_range(shards))
    if (llvm::any_of(file.shares, isCut))
      throw UsageError("the shards are from different releases, and one of them was stopped or "
                       "ended at its first finding; write them all with one release");
}

std::map<unsigned, ShardFile> readShards(Invocation &invocation) {
  std::map<unsigned, ShardFile> shards;
  const std::vector<std::string> &paths = invocation.options.files;
  if (paths.empty())
    throw UsageError("--merge needs the files that --shard wrote");
  for (const std::string &path : paths) {
    ShardFile file = readShard(invocation, path);
    const Shard shard = file.shard;
    if (const auto reason = shards.empty() ? "" : difference(shards.begin()->second, file);
        !reason.empty())
      throw UsageError(
          fmt::format("`{}` is a foreign shard: it has {} than `{}`", path, reason, paths.front()));
    if (!shards.emplace(shard.index, std::move(file)).second)
      throw UsageError(fmt::format("`{}` repeats shard {} of {}", path, shard.index, shard.count));
  }
  requireAll(shards, shards.begin()->second.shard.count);
  requireComparable(shards);
  return shards;
}

/// The shard holds its source, so only the files that the source includes can have changed.
void requireSameProgram(const Invocation &invocation, const std::map<unsigned, ShardFile> &shards) {
  const std::vector<uint64_t> includes = hashesOfIncludes(invocation);
  const std::vector<std::string> names = moduleNamesOf(invocation.program());
  for (const ShardFile &file : llvm::make_second_range(shards))
    if (file.moduleLimit > names.size() ||
        (file.format > 1 && (file.includes != includes || file.moduleNames != names)))
      throw UsageError("the shards are foreign: a file that `" + file.path +
                       "` includes has changed since they were written");
}

/// Format 1 knows the included files only by the IR's text, which releases print differently.
bool mayHaveChangedIncludes(const Invocation &invocation,
                            const std::map<unsigned, ShardFile> &shards) {
  const auto files = llvm::make_second_range(shards);
  const auto isFormat1 = [](const ShardFile &file) { return file.format == 1; };
  if (invocation.model.unit->directives().includedFiles.empty() || llvm::none_of(files, isFormat1))
    return false;
  const std::string hash = fmt::format("{:x}", llvm::xxHash64(ir::toString(invocation.program())));
  return llvm::any_of(
      files, [&](const ShardFile &file) { return isFormat1(file) && file.irHash != hash; });
}

} // namespace

ExitStatus writeShard(Invocation &invocation, std::vector<Share> shares) {
  const Model &model = invocation.model;
  const Watchdog::Shield shield;
  invocation.write(pack(ShardFile{.writer = std::string(version()),
                                  .arguments = questionOf(invocation.options),
                                  .path = model.path,
                                  .source = model.bytes,
                                  .includes = hashesOfIncludes(invocation),
                                  .moduleNames = moduleNamesOf(model.program),
                                  .shard = *invocation.options.shard,
                                  .shares = std::move(shares)}));
  if (!invocation.wasStopped)
    return Done;
  invocation.say("unknown", "this shard was stopped before its end");
  return Unknown;
}

void openShards(Invocation &invocation) {
  Options &options = invocation.options;
  if (options.phases || options.time || options.epsilonOrder || options.followsAll ||
      options.shard || !options.assumptions.empty() || !options.macros.empty() ||
      !options.engine.empty() || options.effort != 1)
    throw UsageError("--merge takes the question from the shards; give only options for output");
  std::map<unsigned, ShardFile> shards = readShards(invocation);
  ShardFile &first = shards.begin()->second;
  first.arguments.insert(first.arguments.begin(), "hydlac");
  const Options question = parseCommandLine(first.arguments);
  static_cast<Settings &>(options) = static_cast<const Settings &>(question);
  options.assumptions = question.assumptions;
  options.macros = question.macros;
  options.engine = question.engine;
  options.effort = question.effort;
  invocation.open(first.path, first.source);
  invocation.lower(invocation.model);
  if (mayHaveChangedIncludes(invocation, shards)) {
    const std::string doubt = "shards of release 1.0.0 cannot show whether the files that `" +
                              first.path + "` includes have changed";
    if (isMixed(shards))
      throw UsageError(doubt +
                       ", so they do not merge with others; write them all with one release");
    invocation.say("warning", doubt + "; the result is right only if they have not");
  }
  requireSameProgram(invocation, shards);
  for (auto &[index, file] : shards)
    for (Share &share : file.shares)
      invocation.sharesToMerge.push_back(std::move(share));
}

} // namespace hydlac::driver
