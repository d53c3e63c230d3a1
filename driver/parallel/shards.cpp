#include "driver/parallel/shards.h"

#include "driver/parallel/archive.h"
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
  if (!options.infinitesimals.empty())
    words.push_back(fmt::format("--infinitesimals={}", fmt::join(options.infinitesimals, ",")));
  for (const std::string &assumption : options.assumptions)
    words.push_back("--assume=" + assumption);
  for (const frontend::Macro &macro : options.macros)
    words.push_back("--define=" + macro.name + "=" + macro.text);
  return words;
}

std::string fingerprintOf(const ir::Program &program) {
  return fmt::format("{} {:x}", version(), llvm::xxHash64(ir::toString(program)));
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
  if (other.fingerprint != first.fingerprint)
    return "another program or another version of hydlac";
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
  return shards;
}

} // namespace

ExitStatus writeShard(Invocation &invocation, std::vector<Share> shares) {
  const Model &model = invocation.model;
  invocation.write(
      pack(ShardFile{questionOf(invocation.options), model.path, model.bytes,
                     fingerprintOf(model.program), *invocation.options.shard, std::move(shares)}));
  if (!invocation.wasStopped)
    return Done;
  invocation.say("unknown", "this shard was stopped before its end");
  return Unknown;
}

void openShards(Invocation &invocation) {
  Options &options = invocation.options;
  if (options.phases || options.time || options.epsilonOrder || options.followsAll ||
      options.shard || !options.assumptions.empty() || !options.macros.empty())
    throw UsageError("--merge takes the question from the shards; give only options for output");
  std::map<unsigned, ShardFile> shards = readShards(invocation);
  ShardFile &first = shards.begin()->second;
  first.arguments.insert(first.arguments.begin(), "hydlac");
  const Options question = parseCommandLine(first.arguments);
  static_cast<Settings &>(options) = static_cast<const Settings &>(question);
  options.assumptions = question.assumptions;
  options.macros = question.macros;
  invocation.open(first.path, first.source);
  invocation.lower(invocation.model);
  if (fingerprintOf(invocation.program()) != first.fingerprint)
    throw UsageError("the shards are foreign: hydlac or a file that `" + first.path +
                     "` includes has changed since they were written");
  for (auto &[index, shard] : shards)
    for (Share &share : shard.shares)
      invocation.sharesToMerge.push_back(std::move(share));
}

} // namespace hydlac::driver
