#include "frontend/text/preprocessor.h"

#include "frontend/limits.h"
#include "frontend/text/decode.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

namespace hydlac::frontend {

namespace {

using llvm::StringRef;

void appendWords(StringRef text, StringRef separators, std::vector<std::string> &words) {
  llvm::SmallVector<StringRef> parts;
  llvm::SplitString(text.split("//").first, parts, separators);
  words.insert(words.end(), parts.begin(), parts.end());
}

std::string realPath(const std::string &path) {
  llvm::SmallString<128> real;
  return llvm::sys::fs::real_path(path, real) ? path : real.str().str();
}

/// The name in `"name"` or `<name>`. Outside a comment a bare name counts too.
std::string includedName(const Directive &directive) {
  StringRef text = directive.text;
  if (text.consume_front("\""))
    return text.split('"').first.str();
  if (text.consume_front("<"))
    return text.split('>').first.str();
  const bool isProse = directive.isInComment && !text.endswith(".hydla");
  return isProse ? "" : text.str();
}

} // namespace

std::vector<Token> Preprocessor::readProgram(const std::string &path, std::string_view bytes,
                                             const std::vector<Macro> &overrides) {
  mainFile_ = addFile(path, bytes, {});
  openFiles_.push_back(realPath(path));
  std::vector<Token> tokens;
  appendFile(mainFile_, tokens);
  for (const Macro &macro : overrides) {
    const uint32_t line = addFile("-D", macro.name + " " + macro.text, {});
    const std::string_view text = files_.fileText(line);
    macros_.define(lex(text, line, words_, reporter_).tokens, Macros::Origin::CommandLine,
                   {line, 0, static_cast<uint32_t>(text.size())});
  }
  tokens = finish(std::move(tokens), mainFile_);
  macros_.reportUnused();
  return tokens;
}

std::vector<Token> Preprocessor::readFragment(const std::string &origin, std::string_view text) {
  bytesRead_ = 0;
  const uint32_t file = addFile(origin, text, {});
  return finish(lex(files_.fileText(file), file, words_, reporter_).tokens, file);
}

uint32_t Preprocessor::addFile(const std::string &name, std::string_view bytes, SourceRange cause) {
  if ((bytesRead_ += bytes.size()) > maxFileBytes)
    exceedLimit("the size of the program", maxFileBytes, "bytes",
                cause.file != 0 ? cause : SourceRange{files_.addFile(name, ""), 0, 0});
  const uint32_t file = files_.addFile(name, decode(bytes));
  if (const size_t zero = files_.fileText(file).find('\0'); zero != std::string_view::npos) {
    const auto offset = static_cast<uint32_t>(zero);
    throw FatalFailure{Failure("not-text", "this is not a text file: it holds a zero byte",
                               {file, offset, offset + 1})
                           .diagnostic()};
  }
  return file;
}

std::vector<Token> Preprocessor::finish(std::vector<Token> tokens, uint32_t file) {
  SourceRange end = tokens.empty() ? SourceRange{file, 0, 0} : tokens.back().range;
  end.begin = end.end;
  tokens = macros_.expand(std::move(tokens));
  tokens.push_back({TokenKind::End, true, true, Word::None, end});
  return tokens;
}

void Preprocessor::appendFile(uint32_t file, std::vector<Token> &tokens) {
  const LexedFile lexed = lex(files_.fileText(file), file, words_, reporter_);
  const llvm::ArrayRef<Token> own = lexed.tokens;
  size_t copied = 0;
  for (const Directive &directive : lexed.directives) {
    llvm::append_range(tokens, own.slice(copied, directive.position - copied));
    copied = directive.position;
    try {
      obey(directive, tokens);
    } catch (const Failure &failure) {
      reporter_.error(failure);
    }
  }
  llvm::append_range(tokens, own.drop_front(copied));
  if (tokens.size() > maxTokens)
    exceedLimit("the program", maxTokens, "tokens", tokens[maxTokens].range);
}

void Preprocessor::obey(const Directive &directive, std::vector<Token> &tokens) {
  switch (directive.kind) {
  case Directive::Kind::Define:
    macros_.define(directive.tokens,
                   directive.isInComment ? Macros::Origin::Comment : Macros::Origin::Line,
                   directive.range);
    break;
  case Directive::Kind::Include:
    include(directive, tokens);
    break;
  case Directive::Kind::Options:
    if (directives_.optionsRange.file == 0 && openFiles_.size() == 1) {
      appendWords(directive.text, " \t", directives_.options);
      directives_.optionsRange = directive.range;
    }
    break;
  case Directive::Kind::Output:
    appendWords(directive.text, " \t,", directives_.output);
    break;
  case Directive::Kind::Omit:
    appendWords(directive.text, " \t,", directives_.omit);
    break;
  }
}

void Preprocessor::include(const Directive &directive, std::vector<Token> &tokens) {
  const SourceRange range = directive.range;
  const std::string name = includedName(directive);
  if (name.empty() && directive.isInComment)
    return;
  if (name.empty())
    throw Failure("bad-include", "expected a file name, as in `#include \"parts.hydla\"`", range);
  llvm::SmallString<128> joined;
  if (llvm::sys::path::is_relative(name))
    joined = llvm::sys::path::parent_path(StringRef(files_.fileName(range.file)));
  llvm::sys::path::append(joined, name);
  const std::string path = joined.str().str();
  const std::string real = realPath(path);
  if (llvm::is_contained(openFiles_, real))
    throw Failure("include-cycle", quote(name) + " includes itself; includes form a cycle", range);
  if (!seenFiles_.insert(real).second)
    return;
  if (openFiles_.size() > maxIncludeDepth)
    exceedLimit("the depth of includes", maxIncludeDepth, "files", range);

  const auto refuse = [&](const std::string &reason) {
    return Failure("bad-include", "cannot include " + quote(path) + ": " + reason, range);
  };
  llvm::sys::fs::file_status status;
  if (const std::error_code error = llvm::sys::fs::status(path, status))
    throw refuse(error.message());
  if (!llvm::sys::fs::is_regular_file(status))
    throw refuse("it is not a regular file");
  if (status.getSize() > maxFileBytes)
    exceedLimit("the size of the program", maxFileBytes, "bytes", range);
  const auto buffer = llvm::MemoryBuffer::getFile(path, false, false, true);
  if (!buffer)
    throw refuse(buffer.getError().message());
  directives_.includedFiles.push_back(path);
  openFiles_.push_back(real);
  appendFile(addFile(path, (*buffer)->getBuffer(), range), tokens);
  openFiles_.pop_back();
}

} // namespace hydlac::frontend
