#include "frontend/limits.h"
#include "frontend/syntax/parser.h"

namespace hydlac::frontend {

namespace {

using K = TokenKind;
using Kind = Node::Kind;

/// Whether a prime or the mark of a left limit may follow `node`.
bool isVariableLike(const Node &node) {
  if (node.kind == Kind::Name)
    return node.word != Word::Pi && node.word != Word::E && node.word != Word::Infinity;
  return node.kind == Kind::Derivative || node.kind == Kind::Element;
}

} // namespace

// sum = product { ( "+" | "-" ) product }
Node Parser::sum() {
  return sequence(Kind::Sum, &Parser::product,
                  [&] { return tokens_.at(K::Plus) || tokens_.at(K::Minus); });
}

// product = signed { ( "*" | "/" ) signed }
Node Parser::product() {
  return sequence(Kind::Product, &Parser::signedPower,
                  [&] { return tokens_.at(K::Times) || tokens_.at(K::Divide); });
}

// signed = [ "+" | "-" ] power
Node Parser::signedPower() {
  const SourceRange start = tokens_.peek().range;
  bool isNegative = false;
  while (tokens_.at(K::Plus) || tokens_.at(K::Minus))
    isNegative ^= tokens_.advance().kind == K::Minus;
  const Node operand = power();
  return isNegative ? make(Kind::Negation, since(start), operand) : operand;
}

// power = marked [ "^" signed ]
Node Parser::power() {
  const Node base = marked();
  if (!tokens_.consume(K::Power))
    return base;
  const DepthGuard guard = nest();
  return join(Kind::Power, {base, signedPower()});
}

// marked = factor { "'" } [ "-" ]
Node Parser::marked() {
  Node node = factor();
  size_t primes = 0;
  while (tokens_.consume(K::Prime))
    ++primes;
  if (primes > maxDerivativeOrder)
    exceedLimit("the order of this derivative", maxDerivativeOrder, "", since(node.range));
  if (primes > 0) {
    if (!isVariableLike(node))
      throw Failure("syntax", "only a variable has a derivative", since(node.range));
    node = make(Kind::Derivative, since(node.range), node);
    node.count = static_cast<uint8_t>(primes);
  }
  return tokens_.at(K::Minus) && !startsFactor(1) ? leftLimit(node) : node;
}

bool Parser::startsFactor(size_t ahead) const {
  switch (tokens_.peek(ahead).kind) {
  case K::Name:
    return !atDefinition(ahead);
  case K::Bar:
    return startsLength(ahead + 1);
  case K::Stop:
    // `x - .5` is a mistake, and must not be read as the end of a statement.
    return tokens_.at(K::Number, ahead + 1) && !tokens_.peek(ahead + 1).followsBlank;
  case K::Number:
  case K::OpenParen:
  case K::OpenBrace:
  case K::Quote:
    return true;
  default:
    return false;
  }
}

/// Whether what follows a `|` is a list, so that the bar opens a length and does not mean "or".
bool Parser::startsLength(size_t ahead) const {
  while (tokens_.at(K::OpenParen, ahead) && ahead < maxNesting)
    ++ahead;
  return tokens_.at(K::OpenBrace, ahead) ||
         (listNames_.contains(tokens_.peek(ahead).word) && !tokens_.at(K::OpenBracket, ahead + 1));
}

/// The next token is a `-` with no factor after it.
Node Parser::leftLimit(const Node &operand) {
  const Token &minus = tokens_.peek();
  const bool precedesSign = tokens_.at(K::Minus, 1) || tokens_.at(K::Plus, 1);
  if (!isVariableLike(operand)) {
    if (tokens_.at(K::Greater, 1) && !tokens_.peek(1).followsBlank)
      throw Failure("syntax", "write `=>` for `->`", span(minus.range, tokens_.peek(1).range));
    if (minus.followsBlank)
      return operand;
    throw Failure("syntax", "only a variable has a left limit; put `-` after each variable",
                  span(operand.range, minus.range));
  }
  if (precedesSign && minus.followsBlank)
    reporter_.warning("left-limit-or-minus",
                      "this `-` marks a left limit, so `x - -1` means `(x-) - 1`; to subtract a "
                      "negative value, write `x - (-1)`",
                      minus.range);
  tokens_.advance();
  if (tokens_.at(K::Prime))
    throw Failure("syntax", "primes come before the `-` of a left limit, as in `x'-`",
                  tokens_.peek().range);
  return make(Kind::LeftLimit, since(operand.range), operand);
}

// factor = primary { ( "or" | "and" ) primary } [ "[" sum "]" ]
Node Parser::factor() {
  Node node = primary();
  if ((tokens_.atWord(Word::Or) || tokens_.atWord(Word::And)) && isList(node))
    node = listOperations(node);
  if (!tokens_.at(K::OpenBracket))
    return node;
  const DepthGuard guard = nest();
  const Token &opener = tokens_.advance();
  const Node index = sum();
  tokens_.close(K::CloseBracket, opener);
  return make(Kind::Element, since(node.range), {node, index});
}

bool Parser::isList(const Node &node) const {
  return node.kind >= Kind::List || (node.kind == Kind::Name && listNames_.contains(node.word));
}

Node Parser::listOperations(const Node &first) {
  Nodes alternatives;
  Nodes common{first};
  while (tokens_.atWord(Word::Or) || tokens_.atWord(Word::And)) {
    if (tokens_.advance().word == Word::Or) {
      alternatives.push_back(join(Kind::Intersection, common));
      common.clear();
    }
    common.push_back(primary());
  }
  alternatives.push_back(join(Kind::Intersection, common));
  return join(Kind::Union, alternatives);
}

// primary = number | name | call | "(" hierarchy ")" | "|" list "|" | "{" ... "}"
Node Parser::primary() {
  const Token &token = tokens_.peek();
  if (tokens_.consume(K::Number))
    return make(Kind::Number, token.range, {}, token.word);
  if (tokens_.at(K::Name) && !(token.startsLine && atDefinition())) {
    tokens_.advance();
    return tokens_.at(K::OpenParen) ? call(token) : make(Kind::Name, token.range, {}, token.word);
  }
  if (tokens_.at(K::Quote) && tokens_.at(K::Name, 1) && tokens_.at(K::Quote, 2)) {
    tokens_.advance();
    const Token &name = tokens_.advance();
    tokens_.advance();
    return call(name);
  }
  const DepthGuard guard = nest();
  if (tokens_.at(K::OpenBrace))
    return braces();
  if (tokens_.consume(K::OpenParen)) {
    Node node = hierarchy();
    tokens_.close(K::CloseParen, token);
    node.isParenthesised = true;
    node.range = since(token.range);
    return node;
  }
  const bool isDoubleBar = tokens_.previous().kind == K::Bar && !token.followsBlank;
  if (!tokens_.at(K::Bar) || (isDoubleBar && !startsLength(1)))
    throw tokens_.unexpected("a term or a constraint");
  tokens_.advance();
  const Node list = sum();
  tokens_.close(K::Bar, token);
  return make(Kind::Length, since(token.range), list);
}

// call = name "(" [ sum { "," sum } ] ")"
Node Parser::call(const Token &name) {
  const DepthGuard guard = nest();
  const Token &opener = tokens_.expect(K::OpenParen, "`(`");
  Nodes arguments;
  if (!tokens_.at(K::CloseParen)) {
    do
      arguments.push_back(sum());
    while (tokens_.consume(K::Comma));
  }
  if (llvm::StringRef(tree_.words.text(name.word)).equals_insensitive("assert") &&
      !tokens_.at(K::CloseParen))
    throw Failure("syntax", "an assertion is a statement of its own, written `ASSERT(guard).`",
                  name.range);
  tokens_.close(K::CloseParen, opener);
  return make(Kind::Call, since(name.range), arguments, name.word);
}

// braces = "{" [ hierarchy [ ".." sum | "|" condition { "," condition } ] ] "}"
Node Parser::braces() {
  const Token &opener = tokens_.advance();
  Kind kind = Kind::List;
  Nodes children;
  if (!tokens_.at(K::CloseBrace)) {
    const Node first = hierarchy();
    children.push_back(first);
    if (tokens_.consume(K::Ellipsis)) {
      kind = Kind::Range;
      children.push_back(sum());
    } else if (tokens_.consume(K::Bar)) {
      kind = Kind::Comprehension;
      do
        children.push_back(condition());
      while (tokens_.consume(K::Comma));
    } else if (first.kind == Kind::Parallel && !first.isParenthesised) {
      children.assign(first.children.begin(), first.children.end());
    }
  }
  tokens_.close(K::CloseBrace, opener);
  return make(kind, since(opener.range), children);
}

// condition = name "in" list | sum "!=" sum
Node Parser::condition() {
  const SourceRange start = tokens_.peek().range;
  if (tokens_.atWord(Word::In, 1)) {
    const Word name = binder();
    tokens_.advance();
    const Node list = sum();
    return make(Kind::Generator, since(start), list, name);
  }
  const Node left = sum();
  tokens_.expect(K::NotEqual, "`in` or `!=`");
  return join(Kind::Distinct, {left, sum()});
}

} // namespace hydlac::frontend
