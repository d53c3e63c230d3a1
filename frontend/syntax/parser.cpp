#include "frontend/syntax/parser.h"

#include "frontend/limits.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

using K = TokenKind;
using Kind = Node::Kind;

/// Whether the grammar lets a guard reach back over `node`.
bool canBeGuard(const Node &node) {
  if (node.kind == Kind::And || node.kind == Kind::Or || node.kind == Kind::Not)
    return llvm::all_of(node.children, canBeGuard);
  return node.kind != Kind::Always && node.kind != Kind::Implies && node.kind != Kind::Exists &&
         node.kind != Kind::True && node.kind != Kind::False;
}

} // namespace

/// One operand of `&` and `|`. Its `[]` is kept apart, since a later `=>` widens what it covers.
struct Parser::Part {
  Node node;
  std::optional<SourceRange> always;
  bool followsOr = false;
};

Parser::Parser(llvm::ArrayRef<Token> tokens, SyntaxTree &tree, Reporter &reporter)
    : tokens_(tokens, tree.words), tree_(tree), reporter_(reporter) {
  for (const Statement &statement : tree.statements)
    if (statement.kind == Statement::Kind::List)
      listNames_.insert(statement.name);
  for (size_t index = 1; index < tokens.size(); ++index)
    if (tokens[index].kind == K::Assign && tokens[index - 1].kind == K::Name)
      listNames_.insert(tokens[index - 1].word);
}

Node Parser::make(Kind kind, SourceRange range, llvm::ArrayRef<Node> children, Word word) {
  return {.kind = kind,
          .word = word,
          .range = range,
          .children = children.empty() ? llvm::ArrayRef<Node>() : children.copy(tree_.nodes)};
}

Node Parser::join(Kind kind, llvm::ArrayRef<Node> nodes) {
  return nodes.size() == 1 ? nodes.front()
                           : make(kind, span(nodes.front().range, nodes.back().range), nodes);
}

DepthGuard Parser::nest() { return {depth_, maxNesting, "this nesting", tokens_.peek().range}; }

void Parser::parseFile() {
  while (!tokens_.at(K::End)) {
    try {
      tree_.statements.push_back(statement());
      endStatement();
    } catch (const Failure &failure) {
      reporter_.error(failure);
      skipStatement();
    }
  }
  tree_.end = tokens_.peek().range;
}

Node Parser::parseFragment() {
  const Node node = constraint();
  tokens_.consume(K::Stop);
  tokens_.expect(K::End, "an operator or the end");
  return node;
}

TokenKind Parser::afterHead(size_t ahead) const {
  if (!tokens_.at(K::Name, ahead++))
    return K::End;
  if (tokens_.at(K::OpenParen, ahead)) {
    do
      ++ahead;
    while (tokens_.at(K::Name, ahead) && tokens_.at(K::Comma, ++ahead));
    if (!tokens_.at(K::CloseParen, ahead++))
      return K::End;
  }
  return tokens_.peek(ahead).kind;
}

bool Parser::atDefinition(size_t ahead) const {
  const TokenKind next = afterHead(ahead);
  return next == K::Defines || next == K::Assign;
}

// statement = "ASSERT" "(" guard ")" | head "<=>" constraint | head "{" hierarchy "}"
//           | NAME ":=" list | hierarchy
Statement Parser::statement() {
  Statement result{.range = tokens_.peek().range};
  const TokenKind next = afterHead();
  if (atDefinition()) {
    readHead(result);
    tokens_.advance();
    result.kind = next == K::Defines ? Statement::Kind::Constraint : Statement::Kind::List;
    result.body = constraint();
    if (next == K::Assign && !result.parameters.empty())
      reporter_.error({"syntax", "a list takes no parameters", result.range});
    if (next == K::Defines && (tokens_.at(K::Comma) || tokens_.at(K::Weaker)))
      throw Failure("syntax",
                    "expected `.`: constraints are joined by `&`, and a hierarchy is defined as "
                    "`NAME { A, B << C }.`",
                    tokens_.peek().range);
  } else if (tokens_.atWord(Word::Assert) &&
             (tokens_.at(K::OpenParen, 1) || tokens_.at(K::OpenBrace, 1))) {
    tokens_.advance();
    const Token &opener = tokens_.advance();
    result.kind = Statement::Kind::Assertion;
    result.body = constraint();
    tokens_.close(opener.kind == K::OpenParen ? K::CloseParen : K::CloseBrace, opener);
    result.range = since(result.range);
  } else if (next == K::OpenBrace) {
    readHead(result);
    const Token &opener = tokens_.advance();
    result.kind = Statement::Kind::Program;
    result.body = hierarchy();
    tokens_.close(K::CloseBrace, opener);
  } else {
    result.body = hierarchy();
    result.range = result.body.range;
  }
  return result;
}

// head = NAME [ "(" [ name { "," name } ] ")" ]
void Parser::readHead(Statement &statement) {
  statement.name = tokens_.advance().word;
  if (!tokens_.consume(K::OpenParen))
    return;
  while (!tokens_.consume(K::CloseParen)) {
    const Token &token = tokens_.advance();
    if (token.kind != K::Name)
      continue;
    if (statement.parameters.size() == maxParameters)
      exceedLimit("this definition", maxParameters, "parameters", token.range);
    if (token.word == Word::Time)
      reporter_.warning("time-as-parameter", "`t` is always the time, so this argument is ignored",
                        token.range);
    else if (llvm::is_contained(statement.parameters, token.word))
      reporter_.error({"duplicate-parameter",
                       "there is already a parameter " + quote(tree_.words.text(token.word)),
                       token.range});
    statement.parameters.push_back(token.word);
  }
}

void Parser::endStatement() {
  if (tokens_.consume(K::Stop))
    return;
  const bool startsStatement = tokens_.at(K::Name) || tokens_.at(K::End) || tokens_.at(K::Always) ||
                               tokens_.at(K::OpenParen) || tokens_.at(K::OpenBrace);
  const bool isListWord = tokens_.atWord(Word::And) || tokens_.atWord(Word::Or);
  if (!atDefinition() && !(tokens_.peek().startsLine && startsStatement && !isListWord))
    throw tokens_.unexpected("an operator or `.`");
  reporter_.error({"missing-full-stop", "expected `.`: every statement ends with a full stop",
                   tokens_.afterPrevious()});
}

/// Stops after a full stop that ends a statement, or at a line that starts a definition.
void Parser::skipStatement() {
  while (!tokens_.at(K::End) && !(tokens_.peek().startsLine && atDefinition())) {
    if (tokens_.consume(K::Exists) && tokens_.consume(K::Name))
      tokens_.consume(K::Stop);
    else if (tokens_.advance().kind == K::Stop && (tokens_.peek().startsLine || atDefinition()))
      return;
  }
}

Word Parser::binder() {
  const Token &name = tokens_.expect(K::Name, "the name of a variable");
  if (name.word == Word::Time)
    throw Failure("syntax", "`t` is the time; choose another name", name.range);
  return name.word;
}

// hierarchy = chain { "," chain }
Node Parser::hierarchy() {
  return sequence(Kind::Parallel, &Parser::chain, [&] { return tokens_.at(K::Comma); });
}

// chain = constraint { "<<" constraint }
Node Parser::chain() {
  return sequence(Kind::Chain, &Parser::constraint, [&] { return tokens_.at(K::Weaker); });
}

// constraint = part { ( "&" | "|" ) part } [ "=>" constraint ]
Node Parser::constraint() {
  llvm::SmallVector<Part, 2> parts{part()};
  while (tokens_.at(K::And) || tokens_.at(K::Or) ||
         (tokens_.at(K::Bar) && !(tokens_.at(K::Name, 1) && tokens_.atWord(Word::In, 2)))) {
    const bool followsOr = tokens_.advance().kind != K::And;
    parts.push_back(part());
    parts.back().followsOr = followsOr;
  }
  return tokens_.at(K::Implies) ? implication(parts) : combine(parts);
}

// part = [ "[]" ] ( "\" name "." constraint | literal )
Parser::Part Parser::part() {
  Part result;
  const SourceRange start = tokens_.peek().range;
  while (tokens_.at(K::Always) || (tokens_.at(K::OpenBracket) && tokens_.at(K::CloseBracket, 1))) {
    if (tokens_.advance().kind == K::OpenBracket)
      tokens_.advance();
    result.always = start;
  }
  if (!tokens_.at(K::Exists)) {
    result.node = literal();
    return result;
  }
  const DepthGuard guard = nest();
  const SourceRange backslash = tokens_.advance().range;
  const Word name = binder();
  tokens_.expect(K::Stop, "`.`");
  const Node body = constraint();
  result.node = make(Kind::Exists, since(backslash), body, name);
  return result;
}

/// The guard is the longest run of parts before `=>` that can be one, and a `[]` in front of that
/// run covers the whole implication.
Node Parser::implication(llvm::SmallVectorImpl<Part> &parts) {
  const DepthGuard nesting = nest();
  size_t first = parts.size() - 1;
  while (first > 0 && !parts[first].always && canBeGuard(parts[first - 1].node))
    --first;
  Part whole = parts[first];
  if (whole.always && whole.node.isParenthesised && first + 1 < parts.size() &&
      !parts[first + 1].followsOr)
    reporter_.warning("guard-reaches-back",
                      "this is read as a part of the guard after it, with `[]` over the whole "
                      "implication; parentheses around the implication keep them apart",
                      whole.node.range);
  parts[first].always.reset();
  const Node guard = combine(llvm::makeArrayRef(parts).drop_front(first));
  tokens_.advance();
  const Node consequent = constraint();
  whole.node = make(Kind::Implies, since(guard.range), {guard, consequent});
  parts.truncate(first);
  parts.push_back(whole);
  return combine(parts);
}

Node Parser::combine(llvm::ArrayRef<Part> parts) {
  Nodes alternatives;
  Nodes conjuncts;
  for (const Part &part : parts) {
    if (part.followsOr && !conjuncts.empty()) {
      alternatives.push_back(join(Kind::And, conjuncts));
      conjuncts.clear();
    }
    conjuncts.push_back(part.always
                            ? make(Kind::Always, span(*part.always, part.node.range), part.node)
                            : part.node);
  }
  alternatives.push_back(join(Kind::And, conjuncts));
  return join(Kind::Or, alternatives);
}

// literal = "!" literal | "$TRUE" | "$FALSE" | comparison
Node Parser::literal() {
  const SourceRange start = tokens_.peek().range;
  if (tokens_.consume(K::True))
    return make(Kind::True, start);
  if (tokens_.consume(K::False))
    return make(Kind::False, start);
  if (!tokens_.consume(K::Not))
    return comparison();
  const DepthGuard guard = nest();
  const Node operand = literal();
  return make(Kind::Not, since(start), operand);
}

// comparison = sum { ( "=" | "!=" | "<" | "<=" | ">" | ">=" ) sum }
Node Parser::comparison() {
  std::optional<SourceRange> arrow;
  const Node node = sequence(Kind::Comparison, &Parser::sum, [&] {
    const Token &before = tokens_.previous();
    if (before.kind == K::Minus && before.followsBlank && tokens_.touches(K::Greater))
      arrow = span(before.range, tokens_.peek().range);
    return tokens_.peek().kind >= K::Equal && tokens_.peek().kind <= K::GreaterEqual;
  });
  if (arrow && node.children.size() > 3)
    reporter_.warning("arrow", "`->` is a left limit followed by `>`; write `=>` after a guard",
                      *arrow);
  return node;
}

} // namespace hydlac::frontend
