#pragma once

#include <functional>

namespace hydlac::driver {

/// Runs `work` as the whole job of this process, and returns its result.
///
/// It gets a large stack. The first SIGINT, SIGTERM or SIGHUP asks it to wind up, and the second
/// ends it. A closed pipe or a full quota becomes an error of the write, and running out of memory
/// inside a library becomes a message.
int runAsProcess(const std::function<int()> &work);

} // namespace hydlac::driver
