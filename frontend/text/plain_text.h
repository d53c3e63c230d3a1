#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hydlac::frontend {

/// A file as the lexer reads it: continued lines are joined, and symbols pasted from a paper or
/// typed at full width have their ASCII spelling.
class PlainText {
public:
  /// `source` is valid UTF-8.
  explicit PlainText(std::string_view source);

  [[nodiscard]] const std::string &text() const { return text_; }
  /// The offset in the source of what stands at `offset`, which may be the end.
  [[nodiscard]] uint32_t origin(size_t offset) const {
    return origins_.empty() ? static_cast<uint32_t>(offset) : origins_[offset];
  }

private:
  void append(std::string_view spelling, size_t origin);

  std::string text_;
  /// Empty if nothing changed.
  std::vector<uint32_t> origins_;
};

/// The character that `text` starts with, and its length in bytes.
std::pair<char32_t, size_t> firstCharacter(std::string_view text);

} // namespace hydlac::frontend
