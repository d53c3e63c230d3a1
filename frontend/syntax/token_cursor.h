#pragma once

#include "frontend/syntax/token.h"

#include <llvm/ADT/ArrayRef.h>

#include <algorithm>

namespace hydlac::frontend {

/// The parser's place among the tokens, and what it says of one that does not belong there.
class TokenCursor {
public:
  /// The last of `tokens` is End.
  TokenCursor(llvm::ArrayRef<Token> tokens, const Words &words) : tokens_(tokens), words_(words) {}

  [[nodiscard]] const Token &peek(size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] const Token &previous() const { return tokens_[position_ > 0 ? position_ - 1 : 0]; }
  [[nodiscard]] bool at(TokenKind kind, size_t ahead = 0) const { return peek(ahead).kind == kind; }
  [[nodiscard]] bool atWord(Word word, size_t ahead = 0) const { return peek(ahead).word == word; }
  /// True if the next token is `kind` and touches the previous one.
  [[nodiscard]] bool touches(TokenKind kind) const { return at(kind) && !peek().followsBlank; }

  const Token &advance() {
    const Token &token = peek();
    position_ = std::min(position_ + 1, tokens_.size() - 1);
    return token;
  }
  bool consume(TokenKind kind) {
    const bool found = at(kind);
    if (found)
      advance();
    return found;
  }
  /// `expected` describes the token in the error.
  const Token &expect(TokenKind kind, std::string_view expected);
  /// Reads the bracket that closes `opener`.
  void close(TokenKind kind, const Token &opener);

  /// The error for finding the next token in place of `expected`, with a suggestion if one is
  /// likely.
  [[nodiscard]] Failure unexpected(std::string_view expected) const;
  /// The place just after the previous token.
  [[nodiscard]] SourceRange afterPrevious() const;

private:
  [[nodiscard]] std::string describe(const Token &token) const;
  [[nodiscard]] std::string suggestion() const;
  [[nodiscard]] std::string suggestionAfterNumber() const;

  llvm::ArrayRef<Token> tokens_;
  const Words &words_;
  size_t position_ = 0;
};

} // namespace hydlac::frontend
