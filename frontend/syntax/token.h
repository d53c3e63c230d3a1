#pragma once

#include "frontend/reporter.h"

#include <llvm/ADT/StringMap.h>

namespace hydlac::frontend {

/// An interned spelling. Those that the grammar knows come first, though none is reserved.
enum class Word : uint32_t { None, Time, Pi, E, Infinity, In, Or, And, Sum, Mul, Assert };

class Words {
public:
  Words();
  Word intern(std::string_view text);
  [[nodiscard]] std::string_view text(Word word) const { return texts_[static_cast<size_t>(word)]; }
  [[nodiscard]] size_t size() const { return texts_.size(); }

private:
  llvm::StringMap<Word> words_;
  std::vector<std::string_view> texts_;
};

enum class TokenKind : uint8_t {
  End,
  Invalid,
  Name,
  Number,
  True,
  False,
  Defines,
  Assign,
  Weaker,
  Comma,
  Stop,
  Ellipsis,
  Implies,
  Always,
  Exists,
  Not,
  And,
  Or,
  Bar,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Plus,
  Minus,
  Times,
  Divide,
  Power,
  Prime,
  Quote,
  OpenParen,
  CloseParen,
  OpenBrace,
  CloseBrace,
  OpenBracket,
  CloseBracket,
};

struct Token {
  TokenKind kind = TokenKind::End;
  bool followsBlank = false;
  bool startsLine = false;
  /// For Name, Number and Invalid.
  Word word = Word::None;
  /// For a token that came out of a macro, where the macro is used.
  SourceRange range;
};

/// The longest operator that `text` starts with, and its length; Invalid if there is none.
std::pair<TokenKind, size_t> matchOperator(std::string_view text);
/// The usual spelling of an operator.
std::string_view spelling(TokenKind kind);

} // namespace hydlac::frontend
