#pragma once

#include "frontend/syntax/token.h"

namespace hydlac::frontend {

/// A line that starts with `#`, in a comment or outside one.
struct Directive {
  enum class Kind : uint8_t { Define, Include, Options, Output, Omit };
  Kind kind = Kind::Define;
  bool isInComment = false;
  /// How many tokens of the file come before it.
  size_t position = 0;
  /// What follows the directive's name, as text and, for Define, as tokens.
  std::string text;
  std::vector<Token> tokens;
  SourceRange range;
};

struct LexedFile {
  /// Without an End token. A character that HydLa lacks is an Invalid one.
  std::vector<Token> tokens;
  std::vector<Directive> directives;
};

/// Splits the decoded text of file number `file` into tokens.
LexedFile lex(std::string_view source, uint32_t file, Words &words, Reporter &reporter);

} // namespace hydlac::frontend
