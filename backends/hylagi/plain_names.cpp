#include "backends/hylagi/plain_names.h"

#include "ir/program/local_name.h"

#include <llvm/ADT/StringExtras.h>

namespace hydlac::backends {

PlainNames::PlainNames(const ir::Program &program) {
  for (const ir::Variable &variable : program.variables)
    taken_.insert(variable.symbol.name());
}

std::string PlainNames::rewrite(std::string_view text) {
  const auto isInName = [](char c) {
    return llvm::isAlnum(c) || c == '_' || c == ir::LocalName::mark;
  };
  std::string result;
  while (!text.empty()) {
    const llvm::StringRef word = llvm::StringRef(text).take_while(isInName);
    if (word.contains(ir::LocalName::mark))
      result += nameFor(word);
    else
      result += word.empty() ? text.substr(0, 1) : std::string_view(word);
    text.remove_prefix(std::max<size_t>(word.size(), 1));
  }
  return result;
}

const std::string &PlainNames::nameFor(std::string_view local) {
  const auto [entry, isNew] = names_.try_emplace(std::string(local));
  std::string &name = entry->second;
  if (!isNew)
    return name;
  for (const char c : local)
    name += llvm::isAlnum(c) ? c : 'L';
  while (!taken_.insert(name).second)
    name += 'L';
  return name;
}

} // namespace hydlac::backends
