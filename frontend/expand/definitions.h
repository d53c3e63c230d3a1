#pragma once

#include "frontend/syntax/tree.h"

#include <llvm/ADT/SmallVector.h>

namespace hydlac::frontend {

/// The constraints, programs and lists that a file defines, by name.
class Definitions {
public:
  /// Reports duplicates.
  Definitions(const SyntaxTree &tree, Reporter &reporter);

  /// The constraint or program with this name and number of parameters, or null.
  [[nodiscard]] const Statement *find(Word name, size_t arity) const;
  [[nodiscard]] const Statement *findList(Word name) const;
  /// Whether any constraint or program has this name.
  [[nodiscard]] bool isCallable(Word name) const;

  /// The errors for a name that `find` or `findList` does not know.
  [[nodiscard]] Failure noSuchDefinition(Word name, size_t arity, SourceRange use) const;
  [[nodiscard]] Failure noSuchList(Word name, SourceRange use) const;

  void markUsed(const Statement &definition);
  /// Warns of definitions in the main file that nothing refers to.
  void reportUnused(Reporter &reporter) const;

private:
  [[nodiscard]] llvm::ArrayRef<const Statement *> named(Word name) const;
  [[nodiscard]] std::string suggest(Word name, bool wantsList) const;

  const SyntaxTree &tree_;
  std::vector<llvm::SmallVector<const Statement *, 1>> byName_;
  std::vector<bool> isUsed_;
};

} // namespace hydlac::frontend
