#include "ir/diagnostics.h"

#include <fmt/core.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/Unicode.h>

#include <algorithm>
#include <deque>

namespace hydlac::ir {

namespace {

// A long line is shown in a window of characters around the caret.
constexpr size_t shownBeforeCaret = 70;
constexpr size_t shownCharacters = 110;
constexpr size_t tabWidth = 4;

bool startsCharacter(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

size_t countCharacters(std::string_view text) {
  return static_cast<size_t>(std::count_if(text.begin(), text.end(), startsCharacter));
}

/// The offset of the character that lies `count` characters before `offset`.
size_t stepBack(std::string_view line, size_t offset, size_t count) {
  while (offset > 0 && count > 0)
    count -= startsCharacter(line[--offset]) ? 1U : 0U;
  return offset;
}

/// A line as a terminal shows it, and the marks that go under it.
struct Excerpt {
  std::string text;
  std::string marks;
};

Excerpt excerpt(std::string_view line, size_t begin, size_t end) {
  Excerpt result;
  size_t offset = stepBack(line, begin, shownBeforeCaret);
  if (offset > 0)
    result = {"...", "   "};
  for (size_t shown = 0; offset < line.size() && shown < shownCharacters; ++shown) {
    std::string_view character =
        line.substr(offset, llvm::getNumBytesForUTF8(static_cast<llvm::UTF8>(line[offset])));
    const size_t next = offset + character.size();
    int width = llvm::sys::unicode::columnWidthUTF8(character);
    if (character == "\t") {
      character = std::string_view("    ").substr(result.marks.size() % tabWidth);
      width = static_cast<int>(character.size());
    } else if (width < 0) {
      // Control characters would act on the terminal.
      character = "?";
      width = 1;
    }
    result.text += character;
    const size_t column = result.marks.size();
    result.marks.append(static_cast<size_t>(width), offset >= begin && offset < end ? '~' : ' ');
    if (offset == begin && width > 0)
      result.marks[column] = '^';
    offset = next;
  }
  if (offset < line.size())
    result.text += "...";
  if (begin >= line.size())
    result.marks += '^';
  result.marks.erase(result.marks.find_last_not_of(' ') + 1);
  return result;
}

const char *label(Severity severity) {
  return severity == Severity::Error ? "error" : severity == Severity::Warning ? "warning" : "note";
}

} // namespace

struct Diagnostics::Data {
  /// Names and texts; `sources` points into them.
  std::deque<std::pair<std::string, std::string>> files;
  llvm::SourceMgr sources;
  std::vector<Diagnostic> all;
  bool hasErrors = false;
};

Diagnostics::Diagnostics() : data_(std::make_unique<Data>()) {}
Diagnostics::~Diagnostics() = default;

uint32_t Diagnostics::addFile(std::string name, std::string text) {
  const auto &file = data_->files.emplace_back(std::move(name), std::move(text));
  return data_->sources.AddNewSourceBuffer(
      llvm::MemoryBuffer::getMemBuffer(file.second, file.first), {});
}

std::string_view Diagnostics::fileName(uint32_t file) const {
  return file == 0 ? "" : data_->sources.getMemoryBuffer(file)->getBufferIdentifier();
}

std::string_view Diagnostics::fileText(uint32_t file) const {
  return file == 0 ? "" : data_->sources.getMemoryBuffer(file)->getBuffer();
}

std::string_view Diagnostics::text(SourceRange range) const {
  return fileText(range.file).substr(range.begin, range.end - range.begin);
}

void Diagnostics::report(Diagnostic diagnostic) {
  data_->hasErrors |= diagnostic.severity == Severity::Error;
  data_->all.push_back(std::move(diagnostic));
}

void Diagnostics::error(std::string name, std::string message, SourceRange range) {
  report({Severity::Error, std::move(name), std::move(message), range, {}});
}

void Diagnostics::warning(std::string name, std::string message, SourceRange range) {
  report({Severity::Warning, std::move(name), std::move(message), range, {}});
}

bool Diagnostics::hasErrors() const { return data_->hasErrors; }

const std::vector<Diagnostic> &Diagnostics::all() const { return data_->all; }

std::string Diagnostics::render(const Diagnostic &diagnostic) const {
  const SourceRange range = diagnostic.range;
  const std::string headline =
      fmt::format("{}: {}{}\n", label(diagnostic.severity), diagnostic.message,
                  diagnostic.name.empty() ? "" : " [" + diagnostic.name + "]");
  std::string result;
  if (range.file == 0) {
    result = "hydlac: " + headline;
  } else {
    const std::string_view all = fileText(range.file);
    const auto [number, byteColumn] = data_->sources.getLineAndColumn(
        llvm::SMLoc::getFromPointer(all.data() + range.begin), range.file);
    const size_t begin = byteColumn - 1;
    const size_t start = range.begin - begin;
    const std::string_view line = all.substr(start, all.find('\n', start) - start);
    const Excerpt shown = excerpt(line, begin, range.end - start);
    result = fmt::format("{}:{}:{}: {}{:5} | {}\n      | {}\n", fileName(range.file), number,
                         countCharacters(line.substr(0, begin)) + 1, headline, number, shown.text,
                         shown.marks);
  }
  for (const Diagnostic &note : diagnostic.notes)
    result += render(note);
  return result;
}

} // namespace hydlac::ir
