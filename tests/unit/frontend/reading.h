#pragma once

#include "algebra/term/print.h"
#include "frontend/frontend.h"
#include "ir/program/check.h"
#include "ir/program/print.h"

#include <gtest/gtest.h>

namespace hydlac::frontend {

/// Source text taken through the front end alone.
struct Reading {
  explicit Reading(std::string_view source, const std::vector<Macro> &macros = {})
      : unit(Unit::parse("m.hydla", source, macros, diagnostics)) {
    if (unit)
      program = unit->lower();
    if (program) {
      EXPECT_EQ(ir::checkProgram(*program), std::vector<std::string>());
    }
  }

  [[nodiscard]] std::string messages() const {
    std::string text;
    for (const ir::Diagnostic &diagnostic : diagnostics.all())
      text += diagnostics.render(diagnostic);
    return text;
  }

  /// The program; if there is none, it throws the messages.
  ir::Program &lowered() {
    if (!program)
      throw std::runtime_error(messages());
    return *program;
  }

  ir::Diagnostics diagnostics;
  std::unique_ptr<Unit> unit;
  std::optional<ir::Program> program;
};

/// The IR without the lines that name modules, so that only meaning is compared.
inline std::string meaning(std::string_view source, const std::vector<Macro> &macros = {}) {
  Reading reading(source, macros);
  ir::Program &program = reading.lowered();
  for (size_t index = 0; index < program.modules.size(); ++index)
    program.modules[index].name = std::to_string(index);
  return ir::toString(program);
}

/// The names of the modules, in order, joined by blanks.
inline std::string moduleNames(std::string_view source) {
  Reading reading(source);
  std::string names;
  for (const ir::Module &module : reading.lowered().modules)
    names += (names.empty() ? "" : " ") + module.name;
  return names;
}

inline std::string repeated(std::string_view text, size_t count) {
  std::string result;
  for (size_t index = 0; index < count; ++index)
    result += text;
  return result;
}

} // namespace hydlac::frontend
