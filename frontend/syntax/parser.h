#pragma once

#include "frontend/syntax/token_cursor.h"
#include "frontend/syntax/tree.h"

#include <llvm/ADT/SmallVector.h>

#include <unordered_set>

namespace hydlac::frontend {

/// Recursive descent with no backtracking. parser.cpp reads statements and constraints, and
/// parser_terms.cpp reads terms and lists.
class Parser {
public:
  Parser(llvm::ArrayRef<Token> tokens, SyntaxTree &tree, Reporter &reporter);

  /// Adds the statements to the tree. After an error it goes on with the next statement.
  void parseFile();
  /// A whole guard or term from the command line. Throws `Failure`.
  Node parseFragment();

private:
  using Nodes = llvm::SmallVector<Node, 4>;
  struct Part;

  Node make(Node::Kind kind, SourceRange range, llvm::ArrayRef<Node> children = {},
            Word word = Word::None);
  /// The only node, or a node of `kind` over all.
  Node join(Node::Kind kind, llvm::ArrayRef<Node> nodes);
  [[nodiscard]] SourceRange since(SourceRange start) const {
    return span(start, tokens_.previous().range);
  }
  /// Reads operands while `isJoiner` holds for the next token.
  template <typename IsJoiner>
  Node sequence(Node::Kind kind, Node (Parser::*operand)(), IsJoiner isJoiner) {
    const Node first = (this->*operand)();
    if (!isJoiner())
      return first;
    Nodes nodes{first};
    while (isJoiner()) {
      const TokenKind joiner = tokens_.advance().kind;
      nodes.push_back((this->*operand)());
      nodes.back().joiner = joiner;
    }
    return join(kind, nodes);
  }
  [[nodiscard]] DepthGuard nest();

  /// The token after `NAME` or `NAME(a, b)`; End if no such head stands `ahead`.
  [[nodiscard]] TokenKind afterHead(size_t ahead = 0) const;
  [[nodiscard]] bool atDefinition(size_t ahead = 0) const;
  Statement statement();
  void readHead(Statement &statement);
  void endStatement();
  void skipStatement();
  Word binder();

  Node hierarchy();
  Node chain();
  Node constraint();
  Part part();
  Node implication(llvm::SmallVectorImpl<Part> &parts);
  Node combine(llvm::ArrayRef<Part> parts);
  Node literal();
  Node comparison();

  Node sum();
  Node product();
  Node signedPower();
  Node power();
  Node marked();
  [[nodiscard]] bool startsFactor(size_t ahead) const;
  [[nodiscard]] bool startsLength(size_t ahead) const;
  Node leftLimit(const Node &operand);
  Node factor();
  [[nodiscard]] bool isList(const Node &node) const;
  Node listOperations(const Node &first);
  Node primary();
  Node call(const Token &name);
  Node braces();
  Node condition();

  TokenCursor tokens_;
  SyntaxTree &tree_;
  Reporter &reporter_;
  /// The names before `:=` anywhere in the program; they tell `x- |Xs|` from `x- | GUARD | ...`.
  std::unordered_set<Word> listNames_;
  size_t depth_ = 0;
};

} // namespace hydlac::frontend
