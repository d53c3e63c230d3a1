#include "backends/report/listing.h"

#include "ir/automaton/labels.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace hydlac::backends {

std::vector<ir::SourceRange> rangesOf(const ir::ModuleLabel &module) {
  std::vector<ir::SourceRange> ranges{module.range};
  for (const ir::ConstraintLabel &constraint : module.constraints)
    ranges.push_back(constraint.range);
  llvm::erase_if(ranges, [](ir::SourceRange range) { return range.file == 0; });
  return ranges;
}

std::string htmlText(std::string_view text) {
  std::string result;
  llvm::raw_string_ostream stream(result);
  llvm::printHTMLEscaped({text.data(), text.size()}, stream);
  return result;
}

Listing::Listing(const ir::Diagnostics &sources, const ir::Program &program) : sources_(sources) {
  std::set<std::pair<uint32_t, uint32_t>> cuts;
  std::set<uint32_t> files;
  for (const ir::Module &module : program.modules) {
    for (const ir::SourceRange range : rangesOf(ir::labelOf(module))) {
      files.insert(range.file);
      cuts.emplace(range.file, range.begin);
      cuts.emplace(range.file, range.end);
    }
  }
  for (const uint32_t file : files) {
    cuts.emplace(file, 0);
    cuts.emplace(file, static_cast<uint32_t>(sources.fileText(file).size()));
  }
  cuts_.assign(cuts.begin(), cuts.end());
}

std::string Listing::html() const {
  std::string out;
  for (size_t index = 0; index < cuts_.size(); ++index) {
    const auto [file, offset] = cuts_[index];
    if (offset == 0)
      out += "<h3>" + htmlText(sources_.fileName(file)) + "</h3>\n<pre>";
    if (index + 1 == cuts_.size() || cuts_[index + 1].first != file) {
      out += "</pre>\n";
      continue;
    }
    out += "<span id=\"piece-" + std::to_string(index) + "\">";
    out += htmlText(sources_.text({file, offset, cuts_[index + 1].second})) + "</span>";
  }
  return out;
}

std::set<size_t> Listing::piecesOf(const std::vector<ir::SourceRange> &ranges) const {
  const auto cutAt = [&](uint32_t file, uint32_t offset) {
    return static_cast<size_t>(llvm::lower_bound(cuts_, std::pair(file, offset)) - cuts_.begin());
  };
  std::set<size_t> pieces;
  for (const ir::SourceRange range : ranges)
    for (size_t piece = cutAt(range.file, range.begin); piece < cutAt(range.file, range.end);
         ++piece)
      pieces.insert(piece);
  return pieces;
}

} // namespace hydlac::backends
