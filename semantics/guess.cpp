#include "semantics/guess.h"

#include <llvm/ADT/StringExtras.h>

#include <set>

namespace hydlac::semantics {
namespace {

using algebra::Formula;
using algebra::Symbol;

constexpr std::string_view prefix = "whether ";

} // namespace

Symbol guessFor(const std::vector<Formula> &conditions,
                const std::vector<std::pair<Symbol, algebra::Expr>> &given) {
  std::set<std::string> parts;
  for (const Formula &condition : conditions)
    parts.insert(std::to_string(condition.hash()));
  for (const auto &[symbol, value] : given)
    parts.insert(symbol.toString() + ":" + std::to_string(value.hash()));
  return Symbol::auxiliary(std::string(prefix) + llvm::join(parts, " "));
}

bool isGuess(Symbol symbol) {
  return symbol.kind() == Symbol::Kind::Auxiliary && symbol.name().starts_with(prefix);
}

} // namespace hydlac::semantics
