#include "frontend/text/decode.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <iconv.h>

#include <array>

namespace hydlac::frontend {

namespace {

using namespace std::string_view_literals;

constexpr std::string_view replacement = "\uFFFD";

/// Converts to UTF-8, with U+FFFD for each unit of `unitBytes` bytes that is not valid.
std::string convert(std::string_view bytes, const char *encoding, size_t unitBytes = 1) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  const bool isOpen = reinterpret_cast<intptr_t>(converter) != -1;
  std::string text(3 * bytes.size() + replacement.size(), '\0');
  char *input = const_cast<char *>(bytes.data());
  char *output = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  while (unread > 0) {
    if (isOpen)
      iconv(converter, &input, &unread, &output, &room);
    if (unread == 0)
      break;
    // Without the system's table for this encoding, ASCII still gets through.
    const std::string_view substitute =
        !isOpen && llvm::isASCII(*input) ? std::string_view(input, 1) : replacement;
    output = llvm::copy(substitute, output);
    room -= substitute.size();
    const size_t skipped = std::min(unitBytes, unread);
    input += skipped;
    unread -= skipped;
  }
  if (isOpen)
    iconv_close(converter);
  text.resize(text.size() - room);
  return text;
}

struct WideEncoding {
  const char *name;
  std::string_view mark;
  /// Where the byte of an ASCII character lies in a unit.
  size_t asciiByte;
};

constexpr std::array wideEncodings{
    WideEncoding{"UTF-32LE", "\xFF\xFE\0\0"sv, 0},
    WideEncoding{"UTF-32BE", "\0\0\xFE\xFF"sv, 3},
    WideEncoding{"UTF-16LE", "\xFF\xFE"sv, 0},
    WideEncoding{"UTF-16BE", "\xFE\xFF"sv, 1},
};

/// A program starts with an ASCII character, so its zero bytes give a wide encoding away.
bool startsAs(std::string_view bytes, const WideEncoding &encoding) {
  if (bytes.size() < encoding.mark.size() || bytes.size() % encoding.mark.size() != 0)
    return false;
  for (size_t index = 0; index < encoding.mark.size(); ++index)
    if ((bytes[index] != '\0') != (index == encoding.asciiByte))
      return false;
  return true;
}

bool isUtf8(std::string_view text) {
  const auto *begin = reinterpret_cast<const llvm::UTF8 *>(text.data());
  return llvm::isLegalUTF8String(&begin, begin + text.size()) != 0;
}

/// Western text can be valid in a Japanese encoding by accident, but then has no kana, no wide
/// punctuation and no kanji in a row.
bool readsAsJapanese(const std::string &text) {
  std::wstring characters;
  if (text.find(replacement) != std::string::npos || !llvm::ConvertUTF8toWide(text, characters))
    return false;
  bool followsKanji = false;
  for (const wchar_t character : characters) {
    const bool isKanji = character >= 0x4E00 && character <= 0x9FFF;
    if ((character >= 0x3000 && character <= 0x30FF) ||
        (character >= 0xFF01 && character <= 0xFF5E) || (isKanji && followsKanji))
      return true;
    followsKanji = isKanji;
  }
  return false;
}

std::string convertLegacy(std::string_view bytes) {
  for (const char *encoding : {"EUC-JP", "CP932"})
    if (std::string text = convert(bytes, encoding); readsAsJapanese(text))
      return text;
  return convert(bytes, "CP1252");
}

/// Files that several editors have touched mix UTF-8 lines with others.
std::string convertLegacyLines(llvm::StringRef bytes) {
  std::string legacy;
  for (llvm::StringRef rest = bytes; !rest.empty(); rest = rest.split('\n').second)
    if (const llvm::StringRef line = rest.split('\n').first; !isUtf8(line))
      legacy.append(line).push_back('\n');
  legacy = convertLegacy(legacy);
  llvm::StringRef converted = legacy;
  std::string text;
  for (llvm::StringRef rest = bytes; !rest.empty(); rest = rest.split('\n').second) {
    llvm::StringRef line = rest.split('\n').first;
    if (!isUtf8(line))
      std::tie(line, converted) = converted.split('\n');
    text.append(line).push_back('\n');
  }
  return text;
}

std::string replaceByNewline(std::string text, std::string_view lineEnd) {
  size_t found = text.find(lineEnd);
  if (found == std::string::npos)
    return text;
  std::string result;
  size_t start = 0;
  for (; found != std::string::npos; found = text.find(lineEnd, start)) {
    result.append(text, start, found - start).push_back('\n');
    start = found + lineEnd.size();
  }
  return result.append(text, start);
}

std::string toUtf8(std::string_view bytes) {
  for (const WideEncoding &encoding : wideEncodings)
    if (bytes.starts_with(encoding.mark) || startsAs(bytes, encoding))
      return convert(bytes, encoding.name, encoding.mark.size());
  return std::string(bytes);
}

} // namespace

std::string decode(std::string_view bytes) {
  std::string text = toUtf8(bytes);
  if (constexpr std::string_view mark = "\uFEFF"; text.starts_with(mark))
    text.erase(0, mark.size());
  for (const std::string_view lineEnd : {"\r\n", "\r"})
    text = replaceByNewline(std::move(text), lineEnd);
  if (!isUtf8(text))
    text = convertLegacyLines(text);
  for (const std::string_view lineEnd : {"\xC2\x85", "\u2028", "\u2029"})
    text = replaceByNewline(std::move(text), lineEnd);
  return text;
}

} // namespace hydlac::frontend
