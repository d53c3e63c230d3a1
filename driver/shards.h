#pragma once

#include "driver/invocation.h"

namespace hydlac::driver {

/// Writes `parts` as the share that `--shard` names.
ExitStatus writeShard(Invocation &invocation, std::vector<Part> parts);

/// For `--merge`: opens the program of the shards, asks their question again, and leaves what they
/// found in `partsToMerge`. Throws `UsageError` for a missing, repeated or foreign shard.
void openShards(Invocation &invocation);

} // namespace hydlac::driver
