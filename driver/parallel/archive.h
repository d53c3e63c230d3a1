#pragma once

#include "driver/parallel/shares.h"

namespace hydlac::driver {

/// The layout that is written. Every earlier one is read too; docs/parallel.md has the rules.
inline constexpr unsigned shardFormat = 2;

/// What `--shard` writes and `--merge` reads.
struct ShardFile {
  /// The layout that it was read from.
  unsigned format = shardFormat;
  /// The version of hydlac that wrote it.
  std::string writer;
  /// A command line that asks the same question, without the file.
  std::vector<std::string> arguments;
  std::string path;
  std::string source;
  /// A hash of each file that the source includes, in the order of reading. Format 1 has none.
  std::vector<uint64_t> includes;
  /// What the module ids in `shares` stand for. Format 1 has none.
  std::vector<std::string> moduleNames;
  /// Format 1 has this in their place: a hash of the IR as its writer printed it.
  std::string irHash;
  Shard shard;
  std::vector<Share> shares;
  /// Set by reading: all module ids in `shares` are below this.
  size_t moduleLimit = 0;
};

// Results as bytes and back, for another process. What is read has no `program`. Reading throws
// `std::invalid_argument` unless the bytes are as they were written.

std::string pack(Share share);
Share unpackShare(std::string_view bytes);
std::string pack(ShardFile file);
ShardFile unpackShardFile(std::string_view bytes);

} // namespace hydlac::driver
