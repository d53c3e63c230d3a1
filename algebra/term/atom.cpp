#include "algebra/budgets.h"
#include "algebra/term/expr_data.h"

#include <algorithm>
#include <array>
#include <deque>
#include <tuple>
#include <unordered_map>

namespace hydlac::algebra {
namespace {

constexpr unsigned hashBits = 48;

bool sameStructure(const AtomData &a, const AtomData &b) {
  const auto fields = [](const AtomData &atom) {
    return std::tie(atom.kind, atom.symbolKind, atom.name, atom.order, atom.phase, atom.argument,
                    atom.coefficients, atom.rootIndex);
  };
  return fields(a) == fields(b);
}

void absorb(AtomData &atom, const Expr &inner) {
  for (const Atom part : inner.atoms()) {
    atom.symbols.insert(atom.symbols.end(), part.data()->symbols.begin(),
                        part.data()->symbols.end());
    atom.hasPower = atom.hasPower || part.data()->hasPower;
  }
  atom.treeSize += treeSize(inner);
  atom.isAlgebraic = atom.isAlgebraic && isAlgebraic(inner);
}

/// Fills in what follows from the structure.
void complete(AtomData &atom) {
  if (atom.kind == Atom::Kind::Symbol) {
    atom.symbols = {Symbol(&atom)};
    atom.self = fromNormalForm({Term{{AtomPower{&atom, 1}}, 1}});
    return;
  }
  atom.isAlgebraic = atom.kind == Atom::Kind::Base || atom.kind == Atom::Kind::Root;
  atom.hasPower = atom.kind == Atom::Kind::Power;
  absorb(atom, atom.argument);
  for (const Expr &coefficient : atom.coefficients)
    absorb(atom, coefficient);
  std::sort(atom.symbols.begin(), atom.symbols.end(),
            [](Symbol a, Symbol b) { return a.data()->key < b.data()->key; });
  atom.symbols.erase(std::unique(atom.symbols.begin(), atom.symbols.end()), atom.symbols.end());
  if (atom.kind == Atom::Kind::Base)
    atom.reducesAt = 1;
  else if (atom.kind == Atom::Kind::Sin)
    atom.reducesAt = 2;
  else if (atom.kind == Atom::Kind::Root)
    atom.reducesAt = static_cast<int>(atom.coefficients.size()) - 1;
}

const AtomData *intern(AtomData atom, uint64_t hash) {
  // Atoms live as long as the process, so the table is never destroyed.
  static auto &store = *new std::deque<AtomData>;
  static auto &byKey = *new std::unordered_map<uint64_t, const AtomData *>;
  if (atom.depth > budgets::maxAtomDepth)
    throw Undecided(Undecided::Cause::TooLarge, "a value is nested beyond the limit");
  for (;; hash = mixHash(hash, 1)) {
    atom.key = (uint64_t{atom.depth} << hashBits) | (hash & ((1UL << hashBits) - 1));
    const auto found = byKey.find(atom.key);
    if (found == byKey.end())
      break;
    if (sameStructure(*found->second, atom))
      return found->second;
  }
  atom.id = static_cast<uint32_t>(store.size());
  AtomData &stored = store.emplace_back(std::move(atom));
  byKey.emplace(stored.key, &stored);
  complete(stored);
  return &stored;
}

Symbol makeSymbol(Symbol::Kind kind, std::string_view name, unsigned order, unsigned phase) {
  AtomData atom;
  atom.symbolKind = kind;
  atom.name = name;
  atom.order = order;
  atom.phase = phase;
  uint64_t hash = mixHash(mixHash(mixHash(7, static_cast<uint64_t>(kind)), order), phase);
  for (const char letter : name)
    hash = mixHash(hash, static_cast<unsigned char>(letter));
  return Symbol(intern(std::move(atom), hash));
}

unsigned depthAround(const Expr &inner) {
  const std::vector<Atom> atoms = inner.atoms();
  return atoms.empty() ? 1 : atoms.back().depth() + 1;
}

Symbol twinOf(Symbol symbol, Symbol::Kind kind) {
  const AtomData &atom = *symbol.data();
  if (atom.twin == nullptr) {
    atom.twin = makeSymbol(kind, atom.name, atom.order, 0).data();
    atom.twin->twin = &atom;
  }
  return Symbol(atom.twin);
}

} // namespace

const AtomData *makeAtom(Atom::Kind kind, const Expr &argument) {
  AtomData atom;
  atom.kind = kind;
  atom.argument = argument;
  atom.depth = depthAround(argument);
  return intern(std::move(atom), mixHash(mixHash(3, static_cast<uint64_t>(kind)), argument.hash()));
}

const AtomData *makePowerAtom(const Expr &base, const Expr &exponent) {
  AtomData atom;
  atom.kind = Atom::Kind::Power;
  atom.argument = base;
  atom.coefficients = {exponent};
  atom.depth = std::max(depthAround(base), depthAround(exponent));
  return intern(std::move(atom), mixHash(mixHash(11, base.hash()), exponent.hash()));
}

const AtomData *makeRootAtom(const std::vector<Expr> &monic, unsigned index) {
  AtomData atom;
  atom.kind = Atom::Kind::Root;
  atom.coefficients = monic;
  atom.rootIndex = index;
  uint64_t hash = mixHash(5, index);
  for (const Expr &coefficient : monic) {
    atom.depth = std::max(atom.depth, depthAround(coefficient));
    hash = mixHash(hash, coefficient.hash());
  }
  return intern(std::move(atom), hash);
}

Symbol Symbol::variable(std::string_view name, unsigned order) {
  return makeSymbol(Kind::Variable, name, order, 0);
}

Symbol Symbol::parameter(std::string_view name, unsigned order, unsigned phase) {
  return makeSymbol(Kind::Parameter, name, order, phase);
}

Symbol Symbol::auxiliary(std::string_view name) { return makeSymbol(Kind::Auxiliary, name, 0, 0); }

Symbol Symbol::time() {
  static const Symbol symbol = makeSymbol(Kind::Time, "t", 0, 0);
  return symbol;
}

Symbol Symbol::elapsed() {
  static const Symbol symbol = auxiliary("$elapsed");
  return symbol;
}

Symbol::Kind Symbol::kind() const { return data_->symbolKind; }
const std::string &Symbol::name() const { return data_->name; }
unsigned Symbol::order() const { return data_->order; }
unsigned Symbol::phase() const { return data_->phase; }
uint32_t Symbol::id() const { return data_->id; }

std::string Symbol::toString() const {
  if (kind() == Kind::Parameter)
    return "p[" + name() + ", " + std::to_string(order()) + ", " + std::to_string(phase()) + "]";
  return name() + std::string(order(), '\'') + (kind() == Kind::LeftLimit ? "-" : "");
}

Symbol Symbol::leftLimit() const {
  return kind() == Kind::Variable ? twinOf(*this, Kind::LeftLimit) : *this;
}

Symbol Symbol::present() const {
  return kind() == Kind::LeftLimit ? twinOf(*this, Kind::Variable) : *this;
}

Symbol Symbol::withOrder(unsigned newOrder) const {
  if (newOrder == order() || (kind() != Kind::Variable && kind() != Kind::LeftLimit))
    return *this;
  if (kind() == Kind::LeftLimit)
    return present().withOrder(newOrder).leftLimit();
  // Programs with thousands of modules ask for the same few derivatives again and again.
  static auto &neighbours = *new std::vector<std::array<const AtomData *, 4>>;
  if (newOrder >= 4)
    return makeSymbol(kind(), name(), newOrder, 0);
  if (id() >= neighbours.size())
    neighbours.resize(id() + 1);
  const AtomData *&known = neighbours[id()][newOrder];
  if (known == nullptr)
    known = makeSymbol(kind(), name(), newOrder, 0).data();
  return Symbol(known);
}

bool operator<(Symbol a, Symbol b) {
  const auto rest = [](const AtomData &atom) {
    return std::tie(atom.order, atom.phase, atom.symbolKind);
  };
  const int byName = a == b ? 0 : a.name().compare(b.name());
  return byName != 0 ? byName < 0 : a != b && rest(*a.data_) < rest(*b.data_);
}

Atom::Kind Atom::kind() const { return data_->kind; }
const Expr &Atom::argument() const { return data_->argument; }
const Expr &Atom::exponent() const { return data_->coefficients.front(); }
const std::vector<Expr> &Atom::coefficients() const { return data_->coefficients; }
unsigned Atom::rootIndex() const { return data_->rootIndex; }
bool Atom::isConstant() const { return data_->symbols.empty(); }
unsigned Atom::depth() const { return data_->depth; }
uint32_t Atom::id() const { return data_->id; }

bool Atom::dependsOn(Symbol symbol) const {
  return std::find(data_->symbols.begin(), data_->symbols.end(), symbol) != data_->symbols.end();
}

} // namespace hydlac::algebra
