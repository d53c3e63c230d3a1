#include "frontend/syntax/token.h"

#include <array>

namespace hydlac::frontend {

namespace {

using K = TokenKind;

struct Operator {
  std::string_view spelling;
  TokenKind kind;
};

// The first spelling of each kind is the usual one.
constexpr Operator operators[] = {
    {"$TRUE", K::True},  {"$FALSE", K::False},    {"<=>", K::Defines},   {":=", K::Assign},
    {"<<", K::Weaker},   {",", K::Comma},         {".", K::Stop},        {"..", K::Ellipsis},
    {"=>", K::Implies},  {"[]", K::Always},       {"\\", K::Exists},     {"!", K::Not},
    {"&", K::And},       {"/\\", K::And},         {"\\/", K::Or},        {"|", K::Bar},
    {"=", K::Equal},     {"!=", K::NotEqual},     {"<", K::Less},        {"<=", K::LessEqual},
    {">", K::Greater},   {">=", K::GreaterEqual}, {"+", K::Plus},        {"-", K::Minus},
    {"*", K::Times},     {"/", K::Divide},        {"^", K::Power},       {"**", K::Power},
    {"'", K::Prime},     {"\"", K::Quote},        {"(", K::OpenParen},   {")", K::CloseParen},
    {"{", K::OpenBrace}, {"}", K::CloseBrace},    {"[", K::OpenBracket}, {"]", K::CloseBracket},
};

} // namespace

Words::Words() {
  for (const char *text :
       {"", "t", "Pi", "E", "Infinity", "in", "or", "and", "sum", "mul", "ASSERT"})
    intern(text);
}

Word Words::intern(std::string_view text) {
  const auto [entry, isNew] = words_.try_emplace(text, static_cast<Word>(texts_.size()));
  if (isNew)
    texts_.emplace_back(entry->getKey());
  return entry->getValue();
}

std::pair<TokenKind, size_t> matchOperator(std::string_view text) {
  static const auto byFirstByte = [] {
    std::array<std::vector<Operator>, 256> table;
    for (const Operator &entry : operators)
      table[static_cast<unsigned char>(entry.spelling.front())].push_back(entry);
    return table;
  }();
  std::pair<TokenKind, size_t> best{K::Invalid, 0};
  for (const Operator &entry : byFirstByte[static_cast<unsigned char>(text.front())])
    if (entry.spelling.size() > best.second && text.starts_with(entry.spelling))
      best = {entry.kind, entry.spelling.size()};
  return best;
}

std::string_view spelling(TokenKind kind) {
  for (const Operator &entry : operators)
    if (entry.kind == kind)
      return entry.spelling;
  return "";
}

} // namespace hydlac::frontend
