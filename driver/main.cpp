#include "driver/driver.h"
#include "driver/process/process.h"

#include <iostream>
#include <unistd.h>

int main(int argc, char **argv) {
  using namespace hydlac::driver;
  const std::vector<std::string> arguments(argv, argv + argc);
  const Streams streams{std::cin, std::cout, std::cerr, isatty(STDERR_FILENO) != 0};
  return runAsProcess([&] { return run(arguments, streams, _exit); });
}
