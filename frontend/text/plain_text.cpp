#include "frontend/text/plain_text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <optional>

namespace hydlac::frontend {

namespace {

struct Lookalike {
  std::u32string_view characters;
  std::string_view spelling;
};

constexpr Lookalike lookalikes[] = {
    {U"\u00A0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F"
     U"\u205F\u3000",
     " "},
    {U"\u00AD\u200B\u200C\u200D\u200E\u200F\u2060\uFEFF", ""},
    {U"‘’′ʹʼ´", "'"},
    {U"”″ʺ", "''"},
    {U"‴", "'''"},
    {U"−‐‑‒–—﹣", "-"},
    {U"×·⋅∗", "*"},
    {U"÷∕⁄", "/"},
    {U"ˆ", "^"},
    {U"≤≦⩽", "<="},
    {U"≥≧⩾", ">="},
    {U"≠", "!="},
    {U"⇒⟹", "=>"},
    {U"⇔⟺", "<=>"},
    {U"≔", ":="},
    {U"≪", "<<"},
    {U"∧", "&"},
    {U"∨", "\\/"},
    {U"∣", "|"},
    {U"¬", "!"},
    {U"□◻☐", "[]"},
    {U"∃¥", "\\"},
    {U"∈", " in "},
    {U"π", " Pi "},
    {U"∞", " Infinity "},
    {U"²", "^2 "},
    {U"³", "^3 "},
    {U"…‥", ".."},
    {U"。", "."},
    {U"、", ","},
    {U"ﬀ", "ff"},
    {U"ﬁ", "fi"},
    {U"ﬂ", "fl"},
};

std::optional<std::string> asciiSpelling(char32_t character) {
  constexpr char32_t fullWidthShift = U'！' - U'!';
  if (character >= U'！' && character <= U'～')
    return std::string(1, static_cast<char>(character - fullWidthShift));
  if (character >= U'ぁ' && character < U'ﬀ')
    return std::nullopt;
  for (const Lookalike &lookalike : lookalikes)
    if (lookalike.characters.find(character) != std::u32string_view::npos)
      return std::string(lookalike.spelling);
  return std::nullopt;
}

/// A backslash after `/` is half of an operator. After a character outside ASCII it may be the
/// second byte of a Shift-JIS character that was not recognised as one.
bool continuesLine(std::string_view source, size_t offset) {
  return source.substr(offset).starts_with("\\\n") &&
         (offset == 0 || (source[offset - 1] != '/' && llvm::isASCII(source[offset - 1])));
}

} // namespace

std::pair<char32_t, size_t> firstCharacter(std::string_view text) {
  const auto *begin = reinterpret_cast<const llvm::UTF8 *>(text.data());
  const llvm::UTF8 *next = begin;
  llvm::UTF32 character = 0;
  llvm::convertUTF8Sequence(&next, begin + text.size(), &character, llvm::lenientConversion);
  return {character, static_cast<size_t>(std::max<ptrdiff_t>(next - begin, 1))};
}

PlainText::PlainText(std::string_view source) {
  if (llvm::isASCII(source) && source.find("\\\n") == std::string_view::npos) {
    text_ = source;
    return;
  }
  origins_.reserve(source.size() + 1);
  for (size_t offset = 0; offset < source.size();) {
    if (continuesLine(source, offset)) {
      offset += 2;
    } else if (llvm::isASCII(source[offset])) {
      append(source.substr(offset, 1), offset);
      ++offset;
    } else {
      const auto [character, length] = firstCharacter(source.substr(offset));
      const std::optional<std::string> spelling = asciiSpelling(character);
      append(spelling ? *spelling : source.substr(offset, length), offset);
      offset += length;
    }
  }
  origins_.push_back(static_cast<uint32_t>(source.size()));
}

void PlainText::append(std::string_view spelling, size_t origin) {
  for (const char byte : spelling) {
    text_.push_back(byte);
    origins_.push_back(static_cast<uint32_t>(origin));
  }
}

} // namespace hydlac::frontend
