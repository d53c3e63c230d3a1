#include "frontend/syntax/lexer.h"

#include "frontend/limits.h"
#include "frontend/text/plain_text.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::frontend {

namespace {

using llvm::StringRef;

constexpr std::pair<std::string_view, Directive::Kind> directiveNames[] = {
    {"define", Directive::Kind::Define},  {"include", Directive::Kind::Include},
    {"hylagi", Directive::Kind::Options}, {"output", Directive::Kind::Output},
    {"omit", Directive::Kind::Omit},
};

bool isWordCharacter(char byte) { return llvm::isAlnum(byte) || byte == '_'; }

/// Old editors end a file with Ctrl-Z.
bool isBlank(char byte) { return llvm::isSpace(byte) || byte == '\x1A'; }

class Lexer {
public:
  Lexer(std::string_view source, uint32_t file, Words &words, Reporter &reporter)
      : source_(source), plain_(source), text_(plain_.text()), file_(file), words_(words),
        reporter_(reporter) {}

  LexedFile run() {
    bool startsLine = true;
    for (size_t offset = 0; offset < text_.size();) {
      const size_t next = skipGap(offset);
      startsLine |= text_.slice(offset, next).contains('\n');
      if (next == text_.size())
        break;
      Token token{.followsBlank = next > offset, .startsLine = startsLine};
      offset = readToken(next, token);
      result_.tokens.push_back(token);
      startsLine = false;
    }
    return std::move(result_);
  }

private:
  [[nodiscard]] SourceRange range(size_t begin, size_t end) const {
    const uint32_t first = plain_.origin(begin);
    if (end <= begin)
      return {file_, first, first};
    const uint32_t last = plain_.origin(end - 1);
    const size_t length =
        llvm::isASCII(source_[last]) ? 1 : firstCharacter(source_.substr(last)).second;
    return {file_, first, static_cast<uint32_t>(last + length)};
  }

  [[nodiscard]] size_t endOfLine(size_t offset) const {
    return std::min(text_.find('\n', offset), text_.size());
  }

  template <typename Test> [[nodiscard]] size_t skipWhile(size_t offset, Test test) const {
    while (offset < text_.size() && test(text_[offset]))
      ++offset;
    return offset;
  }

  [[nodiscard]] bool startsWith(size_t offset, StringRef prefix) const {
    return text_.substr(offset).startswith(prefix);
  }

  /// Skips blanks, comments and directives.
  size_t skipGap(size_t offset) {
    while (true) {
      offset = skipWhile(offset, isBlank);
      if (startsWith(offset, "//"))
        offset = skipLineComment(offset);
      else if (startsWith(offset, "/*"))
        offset = skipBlockComment(offset);
      else if (startsWith(offset, "#"))
        offset = skipBareDirective(offset);
      else
        return offset;
    }
  }

  size_t skipLineComment(size_t begin) {
    const size_t end = endOfLine(begin);
    const size_t directivesBefore = result_.directives.size();
    readCommentLine(begin, end);
    const SourceRange whole = range(begin, end);
    const size_t lineEnd = source_.find('\n', whole.begin);
    if (lineEnd < whole.end && result_.directives.size() == directivesBefore)
      reporter_.warning(
          "continued-comment", "this backslash makes the next line a part of the comment",
          {file_, static_cast<uint32_t>(lineEnd - 1), static_cast<uint32_t>(lineEnd)});
    return end;
  }

  size_t skipBlockComment(size_t begin) {
    size_t end = text_.find("*/", begin + 2);
    // A sign that only looks like `*`, such as `×`, does not end a comment.
    while (end != StringRef::npos && source_[plain_.origin(end)] != '*' &&
           source_[plain_.origin(begin)] == '/')
      end = text_.find("*/", end + 1);
    if (end == StringRef::npos)
      throw FatalFailure{Failure("open-comment", "this comment is never closed; expected `*/`",
                                 range(begin, begin + 2))
                             .diagnostic()};
    const StringRef comment = text_.take_front(end);
    for (size_t line = begin; line < end;) {
      const size_t lineEnd = std::min(comment.find('\n', line), end);
      readCommentLine(line, lineEnd);
      line = lineEnd + 1;
    }
    return end + 2;
  }

  /// Options may follow other words. The other directives must come first, or prose would count.
  void readCommentLine(size_t begin, size_t end) {
    const StringRef line = text_.slice(begin, end);
    const size_t first = line.find_first_not_of("/*! \t");
    if (first != StringRef::npos && line[first] == '#' && readDirective(begin + first, end, true))
      return;
    if (const size_t options = line.find("#hylagi"); options != StringRef::npos)
      readDirective(begin + options, end, true);
  }

  size_t skipBareDirective(size_t begin) {
    size_t end = begin;
    while (end < text_.size() && text_[end] != '\n' && !startsWith(end, "//") &&
           !startsWith(end, "/*"))
      ++end;
    if (startsWith(end, "/*"))
      end = extendPastComments(end);
    if (!startsWith(begin, "#!") && !readDirective(begin, end, false))
      reportUnknownDirective(begin);
    return end;
  }

  /// A directive goes on after comments that close on its line.
  [[nodiscard]] size_t extendPastComments(size_t offset) const {
    const StringRef line = text_.take_front(endOfLine(offset));
    while (offset < line.size() && !startsWith(offset, "//")) {
      const size_t close = startsWith(offset, "/*") ? line.find("*/", offset + 2) : offset - 1;
      if (close == StringRef::npos)
        break;
      offset = close + 2;
    }
    return offset;
  }

  void reportUnknownDirective(size_t begin) {
    const size_t end = skipWhile(begin + 1, isWordCharacter);
    std::vector<std::string_view> names;
    for (const auto &entry : directiveNames)
      names.push_back(entry.first);
    const std::string hint = didYouMean(text_.slice(begin + 1, end), names);
    reporter_.error({"unknown-directive",
                     quote(text_.slice(begin, end)) + " is not a directive" +
                         (hint.empty() ? "; a comment starts with `//`" : hint),
                     range(begin, end)});
  }

  bool readDirective(size_t hash, size_t end, bool isInComment) {
    const size_t nameEnd = std::min(skipWhile(hash + 1, isWordCharacter), end);
    const auto *entry = llvm::find_if(directiveNames, [&](const auto &candidate) {
      return candidate.first == std::string_view(text_.slice(hash + 1, nameEnd));
    });
    if (entry == std::end(directiveNames))
      return false;
    countToken(range(hash, end));
    Directive directive{.kind = entry->second,
                        .isInComment = isInComment,
                        .position = result_.tokens.size(),
                        .text = text_.slice(nameEnd, end).trim().str(),
                        .range = range(hash, end)};
    if (directive.kind == Directive::Kind::Define)
      directive.tokens = readMacroTokens(nameEnd, end);
    if (directive.kind == Directive::Kind::Include) {
      // A file's name is taken as it was typed.
      const SourceRange name = range(nameEnd, end);
      directive.text = StringRef(source_).slice(name.begin, name.end).trim().str();
    }
    result_.directives.push_back(std::move(directive));
    return true;
  }

  std::vector<Token> readMacroTokens(size_t offset, size_t end) {
    const StringRef whole = std::exchange(text_, text_.take_front(end));
    std::vector<Token> tokens;
    for (size_t previous = offset; (offset = skipWhile(offset, isBlank)) < end;) {
      if (startsWith(offset, "//"))
        break;
      if (startsWith(offset, "/*")) {
        offset = std::min(text_.find("*/", offset + 2), end) + 2;
        continue;
      }
      tokens.push_back({.followsBlank = offset > previous});
      previous = offset = readToken(offset, tokens.back());
    }
    text_ = whole;
    return tokens;
  }

  void countToken(SourceRange place) {
    if (++tokenCount_ > maxTokens)
      exceedLimit("the program", maxTokens, "tokens", place);
  }

  [[nodiscard]] size_t endOfNumber(size_t begin) const {
    const size_t point = skipWhile(begin, llvm::isDigit);
    const bool hasFraction =
        point + 1 < text_.size() && text_[point] == '.' && llvm::isDigit(text_[point + 1]);
    return hasFraction ? skipWhile(point + 1, llvm::isDigit) : point;
  }

  size_t readToken(size_t begin, Token &token) {
    size_t end = begin;
    if (llvm::isDigit(text_[begin])) {
      token.kind = TokenKind::Number;
      end = endOfNumber(begin);
      if (end - begin > maxDigits)
        exceedLimit("this number", maxDigits, "digits", range(begin, end));
    } else if (isWordCharacter(text_[begin])) {
      token.kind = TokenKind::Name;
      end = skipWhile(begin, isWordCharacter);
      if (end - begin > maxNameLength)
        exceedLimit("this name", maxNameLength, "characters", range(begin, end));
    } else {
      const auto match = matchOperator(text_.substr(begin));
      token.kind = match.first;
      end += token.kind != TokenKind::Invalid ? match.second
             : text_[begin] == '$'            ? skipWhile(begin + 1, isWordCharacter) - begin
                                              : firstCharacter(text_.substr(begin)).second;
    }
    token.range = range(begin, end);
    countToken(token.range);
    const StringRef text = text_.slice(begin, end);
    if (text == "$t") {
      token.kind = TokenKind::Name;
      token.word = Word::Time;
    } else if (token.kind <= TokenKind::Number) {
      token.word = words_.intern(text);
    }
    return end;
  }

  std::string_view source_;
  const PlainText plain_;
  StringRef text_;
  uint32_t file_;
  Words &words_;
  Reporter &reporter_;
  size_t tokenCount_ = 0;
  LexedFile result_;
};

} // namespace

LexedFile lex(std::string_view source, uint32_t file, Words &words, Reporter &reporter) {
  return Lexer(source, file, words, reporter).run();
}

} // namespace hydlac::frontend
