#pragma once

// Linear elimination: solving an equation for an unknown, substituting it, and reducing rows.

#include "algebra/logic/formula.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

namespace hydlac::algebra {

/// equation = coefficient * unknown + rest, where neither part depends on the unknown.
struct LinearPart {
  Symbol unknown;
  Expr coefficient;
  Expr rest;
  [[nodiscard]] Expr solution() const { return -rest / coefficient; }
};
std::optional<LinearPart> linearPart(const Expr &equation, Symbol unknown);

/// The c of a term `c * symbol` in a polynomial. Other terms are not looked at.
std::optional<Rational> linearCoefficient(const Expr &value, Symbol symbol);

/// True for a constant that is proved not to be zero, and for sums such as 1 + x^2.
bool isEvidentlyNonzero(const Expr &value);

/// May an equation be divided by this coefficient? A test is free to ask an oracle.
using PivotTest = llvm::function_ref<bool(const Expr &coefficient)>;
bool isRationalPivot(const Expr &coefficient);
/// True for a constant that is proved not to be zero.
bool isConstantPivot(const Expr &coefficient);

/// The first of `unknowns` in which `equation` is linear with a coefficient that passes `isPivot`.
/// The test sees the coefficients in that order, and none after the first that passes.
std::optional<LinearPart> firstPivot(const Expr &equation, llvm::ArrayRef<Symbol> unknowns,
                                     PivotTest isPivot);
/// Of all that pass, the first whose coefficient has the least size.
std::optional<LinearPart> smallestPivot(const Expr &equation, llvm::ArrayRef<Symbol> unknowns,
                                        PivotTest isPivot);

/// What becomes of a solved unknown whose value stops being real when another is put into it.
enum class IfUndefined : uint8_t { Throw, Forget };

/// Solved unknowns, by Gauss-Jordan elimination: no value has a solved unknown in it. An `Entry`
/// has an `Expr value`, and may say what that follows from; the callbacks let its owner keep track.
template <class Entry> class SolvedForm {
public:
  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] size_t size() const { return entries_.size(); }
  /// Null unless `unknown` is solved.
  [[nodiscard]] const Entry *find(Symbol unknown) const {
    const auto found = entries_.find(unknown.id());
    return found == entries_.end() ? nullptr : &found->second;
  }

  /// Puts in the solved unknowns, and shows `onUse` the entry of each. Throws `DomainError`.
  template <class OnUse> [[nodiscard]] Expr reduce(const Expr &value, const OnUse &onUse) const {
    if (empty())
      return value;
    return value.substitute([&](Symbol symbol) -> std::optional<Expr> {
      const Entry *entry = find(symbol);
      if (entry == nullptr)
        return std::nullopt;
      onUse(*entry);
      return entry->value;
    });
  }
  [[nodiscard]] Expr reduce(const Expr &value) const {
    return reduce(value, [](const Entry &) {});
  }

  /// Solves `unknown`, which was open, by a reduced value. `onRewrite` is shown each earlier entry
  /// that the value is put into.
  template <class OnRewrite>
  void assign(Symbol unknown, Entry solution, IfUndefined ifUndefined, const OnRewrite &onRewrite) {
    llvm::SmallVector<uint32_t, 2> undefined;
    for (const uint32_t id : takePossibleReaders(unknown)) {
      const auto found = entries_.find(id);
      if (found == entries_.end() || !found->second.value.dependsOn(unknown))
        continue;
      Entry &earlier = found->second;
      try {
        earlier.value = earlier.value.substitute(unknown, solution.value);
        noteReader(id, solution.value);
        onRewrite(earlier);
      } catch (const DomainError &) {
        if (ifUndefined == IfUndefined::Throw)
          throw;
        undefined.push_back(id);
      }
    }
    for (const uint32_t id : undefined)
      entries_.erase(id);
    noteReader(unknown.id(), solution.value);
    entries_.try_emplace(unknown.id(), std::move(solution));
  }
  void assign(Symbol unknown, Entry solution, IfUndefined ifUndefined) {
    assign(unknown, std::move(solution), ifUndefined, [](Entry &) {});
  }

private:
  using Ids = llvm::SmallVector<uint32_t, 8>;
  /// So many entries are as quick to look through.
  static constexpr size_t mostUnindexed = 32;

  Ids takePossibleReaders(Symbol unknown) {
    if (!readers_ && size() <= mostUnindexed) {
      Ids all;
      for (const auto &entry : entries_)
        all.push_back(entry.first);
      return all;
    }
    if (!readers_) {
      readers_.emplace();
      for (const auto &[id, entry] : entries_)
        noteReader(id, entry.value);
    }
    return std::exchange((*readers_)[unknown.id()], {});
  }
  void noteReader(uint32_t id, const Expr &value) {
    if (readers_)
      for (const Symbol symbol : value.symbols())
        (*readers_)[symbol.id()].push_back(id);
  }

  llvm::SmallDenseMap<uint32_t, Entry, 8> entries_;
  /// For each symbol, the entries that have had it in their values.
  std::optional<llvm::DenseMap<uint32_t, Ids>> readers_;
};

/// Finds linear dependencies over Q among polynomials, by row reduction with monomials as columns.
class RowEchelon {
public:
  /// Adds `row`, which has no denominator. If it is a combination of earlier rows, returns `label`
  /// less the same combination of their labels.
  std::optional<Expr> add(Expr row, Expr label);

private:
  /// The first term of `value` is its pivot: it has coefficient 1, and no later row has it.
  struct Row {
    Expr value;
    Expr label;
  };
  std::vector<Row> rows_;
};

/// Expressions known to vanish, by which others are simplified. Unknowns are put in one after
/// another, not by a `SolvedForm`, so that a pole spoils only the values that reach it.
class ZeroSet {
public:
  /// `zero` is already reduced. True if it eliminates a variable.
  bool add(const Expr &zero);
  /// Equal to `value` where all members vanish; nothing if `value` is not smooth there.
  [[nodiscard]] std::optional<Expr> reduce(const Expr &value) const;
  /// The same for a value that need only be real there.
  [[nodiscard]] std::optional<Expr> restrict(const Expr &value) const;
  /// True only if the numerator of `value`, which is reduced, is a sum of multiples of the members.
  /// This costs much more than `restrict`, which finds the multiples of one member.
  [[nodiscard]] bool generates(const Expr &value) const;

private:
  std::vector<std::pair<Symbol, Expr>> eliminated_;
  std::vector<Expr> others_;
};

} // namespace hydlac::algebra
