#pragma once

#include "frontend/frontend.h"
#include "frontend/syntax/lexer.h"
#include "frontend/text/macros.h"

#include <set>

namespace hydlac::frontend {

/// Turns bytes into the tokens that the parser reads: it obeys directives and expands macros.
class Preprocessor {
public:
  Preprocessor(ir::Diagnostics &files, Words &words, Reporter &reporter)
      : files_(files), words_(words), reporter_(reporter), macros_(words, reporter) {}

  /// The results end with an End token.
  std::vector<Token> readProgram(const std::string &path, std::string_view bytes,
                                 const std::vector<Macro> &overrides);
  /// Text from the command line, under the macros of the program.
  std::vector<Token> readFragment(const std::string &origin, std::string_view text);

  [[nodiscard]] const Directives &directives() const { return directives_; }
  [[nodiscard]] uint32_t mainFile() const { return mainFile_; }

private:
  uint32_t addFile(const std::string &name, std::string_view bytes, SourceRange cause);
  void appendFile(uint32_t file, std::vector<Token> &tokens);
  void obey(const Directive &directive, std::vector<Token> &tokens);
  void include(const Directive &directive, std::vector<Token> &tokens);
  std::vector<Token> finish(std::vector<Token> tokens, uint32_t file);

  ir::Diagnostics &files_;
  Words &words_;
  Reporter &reporter_;
  Macros macros_;
  Directives directives_;
  uint32_t mainFile_ = 0;
  size_t bytesRead_ = 0;
  /// Real paths: of the files being read, outermost first, and of all that were.
  std::vector<std::string> openFiles_;
  std::set<std::string> seenFiles_;
};

} // namespace hydlac::frontend
