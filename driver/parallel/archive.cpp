#include "driver/parallel/archive.h"

#include "algebra/term/print.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/xxhash.h>

#include <fmt/format.h>
#include <unordered_map>

namespace hydlac::driver {
namespace {

// Each `fields` lists the members of one type once, for both directions. A change to any of them,
// or to an enum that they hold, needs a new `shardFormat` and a `migrate` from the last.

void fields(auto &visit, algebra::Bounds &v) { visit(v.lower, v.upper); }
void fields(auto &visit, algebra::Bound &v) { visit(v.value, v.closed); }
void fields(auto &visit, algebra::Range &v) { visit(v.parameter, v.lower, v.upper); }
void fields(auto &visit, std::pair<ir::Symbol, ir::Expr> &v) { visit(v.first, v.second); }
void fields(auto &visit, ir::RunBound &v) { visit(v.phases, v.time); }
void fields(auto &visit, ir::Limit &v) { visit(v.infinity, v.value); }
void fields(auto &visit, ir::Quantity &v) { visit(v.exact, v.enclosure, v.range, v.limit); }
void fields(auto &visit, ir::Binding &v) { visit(v.variable, v.value); }
void fields(auto &visit, ir::Slice &v) { visit(v.time, v.values); }
void fields(auto &visit, ir::Phase &v) {
  visit(v.isInstant, v.start, v.end, v.isEndless, v.values, v.slices, v.parameters, v.region,
        v.dropped, v.fired, v.ending, v.reason, v.children);
}
void fields(auto &visit, ir::Trace &v) { visit(v.bound, v.phases, v.roots, v.warnings); }
void fields(auto &visit, ir::Snapshot &v) {
  visit(v.parameters, v.region, v.values, v.ending, v.reason);
}
void fields(auto &visit, ir::Snapshots &v) { visit(v.time, v.states, v.warnings); }
void fields(auto &visit, ir::WitnessStep &v) { visit(v.time, v.fired); }
void fields(auto &visit, ir::Witness &v) { visit(v.parameters, v.time, v.values, v.steps); }
void fields(auto &visit, ir::Behaviour &v) { visit(v.jumps, v.region); }
void fields(auto &visit, ir::Findings &v) {
  visit(v.question, v.bound, v.parameters, v.domain, v.region, v.undecided, v.behaviours, v.reason,
        v.checked, v.reachesPhaseBound, v.usesEnclosures, v.warnings);
}
void fields(auto &visit, semantics::ResolverStatistics &v) {
  visit(v.phases, v.reusedPhases, v.events, v.guardsExamined);
}
void fields(auto &visit, Partition::Step &v) { visit(v.number, v.firstItem); }
void fields(auto &visit, Partition &v) { visit(v.steps, v.digest, v.isCut); }
void fields(auto &visit, Share &v) { visit(v.partition, v.finding, v.statistics, v.solverCalls); }
void fields(auto &visit, ShardFile &v) {
  visit(v.writer, v.arguments, v.path, v.source, v.includes, v.moduleNames, v.shard.index,
        v.shard.count, v.shares);
}

// Each `migrateFrom1` reads a type whose layout was another in format 1.

/// A search then had room for an answer and a witness, which the merge worked out anew.
void migrateFrom1(auto &read, ir::Findings &v) {
  uint8_t answer = 0;
  std::optional<ir::Witness> witness;
  read(answer, v.question, v.bound, v.parameters, v.domain, v.region, v.undecided, v.behaviours,
       witness, v.reason, v.checked, v.reachesPhaseBound, v.usesEnclosures, v.warnings);
}
void migrateFrom1(auto &read, ShardFile &v) {
  std::string fingerprint;
  read(v.arguments, v.path, v.source, fingerprint, v.shard.index, v.shard.count, v.shares);
  std::tie(v.writer, v.irHash) = llvm::StringRef(fingerprint).split(' ');
}

template <class T>
concept Number = std::is_integral_v<T> || std::is_enum_v<T>;

/// A number is followed by a blank, and a text follows its length.
class Writer {
public:
  void operator()(auto &...values) { (put(values), ...); }
  std::string bytes;

private:
  void putNumber(uint64_t number) { bytes.append(std::to_string(number)).push_back(' '); }
  void putText(const std::string &text) {
    putNumber(text.size());
    bytes.append(text).push_back('\n');
  }

  template <class T> void put(T &value) {
    if constexpr (Number<T>)
      putNumber(static_cast<uint64_t>(value));
    else
      fields(*this, value);
  }
  template <class T> void put(std::vector<T> &values) {
    putNumber(values.size());
    for (T &value : values)
      put(value);
  }
  template <class T> void put(std::optional<T> &value) {
    putNumber(value.has_value());
    if (value)
      put(*value);
  }
  void put(Finding &finding) {
    putNumber(finding.index());
    std::visit([this](auto &value) { this->put(value); }, finding);
  }
  void put(std::string &text) { putText(text); }
  void put(algebra::Rational &value) { putText(value.toString()); }
  void put(ir::Symbol &symbol) { putText(symbol.toString()); }
  void put(ir::Expr &value) { putText(toString(value)); }
  void put(algebra::Region &region) { putText(toString(region.formula())); }
};

class Reader {
public:
  Reader(llvm::StringRef bytes, unsigned format) : bytes_(bytes), format_(format) {}
  void operator()(auto &...values) { (take(values), ...); }

private:
  static void require(bool isFine) {
    if (!isFine)
      throw std::invalid_argument("it is damaged");
  }
  uint64_t takeNumber() {
    uint64_t number = 0;
    require(!bytes_.consumeInteger(10, number) && bytes_.consume_front(" "));
    return number;
  }
  std::string takeText() {
    const uint64_t size = takeNumber();
    require(size < bytes_.size());
    return std::exchange(bytes_, bytes_.drop_front(size + 1)).take_front(size).str();
  }

  template <class T> void take(T &value) {
    if constexpr (Number<T>)
      value = static_cast<T>(takeNumber());
    else
      fields(*this, value);
  }
  void take(ir::Findings &findings) {
    format_ == 1 ? migrateFrom1(*this, findings) : fields(*this, findings);
  }
  void take(ShardFile &file) {
    format_ == 1 ? migrateFrom1(*this, file) : fields(*this, file);
    file.format = format_;
    file.moduleLimit = moduleLimit_;
  }
  void take(ir::ModuleId &id) {
    id = static_cast<ir::ModuleId>(takeNumber());
    moduleLimit_ = std::max(moduleLimit_, static_cast<size_t>(id) + 1);
  }
  template <class T> void take(std::vector<T> &values) {
    for (uint64_t count = takeNumber(); count > 0; --count)
      take(values.emplace_back());
  }
  template <class T> void take(std::optional<T> &value) {
    if (takeNumber() != 0)
      take(value.emplace());
  }
  void take(Finding &finding) {
    const uint64_t index = takeNumber();
    if (index == 0)
      take(finding.emplace<0>());
    else if (index == 1)
      take(finding.emplace<1>());
    else
      take(finding.emplace<2>());
  }
  void take(std::string &text) { text = takeText(); }
  void take(algebra::Rational &value) {
    const std::optional<algebra::Rational> parsed = algebra::Rational::parse(takeText());
    require(parsed.has_value());
    value = *parsed;
  }
  void take(ir::Symbol &symbol) {
    ir::Expr value;
    take(value);
    symbol = value.asSymbol();
    require(static_cast<bool>(symbol));
  }
  // Most values and regions are the same in many phases, so each text is parsed once.
  void take(ir::Expr &value) {
    const auto [entry, isNew] = values_.try_emplace(takeText());
    if (isNew)
      entry->second = algebra::parseExpr(entry->first);
    value = entry->second;
  }
  void take(algebra::Region &region) {
    const auto [entry, isNew] = regions_.try_emplace(takeText());
    if (isNew)
      entry->second = algebra::Region().restrictedTo(algebra::parseFormula(entry->first));
    region = entry->second;
  }

  llvm::StringRef bytes_;
  unsigned format_;
  size_t moduleLimit_ = 0;
  std::unordered_map<std::string, ir::Expr> values_;
  std::unordered_map<std::string, algebra::Region> regions_;
};

/// The first line is `hydlac shard vFORMAT CHECKSUM`. In format 1 it has no `vFORMAT`.
constexpr llvm::StringLiteral magic = "hydlac shard ";

template <class T> std::string sealed(T &value) {
  Writer writer;
  writer(value);
  return fmt::format("{}v{} {}\n{}", magic.str(), shardFormat, llvm::xxHash64(writer.bytes),
                     writer.bytes);
}

template <class T> T unsealed(llvm::StringRef bytes) {
  if (!bytes.consume_front(magic))
    throw std::invalid_argument("it was not written by --shard");
  unsigned format = 1;
  if (bytes.consume_front("v") && (bytes.consumeInteger(10, format) || !bytes.consume_front(" ")))
    format = 0;
  if (format > shardFormat)
    throw std::invalid_argument(
        fmt::format("it has format {}, and this hydlac reads formats up to {}; use a later release",
                    format, shardFormat));
  const auto [checksum, body] = bytes.split('\n');
  if (checksum.contains('\r'))
    throw std::invalid_argument("its line ends were changed; copy shards as binary files");
  if (format == 0 || checksum != std::to_string(llvm::xxHash64(body)))
    throw std::invalid_argument("it is damaged or incomplete");
  T value;
  Reader reader(body, format);
  reader(value);
  return value;
}

} // namespace

std::string pack(Share share) { return sealed(share); }
Share unpackShare(std::string_view bytes) { return unsealed<Share>(bytes); }
std::string pack(ShardFile file) { return sealed(file); }
ShardFile unpackShardFile(std::string_view bytes) { return unsealed<ShardFile>(bytes); }

} // namespace hydlac::driver
