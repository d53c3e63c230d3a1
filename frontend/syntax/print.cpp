#include "frontend/syntax/print.h"

#include <llvm/ADT/STLExtras.h>

#include <array>

namespace hydlac::frontend {

namespace {

using Kind = Node::Kind;

/// How a kind of node is named in the tree and written in HydLa.
struct Spelling {
  std::string_view label;
  std::string_view prefix;
  /// Empty where each child brings its own operator.
  std::string_view separator;
  std::string_view suffix;
};

const Spelling &notationOf(Kind kind) {
  static constexpr Spelling notations[] = {
      {"number"},
      {"name"},
      {"call", "(", ",", ")"},
      {"derivative"},
      {"left-limit", "", "", "-"},
      {"negation", "-"},
      {"sum"},
      {"product"},
      {"power", "", "^"},
      {"length", "|", "", "|"},
      {"element", "", "[", "]"},
      {"comparison"},
      {"true", "$TRUE"},
      {"false", "$FALSE"},
      {"not", "!"},
      {"and", "", "&"},
      {"or", "", "|"},
      {"always", "[]"},
      {"implies", "", "=>"},
      {"exists", "."},
      {"parallel", "", ","},
      {"chain", "", "<<"},
      {"list", "{", ",", "}"},
      {"range", "{", "..", "}"},
      {"comprehension", "{", ",", "}"},
      {"generator", " in "},
      {"distinct", "", "!="},
      {"union", "", " or "},
      {"intersection", "", " and "},
  };
  static_assert(std::size(notations) == static_cast<size_t>(Kind::Intersection) + 1);
  return notations[static_cast<size_t>(kind)];
}

void printNode(const Node &node, const Words &words, size_t depth, std::string &text) {
  const Spelling &notation = notationOf(node.kind);
  text.append(2 * depth, ' ').append(notation.label);
  if (node.word != Word::None)
    text.append(" ").append(words.text(node.word));
  if (node.kind == Kind::Derivative)
    text += " " + std::to_string(node.count);
  if (notation.separator.empty() && !node.children.empty())
    for (const Node &child : node.children.drop_front())
      text.append(" ").append(spelling(child.joiner));
  text += '\n';
  for (const Node &child : node.children)
    printNode(child, words, depth + 1, text);
}

class SourceWriter {
public:
  SourceWriter(const Words &words, Respelling respell) : words_(words), respell_(respell) {}

  void write(const Node &node) {
    text += node.isParenthesised ? "(" : "";
    if (const std::optional<std::string> other = isFree(node) ? respell_(node) : std::nullopt)
      text += *other;
    else
      writeParts(node);
    text += node.isParenthesised ? ")" : "";
  }

  std::string text;

private:
  [[nodiscard]] bool isFree(const Node &node) const {
    return node.kind == Kind::Name ? !llvm::is_contained(bound_, node.word)
                                   : node.kind == Kind::Element && bound_.empty();
  }

  void writeParts(const Node &node) {
    const Spelling &notation = notationOf(node.kind);
    const size_t outerBinders = bound_.size();
    if (node.kind == Kind::Exists) {
      text += '\\';
      bound_.push_back(node.word);
    }
    for (const Node &child : node.children)
      if (child.kind == Kind::Generator)
        bound_.push_back(child.word);
    text.append(words_.text(node.word)).append(notation.prefix);
    for (size_t index = 0; index < node.children.size(); ++index) {
      const Node &child = node.children[index];
      if (index == 1 && node.kind == Kind::Comprehension)
        text += '|';
      else if (index > 0)
        text += notation.separator.empty() ? spelling(child.joiner) : notation.separator;
      write(child);
    }
    text.append(node.count, '\'').append(notation.suffix);
    bound_.resize(outerBinders);
  }

  const Words &words_;
  Respelling respell_;
  std::vector<Word> bound_;
};

} // namespace

std::string printTree(const SyntaxTree &tree) {
  static constexpr std::array labels{"constraint ", "program ", "list ", "assertion", "hierarchy"};
  std::string text;
  for (const Statement &statement : tree.statements) {
    text.append(labels.at(static_cast<size_t>(statement.kind)))
        .append(tree.words.text(statement.name));
    for (size_t index = 0; index < statement.parameters.size(); ++index)
      text.append(index == 0 ? "(" : ", ").append(tree.words.text(statement.parameters[index]));
    text += statement.parameters.empty() ? "\n" : ")\n";
    printNode(statement.body, tree.words, 1, text);
  }
  return text;
}

std::string sourceText(const Node &node, const Words &words, Respelling respell) {
  SourceWriter writer(words, respell);
  writer.write(node);
  return std::move(writer.text);
}

} // namespace hydlac::frontend
