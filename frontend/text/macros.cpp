#include "frontend/text/macros.h"

#include "frontend/limits.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

using K = TokenKind;
using Tokens = llvm::ArrayRef<Token>;

bool consume(Tokens &tokens, TokenKind kind) {
  if (tokens.empty() || tokens.front().kind != kind)
    return false;
  tokens = tokens.drop_front();
  return true;
}

/// Reads `a, b)`.
std::optional<std::vector<Word>> readParameters(Tokens &tokens) {
  std::vector<Word> parameters;
  while (!consume(tokens, K::CloseParen)) {
    if ((!parameters.empty() && !consume(tokens, K::Comma)) || tokens.empty() ||
        parameters.size() == maxParameters)
      return std::nullopt;
    parameters.push_back(tokens.front().word);
    if (!consume(tokens, K::Name))
      return std::nullopt;
  }
  return parameters;
}

bool isSameText(Tokens a, Tokens b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Token &x, const Token &y) {
    return x.kind == y.kind && x.word == y.word;
  });
}

} // namespace

void Macros::define(Tokens tokens, Origin origin, SourceRange range) {
  const Word name = tokens.empty() ? Word::None : tokens.front().word;
  if (!consume(tokens, K::Name))
    throw Failure("bad-macro", "a macro needs a name, as in `#define HEIGHT 10`", range);
  Definition macro{.origin = origin, .range = range};
  if (!tokens.empty() && !tokens.front().followsBlank && consume(tokens, K::OpenParen)) {
    macro.parameters = readParameters(tokens);
    if (!macro.parameters)
      throw Failure("bad-macro", "the parameters of a macro are names, as in `#define F(a,b) a*b`",
                    range);
  }
  if (origin == Origin::Line && !tokens.empty() &&
      (tokens.front().kind == K::Equal || words_.text(tokens.back().word) == ";") &&
      tokens.size() > 1)
    throw Failure("bad-macro", "a macro has no `=` or `;`, as in `#define HEIGHT 10`", range);
  macro.body = tokens.vec();
  const auto [entry, isNew] = definitions_.try_emplace(name, macro);
  Definition &kept = entry->second;
  if (isNew)
    return;
  if (origin > kept.origin || origin == Origin::CommandLine)
    std::swap(kept, macro);
  if (kept.origin != Origin::CommandLine && !isSameText(kept.body, macro.body))
    reporter_.warning("macro-redefined",
                      "this definition of " + quote(words_.text(name)) +
                          " is ignored, since another one counts",
                      macro.range);
}

std::vector<Token> Macros::expand(std::vector<Token> tokens) {
  if (definitions_.empty())
    return tokens;
  spent_ = 0;
  std::vector<Token> output;
  output.reserve(tokens.size());
  expandInto(tokens, output);
  return output;
}

void Macros::reportUnused() {
  for (const auto &[name, macro] : definitions_)
    if (macro.origin == Origin::CommandLine && !macro.isUsed)
      reporter_.warning("unused-macro", "the program does not use " + quote(words_.text(name)),
                        macro.range);
}

void Macros::spend(size_t tokens, SourceRange range) {
  if ((spent_ += tokens) > maxTokens)
    exceedLimit("the expansion of macros", maxTokens, "tokens", range);
}

void Macros::expandInto(Tokens tokens, std::vector<Token> &output) {
  while (!tokens.empty()) {
    const Token token = tokens.front();
    tokens = tokens.drop_front();
    const auto entry = token.kind == K::Name ? definitions_.find(token.word) : definitions_.end();
    Definition *macro = entry == definitions_.end() ? nullptr : &entry->second;
    if (macro == nullptr || macro->isExpanding ||
        (macro->parameters && (tokens.empty() || tokens.front().kind != K::OpenParen))) {
      output.push_back(token);
      continue;
    }
    const DepthGuard guard(depth_, maxNesting, "the nesting of macros", token.range);
    SourceRange use = token.range;
    const Arguments arguments = macro->parameters ? readArguments(token, tokens, use) : Arguments();
    if (macro->parameters && arguments.size() != macro->parameters->size())
      reporter_.error(Failure("argument-count",
                              "the macro " + quote(words_.text(token.word)) + " takes " +
                                  countOf(macro->parameters->size(), "argument") +
                                  " but is given " + std::to_string(arguments.size()),
                              use)
                          .withNote("it is defined here", macro->range));
    std::vector<Token> body = substitute(*macro, arguments, use);
    if (!body.empty()) {
      body.front().followsBlank = token.followsBlank;
      body.front().startsLine = token.startsLine;
    }
    macro->isUsed = macro->isExpanding = true;
    expandInto(body, output);
    macro->isExpanding = false;
  }
}

Macros::Arguments Macros::readArguments(const Token &name, Tokens &tokens, SourceRange &use) {
  Arguments arguments;
  size_t start = 1;
  size_t depth = 0;
  for (size_t index = 0; index < tokens.size(); ++index) {
    spend(1, use);
    const TokenKind kind = tokens[index].kind;
    depth += kind == K::OpenParen || kind == K::OpenBrace ? 1U : 0U;
    depth -= kind == K::CloseParen || kind == K::CloseBrace ? 1U : 0U;
    if ((depth == 0 && index > 1) || (depth == 1 && kind == K::Comma)) {
      expandInto(tokens.slice(start, index - start), arguments.emplace_back());
      start = index + 1;
    }
    if (depth == 0) {
      use = span(use, tokens[index].range);
      tokens = tokens.drop_front(index + 1);
      return arguments;
    }
  }
  throw FatalFailure{
      Failure("syntax", "expected `)` after the arguments of " + quote(words_.text(name.word)), use)
          .diagnostic()};
}

std::vector<Token> Macros::substitute(const Definition &macro, const Arguments &arguments,
                                      SourceRange use) {
  spend(macro.body.size() + 1, use);
  const llvm::ArrayRef<Word> parameters =
      macro.parameters ? llvm::ArrayRef<Word>(*macro.parameters) : llvm::None;
  std::vector<Token> body;
  for (const Token &token : macro.body) {
    const auto index = static_cast<size_t>(llvm::find(parameters, token.word) - parameters.begin());
    const bool isParameter = index < std::min(parameters.size(), arguments.size());
    const Tokens text = isParameter ? Tokens(arguments[index]) : Tokens(token);
    spend(isParameter ? text.size() : 0, use);
    for (const Token &part : text)
      body.push_back({part.kind, &part == text.begin() ? token.followsBlank : part.followsBlank,
                      false, part.word, use});
  }
  return body;
}

} // namespace hydlac::frontend
