#include "input.h"
#include "ir/program/print.h"
#include "mutator.h"

using namespace hydlac;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const fuzz::Deadline deadline(200);
  ir::Diagnostics diagnostics;
  try {
    const auto program = fuzz::read({reinterpret_cast<const char *>(data), size}, diagnostics);
    if (program && ir::toString(*program).empty())
      fuzz::requireNone({"a program prints as nothing"});
  } catch (const algebra::Stopped &) {
    // The deadline passed; the messages so far are still checked.
  }
  for (const ir::Diagnostic &diagnostic : diagnostics.all())
    if (!diagnostics.render(diagnostic).ends_with('\n'))
      fuzz::requireNone({"a message does not end its line"});
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t maxSize,
                                          unsigned seed) {
  return fuzz::Mutator(seed).mutate(data, size, maxSize, 5);
}
