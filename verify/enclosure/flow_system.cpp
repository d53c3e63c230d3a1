#include "verify/enclosure/flow_system.h"

#include "algebra/ode/border.h"
#include "algebra/poly/univariate.h"

#include <llvm/ADT/STLExtras.h>

namespace hydlac::verify::enclosure {
namespace {

using Replacements = std::unordered_map<Symbol, Expr>;

constexpr size_t largestKeptSize = 48;
constexpr unsigned deepestKeptAtom = 2;
constexpr size_t highestFormDegree = 3;

Expr replaced(const Expr &expr, const Replacements &replacements) {
  return expr.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const auto found = replacements.find(symbol);
    return found == replacements.end() ? std::nullopt : std::optional(found->second);
  });
}

bool isSmall(const Expr &value) {
  return value.size() <= largestKeptSize && llvm::all_of(value.atoms(), [](algebra::Atom atom) {
           return atom.depth() <= deepestKeptAtom && (atom.kind() == algebra::Atom::Kind::Symbol ||
                                                      atom.kind() == algebra::Atom::Kind::Pi ||
                                                      (atom.kind() != algebra::Atom::Kind::Root &&
                                                       atom.argument().size() <= largestKeptSize));
         });
}

/// The terms of `value` that have no unknown, if they are small.
Expr exactPartOf(const Expr &value) {
  if (value.hasDenominator())
    return isExact(value) && isSmall(value) ? value : Expr();
  Expr part;
  for (const algebra::Product &product : value.terms())
    if (const Expr term(product); isExact(term))
      part += term;
  return isSmall(part) ? part : Expr();
}

/// A small exact value, plus at most a multiple of one unknown.
bool isCompact(const Expr &value) {
  const Expr rest = value - exactPartOf(value);
  return rest.isZero() || (isSmall(rest) && static_cast<bool>(normalised(rest).first.asSymbol()));
}

/// A rate that vanishes where it is not smooth, as a square root does, may also let its state go.
void requireSmooth(const FlowSystem::State &state, const Replacements &rest) {
  try {
    for (const Symbol symbol : state.rate.symbols())
      if (rest.count(symbol) != 0)
        (void)replaced(state.rate.derivative(symbol), rest);
  } catch (const algebra::DomainError &) {
    throw algebra::severalSolutions(state.symbol);
  }
}

} // namespace

FlowSystem::FlowSystem(std::vector<State> states, Inputs inputs)
    : states_(std::move(states)), inputs_(std::move(inputs)) {
  Replacements constants;
  for (const State &state : states_)
    if (state.rate.isZero() && isCompact(state.start))
      constants.emplace(state.symbol, state.start);
  eliminate(constants);
}

void FlowSystem::removeRedundantStates() {
  removeStillStates();
  mergeTwins();
}

void FlowSystem::eliminate(const Replacements &replacements) {
  if (replacements.empty())
    return;
  llvm::erase_if(states_, [&](const State &state) {
    return state.symbol != Symbol::time() && replacements.count(state.symbol) != 0;
  });
  for (State &state : states_)
    state.rate = withRootsDrawnOut(replaced(state.rate, replacements));
  for (auto &entry : eliminated_)
    entry.second = withRootsDrawnOut(replaced(entry.second, replacements));
  eliminated_.insert(replacements.begin(), replacements.end());
}

void FlowSystem::replace(Symbol state, const Expr &value) { eliminate({{state, value}}); }

void FlowSystem::addRoot(State root) {
  roots_.push_back(root.symbol);
  states_.push_back(std::move(root));
}

Expr FlowSystem::withRootsDrawnOut(Expr expr) const {
  for (const Symbol root : roots_)
    expr = drawOut(expr, root);
  return expr;
}

/// Clocks are read off the time, so that their events still tie by construction.
void FlowSystem::rescaleTime(const Expr &speed) {
  Replacements clocks;
  for (const State &state : llvm::drop_begin(states_))
    if (!isRescaled_ && state.rootIndex == 0 && !state.rate.isZero() && !moves(state.rate))
      clocks.emplace(state.symbol,
                     state.start + state.rate * (reduce(Symbol::time()) - states_[0].start));
  eliminate(clocks);
  for (State &state : states_)
    state.rate *= speed;
  isRescaled_ = true;
}

/// The largest set of states whose rates are zero as long as none of them moves.
void FlowSystem::removeStillStates() {
  Replacements still;
  for (const State &state : states_)
    if (isCompact(state.start))
      still.emplace(state.symbol, state.start);
  for (size_t before = 0; before != still.size();) {
    before = still.size();
    for (const State &state : states_)
      if (still.count(state.symbol) != 0 && !replaced(state.rate, still).isZero())
        still.erase(state.symbol);
  }
  for (const State &state : states_)
    if (still.count(state.symbol) != 0)
      requireSmooth(state, still);
  eliminate(still);
}

/// Partition refinement: states stay together while their starts and their rates agree.
void FlowSystem::mergeTwins() {
  std::vector<size_t> leaders(states_.size());
  std::vector<Expr> keys;
  for (const State &state : states_)
    keys.push_back(state.start);
  Replacements twins;
  for (bool isFirst = true;; isFirst = false) {
    const std::vector<size_t> previous = leaders;
    std::vector<std::unordered_map<Expr, size_t>> firstWith(states_.size());
    twins.clear();
    for (size_t k = 0; k < states_.size(); ++k) {
      leaders[k] = firstWith[previous[k]].try_emplace(keys[k], k).first->second;
      if (leaders[k] != k)
        twins.emplace(states_[k].symbol, states_[leaders[k]].symbol);
    }
    if (twins.empty() || (!isFirst && leaders == previous))
      break;
    for (size_t k = 0; k < states_.size(); ++k)
      keys[k] = replaced(states_[k].rate, twins);
  }
  for (const State &state : states_)
    if (twins.count(state.symbol) != 0)
      for (const Symbol twin : {state.symbol, twins.at(state.symbol).asSymbol()})
        requireSmooth(states_[*indexOf(twin)], twins);
  eliminate(twins);
}

std::optional<size_t> FlowSystem::indexOf(Symbol symbol) const {
  for (size_t k = 0; k < states_.size(); ++k)
    if (states_[k].symbol == symbol)
      return k;
  return std::nullopt;
}

std::optional<Expr> FlowSystem::startOf(Symbol symbol) const {
  const std::optional<size_t> index = indexOf(symbol);
  return index ? std::optional(states_[*index].start) : std::nullopt;
}

const Ball *FlowSystem::rangeOfInput(Symbol symbol) const {
  for (const auto &[input, range] : inputs_)
    if (input == symbol)
      return &range;
  return nullptr;
}

Expr FlowSystem::reduce(const Expr &expr) const {
  return withRootsDrawnOut(expr.substitute([&](Symbol symbol) -> std::optional<Expr> {
    const auto found = eliminated_.find(symbol.present());
    return found == eliminated_.end() ? Expr(symbol.present()) : found->second;
  }));
}

Expr FlowSystem::rateOf(const Expr &expr) const {
  return expr.derivative([&](Symbol symbol) {
    const std::optional<size_t> index = indexOf(symbol);
    return index ? states_[*index].rate : Expr();
  });
}

bool FlowSystem::moves(const Expr &expr) const {
  return hasInput(expr) || llvm::any_of(states_, [&](const State &state) {
           return !state.rate.isZero() && expr.dependsOn(state.symbol);
         });
}

bool FlowSystem::hasInput(const Expr &expr) const {
  return llvm::any_of(inputs_, [&](const auto &input) { return expr.dependsOn(input.first); });
}

TaylorModel FlowSystem::encloseOverInputs(const Expr &expr, StateEvaluator &state) const {
  if (!hasInput(expr))
    return state.enclose(expr);
  return algebra::Tape({expr}).evaluate([&](Symbol symbol) -> TaylorModel {
    const Ball *range = rangeOfInput(symbol);
    return range != nullptr ? *range : state.enclose(symbol);
  })[0];
}

std::optional<Expr> FlowSystem::alongForms(const Expr &expr) const {
  if (hasInput(expr))
    return std::nullopt;
  for (const Symbol symbol : expr.symbols()) {
    const std::optional<size_t> index = indexOf(symbol);
    if (index &&
        (!states_[*index].form || (!states_[*index].rate.isZero() && !expr.coefficientsIn(symbol))))
      return std::nullopt;
  }
  return expr.substitute([&](Symbol symbol) {
    const std::optional<size_t> index = indexOf(symbol);
    return index ? states_[*index].form : std::nullopt;
  });
}

std::optional<std::vector<Expr>> FlowSystem::polynomialOf(const Expr &expr) const {
  const std::optional<Expr> along = alongForms(expr);
  return along ? along->coefficientsIn(Symbol::elapsed()) : std::nullopt;
}

void FlowSystem::findForms() {
  for (bool found = true; found;) {
    found = false;
    for (State &state : states_) {
      auto rate = state.form ? std::nullopt : polynomialOf(state.rate);
      if (!rate || rate->size() > highestFormDegree)
        continue;
      const algebra::Polynomial growth = integral(algebra::Polynomial(std::move(*rate)));
      state.form = state.start + growth.valueAt(Expr(Symbol::elapsed()));
      found = true;
    }
  }
}

void FlowSystem::compact(EnclosureEnvironment &known, std::vector<Expr> alsoUsed) {
  std::unordered_map<Expr, Symbol> names;
  for (State &state : states_) {
    if (!isCompact(state.start)) {
      const Expr exact = exactPartOf(state.start);
      const Expr rest = state.start - exact;
      const Expr scale = isSmall(rest.leadingCoefficient()) ? rest.leadingCoefficient() : 1;
      const auto [entry, isNew] = names.try_emplace(rest / scale);
      if (isNew)
        entry->second = known.addUnknown(known.enclose(entry->first));
      state.start = exact + scale * entry->second;
    }
    alsoUsed.push_back(state.start);
    alsoUsed.push_back(state.rate);
  }
  for (const auto &entry : eliminated_)
    alsoUsed.push_back(entry.second);
  known.keepOnly(alsoUsed);
  findForms();
}

} // namespace hydlac::verify::enclosure
