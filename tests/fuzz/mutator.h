#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <vector>

extern "C" size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t maxSize);

namespace hydlac::fuzz {

/// Edits that keep a program well formed. Most edits of bytes end in the parser.
class Mutator {
public:
  explicit Mutator(unsigned seed) : random_(seed) {}

  /// Makes such an edit `share` times in ten, and else leaves the choice to libFuzzer.
  size_t mutate(uint8_t *data, size_t size, size_t maxSize, unsigned share) {
    std::string text(data, data + size);
    if (text.empty() || random_() % 10 >= share || !edit(text) || text.size() > maxSize)
      return LLVMFuzzerMutate(data, size, maxSize);
    std::copy(text.begin(), text.end(), data);
    return text.size();
  }

private:
  bool edit(std::string &text) {
    const size_t from = random_() % text.size();
    switch (random_() % 4) {
    case 0:
      return replace(text, text.find_first_of("0123456789", from), 1, "(T)");
    case 1:
      return replace(text, text.find(" = ", from), 3, " O ");
    case 2:
      return replace(text, text.find(" & ", from), 3, " & (C) & ");
    default:
      return replace(text, text.size(), 0, random_() % 2 == 0 ? "\nH." : "\n[](C).");
    }
  }

  bool replace(std::string &text, size_t offset, size_t length, std::string_view pattern) {
    if (offset == std::string::npos)
      return false;
    text.replace(offset, length, derive(pattern, 0));
    return true;
  }

  /// Fills in each capital of `pattern` that has rules. Deep down, it takes the first rules.
  std::string derive(std::string_view pattern, size_t depth) {
    std::string text;
    for (const char letter : pattern) {
      const std::vector<std::string_view> &choices = rulesFor(letter);
      const size_t reach = depth < 3 ? choices.size() : std::min<size_t>(choices.size(), 2);
      text += reach == 0 ? std::string(1, letter) : derive(choices[random_() % reach], depth + 1);
    }
    return text;
  }

  static const std::vector<std::string_view> &rulesFor(char letter) {
    static constexpr std::string_view letters = "HCGOTVNF";
    static const std::vector<std::string_view> rules[] = {
        {"[](C)", "C", "[](V' = T) << [](G => C)", "(H, H)", "H << H", "{H | x in {N..N}}"},
        {"V = T", "V' = T", "V'' = T", "T O T", "N < V <= N", "(C) & (C)", "(G => C)", "[](C)",
         "(\\x.C)"},
        {"V- = N", "V O T", "t O N", "T O T", "G & G", "(G | G)", "!(G)"},
        {"=", "<", "<=", ">", ">=", "!="},
        {"N", "V", "(V-)", "(V'-)", "t", "-N", "T + T", "T - (T)", "(T)*(T)", "(T)/(T)", "(T)^N",
         "F(T)", "Pi", "sum({T, T})"},
        {"x", "y", "z"},
        {"1", "0", "2", "3", "0.5", "10"},
        {"sin", "cos", "exp", "sqrt", "log", "abs", "floor", "atan", "acos", "tan"},
        {}};
    return rules[std::min(letters.find(letter), letters.size())];
  }

  std::minstd_rand random_;
};

} // namespace hydlac::fuzz
