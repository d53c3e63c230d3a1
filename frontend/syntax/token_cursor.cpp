#include "frontend/syntax/token_cursor.h"

#include "frontend/expand/functions.h"
#include "frontend/text/plain_text.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Unicode.h>

namespace hydlac::frontend {

namespace {

using K = TokenKind;

/// Two touching tokens that are an operator in another language.
struct Habit {
  TokenKind first;
  TokenKind second;
  std::string_view advice;
};

constexpr Habit habits[] = {
    {K::Equal, K::Equal, "write `=` for `==`"},
    {K::And, K::And, "write `&` for `&&`"},
    {K::Bar, K::Bar, "write `|` for `||`"},
    {K::Equal, K::Less, "write `<=` for `=<`"},
    {K::Less, K::Greater, "write `!=` for `<>`"},
    {K::Divide, K::Equal, "write `!=` for `/=`"},
    {K::Equal, K::Implies, "write `=>` for `==>`"},
    {K::LessEqual, K::Implies, "write `<=>` for `<==>`"},
    {K::Greater, K::Greater, "write `WEAK << STRONG`; there is no `>>`"},
    {K::Minus, K::Greater, "write `=>` after a guard and `<=>` in a definition"},
    {K::Plus, K::Equal, "write `x = x- + 1` for `x += 1`"},
    {K::Ellipsis, K::Stop, "a range has two dots, as in `{1..9}`"},
    {K::Name, K::Quote, "write two primes, `''`, for a second derivative"},
};

constexpr std::pair<std::string_view, std::string_view> foreignWords[] = {
    {";", "a statement ends with `.`"},
    {"%", "a comment starts with `//`"},
    {"~", "write `!` for negation"},
    {":", "a constraint is defined with `<=>` and a list with `:=`"},
    {"`", "write `'` for a derivative"},
    {"→", "write `=>` after a guard"},
    {"√", "write `sqrt(x)`"},
    {"and", "write `&`; `and` is only for lists"},
    {"or", "write `|`; `or` is only for lists"},
    {"if", "write `guard => consequent`"},
    {"then", "write `guard => consequent`"},
    {"not", "write `!` for negation"},
    {"$true", "write `$TRUE`"},
    {"$false", "write `$FALSE`"},
    {"$timer", "the time is `t`"},
};

bool startsOperand(TokenKind kind) {
  return kind == K::Name || kind == K::Number || kind == K::OpenParen;
}

} // namespace

const Token &TokenCursor::expect(TokenKind kind, std::string_view expected) {
  if (!at(kind))
    throw unexpected(expected);
  return advance();
}

void TokenCursor::close(TokenKind kind, const Token &opener) {
  if (!consume(kind))
    throw unexpected(quote(spelling(kind))).withNote("to match this", opener.range);
}

SourceRange TokenCursor::afterPrevious() const {
  const SourceRange range = previous().range;
  return {range.file, range.end, range.end};
}

std::string TokenCursor::describe(const Token &token) const {
  if (token.kind == K::End)
    return "the end of the text";
  const std::string_view text =
      token.word == Word::None ? spelling(token.kind) : words_.text(token.word);
  const char32_t character = firstCharacter(text).first;
  if (llvm::isPrint(text.front()))
    return quote(text);
  const bool isVisible = llvm::sys::unicode::isPrintable(static_cast<int>(character));
  return fmt::format("the character {}U+{:04X}", isVisible ? quote(text) + ", " : "",
                     static_cast<uint32_t>(character));
}

/// For `1e-3` and `2E5`.
std::string TokenCursor::suggestionAfterNumber() const {
  llvm::StringRef suffix = words_.text(peek().word);
  if (!suffix.consume_front_insensitive("e") || !llvm::all_of(suffix, llvm::isDigit))
    return "";
  std::string exponent = suffix.str();
  if (exponent.empty() && (at(K::Minus, 1) || at(K::Plus, 1)) && at(K::Number, 2))
    exponent = (at(K::Minus, 1) ? "(-" : "") + std::string(words_.text(peek(2).word)) +
               (at(K::Minus, 1) ? ")" : "");
  if (exponent.empty())
    return "";
  return "a number has no exponent, so write " +
         quote(fmt::format("{}*10^{}", words_.text(previous().word), exponent));
}

std::string TokenCursor::suggestion() const {
  const TokenKind before = position_ > 0 ? previous().kind : K::End;
  for (const Habit &habit : habits)
    if ((before == habit.first && touches(habit.second)) ||
        (at(habit.first) && at(habit.second, 1) && !peek(1).followsBlank))
      return std::string(habit.advice);
  for (const auto &[text, advice] : foreignWords)
    if (words_.text(peek().word) == text ||
        (before == K::Name && words_.text(previous().word) == text))
      return std::string(advice);
  if (before == K::Number && touches(K::Name))
    if (std::string advice = suggestionAfterNumber(); !advice.empty())
      return advice;
  if (at(K::Stop) && at(K::Number, 1) && !peek(1).followsBlank)
    return "write " + quote(fmt::format("0.{}", words_.text(peek(1).word)));
  if (at(K::Defines))
    return "a definition starts a statement, and its parameters are plain names";
  if (before == K::Equal && at(K::Always))
    return "a constraint is defined with `<=>`";
  if (before == K::Stop && at(K::And))
    return "the `.` before it has ended the statement";
  if (at(K::OpenBracket) || at(K::Ellipsis))
    return "a list stands in braces, as in `{a, b}` and `{1..9}`";
  if (before == K::Name && isFunction(words_.text(previous().word)))
    return "the argument of a function stands in parentheses";
  if (at(K::Assign))
    return "`:=` defines a list; an equation is written with `=`";
  if (at(K::Invalid) && !llvm::isASCII(words_.text(peek().word)))
    return "outside comments, names use ASCII letters, digits and `_`";
  const bool endsOperand = before == K::Number || before == K::CloseParen || before == K::Prime;
  if (endsOperand && startsOperand(peek().kind) && !peek().startsLine)
    return "a product needs `*`";
  return "";
}

Failure TokenCursor::unexpected(std::string_view expected) const {
  const std::string advice = suggestion();
  // What is missing at the end of a line belongs to that line.
  const bool isMissing = position_ > 0 && peek().startsLine && advice.empty() && !at(K::Invalid);
  return {"syntax",
          fmt::format("expected {} but found {}{}{}", expected, describe(peek()),
                      advice.empty() ? "" : "; ", advice),
          isMissing ? afterPrevious() : peek().range};
}

} // namespace hydlac::frontend
