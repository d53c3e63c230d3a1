#pragma once

#include "driver/parallel/shares.h"

namespace hydlac::driver {

/// What `--shard` writes and `--merge` reads.
struct ShardFile {
  /// A command line that asks the same question, without the file.
  std::vector<std::string> arguments;
  std::string path;
  std::string source;
  /// Of this version of hydlac and the expanded program.
  std::string fingerprint;
  Shard shard;
  std::vector<Share> shares;
};

// Results as bytes and back, for another process. What is read has no `program`. Reading throws
// `std::invalid_argument` unless the bytes are as they were written.

std::string pack(Share share);
Share unpackShare(std::string_view bytes);
std::string pack(ShardFile file);
ShardFile unpackShardFile(std::string_view bytes);

} // namespace hydlac::driver
