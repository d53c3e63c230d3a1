#include "frontend/expand/definitions.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::frontend {

namespace {

bool isList(const Statement *statement) { return statement->kind == Statement::Kind::List; }

void markNames(const Node &node, std::vector<bool> &isWritten) {
  isWritten[static_cast<size_t>(node.word)] = true;
  for (const Node &child : node.children)
    markNames(child, isWritten);
}

} // namespace

Definitions::Definitions(const SyntaxTree &tree, Reporter &reporter)
    : tree_(tree), byName_(tree.words.size()), isUsed_(tree.statements.size()) {
  for (const Statement &statement : tree.statements) {
    if (statement.name == Word::None)
      continue;
    const Statement *earlier = isList(&statement)
                                   ? findList(statement.name)
                                   : find(statement.name, statement.parameters.size());
    if (earlier == nullptr)
      byName_[static_cast<size_t>(statement.name)].push_back(&statement);
    else
      reporter.error(Failure("duplicate-definition",
                             quote(tree.words.text(statement.name)) + " is defined twice",
                             statement.range)
                         .withNote("the first definition is here", earlier->range));
  }
}

llvm::ArrayRef<const Statement *> Definitions::named(Word name) const {
  const auto index = static_cast<size_t>(name);
  return index < byName_.size() ? llvm::makeArrayRef(byName_[index]) : llvm::None;
}

const Statement *Definitions::find(Word name, size_t arity) const {
  for (const Statement *statement : named(name))
    if (!isList(statement) && statement->parameters.size() == arity)
      return statement;
  return nullptr;
}

const Statement *Definitions::findList(Word name) const {
  for (const Statement *statement : named(name))
    if (isList(statement))
      return statement;
  return nullptr;
}

bool Definitions::isCallable(Word name) const { return !llvm::all_of(named(name), isList); }

std::string Definitions::suggest(Word name, bool wantsList) const {
  std::vector<std::string_view> names;
  for (const Statement &statement : tree_.statements)
    if (statement.name != Word::None && (!wantsList || isList(&statement)))
      names.push_back(tree_.words.text(statement.name));
  if (!wantsList)
    names.insert(names.end(), {"ASSERT", "$TRUE", "$FALSE"});
  return didYouMean(tree_.words.text(name), names);
}

Failure Definitions::noSuchDefinition(Word name, size_t arity, SourceRange use) const {
  const std::string quoted = quote(tree_.words.text(name));
  if (named(name).empty())
    return {"undefined-name", quoted + " is not defined" + suggest(name, false), use};
  const Statement *namesake = named(name).front();
  Failure failure =
      isList(namesake)
          ? Failure("wrong-sort", quoted + " is a list; an element is written with `[1]`", use)
          : Failure("argument-count",
                    quoted + " takes " + countOf(namesake->parameters.size(), "argument") +
                        " but is given " + (arity == 0 ? "none" : std::to_string(arity)),
                    use);
  return std::move(failure).withNote(quoted + " is defined here", namesake->range);
}

Failure Definitions::noSuchList(Word name, SourceRange use) const {
  return {"undefined-list",
          "there is no list " + quote(tree_.words.text(name)) + suggest(name, true), use};
}

void Definitions::markUsed(const Statement &definition) {
  isUsed_[static_cast<size_t>(&definition - tree_.statements.data())] = true;
}

void Definitions::reportUnused(Reporter &reporter) const {
  // A name under an empty comprehension is written but not expanded; `{A1..A3}` expands an `A2`
  // that is not written.
  std::vector<bool> isWritten(tree_.words.size());
  for (const Statement &statement : tree_.statements)
    markNames(statement.body, isWritten);
  for (size_t index = 0; index < tree_.statements.size(); ++index) {
    const Statement &statement = tree_.statements[index];
    if (statement.name != Word::None && !isUsed_[index] &&
        !isWritten[static_cast<size_t>(statement.name)] && statement.range.file == tree_.file)
      reporter.warning("unused-definition",
                       quote(tree_.words.text(statement.name)) + " is defined but never used",
                       statement.range);
  }
}

} // namespace hydlac::frontend
