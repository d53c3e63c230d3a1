#pragma once

#include "driver/invocation.h"

namespace hydlac::driver {

/// Writes `shares` as the share that `--shard` names.
ExitStatus writeShard(Invocation &invocation, std::vector<Share> shares);

/// For `--merge`: opens the program of the shards, asks their question again, and leaves what they
/// found in `sharesToMerge`. Throws `UsageError` for a missing, repeated or foreign shard.
void openShards(Invocation &invocation);

} // namespace hydlac::driver
