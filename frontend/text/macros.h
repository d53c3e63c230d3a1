#pragma once

#include "frontend/syntax/token.h"

#include <llvm/ADT/ArrayRef.h>

#include <map>

namespace hydlac::frontend {

/// The macros of a program. Each applies to the whole text, above its definition too.
class Macros {
public:
  /// A later kind overrides an earlier one.
  enum class Origin : uint8_t { Comment, Line, CommandLine };

  Macros(const Words &words, Reporter &reporter) : words_(words), reporter_(reporter) {}

  /// `tokens` are the name, any parameters and the body.
  void define(llvm::ArrayRef<Token> tokens, Origin origin, SourceRange range);
  std::vector<Token> expand(std::vector<Token> tokens);
  /// Warns of command-line macros that changed nothing, as a misspelt one does.
  void reportUnused();

private:
  struct Definition {
    std::optional<std::vector<Word>> parameters;
    std::vector<Token> body;
    Origin origin = Origin::Line;
    SourceRange range;
    bool isUsed = false;
    bool isExpanding = false;
  };
  using Arguments = std::vector<std::vector<Token>>;

  void expandInto(llvm::ArrayRef<Token> tokens, std::vector<Token> &output);
  /// Reads the list in parentheses that `tokens` start with, and drops it from them.
  Arguments readArguments(const Token &name, llvm::ArrayRef<Token> &tokens, SourceRange &use);
  std::vector<Token> substitute(const Definition &macro, const Arguments &arguments,
                                SourceRange use);
  void spend(size_t tokens, SourceRange range);

  const Words &words_;
  Reporter &reporter_;
  std::map<Word, Definition> definitions_;
  size_t depth_ = 0;
  size_t spent_ = 0;
};

} // namespace hydlac::frontend
