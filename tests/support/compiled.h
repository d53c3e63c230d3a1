#pragma once

#include "frontend/frontend.h"
#include "ir/program/check.h"
#include "passes/program/pipeline.h"
#include "semantics/resolver/resolver.h"

#include <stdexcept>

namespace hydlac::support {

/// Source text taken through the front end and the program passes. An error in it throws.
class Compiled {
public:
  explicit Compiled(std::string_view source, bool optimise = true)
      : unit_(frontend::Unit::parse("model.hydla", source, {}, diagnostics)) {
    program = require(unit_ ? unit_->lower() : std::nullopt);
    passes::runProgramPasses(program, diagnostics, optimise, [&](const std::string &pass) {
      // An optimised build does not check the terms of a large program by itself.
      if (const std::vector<std::string> faults = ir::checkProgram(program); !faults.empty())
        throw algebra::InternalError("after the pass " + pass + ", " + faults.front());
    });
    if (diagnostics.hasErrors())
      throw std::invalid_argument(messages());
  }
  // Systems and results point at `program`.
  Compiled(const Compiled &) = delete;
  Compiled &operator=(const Compiled &) = delete;

  [[nodiscard]] semantics::System system(const semantics::ResolverOptions &options = {}) const {
    return semantics::makeSystem(program, options);
  }
  /// A guard over the program's variables, as on the command line.
  ir::Formula guard(std::string_view text) {
    return require(unit_->lowerGuard("guard", text, program));
  }
  /// All diagnostics so far, as the user sees them.
  [[nodiscard]] std::string messages() const {
    std::string text;
    for (const ir::Diagnostic &diagnostic : diagnostics.all())
      text += diagnostics.render(diagnostic);
    return text;
  }

  ir::Diagnostics diagnostics;
  ir::Program program;

private:
  template <class T> [[nodiscard]] T require(std::optional<T> result) const {
    if (!result)
      throw std::invalid_argument(messages());
    return std::move(*result);
  }

  std::unique_ptr<frontend::Unit> unit_;
};

} // namespace hydlac::support
