#pragma once

#include "frontend/syntax/token.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/Allocator.h>

namespace hydlac::frontend {

/// Terms, constraints, hierarchies and lists share one tree, since a name or a parenthesis can
/// start any of them. Expansion finds out which is meant, so the parser never backtracks.
struct Node {
  enum class Kind : uint8_t {
    Number,     ///< `word`.
    Name,       ///< `word`.
    Call,       ///< `word(children)`: a function or a definition.
    Derivative, ///< The child, with `count` primes.
    LeftLimit,  ///< `child-`.
    Negation,   ///< `-child`.
    Sum,        ///< Children joined by `+` and `-`.
    Product,    ///< Children joined by `*` and `/`.
    Power,      ///< `base^exponent`.
    Length,     ///< `|list|`.
    Element,    ///< `list[index]`.
    Comparison, ///< Children joined by `=`, `<` and the like.
    True,
    False,
    Not,
    And,
    Or,
    Always,
    Implies,       ///< `guard => consequent`.
    Exists,        ///< `\word.child`.
    Parallel,      ///< Children joined by `,`.
    Chain,         ///< Children joined by `<<`.
    List,          ///< `{children}`.
    Range,         ///< `{first..last}`.
    Comprehension, ///< `{children[0] | the other children}`.
    Generator,     ///< `word in child`.
    Distinct,      ///< `a != b`, as a condition of a comprehension.
    Union,
    Intersection,
  };

  Kind kind = Kind::Name;
  /// The operator between the previous child of the parent and this one.
  TokenKind joiner = TokenKind::End;
  bool isParenthesised = false;
  uint8_t count = 0;
  Word word = Word::None;
  SourceRange range;
  llvm::ArrayRef<Node> children;
};

struct Statement {
  enum class Kind : uint8_t { Constraint, Program, List, Assertion, Hierarchy };

  Kind kind = Kind::Hierarchy;
  /// What the first three kinds define.
  Word name = Word::None;
  std::vector<Word> parameters;
  /// Of the name, or else of the whole statement.
  SourceRange range;
  Node body;
};

/// Owns the nodes and the spellings that they refer to.
struct SyntaxTree {
  Words words;
  llvm::BumpPtrAllocator nodes;
  std::vector<Statement> statements;
  /// The main file, as opposed to those that it includes, and where the text ends.
  uint32_t file = 0;
  SourceRange end;
};

} // namespace hydlac::frontend
